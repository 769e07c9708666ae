from functools import partial

import pytest

from boilerhouse.infrastructure.measurements import COMMAND
from boilerhouse_models.accounting.solar.yield_report import yield_report
from tests.support.history import local_s, put, stored
from tests.support.sites import site_of
from tests.support.solar import EXAMPLE

TEN = local_s("2026-06-20T10:00")
# The example's meter, with a fluid that gives exactly 1 kWh for a cubic metre and a kelvin.
SITE_TEXT = (
    EXAMPLE.replace("fluid: propylene_glycol, glycol_percent: 40", "fluid: own")
    + "fluids:\n  own:\n    density_kg_m3: {0: 1000, 99: 1000}\n"
    + "    heat_capacity_kj_kg_k: {0: 3.6, 99: 3.6}"
)


def minutes(value, first=0, last=120):
    return {TEN + 60 * minute: value for minute in range(first, last + 1)}


def history(**changes):
    """5 kW for two hours: one to the tank, and one to the pool."""
    series = {
        "flow": minutes(0.5),
        "collector": minutes(52),
        "node": minutes(50),
        "return": minutes(40),
        "outdoor": minutes(25),
        "irradiance": minutes(500),
        "reheat_total": {TEN: 100, TEN + 3600: 110, TEN + 7200: 115},
        "pump_state": {TEN - 60: 0, TEN: 1},
        "speed_state": {TEN: 50},
        "bypass_valve_state": {TEN: 0},
        "tank_valve_state": {TEN: 1, TEN + 3600: 0},
        "store_valve_state": {TEN: 0, TEN + 3600: 1},
    }
    return stored(**series | changes)


def report(store, text=SITE_TEXT):
    commands = partial(store.readings, measurement=COMMAND)
    return yield_report(site_of(text), "roof", store, commands, [TEN, TEN + 3600, TEN + 7200])


def test_each_figure_of_two_steady_hours():
    found = report(history())
    total = found.total
    assert (total.heat_kwh, total.stores_kwh) == (10, {"tank": 5, "store": 5})
    assert [period.stores_kwh["store"] for period in found.periods] == [0, 5]
    assert total.solar_fraction == 5 / (5 + 15)
    expected_kwh = 2 * 20 * (0.78 * 500 - 3.6 * 20 - 0.014 * 20**2) / 1000
    assert total.expected_kwh == pytest.approx(expected_kwh, abs=0.01)
    assert total.of_expected == pytest.approx(10 / expected_kwh, abs=0.001)
    assert total.fuel_saved_kwh == pytest.approx(10 / 0.85, abs=0.01)
    assert total.co2_saved_kg == pytest.approx(1.91 / 10.55 * 10 / 0.85, abs=0.01)
    assert (total.pump_hours, total.pump_starts, total.blank_minutes) == (2, 1, 0)
    assert total.pump_kwh == pytest.approx(2 * 0.06 * (0.1 + 0.9 * 0.5**3), abs=0.005)


def test_heat_that_flows_back_or_round_the_bypass_is_not_the_tanks():
    total = report(history(node=minutes(35))).total
    assert (total.heat_kwh, total.lost_kwh, total.stores_kwh["tank"]) == (0, 5, -2.5)
    total = report(history(bypass_valve_state={TEN: 1}, tank_valve_state={TEN: 0})).total
    assert total.stores_kwh == {"tank": 0, "store": 5}


@pytest.mark.parametrize(("max_gap_s", "heat_kwh"), [(600, 5), (7200, 10)])
def test_blank_minutes_are_counted_whether_or_not_the_meter_bridges_them(max_gap_s, heat_kwh):
    text = SITE_TEXT.replace("fluid: own", f"fluid: own, max_gap_s: {max_gap_s}")
    total = report(history(flow=minutes(0.5, 0, 30) | minutes(0.5, 90)), text).total
    assert (total.blank_minutes, total.heat_kwh) == (60, heat_kwh)


def test_without_feedback_the_commands_tell_what_ran():
    store = put(history(), COMMAND, pump={TEN - 60: 0, TEN: 1, TEN + 1800: 0})
    assert report(store, SITE_TEXT.replace(", feedback: pump_state", "")).total.pump_hours == 0.5


def test_the_pump_is_not_taken_to_run_on_through_an_outage():
    assert report(history(collector=minutes(55, 0, 15))).total.pump_hours == 0.5


def test_a_pumps_state_stands_in_for_a_flow_sensor():
    text = SITE_TEXT.replace("flow: flow,", "flow: pump_state, full_flow_m3h: 0.6,")
    states = {TEN: 0, TEN + 3000: 1, TEN + 3600: 0, TEN + 7200: 0}
    total = report(history(pump_state=states), text).total
    assert (total.heat_kwh, total.blank_minutes) == (1, 0)
