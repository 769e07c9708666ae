"""`shadow`, over imported logs."""

import csv
import re

import pytest

from tests.support.sites import DESCRIBED, shared_data

HOUSE = """
site: {timezone: Etc/GMT-1}
points:
  collector: {unit: degC, column: Sensor 1, power_on_check: false}
  tank: {unit: degC, column: Sensor 2}
  relay: {unit: "%", column: Drehzahl Relais 1}
actuators:
  pump: {kind: switch, topic: cmnd/solar/POWER, feedback: relay}
solar:
  roof: {scheme: differential, collector: collector, tank: tank, pump: pump}
"""


@pytest.mark.long
def test_shadow_follows_a_real_controllers_log(boilerhouse):
    boilerhouse.write_site(HOUSE)
    boilerhouse.json("import", shared_data("solar-house/2017Q2.tsv.gz"))
    report = boilerhouse.json("shadow", "--from", "2017-04-01", "--to", "2017-07-01")
    pump = report["actuators"]["pump"]
    assert (pump["starts"], pump["recorded_starts"]) == (186, 1315)
    assert pump["agreement"] == pytest.approx(0.964, abs=0.001)
    # Five times the collector stayed far above the only tank sensor under a running pump.
    hours = {each["reason"]: each["hours"] for each in pump["differences"]}
    assert hours["No usable reading from 'tank'"] == pytest.approx(11.2, abs=0.1)
    assert "solar.roof:night_circulation" in [alarm["id"] for alarm in report["alarms"]]


def test_shadow_lists_each_change_with_its_reason_and_sends_nothing(boilerhouse, mosquitto, probe):
    boilerhouse.write_site(HOUSE.replace("GMT-1}", "GMT-1, mode: auto}"), mosquitto.section)
    rows = (
        f"2026-05-01 10:{m:02};{60 if 10 <= m < 30 else 30};40;{100 * (20 <= m < 30)}\n"
        for m in range(60)
    )
    (boilerhouse.directory / "log.csv").write_text(
        "time;Sensor 1;Sensor 2;Drehzahl Relais 1\n" + "".join(rows)
    )
    boilerhouse.json("import", "log.csv")
    span = ("--from", "2026-05-01T10:00", "--to", "2026-05-01T11:00")
    assert "83.3%" in boilerhouse.call("shadow", *span, "--out", "out.csv").stdout
    with (boilerhouse.directory / "out.csv").open() as file:
        changes = [(row["time"][11:16], row["value"]) for row in csv.DictReader(file)]
    assert changes == [("10:00", "0"), ("10:10", "1"), ("10:30", "0")]
    assert probe.payloads("cmnd/solar/POWER") == []
    earlier = (boilerhouse.directory / "out.csv").read_text()
    empty = boilerhouse.call(
        "shadow", "--from", "2020-01-01", "--to", "2020-01-02", "--out", "out.csv"
    )
    assert "no readings in that time" in empty.stderr
    assert (boilerhouse.directory / "out.csv").read_text() == earlier


def test_shadow_runs_the_boiler_room_too(boilerhouse):
    boilerhouse.write_site(re.sub(r"(outdoor|flat_\d): {", r"\1: {column: \1, ", DESCRIBED))
    rows = (f"2026-01-14 {m // 60:02}:{m % 60:02},-5,19,19,19,19\n" for m in range(0, 240, 5))
    (boilerhouse.directory / "log.csv").write_text(
        "time,outdoor,flat_1,flat_2,flat_3,flat_4\n" + "".join(rows)
    )
    boilerhouse.json("import", "log.csv")
    span = ("--from", "2026-01-14", "--to", "2026-01-14T04:00")
    report = boilerhouse.json("shadow", *span, "--only", "boiler", "--out", "out.csv")
    assert list(report["actuators"]) == ["supply_setpoint"]
    with (boilerhouse.directory / "out.csv").open() as file:
        assert max(float(row["value"]) for row in csv.DictReader(file)) > 50
