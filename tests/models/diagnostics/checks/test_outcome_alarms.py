"""Cold rooms, a supply far from its setpoint and scalding water, whatever the cause."""

from dataclasses import replace

import pytest

from boilerhouse_models.basics.alarm import Alarm
from boilerhouse_models.control.boiler_room.supply_targets import supply_targets_c
from boilerhouse_models.diagnostics.alarms.catalogue import is_outcome
from boilerhouse_models.diagnostics.alarms.notifications import Outbox
from boilerhouse_models.diagnostics.history import diagnose
from boilerhouse_models.simulation.evaluation.faults import Recording
from boilerhouse_models.site.sections.diagnostics import Receiver
from boilerhouse_models.site.settings import Settings
from tests.support.boiler_room import Room
from tests.support.diagnostics import Watch, around
from tests.support.sites import HEAD, at, site_of

COLD, OVERHEATED = "zone.flats:cold", "zone.flats:overheated"
SUPPLY_COLD, SUPPLY_HOT = "zone.flats:supply_cold", "zone.flats:supply_hot"
SCALDING = "hot_water.tank:scalding"
NAMES = ("one", "two", "outdoor", "supply", "top", "low", "back", "tap", "roof")
PLANT = f"""
points:
{"".join(f"  {name}: {{unit: degC, topic: {name}}}{chr(10)}" for name in NAMES)}
  flame: {{unit: bool, topic: flame}}
  lockout: {{unit: bool, topic: lockout}}
actuators:
  setpoint: {{kind: number, topic: set, min: 20, max: 75}}
  valve: {{kind: number, topic: valve, min: 0, max: 100}}
  pump: {{kind: switch, topic: pump}}
"""
BOILER = """boilers:
  gas: {type: condensing, max_kw: 60, temperature: supply, running: flame, lockout: lockout}
"""
ROOMS = "temperature: [one, two], supply_setpoint: setpoint"
BLIND = "supply_setpoint: setpoint"
TANK = "hot_water: {tank: {temperature: top, circulation: back, volume_l: 300, coil_kw: 20%s}}\n"
SOLAR = "solar: {sun: {scheme: differential, collector: roof, tank: low, pump: pump%s}}\n"
TAP = "meters: {tap: {kind: hot_water, pipe: tap}}\n"


def plant(keys=ROOMS, rest=""):
    return PLANT + f"zones: {{flats: {{outdoor: outdoor, supply: supply, {keys}}}}}\n" + rest


class Flats(Watch):
    """`told` is what the diagnostics service adds to each moment."""

    def __init__(self, text=None, time="2026-01-14T12:00+01:00", setpoint=67, **values):
        usual = {"one": 21, "two": 21, "outdoor": -8, "supply": 67, "flame": 1, "lockout": 0}
        super().__init__(text or plant(rest=BOILER), time, **usual | values)
        self.told = {"tuned": self.site, "commands": {"setpoint": setpoint} if setpoint else {}}
        step = self.monitor.step
        self.monitor.step = lambda moment, *rest: step(replace(moment, **self.told), *rest)

    def tune(self, **settings):
        self.told["tuned"] = Settings(**settings).applied_to(self.site)
        return self

    @property
    def grades(self):
        return {
            name: self.alarm_states.standing[name].severity
            for name in self.raised
            if is_outcome(name)
        }

    @property
    def ever(self):
        return [e.id for e in self.events if e.event == "raised" and is_outcome(e.id)]

    def cause(self, name=COLD):
        return self.alarm_states.standing[name].cause


def rising(start, per_h, most, step_min=5):
    return lambda step: min(start + per_h * step * step_min / 60, most)


