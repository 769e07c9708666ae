"""Single checks. `evaluate faults` also puts the plant's faults into a simulated one."""

import math

import pytest

from boilerhouse_models.basics.alarm import Alarm
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.diagnostics.checks.exchangers import log_mean_k
from boilerhouse_models.diagnostics.checks.valves import primary_share
from boilerhouse_models.diagnostics.monitor import Monitor, listed_checks
from tests.support.diagnostics import Watch, around
from tests.support.sites import HEAD, site_of

DAY = 1440


def points(unit, *names, keys=""):
    return "".join(f"  {name}: {{unit: {unit}, {keys}}}\n" for name in names)


def test_the_check_values_of_exchanger_and_valve():
    mean_k = log_mean_k(120 - 80, 70 - 60)
    assert (mean_k, 2700 / mean_k) == (
        pytest.approx(21.64, abs=0.005),
        pytest.approx(124.8, abs=0.05),
    )
    assert (log_mean_k(5, 5), primary_share(110, 90, 70)) == (5, 0.5)


def exchanger_at(flow, fouling=0.0):
    """Equal flows, so both ends have the same difference."""
    ua_kw_k = 1 / (0.01 * flow**-0.7 + fouling)
    heat_kw = 60 / (1 / ua_kw_k + 1 / (50 * flow))
    change_k = heat_kw / (50 * flow)
    readings = {"a": 100, "b": 100 - change_k, "c": 40, "d": 40 + change_k}
    return {name: around(value) for name, value in readings.items()} | {"q": heat_kw}


def test_half_the_flow_lowers_u_by_over_a_third_and_is_no_fouling():
    text = f"points:\n{points('degC', *'abcd')}{points('kW', 'q')}"
    text += "exchangers: {x: {primary_in: a, primary_out: b, secondary_in: c, secondary_out: d,"
    text += " heat: q}}"
    assert pytest.approx(0.37, abs=0.015) == 1 - 0.5**0.7
    watch = Watch(text).run(8 * DAY, 10, **exchanger_at(1)).run(6 * DAY, 10, **exchanger_at(0.5))
    assert watch.run(10, 10, q=65535).events == []
    assert watch.run(6 * DAY, 10, **exchanger_at(0.5, 0.007)).raised == ["exchanger.x:fouling"]
    assert watch.run(6 * DAY, 10, **exchanger_at(1)).raised == []


BOILER = (
    f"points:\n{points('degC', 'back')}{points('bool', 'flame')}{points('kWh', 'heat')}"
    f"{points('m3', 'gas')}prices: {{gas: {{per_kwh: 0.1}}}}\n"
    "boilers: {b: {type: condensing, max_kw: 200, price: gas, running: flame, return: back,"
    " heat: heat, fuel: gas}}"
)


def test_efficiency_from_registers_survives_a_wrap():
    def burn(days, efficiency):
        registers = {
            "heat": lambda n: 100 * efficiency * n / 6,
            "gas": lambda n: 100 / 10.55 * n / 6,
        }
        return watch.run(days * DAY, 10, **registers).raised

    watch = Watch(BOILER, flame=1, back=around(42))
    assert (burn(4, 0.93), burn(4, 0.9), burn(4, 0.85)) == ([], [], ["boiler.b:efficiency_falling"])
    watch.monitor.relearn("boiler.b:efficiency_falling", watch.now_s, "me")
    assert burn(4, 0.85) == []


def test_check_names_the_key_that_each_inactive_one_lacks():
    site = site_of(HEAD, BOILER, '\nalarms: {"*:short_cycling": {enabled: false}}')
    listed = {each.id: (each.active, each.lacks) for each in listed_checks(site)}
    assert listed["boiler.b:efficiency_falling"] == (True, [])
    assert listed["boiler.b:flue_rising"] == (False, ["flue"])
    assert listed["boiler.b:short_cycling"] == (False, [])
    assert listed["boiler_room.pressure:pressure_falling"] == (False, ["pressure", "header"])


FORTY = [f"p{n}" for n in range(40)]
GATEWAY = (
    "points:\n"
    + "".join(
        f"  {p}: {{unit: degC, topic: zigbee/{p}, max_age_s: {600 + 20 * n}}}\n"
        for n, p in enumerate(FORTY)
    )
    + "  outdoor: {unit: degC, topic: wired/outdoor}\n"
    + f"zones: {{z: {{outdoor: outdoor, temperature: [{', '.join(FORTY)}]}}}}"
)


def started():
    return Watch(GATEWAY, outdoor=around(3), **dict.fromkeys(FORTY, around(21))).run(30)


