"""Whatever the readings and the pauses between them, and whatever is asked by hand."""

from hypothesis import given, settings
from hypothesis import strategies as st

from boilerhouse_models.control.requests import Priority, Request
from tests.support.solar import LOOPS, Loop

TRAVEL_S = 30
EXTRAS = (
    "min_run_s: 300",
    "frost_protection: true",
    "collector_cooling: true",
    "kick: {}",
    "holiday_cooling: true, holidays: [{from: 2026-05-01, to: 2026-05-30}]",
    f"valve_travel_s: {TRAVEL_S}",
)
PROTECTING = ("frost", "cooling_tank", "exercise")
# Few values, so that runs of steps stay near the thresholds.
TEMPERATURES = {
    "collector": (-5, 4, 30, 42, 47, 56, 70, 112, 125, 130, 160, None),
    "node": (10, 30, 42, 47, 56, 70, 112, None),
    "tank": (4, 40, 48, 50, 59, 60, 90, None),
    "store": (25, 40, 60, None),
}
READINGS = st.fixed_dictionaries(
    {}, optional={point: st.sampled_from(values) for point, values in TEMPERATURES.items()}
)
STEPS = st.lists(
    st.tuples(st.sampled_from((1, 10, 35, 300, 1900, 7 * 86400 + 7200)), READINGS),
    min_size=3,
    max_size=25,
)
SETUPS = st.tuples(st.sampled_from(list(LOOPS)), st.sets(st.sampled_from(EXTRAS)).map(sorted))
HANDS = st.dictionaries(
    st.sampled_from(["pump", "bypass_valve", "tank_valve", "store_valve"]), st.booleans()
)


def started(setup, pump=""):
    return Loop(setup[0], ", ".join(setup[1]), pump=pump, collector=56, node=47)


@settings(max_examples=150)
@given(SETUPS, STEPS, st.lists(HANDS, min_size=25, max_size=25))
def test_the_pump_never_runs_against_shut_valves_or_above_the_emergency_limit(setup, steps, hands):
    loop, opened_s = started(setup), {}
    keys = loop.site.solar["roof"]
    for (later_s, readings), hand in zip(steps, hands, strict=False):
        loop.controllers.overrides = [
            Request(name, float(on), Priority.MANUAL, "test", "By hand", 1e12)
            for name, on in hand.items()
            if name in loop.site.actuators
        ]
        loop.step(later_s, **readings)
        opened_s = {valve: opened_s.get(valve, loop.now_s) for valve in loop.on - {"pump"}}
        if "pump" in loop.on:
            assert loop.values.get("collector", 0) < 130
            if keys.bypass_valve:
                assert any(loop.now_s - since >= keys.valve_travel_s for since in opened_s.values())


@settings(max_examples=150)
@given(SETUPS, STEPS, st.sampled_from(["", "min_on_s: 600"]))
def test_the_pump_never_cools_a_tank_unless_a_protection_asks(setup, steps, pump):
    loop = started(setup, pump)
    keys = loop.site.solar["roof"]
    for later_s, readings in steps:
        on, values = loop.step(later_s, **readings).on, loop.values
        if "pump" not in on or loop.state.mode in PROTECTING:
            continue
        past_the_bypass = "tank_valve" in on or not keys.has_bypass
        if keys.bypass_valve:
            reached = [name for name in ("tank", "store") if f"{name}_valve" in on]
        else:
            reached = ["store" if "store_valve" in on else "tank"] * past_the_bypass
        for target in reached:
            assert values[keys.node or "collector"] >= values[target]
