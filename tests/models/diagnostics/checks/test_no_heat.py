"""A zone with no room sensor that gets no heat, while its supply looks well or is unknown."""

import pytest

from boilerhouse_models.site.validation.diagnostics import diagnostics_warnings
from tests.support.diagnostics import Watch, around
from tests.support.sites import HEAD, site_of

NO_HEAT = "zone.flats:no_heat"
SITE = """
points:
  outdoor: {unit: degC, topic: outdoor}
  supply: {unit: degC, topic: supply}
  back: {unit: degC, topic: back}
  power: {unit: kW, topic: power}
  flame: {unit: bool, topic: flame}
  turning: {unit: bool, topic: turning}
actuators: {pump: {kind: switch, topic: pump, feedback: turning}}
zones: {flats: {outdoor: outdoor, %s}}
"""
BOILER = "boilers: {gas: {type: condensing, max_kw: 60, running: flame}}\n"
WELL = {"supply": around(65), "back": around(45), "power": 20, "flame": 1, "turning": 1}
FAULTS = [
    (SITE % "supply: supply, heat: power", {"power": 0}),
    (SITE % "supply: supply, return: back", {"back": around(15)}),
    (SITE % "supply: supply, pump: pump", {"turning": 0}),
    (SITE % "heat: power", {"power": 0}),
    (SITE % "" + BOILER, {"flame": 0}),
]


def flats(text, time="09:00", outdoor_c=-8):
    return Watch(text, f"2026-01-14T{time}+01:00", outdoor=around(outdoor_c), **WELL)


def ever(watch):
    return [event.id for event in watch.events if event.event == "raised"]


@pytest.mark.parametrize(("text", "fault"), FAULTS)
def test_it_is_critical_within_two_hours_and_ends_when_heat_flows(text, fault):
    watch = flats(text).run(110, 5, **fault)
    assert watch.alarm_states.standing[NO_HEAT].severity == "critical"
    assert (ever(watch), watch.run(25, 5, **WELL).raised) == ([NO_HEAT], [])


@pytest.mark.parametrize(("text", "fault"), FAULTS)
def test_a_nights_rest_an_hours_pause_and_a_mild_day_raise_nothing(text, fault):
    watch = flats(text, "22:00").run(8 * 60 + 20, 10, **fault)
    for _ in range(3):
        watch.run(10, 5, **WELL).run(70, 5, **fault)
    assert ever(watch) == ever(flats(text, outdoor_c=9).run(600, 10, **fault)) == []


def test_a_meter_that_shows_heat_outweighs_a_cold_return():
    text = SITE % "supply: supply, heat: power, return: back"
    assert NO_HEAT not in ever(flats(text).run(300, 10, back=around(15)))


def test_a_cold_supply_is_one_alarm():
    watch = flats(FAULTS[0][0]).run(300, 10, supply=around(15), power=0)
    assert ever(watch) == ["zone.flats:supply_cold"]


def test_a_meter_that_falls_silent_clears_nothing():
    assert NO_HEAT in flats(FAULTS[0][0]).run(110, 5, power=0).run(120, 5, power=None).raised


def test_check_warns_of_a_zone_that_nothing_can_show_to_be_cold():
    (blind,) = diagnostics_warnings(site_of(HEAD, SITE % ""))
    assert (blind[0], "no alarm can show it cold" in blind[1]) == (("zones", "flats"), True)
    assert not [each for text, _ in FAULTS for each in diagnostics_warnings(site_of(HEAD, text))]