def test_one_dead_gateway_is_one_alarm_not_forty():
    watch = started().run(11, **dict.fromkeys(FORTY))
    watch.reported = [Alarm(f"zone.z:sensor.{p}", "Lost.") for p in FORTY]
    assert [(e.event, e.id) for e in watch.run(DAY, 5).events] == [
        ("raised", "gateway.zigbee:silent")
    ]
    assert "p0, p1, p2, p3 and 36 more" in watch.events[0].alarm.evidence
    watch.reported = []
    assert watch.run(5, **dict.fromkeys(FORTY, around(21))).raised == []


def test_half_a_gateway_is_one_alarm_and_a_later_sensor_its_own():
    watch = started().run(120, **dict.fromkeys(FORTY[:20])).run(60, p39=None)
    assert watch.raised == ["gateway.zigbee:silent", "point.p39:silent"]


def test_a_controllers_alarm_stands_for_its_one_lost_sensor():
    watch = started().run(10, p0=None)
    watch.reported = [Alarm("zone.z:sensor.p0", "Lost.")]
    assert [event.id for event in watch.run(60).events] == ["zone.z:sensor.p0"]
    assert "Nothing has come since" in watch.events[0].alarm.evidence


def test_a_gateway_that_repeats_itself_is_one_alarm():
    watch = started().run(300).run(7 * 60, **dict.fromkeys(FORTY, 21.5))
    assert [event.id for event in watch.events] == ["gateway.zigbee:frozen"]


def test_nothing_is_silent_for_a_time_in_which_nobody_listened():
    watch = started()
    watch.now_s = watch.listening_s = watch.now_s + 86400
    assert watch.run(9, **dict.fromkeys(FORTY)).events == []


def test_a_meter_that_reports_daily_is_judged_by_its_habit():
    watch = Watch("points: {total: {unit: kWh, topic: m}}")
    for _ in range(6):
        watch.run(60, 60, total=5).run(23 * 60, 60, total=None)
    assert watch.run(2 * DAY, 60).events == []
    assert watch.run(2 * DAY, 60).raised == ["point.total:silent"]


