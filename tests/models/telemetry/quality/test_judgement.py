"""What is believed of a reading, and for how long."""

import pytest
from pydantic import TypeAdapter

from boilerhouse_models.telemetry.quality.latest import Latest, Learned, Quality
from boilerhouse_models.telemetry.readings import Reading
from tests.support.boiler_room import NOON
from tests.support.sites import HEAD, site_of

TEMPERATURES = [
    "a",
    "b",
    "c",
    "outdoor",
    "roof",
    "supply",
    "header",
    "boiler",
    "tank",
    "collector",
    "store",
]
SITE = site_of(
    HEAD,
    "points:\n",
    *(f"  {name}: {{unit: degC, topic: {name}}}\n" for name in TEMPERATURES if name != "supply"),
    """
  supply: {unit: degC, topic: supply, max_age_s: 120}
  sun: {unit: W/m2, topic: sun}
  heat: {unit: kW, topic: heat}
  pumping: {unit: bool, topic: pumping}
actuators:
  valve: {kind: number, topic: valve/set, min: 0, max: 100}
  pump: {kind: switch, topic: pump/set, safe: false, feedback: pumping}
zones:
  z: {temperature: [a, b, c], outdoor: outdoor, supply: supply, valve: valve, heat: heat,
      irradiance: sun}
boilers: {gas: {type: condensing, max_kw: 50, temperature: boiler}}
boiler_room: {header: header}
hot_water: {taps: {temperature: tank, volume_l: 300, coil_kw: 20}}
solar: {s: {scheme: differential, collector: collector, tank: store, pump: pump, outdoor: roof}}
""",
)