@pytest.mark.parametrize("time", ["03:00", "06:05", "12:00"])
def test_a_dead_boiler_and_flats_at_8_and_10_are_critical_within_the_hour_of_a_start(time):
    flats = Flats(time=f"2026-01-14T{time}+01:00", one=10, two=8, supply=15, flame=0).run(45)
    assert flats.grades == {COLD: "critical", SUPPLY_COLD: "critical"}
    assert "'two' is at 8.0 °C, 'one' is at 10.0 °C" in flats.alarm_states.standing[COLD].evidence
    assert flats.cause() == (
        "No boiler has a flame. The supply is at only 15 °C, and its setpoint is 67 °C."
    )
    assert flats.run(20, one=20, two=20, supply=66, flame=1).grades == {}


def test_one_cold_room_is_enough_and_is_told_again_when_it_turns_critical():
    flats, outbox, me = Flats(one=24).run(10), Outbox(), Receiver(url="x")
    assert flats.run(45, two=17).grades == {COLD: "warning"}
    assert "radiator valves, windows and sensor of 'two'" in flats.cause()
    outbox.collect(me, flats.alarm_states, [], flats.now_s)
    flats.alarm_states.acknowledge(COLD, flats.now_s, "me", None)
    assert flats.run(60, two=16).alarm_states.standing[COLD].acknowledged_s
    assert flats.run(1, two=14).alarm_states.standing[COLD].acknowledged_s is None
    outbox.collect(me, flats.alarm_states, [], flats.now_s)
    assert [i.alarm.severity for i in outbox.waiting if i.alarm.id == COLD] == [
        "warning",
        "critical",
    ]
    assert flats.run(60, two=around(15, 0.5)).ever == [COLD, COLD]


def test_a_room_that_stays_cold_for_days_is_one_alarm_until_it_warms_or_the_target_is_changed():
    flats = Flats(two=around(17)).run(3 * 1440 + 720, 15)
    assert (flats.ever, flats.grades) == ([COLD], {COLD: "warning"})
    assert flats.run(30, two=18.5).grades == {}
    flats = Flats(two=17).run(200, 5).tune(schedules={"flats": [{"from": "06:00", "to": "08:00"}]})
    assert (flats.ever, flats.run(30).grades) == ([COLD], {})


def test_a_severity_from_the_site_file_holds():
    flats = Flats(plant(rest='alarms: {"zone.*:cold": {severity: info}}'), two=17).run(200)
    assert (flats.run(60, two=8).grades, flats.ever) == ({COLD: "info"}, [COLD])


def test_it_names_lockout_pump_override_shadow_mode_and_a_dead_service():
    flats = Flats(plant(f"{ROOMS}, pump: pump", BOILER), one=12, two=12, supply=20, lockout=1)
    flats.told |= {"commands": {"setpoint": 20, "pump": 0}, "overrides": {"pump": 0}}
    flats.reported = [Alarm("boiler:down", "")]
    for words in ("'gas' is locked out", "'pump' is off", "holds 'pump' at 0", "boiler service"):
        assert words in flats.run(30).cause()
    assert "shadow mode" in flats.tune(mode="shadow").run(1).cause()


def test_a_warm_outdoor_reading_does_not_excuse_cold_rooms():
    flats = Flats(one=12, two=12, outdoor=23, supply=20, setpoint=20).run(45)
    assert flats.grades == {COLD: "critical"}
    assert "'outdoor' reads 23 °C" in flats.cause()


def test_the_target_is_the_tuned_one():
    flats = Flats(one=15, two=15).tune(setpoints={"flats.comfort_c": 16})
    assert flats.run(600, 5).ever == []
    away = Flats(one=13, two=13).tune(
        holidays={"flats": [{"from": "2026-01-10", "to": "2026-01-20"}]}
    )
    assert away.run(600, 5).ever == []
    assert Flats().tune(setpoints={"flats.comfort_c": 25}).run(120, 5).grades == {COLD: "warning"}


