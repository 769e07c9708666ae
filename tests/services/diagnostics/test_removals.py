"""A part that is renamed or removed is reported, and what it leaves behind is kept."""

import time
from contextlib import closing

import pytest

from boilerhouse.diagnostics.removals import unacknowledged_removals
from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.store import open_store
from boilerhouse_models.site.removed_parts import StoredItem, removed_parts
from tests.support.sites import HEAD, at, site_of
from tests.support.waiting import eventually

SITE = """
points:
  outdoor: {unit: degC, topic: outdoor}
  room: {unit: degC, topic: room}
  old_total: {unit: kWh, topic: total}
meters:
  old_heat: {register: old_total, max_power_kw: 100, tariff: old_gas}
tariffs:
  old_gas: [{from: 2025-01-01, per_kwh: 0.1}]
flats:
  old_1: {area_m2: 50}
actuators:
  old_flow: {kind: number, topic: flow, min: 20, max: 70}
zones:
  old_wing: {temperature: room, outdoor: outdoor, supply_setpoint: old_flow}
"""
RENAMED = SITE.replace("old_", "new_")
ENTRIES = {
    "meters/old_heat/readings": {"value": 100},
    "tariffs/old_gas": {"from": "2026-01-01", "per_kwh": 0.2},
    "flats/old_1/tenants": {"name": "First", "from": "2026-01-01"},
}
LEFT = {
    "zone.old_wing": "the setpoint comfort_c = 23",
    "actuator.old_flow": "its past commands",
    "meter.old_heat": "no longer in the site file",
    "point.old_total": "its manual readings",
    "tariff.old_gas": "the prices that were entered",
    "flat.old_1": "the tenancies that were entered",
}


def removals(site):
    alarms = site.by_id("alarms").items()
    return {n.removesuffix(":removed"): a["message"] for n, a in alarms if n.endswith(":removed")}


def test_renaming_is_reported_until_acknowledged_and_renaming_back_restores_all(
    boilerhouse, mosquitto
):
    site = boilerhouse
    site.environment["BOILERHOUSE_SIMULATED_CLOCK"] = f"{time.time()},{at('2026-01-14T12:00Z')},20"
    site.write_site(HEAD, mosquitto.section, SITE)
    process = site.run()
    site.put("setpoints/old_wing.comfort_c", value=23)
    site.put("actuators/old_flow/override", value=50)
    for route, body in ENTRIES.items():
        site.request("POST", route, body).raise_for_status()
    eventually(lambda: site.metric("boilerhouse_ingest_spool_readings") == 0)
    assert removals(site) == {}

    site.write_site(HEAD, mosquitto.section, RENAMED)
    assert "comfort_c = 23" in site.call("check").stdout
    site.reload(process)
    eventually(lambda: removals(site).keys() == LEFT.keys())
    assert [part for part, said in LEFT.items() if said not in removals(site)[part]] == []
    site.request("POST", "alarms/meter.old_heat:removed/acknowledge").raise_for_status()
    eventually(lambda: "meter.old_heat" not in removals(site))
    site.stop(process)
    assert "old_heat" not in site.call("check").stdout

    process = site.run()
    eventually(lambda: removals(site).keys() == LEFT.keys() - {"meter.old_heat"})
    site.write_site(HEAD, mosquitto.section, SITE)
    site.reload(process)
    eventually(lambda: removals(site).keys() == {"actuator.new_flow"})  # It has been commanded.
    assert site.by_id("setpoints")["old_wing.comfort_c"]["value"] == 23


@pytest.mark.long
def test_readings_in_influxdb_are_found_at_a_start(boilerhouse, mosquitto, influxd):
    parts = HEAD, mosquitto.section, influxd.section
    with closing(open_store(Context(site_of(*parts), boilerhouse.directory))) as store:
        store.prepare()
        store.put([("reading", "gone", 1_700_000_000_000_000, 1.0)])
    boilerhouse.write_site(*parts)
    boilerhouse.run("diagnostics", "api")
    assert "its readings" in eventually(lambda: removals(boilerhouse)["point.gone"])


def test_a_setpoint_belongs_to_the_kind_that_the_site_had():
    stored = [StoredItem(("zone", "solar"), "roof", "its holidays")]
    (removed,) = removed_parts(site_of(HEAD), {"solar.roof"}, stored)
    assert (removed.part, removed.left) == ("solar.roof", ("its holidays",))


def test_a_tariff_that_only_a_meter_names_is_there_until_the_meter_lets_go():
    text = "points: {n: {unit: kWh}}\nmeters: {heat: {register: n%s}}\n"
    stored = [StoredItem(("tariff",), "gas", "its prices")]
    assert removed_parts(site_of(HEAD, text % ", tariff: gas"), {"tariff.gas"}, stored) == []
    assert [r.part for r in removed_parts(site_of(HEAD, text % ""), set(), stored)] == [
        "tariff.gas"
    ]


def test_damaged_files_are_passed_over_and_left_as_they_are(tmp_path):
    context = Context(site_of(HEAD), tmp_path)
    context.path("api.sqlite").write_bytes(b"not a database" * 100)
    assert unacknowledged_removals(context) == []
    assert [path.name for path in (tmp_path / "test").iterdir()] == ["api.sqlite"]