def test_a_coarse_sensor_may_hold_its_value_for_as_long_as_it_usually_does():
    watch = started().run(300).run(DAY, 10, p0=lambda step: 21 + step // 30 / 2)
    assert watch.run(14 * 60, 10, p0=20).events == []
    assert watch.run(2 * 60, 10).raised == ["point.p0:frozen"]


def test_an_implausible_sensor_is_no_evidence_against_the_plant():
    text = f"points:\n{points('degC', 'h')}boilers: {{b: {{type: district, max_kw: 9}}}}\n"
    watch = Watch(text + "boiler_room: {header: h}").run(60, h=-39.9)
    assert watch.raised == ["point.h:implausible"]
    assert watch.run(60, h=around(3)).raised == ["boiler_room.header:frost_risk"]


def test_an_air_handlers_cold_return_is_a_risk_in_frost_only():
    zones = "zones: {a: {outdoor: o, return: r, air_handler: true}}"
    watch = Watch(f"points:\n{points('degC', 'o', 'r')}{zones}", r=around(6))
    assert [watch.run(20, o=around(c)).raised for c in (2, -2)] == [[], ["zone.a:frost_risk"]]


NOISE = "points: {n: {unit: dB}}\nrules: {r: {point: n, max: 40, night: {max: 30}, hysteresis: 2}}"


@pytest.mark.parametrize(
    ("time", "level", "minutes", "broken"),
    [("12:00", 40, 60, 0), ("12:00", 41, 5, 0), ("12:00", 41, 6, 1), ("21:30", 35, 30, 0),
     ("22:00", 35, 6, 1), ("05:50", 30, 9, 0)],
)  # fmt: skip
def test_a_limit_by_day_and_by_night(time, level, minutes, broken):
    watch = Watch(NOISE, f"2026-01-14T{time}+01:00").run(minutes, n=level)
    assert watch.raised == ["rule.r:broken"] * broken


def test_a_rule_clears_only_past_its_hysteresis():
    watch = Watch(NOISE).run(10, n=45)
    assert [bool(watch.run(30, n=level).raised) for level in (38.1, 38)] == [True, False]


@pytest.mark.parametrize(("period_h", "broken"), [(48, False), (4, True)])
def test_a_band_with_a_largest_drift(period_h, broken):
    text = "points: {t: {unit: degC}}\nrules: {r: {point: t, min: 20.8, max: 23.2, drift: 2}}"
    watch = Watch(text).run(2 * DAY, t=lambda n: 22 + 1.1 * math.sin(math.tau * n / 60 / period_h))
    assert bool(watch.events) == broken


def test_a_rule_may_hold_only_while_something_runs():
    text = "points: {c: {unit: ratio}, on: {unit: bool}}\nrules: {r: {point: c, min: 3, when: on}}"
    watch = Watch(text, c=2)
    assert [bool(watch.run(30, on=state).raised) for state in (0, 1, 0)] == [False, True, False]


def test_more_points_that_fall_silent_later_raise_the_gateways_alarm_anew():
    watch = started().run(60, p0=None, p1=None)
    watch.alarm_states.acknowledge("gateway.zigbee:silent", watch.now_s, "me", None)
    assert [event.event for event in watch.run(60, **dict.fromkeys(FORTY)).events] == ["raised"] * 2
    assert watch.alarm_states.standing["gateway.zigbee:silent"].acknowledged_s is None


def test_only_the_alarms_of_a_service_that_is_away_are_held():
    watch = started()
    watch.reported = [Alarm("zone.z:frost", "Cold."), Alarm("solar.s:frost", "Cold.")]
    watch.run(10).reported, watch.away = [], ["solar"]
    assert watch.run(60).raised == ["solar.s:frost"]


def test_the_alarm_of_a_rule_that_is_gone_ends_at_the_next_start():
    before, after = Watch(NOISE).run(10, n=45), Watch("points: {n: {unit: dB}}")
    after.monitor = Monitor(after.site, before.monitor.records)
    assert [event.event for event in after.run(1, n=45).events] == ["cleared"]


def test_an_unknown_flow_does_not_end_a_frost_risk():
    pipe = "placement: outdoors, diameter_mm: 30, length_m: 9, supply: w, ambient: outdoor, flow: f"
    text = f"points:\n{points('degC', 'w', 'outdoor')}{points('bool', 'f')}"
    text += f"pipes: {{outdoor: {{{pipe}}}}}"
    watch = Watch(text).run(20, w=around(60), outdoor=around(-15), f=0)
    assert watch.run(120, f=None).raised == ["pipe.outdoor:frost_risk"]


def test_steady_make_up_water_is_usual_and_a_refill_is_no_fall():
    text = f"points:\n{points('m3', 'm')}{points('bar', 'p')}{points('degC', 'h')}"
    watch = Watch(text + "boiler_room: {make_up: m, pressure: p, header: h}", h=around(62), p=1.5)
    assert watch.run(20 * DAY, 60, m=lambda hour: 1 + 0.02 * hour / 24).events == []
    watch.run(360, 10, p=0.5).run(DAY, 10, p=1.5)
    assert {event.id for event in watch.events} == {"boiler_room.pressure:low_pressure"}


def test_a_slow_flow_meters_old_zero_is_no_lack_of_flow():
    boiler = "boilers: {b: {type: condensing, max_kw: 99, running: on, flow: f}}"
    watch = Watch(f"points:\n{points('bool', 'on')}{points('m3/h', 'f')}{boiler}").run(5, on=0, f=0)
    assert watch.run(9, on=1, f=None).events == []
    assert watch.run(2, f=0).raised == ["boiler.b:no_flow"]


@pytest.mark.parametrize(
    ("section", "said"),
    [
        ("rules: {r: {point: n, drift: 0.5, hysteresis: 1}}", "below 'drift'"),
        ("rules: {r: {point: n, min: 21, night: {max: 18}}}", "'min' is above 'max'"),
        ('alarms: {"point.*:silnt": {enabled: false}}', "Did you mean 'silent'"),
        ('alarms: {"point.m:silent": {enabled: false}}', "Did you mean 'point.n'"),
        ('alarms: {"point.n": {enabled: false}}', "lacks its fault"),
    ],
)
def test_what_could_never_work_is_refused(section, said):
    with pytest.raises(BoilerhouseError, match=said):
        site_of(HEAD, "points: {n: {unit: dB}}\n", section)


@pytest.mark.parametrize(("outdoor_c", "back_c", "raised"), [(8, 60, 1), (8, 50, 0), (-5, 60, 0)])
def test_a_hot_return_in_mild_weather_means_no_condensing(outdoor_c, back_c, raised):
    text = f"points:\n{points('degC', 'back', 'o')}{points('bool', 'on')}building: {{outdoor: o}}\n"
    text += "boilers: {b: {type: condensing, max_kw: 99, running: on, return: back}}"
    watch = Watch(text).run(3 * DAY, 10, on=1, back=around(back_c), o=around(outdoor_c))
    assert watch.raised == ["boiler.b:not_condensing"] * raised


def test_a_setpoints_echo_may_stand_and_a_meter_of_no_kind_may_run():
    text = (
        f"points:\n{points('degC', 'echo')}{points('m3', 'gas')}meters: {{g: {{register: gas}}}}\n"
    )
    text += "actuators: {s: {kind: number, topic: s, min: 20, max: 70, feedback: echo}}"
    assert Watch(text).run(5 * DAY, 15, echo=20, gas=lambda step: step).events == []
