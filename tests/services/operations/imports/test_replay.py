"""Logs replayed through a Mosquitto that has its default limits."""

import pytest

from tests.support.sites import HEAD, shared_data
from tests.support.waiting import eventually

SUBSTATION = """
site: {id: test, timezone: Europe/Belgrade}
points:
  heat_total: {unit: MWh, topic: substation, path: /e, time_path: /ts, column: e}
  supply:
    {unit: degC, topic: substation, path: /t, time_path: /ts, column: t_sup_sec, invalid: -39.9}
meters:
  main: {register: heat_total, max_power_kw: 3000}
"""
POINTS = """
points:
  dated: {unit: degF, topic: dated, path: /a/b, time_path: /ts, column: a}
  bare: {unit: kWh, topic: bare, column: b}
  logged: {unit: kWh, column: c}
"""


@pytest.fixture
def log(tmp_path):
    rows = "".join(f"{1_700_000_000 + 60 * n},50,{n},{n}\n" for n in reversed(range(2000)))
    (tmp_path / "log.csv").write_text("time,a,b,c\n" + rows)
    return "log.csv"


@pytest.mark.long
def test_a_real_substation_gives_its_known_total_and_the_same_again(
    boilerhouse, mosquitto, influxd
):
    data = shared_data("substation-register/xai4heat_scada_L4.csv.gz")
    boilerhouse.write_site(SUBSTATION, mosquitto.section, influxd.section)
    boilerhouse.run()
    for _ in range(2):
        report = boilerhouse.json("replay", data)
        # One row is dated in an hour that the spring clock change left out.
        assert (report["rows"], report["skipped_rows"]["count"]) == (45460, 1)
        assert len(influxd.values("heat_total")) == 45460
        season = ("--from", "2023-10-01", "--to", "2024-04-05", "--by", "month")
        result = boilerhouse.json("consumption", "main", *season)
        assert (result["total"], result["unit"]) == (679_287, "kWh")
        assert sum(period["value"] for period in result["periods"]) == pytest.approx(679_287)
    # From the reading after the jump of 2019-10-04 to the last one, in spite of every false zero.
    whole = boilerhouse.get("meters/main/consumption", **{"from": "2019-01-01", "to": "2025-01-01"})
    assert whole["total"] == 18_159_535 - 14_204_278


@pytest.mark.parametrize("broker", ["mosquitto", "embedded"])
def test_every_point_keeps_its_time_and_none_is_taken_for_live(boilerhouse, log, broker, request):
    section = request.getfixturevalue("mosquitto").section if broker == "mosquitto" else ""
    boilerhouse.write_site(HEAD, section, POINTS)
    boilerhouse.run()
    assert boilerhouse.json("replay", log)["readings_not_yet_stored"] == 0
    for point in ("dated", "bare", "logged"):
        readings = boilerhouse.get(f"points/{point}/readings", **{"from": "2023-01-01"})
        assert (len(readings), readings[0]["time"]) == (2000, "2023-11-14T23:13:20+01:00")
    assert {point["quality"] for point in boilerhouse.get("points")} == {"stale"}


def test_without_ingest_it_publishes_and_warns(boilerhouse, mosquitto, probe, log):
    boilerhouse.write_site(HEAD, mosquitto.section, POINTS)
    result = boilerhouse.call("replay", log)
    assert (result.returncode, "No ingest service answered" in result.stderr) == (0, True)
    first = eventually(lambda: probe.payloads("dated"))[0]
    assert first == '{"a": {"b": 50.0}, "ts": "2023-11-14T22:13:20Z"}'