@pytest.mark.parametrize(("per_h", "alarms"), [(1.5, []), (0.3, []), (0, [COLD])])
def test_a_warm_up_after_a_setback_raises_nothing_unless_it_stalls(per_h, alarms):
    flats = Flats(plant(f"{ROOMS}, setback_c: 16"), "2026-01-14T01:00+01:00", one=16, two=16)
    warming = rising(16, per_h, 21)
    assert flats.run(300, 5).run(840, 5, one=warming, two=warming).ever == alarms


def test_a_warm_up_from_a_cold_holiday_or_to_a_raised_setpoint_raises_nothing():
    holiday = "holiday_c: 8, holidays: [{from: 2026-01-01, to: 2026-01-13}]"
    warming = rising(9, 0.6, 21)
    back = Flats(plant(f"{ROOMS}, {holiday}"), "2026-01-14T00:10+01:00", one=warming, two=warming)
    assert back.run(1400, 5).ever == []
    flats, warming = Flats().run(30).tune(setpoints={"flats.comfort_c": 26}), rising(21, 0.5, 26)
    assert flats.run(480, 5, one=warming, two=warming).ever == []


def test_airing_a_room_and_a_summers_day_raise_nothing():
    assert Flats().run(30).run(15, two=11).run(60, two=rising(16, 30, 21, 1)).ever == []
    summer = Flats(time="2026-07-14T04:00+02:00", outdoor=22, supply=58, flame=0, setpoint=20)
    assert summer.run(300, 5, one=17.5).run(900, 5, one=29, two=31, outdoor=33).ever == []
    assert summer.run(600, 5, flame=lambda step: step % 12 < 3).ever == []  # For hot water.


def test_a_cold_room_is_not_hidden_by_its_sensor_freezing_or_falling_silent():
    flats = Flats(two=9).run(4 * 1440, 30)
    assert "point.two:frozen" in flats.raised
    assert "The sensor 'two' is suspect." in flats.cause()
    assert flats.run(20 * 1440, 120, two=None).grades == {COLD: "critical"}
    assert "'two' last read 9.0 °C" in flats.alarm_states.standing[COLD].evidence
    assert flats.run(20, two=20).grades == {}


def test_a_reading_that_no_room_can_have_is_a_sensors_alarm():
    assert Flats(two=-40).run(180, 5).ever == Flats(two=120).run(180, 5).ever == []


def test_rooms_far_above_their_target_while_heat_goes_in():
    flats = Flats(one=26, two=26).run(50)
    assert flats.grades == {OVERHEATED: "warning"}
    assert flats.run(5, one=31, two=31).grades == {OVERHEATED: "critical"}
    assert flats.run(400, 5, supply=24).grades.get(OVERHEATED) is None


@pytest.mark.parametrize("control", ["setpoint", "valve", "nobody", "shadow"])
def test_a_cold_supply_with_no_room_sensor_and_no_burner_signal(control):
    keys = "valve: valve" if control == "valve" else BLIND
    flats = Flats(plant(keys), supply=15, setpoint=67 if control == "setpoint" else None)
    flats.told["supply_targets_c"] = {"flats": 67} if control == "valve" else {}
    flats.tune(mode="shadow" if control == "shadow" else "auto")
    assert flats.run(45).grades == {SUPPLY_COLD: "critical"}
    assert flats.run(20, supply=60).grades == {}


def test_a_weak_supply_is_a_warning_even_if_it_swings():
    assert Flats(plant(BLIND), supply=around(40, 4)).run(60).grades == {SUPPLY_COLD: "warning"}


def test_a_supply_that_obeys_too_low_a_setpoint_is_cold_too():
    assert Flats(plant(BLIND), supply=21, setpoint=20).run(110).grades == {SUPPLY_COLD: "critical"}


def test_a_slow_rise_a_nights_rest_and_hot_water_priority_raise_no_supply_alarm():
    assert Flats(plant(BLIND), supply=rising(20, 10, 66)).run(400, 5).ever == []
    night = Flats(plant(BLIND), "2026-01-14T21:00+01:00", setpoint=None).run(60, 5)
    assert night.run(490, 5, supply=18).run(60, 5, supply=60).ever == []
    flats = Flats(plant(BLIND, TANK % ""), top=40).run(10)
    assert flats.run(60, 5, supply=28, top=rising(40, 20, 60)).run(30, supply=65).ever == []


