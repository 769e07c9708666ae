"""`evaluate faults`, in the simulated estate."""

import pytest

from boilerhouse_models.simulation.plants.estate.faults import Fault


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
