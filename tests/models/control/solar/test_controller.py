import pytest
from hypothesis import given
from hypothesis import strategies as st

from boilerhouse_models.control.requests import Snapshot
from boilerhouse_models.control.solar.controller import SolarController
from boilerhouse_models.control.solar.state import SolarState
from boilerhouse_models.site.settings import Settings
from tests.support.sites import HEAD, SIMULATED, SOLAR, site_of

DIFFERENTIAL, THREE_SENSOR = site_of(HEAD, SOLAR), site_of(SIMULATED)


def run(site, *steps):
    """The requests and state after some sets of readings, a minute apart."""
    state = SolarState()
    for minute, values in enumerate(steps, start=1):
        requests, state = SolarController("roof").step(Snapshot(site, values), state, minute * 60.0)
    return {request.actuator: request for request in requests}, state


def two(collector, tank=40):
    return {"collector": collector, "tank": tank}


def three(collector, node, top=55):
    return {"collector": collector, "node": node, "tank_bottom": 40, "tank_top": top}


@pytest.mark.parametrize(
    ("steps", "mode", "pump"),
    [
        ([two(45.9)], "idle", 0),
        ([two(46)], "charging", 1),
        ([two(46), two(44.1)], "charging", 1),
        ([two(46), two(44)], "idle", 0),
        ([two(80, 59.9)], "charging", 1),
        ([two(80, 60)], "tank_full", 0),
        ([two(80, 60), two(80, 58)], "tank_full", 0),
        ([two(80, 60), two(80, 57.9)], "charging", 1),
        ([two(129.9)], "charging", 1),
        ([two(130)], "overheated", 0),
        ([two(130), two(120)], "overheated", 0),
        ([two(130), {"tank": 40}, two(125)], "overheated", 0),
        ([two(130), two(119.9)], "charging", 1),
        ([two(80), {"collector": 80}], "sensor_lost", 0),
    ],
)
def test_differential(steps, mode, pump):
    requests, state = run(DIFFERENTIAL, *steps)
    assert (state.mode, requests["pump"].value) == (mode, pump)
    assert (requests["pump"].priority == "protection") == (mode in ("tank_full", "overheated"))
    assert bool(state.alarms) == (mode in ("overheated", "sensor_lost"))


@pytest.mark.parametrize(
    ("steps", "mode", "pump_bypass_tank"),
    [
        ([three(45.9, 45.9)], "idle", [0, 0, 0]),
        ([three(46, 45.9)], "warming", [1, 1, 0]),
        ([three(46, 20), three(44.1, 20)], "warming", [1, 1, 0]),
        ([three(46, 20), three(44, 20)], "idle", [0, 0, 0]),
        ([three(60, 46)], "charging", [1, 0, 1]),
        ([three(20, 46)], "charging", [1, 0, 1]),
        ([three(60, 46), three(60, 44.1)], "charging", [1, 0, 1]),
        ([three(60, 46), three(60, 44)], "warming", [1, 1, 0]),
        ([three(90, 88, top=75)], "tank_full", [0, 0, 0]),
    ],
)
def test_three_sensor(steps, mode, pump_bypass_tank):
    requests, state = run(THREE_SENSOR, *steps)
    assert state.mode == mode
    assert [request.value for request in requests.values()] == pump_bypass_tank


@pytest.mark.parametrize(("minutes", "alarms"), [(20, []), (21, ["solar.roof:no_flow"])])
def test_a_lasting_large_difference_means_air_in_the_loop(minutes, alarms):
    _, state = run(DIFFERENTIAL, *[two(100)] * minutes)
    assert [alarm.id for alarm in state.alarms] == alarms


def test_a_limit_stays_a_protection_when_its_sensor_is_lost():
    requests, state = run(DIFFERENTIAL, two(150), {"tank": 40})
    assert (state.mode, requests["pump"].priority) == ("sensor_lost", "protection")


def test_shadow_mode_runs_no_pump_and_so_misses_no_flow():
    assert run(site_of(SOLAR), *[two(100)] * 30)[1].alarms == ()


@given(
    st.lists(
        st.dictionaries(st.sampled_from(["collector", "tank"]), st.floats(-30, 200)), min_size=1
    ),
    st.floats(2, 20),
    st.floats(0.5, 10),
)
def test_the_pump_never_cools_the_tank_or_passes_a_limit(steps, on_k, hysteresis_k):
    settings = Settings(setpoints={"roof.on_difference_k": on_k, "roof.hysteresis_k": hysteresis_k})
    requests, _ = run(settings.applied_to(DIFFERENTIAL), *steps)
    last = steps[-1]
    safe = len(last) == 2 and last["tank"] < last["collector"] < 130 and last["tank"] < 60
    assert safe or not requests["pump"].value
