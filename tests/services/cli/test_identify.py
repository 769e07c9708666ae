"""From a log file to a model in use."""

import csv
import gzip
import math
import time
from datetime import datetime
from statistics import fmean
from zoneinfo import ZoneInfo

import pytest

from boilerhouse.demo.history import readjusted_curve
from boilerhouse_models.control.boiler_room.controller import BoilerRoomController
from boilerhouse_models.simulation.closed_loop import ClosedLoop
from boilerhouse_models.simulation.plants.flats.devices import BlockDevices
from boilerhouse_models.simulation.plants.weather import weather_at
from tests.support.sites import SIMULATED, at, shared_data, site_of
from tests.support.waiting import eventually

FLATS = [f"temperature_37_{number}" for number in (12, 15, 2, 4, 9)]


def zone_site(timezone, rooms, outdoor, heat, rest=""):
    points = [
        f"  {name}: {{unit: degC, column: {name}, topic: {name}}}\n" for name in (*rooms, outdoor)
    ]
    zone = (
        f"zones: {{z: {{temperature: [{', '.join(rooms)}], outdoor: {outdoor}, heat: {heat}}}}}\n"
    )
    return (
        f"site: {{id: test, timezone: {timezone}}}\npoints:\n",
        *points,
        f"  {heat}: {{unit: kW, column: {heat}}}\n",
        zone,
        rest,
    )


@pytest.mark.parametrize(
    ("name", "timezone", "rooms", "outdoor", "heat", "most_k", "known_share"),
    [
        ("building-hourly/demo_data.csv", "UTC", ["Ti"], "Ta", "Ph", 0.252, 0.9),
        (
            "apartment-block/xai4heat_2024-25_L4.csv.gz",
            "Europe/Belgrade",
            FLATS,
            "t_amb",
            "qizm",
            0.25,
            0.9,
        ),
        pytest.param(
            "apartment-block/xai4heat_2024-25_L17.csv.gz",
            "Europe/Belgrade",
            [f"temperature_35_{number}" for number in (5, 7, 11, 16)],
            "t_amb",
            "qizm",
            0.254,
            0.25,
            marks=pytest.mark.long,
        ),
    ],
)
def test_real_buildings_are_predicted_as_well_as_the_manual_says(
    boilerhouse, name, timezone, rooms, outdoor, heat, most_k, known_share
):
    path, site = shared_data(name), boilerhouse
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt") as file:
        rows = list(csv.DictReader(file))
    moments = [datetime.fromisoformat(next(iter(row.values()))) for row in rows]
    times_s = [m.replace(tzinfo=m.tzinfo or ZoneInfo(timezone)).timestamp() for m in moments]
    actual_c = {
        t: fmean(float(row[r]) for r in rooms)
        for t, row in zip(times_s, rows, strict=True)
        if all(row[r] for r in rooms)
    }
    site.write_site(*zone_site(timezone, rooms, outdoor, heat))
    site.json("import", path)
    until_s = times_s[int(0.7 * len(rows))]
    report = site.json("identify", "z", "--until", int(until_s), "--predictions", "p.csv")
    with (site.directory / "p.csv").open() as file:
        predictions = [
            (at(p["origin"]), at(p["time"]), float(p["predicted_c"])) for p in csv.DictReader(file)
        ]
    errors_k = [value - actual_c[time_s] for _, time_s, value in predictions if time_s in actual_c]
    error_k = math.sqrt(fmean(error**2 for error in errors_k))
    print(f"{name}: {error_k:.4f} K, {report['error_k']}")
    assert error_k <= most_k
    assert error_k == pytest.approx(report["error_k"]["model"], abs=0.005)
    assert {time_s - origin_s for origin_s, time_s, _ in predictions} == {
        3600 * h for h in range(1, 25)
    }
    assert min(origin_s for origin_s, _, _ in predictions) >= until_s
    assert len(errors_k) > known_share * 24 * (times_s[-1] - until_s) / 3600


@pytest.mark.long
def test_the_curve_runs_until_an_imported_winter_has_been_learned(
    boilerhouse, mosquitto, influxd, probe
):
    def plan():
        return site.get("plan")["zones"].get("z", {"reason": ""})

    site, names, plant = boilerhouse, ("flat_2", "outdoor", "heat_power"), site_of(SIMULATED)
    site.write_site(
        *zone_site("Europe/Prague", names[:1], *names[1:], mosquitto.section + influxd.section)
    )
    site.environment["BOILERHOUSE_SIMULATED_CLOCK"] = f"{time.time()},{at('2026-10-01T12:00Z')},1"
    site.run()
    probe.publish("flat_2", "20")
    probe.publish("outdoor", "0")
    eventually(
        lambda: (
            "no good model of the building yet, as there is no stored history" in plan()["reason"]
        )
    )
    refusal = site.call("identify", "z")
    assert (refusal.returncode, refusal.stderr[:17]) == (1, "Cannot learn 'z':")

    simulation = BlockDevices(at("2026-01-05T00:00Z"), plant.timezone, 1, weather_at)
    loop = ClosedLoop(plant, simulation, BoilerRoomController(plant, readjusted_curve), logged=True)
    loop.run_until(simulation.time_s + 12 * 86400)
    rows = zip(
        loop.readings("outdoor").times_s.astype(int),
        *(loop.readings(n).values for n in names),
        strict=True,
    )
    with (site.directory / "log.csv").open("w", newline="") as file:
        csv.writer(file).writerows([("time", *names), *rows])
    site.json("import", "log.csv")
    assert site.request("POST", "models/refit").status_code == 202
    eventually(lambda: plan().get("method") == "mpc", timeout_s=60)
    model = site.by_id("models")["z"]
    assert model["figures"]["building"]["loss_kw_per_k"] == pytest.approx(
        simulation.loss_kw_per_k["flats"], rel=0.25
    )
    assert (model["model"], model["last_fit"]["kept"], plan()["steps"][0]["heat_kw"] is None) == (
        "learned",
        True,
        False,
    )
    again = site.call("identify", "z").stdout
    assert "Same as yesterday" in again
    assert "Not kept: it misses by" in again