class Sensors:
    def __init__(self, site=SITE):
        self.site, self.latest, self.now_s, self.values = site, Latest(site), NOON, {}

    def report(self, minutes=1, every_min=1, **changes):
        self.values |= changes
        for _ in range(minutes // every_min):
            self.now_s += 60 * every_min
            readings = [Reading(p, self.now_s, float(v)) for p, v in self.values.items()]
            self.latest.update(readings, self.now_s)
            self.latest.fresh(self.now_s)
        return self

    def restart(self):
        stored = TypeAdapter(Learned).dump_json(self.latest.learned())
        readings, self.latest = self.latest.current(self.now_s), Latest(self.site)
        self.latest.restore(TypeAdapter(Learned).validate_json(stored), readings)
        return self

    def holds(self, point, minutes):
        return point in self.latest.fresh(self.now_s + 60 * minutes)

    @property
    def lost(self):
        """Control, the diagnostics and REST agree on it."""
        lost = self.values.keys() - self.latest.fresh(self.now_s).keys()
        states = self.latest.states(self.values, self.now_s)
        assert lost == self.latest.invalid(self.now_s).keys()
        assert lost == {p for p, state in states.items() if state.quality is Quality.INVALID}
        return " ".join(sorted(lost))


@pytest.mark.parametrize(
    ("values", "lost"),
    [
        ({"outdoor": 70, "a": 120, "b": -40, "c": 21}, "a b outdoor"),
        ({"supply": 250, "sun": 5000, "heat": 65535, "tank": -40}, "heat sun supply tank"),
        ({"a": 14, "b": 14, "c": 42}, "c"),
        ({"a": 20, "b": 29}, "b"),
        ({"a": 42, "outdoor": -8}, "a"),
        ({"a": 12, "b": 12, "outdoor": 23}, "outdoor"),
        ({"outdoor": 10, "roof": -8}, "outdoor"),
        # A cold room and a hot tank are believed against all else.
        ({"a": 3, "b": 21, "c": 21, "outdoor": 23, "tank": 140, "store": 140}, ""),
        # The other sensor may be the wrong one.
        ({"a": 12, "b": 26, "outdoor": -8}, ""),
        # A summer's day, and a warm afternoon after a setback.
        ({"a": 22, "b": 23, "c": 31, "outdoor": 30, "roof": 44}, ""),
        ({"a": 17, "b": 17, "outdoor": 23}, ""),
    ],
)
def test_what_is_lost_at_first_sight(values, lost):
    assert Sensors().report(**values).lost == lost


def test_an_outvoted_outdoor_sensor_stays_lost_when_the_rooms_recover_and_across_a_restart():
    sensors = Sensors().report(a=12, outdoor=23).report(600, 10, a=21)
    assert sensors.restart().lost == "outdoor"
    assert sensors.report(outdoor=-8).lost == ""


@pytest.mark.parametrize(("point", "right", "wrong"), [("outdoor", -8, 9), ("a", 20, 24)])
def test_a_sudden_rise_is_not_believed_but_the_end_of_a_sudden_fall_is(point, right, wrong):
    sensors = Sensors().report(70, 10, a=20, outdoor=-8)
    assert sensors.report(120, 10, **{point: wrong}).lost == point
    assert sensors.report(120, 10, **{point: right}).lost == ""
    sensors.report(120, 10, **{point: right - 15})
    assert sensors.report(**{point: right + 2}).lost == ""


@pytest.mark.parametrize(
    ("point", "value", "lost"),
    [("outdoor", 23, "outdoor"), ("outdoor", 4, ""), ("a", 28, "a"), ("a", 24, "")],
)
def test_an_hourly_sensor_is_lost_by_a_jump_of_twice_the_size(point, value, lost):
    sensors = Sensors().report(180, 60, a=20, outdoor=-8)
    assert sensors.report(120, 60, **{point: value}).lost == lost


@pytest.mark.parametrize(("wrong_c", "lost"), [(23, "outdoor"), (4, "")])
def test_a_jump_that_no_weather_makes_is_not_forgiven_after_a_day_if_no_room_can_tell(
    wrong_c, lost
):
    zones = {"z": SITE.zones["z"].model_copy(update={"temperature": ()})}
    sensors = Sensors(SITE.model_copy(update={"zones": zones})).report(70, 10, outdoor=-8)
    assert sensors.report(10, 10, outdoor=wrong_c).lost == "outdoor"
    assert sensors.restart().report(3 * 1440, 10).lost == lost
    assert sensors.report(outdoor=-8).lost == ""


def test_a_large_jump_of_the_only_room_is_not_forgiven_after_a_day():
    sensors = Sensors().report(70, 10, a=20, outdoor=5)
    assert sensors.report(3 * 1440, 10, a=28).lost == "a"
    assert sensors.report(a=21).lost == ""


def test_a_sensor_that_keeps_jumping_is_lost_until_it_is_calm_or_its_room_stays_cold():
    sensors = Sensors().report(a=21, b=21)
    for value in (12, 21) * 4:
        sensors.report(a=value)
    assert sensors.lost == "a"
    assert sensors.report(2, a=3).lost == ""
    assert sensors.report(2, a=21).lost == "a"
    assert sensors.report(60, 10).lost == ""


@pytest.mark.parametrize(
    ("values", "lost"),
    [
        ({"boiler": 60, "header": 20, "supply": 50}, "header"),
        ({"boiler": 55, "header": 53, "supply": 85}, "supply"),
        ({"store": 40, "collector": 95, "pumping": 1}, "store"),
        ({"store": 40, "collector": 95, "pumping": 0}, ""),
    ],
)
def test_water_is_outvoted_only_after_a_while(values, lost):
    sensors = Sensors().report(10, **values)
    assert (sensors.lost, sensors.report(25).lost) == ("", lost)


def test_an_hourly_sensor_is_never_stale_between_reports_and_is_missed_after_two():
    sensors = Sensors()
    for _ in range(4):
        assert sensors.report(60, 60, a=21).holds("a", 125)
        assert sensors.restart().holds("a", 125)
        assert sensors.report(60, 60).holds("a", 125)
    assert not sensors.holds("a", 135)


def test_an_age_of_the_site_file_holds_and_a_solar_sensor_gets_no_guessed_one():
    assert not Sensors().report(300, 60, supply=50).holds("supply", 3)
    assert not Sensors().report(collector=50).holds("collector", 16)


def test_an_outage_is_no_habit_and_a_habit_can_change_both_ways():
    sensors = Sensors().report(5, a=21).report(300, 300).report(5)
    assert not sensors.holds("a", 16)
    assert sensors.report(180, 60).holds("a", 125)
    assert not sensors.report(200, 5).holds("a", 16)
