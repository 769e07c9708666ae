"""Loop models from a live step test, and from what it left in the store."""

import time

import pytest

from tests.support.sites import DESCRIBED_OFFICE, at
from tests.support.waiting import eventually

LOOP = "radiators.supply"


@pytest.mark.long
def test_a_step_test_gives_a_model_and_tune_finds_no_better_one(boilerhouse, mosquitto):
    site = boilerhouse
    site.site_id = "demo"
    site.write_site(DESCRIBED_OFFICE.replace("learn: false", "control: curve"), mosquitto.section)
    site.environment["BOILERHOUSE_SIMULATED_CLOCK"] = (
        f"{time.time()},{at('2026-03-10T09:00+01:00')},50"
    )
    site.run()
    site.start("simulate", "--plant", "office")

    def is_steady():
        loop = site.by_id("loops")[LOOP]
        return loop["value_c"] and abs(loop["value_c"] - loop["setpoint_c"]) < 2

    eventually(is_steady, timeout_s=180)
    until_s = at(site.request("POST", "loops/heating/step-test").json()[0]["step_test_until"])
    eventually(lambda: site.by_id("loops")[LOOP]["last_fit"], timeout_s=180)
    eventually(lambda: "fitted" in {loop["model"] for loop in site.get("loops")})
    name, loop = next(
        (n, loop) for n, loop in site.by_id("loops").items() if loop["model"] == "fitted"
    )
    assert loop["last_fit"]["kept"]
    report = site.json("tune", name, "--from", int(until_s) - 3600, "--to", int(until_s))["loops"][
        name
    ]
    assert report["fit"]["error_k"] < report["fit"]["no_change_k"]
    assert site.call("tune", "radiator").stderr.startswith("There is no loop 'radiator'.")
    # Its hundreds of moves are in the store, and not in the audit trail.
    assert len(site.get("audit", target="rad_valve")) < 30
    assert [entry["reason"] for entry in site.get("audit", target="heating")] == ["Started"]
