"""Each row of each scheme, on both sides of each threshold. The tank is at 40 °C."""

import pytest

from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.site.sections.zones import Zone
from boilerhouse_models.site.settings import Settings, conflict, setpoints_of
from tests.support.sites import at, site_of
from tests.support.solar import LOOPS, Loop, loop_site

# The leads of collector and node over the target, step by step, and the state they end in.
ROWS = [
    ([(5.9, 5.9)], "idle"),
    ([(6, 5.9)], "warming"),
    ([(6, 0), (4.1, 0)], "warming"),
    ([(6, 0), (4, 0)], "idle"),
    ([(6, 0), (4, 0), (5.9, 0)], "idle"),
    ([(6, 6)], "charging"),
    ([(5.9, 6)], "charging"),
    ([(-20, 6)], "charging"),
    ([(20, 6), (20, 4.1)], "charging"),
    ([(20, 6), (20, 4)], "warming"),
    ([(20, 6), (20, 4), (20, 5.9)], "warming"),
    ([(0, 6), (0, 4.1)], "charging"),
    ([(0, 6), (0, 4)], "idle"),
    ([(20, 6), (4.1, 4)], "warming"),
    ([(20, 6), (4, 4)], "idle"),
]


@pytest.mark.parametrize(("leads", "mode"), ROWS)
@pytest.mark.parametrize(
    ("kind", "tank_c", "target_c", "warming", "charging"),
    [
        ("three_sensor", 40, 40, {"bypass_valve"}, {"tank_valve"}),
        ("three_way", 40, 40, set(), {"tank_valve"}),
        ("two_level", 49.9, 49.9, {"bypass_valve"}, {"tank_valve"}),
        ("two_level", 50, 25, {"bypass_valve"}, {"store_valve"}),
        ("two_three_ways", 49.9, 49.9, set(), {"tank_valve"}),
        ("two_three_ways", 50, 25, set(), {"tank_valve", "store_valve"}),
    ],
)
def test_node_and_collector(kind, tank_c, target_c, warming, charging, leads, mode):
    loop = Loop(kind, tank=tank_c)
    for collector_k, node_k in leads:
        loop.step(collector=target_c + collector_k, node=target_c + node_k)
    on = {"idle": set(), "warming": {"pump", *warming}, "charging": {"pump", *charging}}
    assert (loop.state.mode, loop.on) == (mode, on[mode])


@pytest.mark.parametrize(
    ("tanks_c", "stores_c", "path"),
    [
        ([49.9], [25], "tank"),
        ([50], [25], "store"),
        ([50, 47.1], [25, 25], "store"),
        ([50, 47], [25, 25], "tank"),
        ([50, 47, 49.9], [25, 25, 25], "tank"),
        ([50], [29.9], "store"),
        ([50], [30], "tank"),
        ([50, 50], [30, 28], "tank"),
        ([50, 50], [30, 27.9], "store"),
        ([59.9], [30], "tank"),
        ([60], [30], None),
        ([60], [29.9], "store"),
    ],
)
@pytest.mark.parametrize("kind", ["two_level", "two_three_ways", "two_tanks"])
def test_the_store_has_its_turn_and_then_the_tank_is_topped_up(kind, tanks_c, stores_c, path):
    loop = Loop(kind, "store_max_c: 30", collector=80, node=78)
    for tank_c, store_c in zip(tanks_c, stores_c, strict=True):
        loop.step(tank=tank_c, store=store_c)
    assert (loop.state.path, "pump" in loop.on) == (path, bool(path))
    assert ("store_valve" in loop.on) == (path == "store")


@pytest.mark.parametrize(
    ("tank_c", "collectors_c", "runs"),
    [
        (20, [39.9], False),
        (20, [40], True),
        (20, [40, 38.1], True),
        (20, [40, 38], False),
        (45, [46.9], False),
        (45, [47], True),
        (45, [47, 45.5], False),
    ],
)
def test_a_thermostat_goes_by_the_collector_but_spares_the_tank(tank_c, collectors_c, runs):
    loop = Loop("thermostat", tank=tank_c)
    for collector_c in collectors_c:
        loop.step(collector=collector_c)
    assert ("pump" in loop.on) == runs


