"""Faults in the simulated estate, and in the public logs."""

from collections import Counter

import pytest

from boilerhouse_models.simulation.plants.estate.faults import Fault
from tests.support.sites import HEAD, shared_data
from tests.support.waiting import eventually

SUBSTATION = """
site: {timezone: Europe/Belgrade}
points:
  outdoor: {unit: degC, column: t_amb, invalid: -39.9}
  primary_in: {unit: degC, column: t_sup_prim, power_on_check: false}
  primary_out: {unit: degC, column: t_ret_prim}
  secondary_out: {unit: degC, column: t_sup_sec}
  secondary_in: {unit: degC, column: t_ret_sec}
  power: {unit: kW, column: pe}
building: {outdoor: outdoor}
exchangers:
  station: {primary_in: primary_in, primary_out: primary_out, secondary_in: secondary_in,
            secondary_out: secondary_out, heat: power}
"""
BOILER_PLANT = """
site: {timezone: America/Los_Angeles}
points:
  supply: {unit: degC, column: sup}
  back: {unit: degC, column: ret}
  flow: {unit: l/s, column: flow}
  heat: {unit: W, column: hw}
  gas: {unit: W, column: gas}
  outdoor: {unit: degC, column: t_out}
building: {outdoor: outdoor}
boilers:
  both: {type: condensing, max_kw: 1348, temperature: supply, return: back, flow: flow, heat: heat,
         fuel: gas}
"""


def diagnosed(site, text, name):
    site.write_site(text)
    site.json("import", shared_data(name))
    alarms = site.json("diagnose", "--from", "2018-01-01", "--to", "2025-01-01")["alarms"]
    return Counter(alarm["id"].partition(":")[2] for alarm in alarms)


@pytest.mark.long
def test_each_quick_fault_is_the_first_alarm_and_healthy_days_raise_none(boilerhouse):
    """The others take weeks. benchmarks/faults.py runs them all, and whole months."""
    slow = (Fault.WET_INSULATION, Fault.COMBUSTION, Fault.BYPASS, Fault.SCALE)
    chosen = [word for fault in Fault if fault not in slow for word in ("--fault", fault)]
    report = boilerhouse.json("evaluate", "faults", "--days", 6, *chosen)
    assert [each for each in report["faults"] if each["first"] != each["expected"]] == []
    assert (report["injected"], report["detected"], report["false"]) == (21, 21, [])


def test_evaluate_names_a_fault_and_raises_nothing_on_a_healthy_day(boilerhouse):
    report = boilerhouse.json("evaluate", "faults", "--days", 1, "--fault", Fault.LOCKOUT)
    assert (report["injected"], report["detected"], report["false_alarms"]) == (1, 1, 0)


def test_the_demo_takes_a_fault_from_its_cause_to_a_notification(boilerhouse):
    demo = boilerhouse
    demo.site_id = "demo"
    process = demo.start("demo", "--port", demo.port, "--fault", "running-toilet")
    eventually(lambda: process.poll() is not None or "Likely cause" in demo.log, timeout_s=180)
    (alarm,) = eventually(lambda: demo.get("alarms"))
    assert (alarm["id"], alarm["cost_per_day"][0]) == ("meter.water:continuous_flow", "3")
    assert "A notification has come: demo: Warning: Meter 'water' never stands still." in demo.log
    demo.stop(process)
    assert "Traceback" not in demo.log


def test_the_substation_has_dead_sensors_and_no_fouling(boilerhouse):
    found = diagnosed(boilerhouse, SUBSTATION, "substation-register/xai4heat_scada_L4.csv.gz")
    assert found.keys() == {"silent", "frozen", "implausible"}


def test_the_boiler_plants_noisy_hours_are_no_loss_of_efficiency(boilerhouse):
    found = diagnosed(boilerhouse, BOILER_PLANT, "boiler-plant/127hhw_system_data.csv.gz")
    assert found.keys() == {"silent"}


def test_the_calculators_and_an_imported_pipe(boilerhouse):
    options = (
        "--placement buried --diameter-mm 108 --insulation-mm 46 --conductivity 0.032 --fluid-c 110"
        " --ambient-c 4.8 --depth-m 0.8 --soil-conductivity 1.7"
    )
    assert boilerhouse.json("calc", "pipe-loss", *options.split())["loss_w_per_m"] == 31.54
    assert "needs --depth-m" in boilerhouse.call("calc", "pipe-loss", *options.split()[:10]).stderr
    boilerhouse.write_site(
        HEAD,
        """
points:
  air: {unit: degC, column: a, offset: -1}
  wall: {unit: degC, column: b}
  felt: {unit: degC, operative: {air: air, radiant: wall}}
  supply: {unit: degC, column: c}
prices: {heat: {per_kwh: 0.1}}
pipes: {hall: {placement: indoors, diameter_mm: 60, length_m: 10, supply: supply, price: heat}}
rules: {cool: {point: felt, min: 20}}
""",
    )
    rows = (f"2026-01-14T{hour:02}:00,19,20,70\n" for hour in range(10))
    (boilerhouse.directory / "log.csv").write_text("time,a,b,c\n" + "".join(rows))
    boilerhouse.json("import", "log.csv")
    day = ("--from", "2026-01-14", "--to", "2026-01-14T10:00")
    assert "'felt' is at 19 °C" in boilerhouse.call("diagnose", *day).stdout
    assert boilerhouse.json("losses", *day)[0]["cost"] == "1.13"
    better = boilerhouse.json("calc", "insulation", "--pipe", "hall", *day, "--cost-per-m3", "900")
    assert (better["hours_per_year"], better["present_w_per_m"]) == (8760, 94.25)
    assert 0 < better["payback_years"] < 1