def test_a_supply_that_stays_far_above_its_setpoint_or_its_limit():
    flats = Flats(supply=50, setpoint=35).run(58)
    assert flats.grades == {SUPPLY_HOT: "warning"}
    assert flats.run(1, supply=75).grades == {SUPPLY_HOT: "critical"}
    assert Flats(supply=lambda step: max(70 - step / 3, 35), setpoint=35).run(200).ever == []
    floor = Flats(plant("max_supply_c: 45, design_supply_c: 40"), supply=55, setpoint=None)
    assert floor.run(12).grades == {SUPPLY_HOT: "critical"}


def test_the_controller_tells_a_mixing_valves_target():
    site = site_of(HEAD, plant("valve: valve, control: curve"))
    room = Room(site, outdoor=-8, supply=15).step().step(30)
    assert supply_targets_c(site, room.state) == {"flats": pytest.approx(67, abs=1)}


@pytest.mark.parametrize("point", ["top", "low", "back", "tap"])
def test_any_one_sensor_shows_scalding_water_and_its_silence_clears_nothing(point):
    text = PLANT + TANK % ", solar: sun" + SOLAR % ", collectors: {area_m2: 5}" + TAP
    flats = Flats(text, top=70, low=68, back=62, tap=66)
    assert flats.run(120, 5).ever == []
    assert flats.run(7, **{point: 81}).grades == {SCALDING: "warning"}
    assert flats.run(1, **{point: 88}).grades == {SCALDING: "critical"}
    assert flats.run(600, 5, **{point: None}).grades == {SCALDING: "critical"}
    assert f"'{point}' last read 88 °C" in flats.alarm_states.standing[SCALDING].evidence
    assert flats.run(12, **{point: 60}).grades == {}


@pytest.mark.parametrize(
    ("keys", "fine_c", "hot_c"),
    [("", 66, 79), (", tank_max_c: 85", 87, 94), (", collector_cooling: true", 91, 96)],
)
def test_a_solar_tank_needs_no_hot_water_section(keys, fine_c, hot_c):
    flats = Flats(PLANT + SOLAR % keys, low=fine_c)
    assert flats.run(120, 5).ever == []
    assert flats.run(7, low=hot_c).grades == {"solar.sun:scalding": "critical"}


def test_water_that_wavers_around_its_limit_is_told_but_one_stray_reading_is_not():
    flats = Flats(plant(rest=TANK % ""), top=lambda step: 85 if step == 5 else 55)
    assert flats.run(30).ever == []
    assert flats.run(20, top=lambda step: 79 + 2 * (step // 3 % 2)).ever == [SCALDING]


def test_a_meter_without_a_tank_has_an_alarm_of_its_own():
    assert Flats(PLANT + TAP, tap=90).run(7).grades == {"meter.tap:scalding": "critical"}


def test_over_history_a_cold_spell_is_one_episode_with_its_gravest_severity():
    start_s, log = at("2026-01-14T08:00+01:00"), Recording()
    for hour, room_c in enumerate([21, 21, 17, 16.5, 16, 15.5, 13, 12, 20, 21, 21]):
        for point, value in {"one": 21, "two": room_c, "outdoor": -8, "supply": 66}.items():
            log.add(point, start_s + 3600 * hour, value)
    found = diagnose(site_of(HEAD, plant()), log, start_s, start_s + 86400, lambda share: None)
    (cold,) = (episode for episode in found if is_outcome(episode.id))
    assert (cold.id, cold.severity, cold.end) == (COLD, "critical", "2026-01-14T16:00:00+01:00")
    assert "shadow" not in cold.cause