@pytest.mark.parametrize(
    ("keys", "time", "steps", "mode"),
    [
        ("", "10:00", [{"collector": 39.9}], "idle"),
        ("", "10:00", [{"collector": 40}], "warming"),
        ("", "10:00", [{"collector": 45.9}], "warming"),
        ("", "10:00", [{"collector": 46}], "charging"),
        ("run_on: timer", "08:58", [{"collector": 90}], "idle"),
        ("run_on: timer", "08:59", [{}], "warming"),
        ("run_on: timer", "16:58", [{"collector": 46}], "charging"),
        ("run_on: timer", "16:59", [{"collector": 46}], "idle"),
        ("run_on: light", "10:00", [{"sun": 199}], "idle"),
        ("run_on: light", "10:00", [{"sun": 200}, {"sun": 151}], "warming"),
        ("run_on: light", "10:00", [{"sun": 200}, {"sun": 150}], "idle"),
        ("run_on: light", "10:00", [{"sun": None}], "sensor_lost"),
    ],
)
def test_a_bypass_runs_on_a_thermostat_a_timer_or_light(keys, time, steps, mode):
    loop = Loop("bypass", f"irradiance: sun, {keys}", at(f"2026-05-12T{time}+02:00"))
    for values in steps:
        loop.step(**values)
    assert loop.state.mode == mode


def test_a_thermosiphon_is_only_watched():
    site = site_of(
        "points: {c: {unit: degC}, t: {unit: degC}}\n",
        "solar: {roof: {scheme: thermosiphon, collector: c, tank: t}}",
    )
    loop = Loop("differential")
    loop.controllers.site = site
    assert loop.controllers.requests({"c": 70, "t": 62}, loop.now_s) == []
    assert (loop.state.mode, setpoints_of(site)) == ("charging", {})


@pytest.mark.parametrize("kind", LOOPS)
def test_any_lost_sensor_stops_the_pump_until_it_is_back(kind):
    loop = Loop(kind, collector=70, node=68)
    for sensor in loop.site.solar["roof"].required_points:
        assert "pump" in loop.step().on
        before_c = loop.values[sensor]
        assert (loop.step(**{sensor: None}).on, loop.alarms) == (set(), ["sensor_lost"])
        assert f"'{sensor}'" in loop.state.reason
        loop.values[sensor] = before_c


def test_without_the_stores_sensor_the_tank_is_still_served():
    loop = Loop("two_level", collector=80, node=78).step(tank=55, store=None)
    assert (loop.on, loop.alarms) == ({"pump", "tank_valve"}, ["sensor_lost"])


def test_a_loops_setpoint_leaves_a_zone_of_the_same_name_alone():
    site = loop_site("differential", "frost_protection: true")
    site = site.model_copy(update={"zones": {"roof": Zone(outdoor="outdoor")}})
    tuned = Settings(setpoints={"roof.frost_c": -25}).applied_to(site)
    assert (tuned.solar["roof"].frost_c, tuned.zones["roof"].frost_c) == (-25, 7)


def test_only_thresholds_that_play_a_part_are_setpoints():
    def keys(*loop):
        return {name.partition(".")[2] for name in setpoints_of(loop_site(*loop))}

    usual = {"on_difference_k", "hysteresis_k", "tank_max_c"}
    assert keys("three_sensor") == usual
    assert keys("two_level") == usual | {"tank_target_c", "target_hysteresis_k", "store_max_c"}
    assert keys("thermostat") == {"on_c", "hysteresis_k", "tank_max_c"}
    site = loop_site("differential", "collector_cooling: true")
    assert conflict(site, "roof.cooling_from_c", 120) is None
    assert "at most 120" in conflict(site, "roof.cooling_from_c", 121)
    assert "below 'tank_limit_c'" in conflict(site, "roof.tank_max_c", 90)


@pytest.mark.parametrize(
    ("kind", "keys", "said"),
    [
        ("scheme: two_level", "", "needs 'node' and 'tank_valve' and 'store' and 'store_valve'"),
        ("differential", "node: node", "has no 'node'"),
        ("differential", "store: store", "both 'store' and 'store_valve'"),
        ("scheme: thermosiphon", "", "has no 'pump'"),
        ("bypass", "run_on: light", "needs 'irradiance'"),
        ("differential", "drain_back: {}, frost_protection: true", "must empty"),
        ("differential", "collector_cooling: true, cooling_from_c: 125", "10 K below"),
        ("differential", "frost_c: 3", "needs 'frost_protection: true'"),
        ("thermostat", "store_max_c: 28", "write 'tank_max_c'"),
        ("differential", "drain_back: true, kick: true", "must empty"),
        ("differential", "tank_top: tank", "named twice"),
        ("differential", "irradiance: outdoor", "W/m2"),
    ],
)
def test_parts_that_do_not_fit_the_scheme_are_refused(kind, keys, said):
    with pytest.raises(BoilerhouseError, match=said):
        loop_site(kind, keys)
