from itertools import accumulate

import pytest
from hypothesis import given
from hypothesis import strategies as st
from iapws import IAPWS97

from boilerhouse.infrastructure.store.sqlite import SqliteStore
from boilerhouse_models.accounting.metering.consumption import consumption
from boilerhouse_models.basics.fluids import WATER
from boilerhouse_models.basics.times import Calendar, period_edges
from tests.support.sites import HEAD, at, site_of

START = at("2026-01-05T00:00+01:00")
HOUR = 3600
SITE = site_of(
    HEAD,
    """
points:
  e: {unit: kWh}
  flow: {unit: m3/h}
  supply: {unit: degC}
  ret: {unit: degC}
meters:
  main: {register: e, max_power_kw: 100}
  unrated: {register: e}
  wrapping: {register: e, modulus: 838860.7}
  at_supply: {flow: flow, supply: supply, return: ret, flow_sensor_at: supply}
  at_return: {flow: flow, supply: supply, return: ret, flow_sensor_at: return}
""",
)


def report(meter, first_h=0, last_h=None, by=None, **hourly):
    """Each series is a list of hourly values, None for a silent hour, or {hour: value}."""
    store = SqliteStore(":memory:")
    hours = []
    for point, values in hourly.items():
        for hour, value in values.items() if isinstance(values, dict) else enumerate(values):
            if value is not None:
                store.write([("reading", point, round((START + hour * HOUR) * 1e6), value)])
                hours.append(hour)
    end_s = START + (last_h or max(hours)) * HOUR
    return consumption(
        SITE, meter, store, period_edges(START + first_h * HOUR, end_s, by, SITE.timezone)
    )


@pytest.mark.parametrize("meter", ["main", "unrated"])
@pytest.mark.parametrize(
    ("values", "total"),
    [
        pytest.param([397.1, *[0] * 12, 413.5], 16.4, id="false zero for half a day"),
        pytest.param([397.1, *[0] * 900, 413.5], 16.4, id="false zero for weeks"),
        pytest.param([0, 5, 10], 10, id="new meter"),
        pytest.param([0, 0, 900_000, 900_010], 10, id="starts with false zeros"),
        pytest.param([0, 397.1, 398, 399], 1.9, id="starts with a false zero, and a low register"),
        pytest.param([5000, 5010, 0, 1200, 1205], 15, id="swap with a false zero between"),
        pytest.param([70, 120, 0, 50, 130, 140], 190, id="reset, and quickly past the old value"),
        pytest.param([*range(1, 25), *range(25), *range(25)], 71, id="reset every day"),
        pytest.param([5000, 5001, 9000, 12, 5004, 5005], 5, id="spike, then dip"),
        pytest.param([5000, 5001, 12, 4999, 5004, 5005], 5, id="two dips"),
        pytest.param([5000, 5001, 12, 2500, 5004, 5005], 5, id="two dips like a climb"),
        pytest.param([5000, 5001, 6000, 9000, 5004, 5005], 5, id="two spikes"),
        pytest.param([5000, 5001, *[1] * 90, 5004], 4, id="stuck low for days"),
        pytest.param([5000, 5001, 5150, *[12] * 20, 5004], 4, id="spike, then a long dip"),
        pytest.param([5000, 5010, *[12] * 90, 13, 15], 13, id="swap to an idle meter"),
        pytest.param([100, 110, 0], 10, id="ends with a zero"),
        pytest.param([100, 110, 3], 10, id="a drop is held back"),
        pytest.param([100, 110, 120, 0, 5, 10, 15], 35, id="reset"),
        pytest.param([8, 10, 0, 2, 6, 9, 12], 14, id="reset, then past the old value"),
        pytest.param([5000, 5010, 1200, 1205, 1210], 20, id="swap to a lower meter"),
        pytest.param([5000, 5010, 900_000, 900_005], 15, id="swap to a higher meter"),
        pytest.param([100, 101, 999_999, 102, 103], 3, id="impossible spike"),
        pytest.param([100, 101, 250, 102, 103], 3, id="plausible spike"),
        pytest.param([100, 101, 250, 251, 252, 102, 103], 3, id="plausible spike that lasts"),
        pytest.param([100, 101, 7, 7, 7, 7, 105], 5, id="stuck low"),
        pytest.param([100, 90, 91, 92, 101], 1, id="old values again"),
        pytest.param([100, 99.9, 100, 99.9, 100.1], 0.1, id="jitter"),
    ],
)
def test_registers(meter, values, total):
    assert report(meter, e=values).total == pytest.approx(total)


@pytest.mark.parametrize("between", [[], [0]])
def test_a_wrap_continues_with_the_modulus(between):
    assert report("wrapping", e=[838850, 838858.7, *between, 3, 9]).total == pytest.approx(19.7)


def test_a_burst_after_an_outage_counts_whole():
    burst = {10 + index * 1e-6: 100 + 50 * index for index in range(1, 11)}
    assert report("main", last_h=11, e={0: 100, **burst}).total == 500


def test_a_gap_counts_and_its_split_is_marked_estimated():
    values = {0: 100, 1: 110, 11: 110, 12: 120, 36: 360, 37: 370}
    result = report("main", by=Calendar.DAY, e=values)
    assert [(p.value, p.estimated) for p in result.periods] == [(140, 120), (130, 120)]
    assert (result.total, result.estimated) == (270, 0)


def test_a_range_inside_a_long_false_zero_gets_its_share():
    assert report("main", first_h=400, last_h=500, e=[1000, *[0] * 999, 3000]).total == 200


def test_a_day_inside_a_gap_is_the_same_however_it_is_asked_for():
    values = {h: 1000 + h + (300 if 120 <= h < 128 else 0) for h in range(241) if not 25 <= h < 120}
    assert [report("main", 24 * day, 24 * day + 24, e=values).total for day in range(10)] == [
        24
    ] * 10


def test_a_range_after_a_real_zero_long_ago_gets_its_share():
    assert report("main", first_h=500, e={0: 0, 1000: 100}).total == 50


def test_no_data_is_not_zero():
    result = report("main", last_h=48, by=Calendar.DAY, e=[100, 110])
    assert [(p.value, p.coverage) for p in result.periods] == [(10, 0.0417), (None, 0)]


@given(
    st.lists(st.tuples(st.integers(0, 90), st.sampled_from([None, None, 0, 1e7])), max_size=90),
    st.integers(1, 80),
)
def test_glitches_never_change_the_total_and_parts_add_up(steps, cut_h):
    true = list(accumulate([rise for rise, _ in steps] + [1], initial=500))
    shown = [true[0]]
    for value, (_, glitch) in zip(true[1:], steps, strict=False):
        shown.append(value if glitch is None else glitch)
    shown.append(true[-1])
    whole = report("main", last_h=100, by=Calendar.HOUR, e=shown)
    assert whole.total == true[-1] - true[0]
    parts = report("main", last_h=cut_h, e=shown), report("main", cut_h, 100, e=shown)
    assert sum(part.total for part in parts) == pytest.approx(whole.total, abs=1e-5)


@given(st.lists(st.floats(0, 1e6) | st.floats(0, 300) | st.just(0.0), min_size=2, max_size=40))
def test_consumption_is_never_negative_or_beyond_the_meter(values):
    periods = report("main", by=Calendar.HOUR, e=values).periods
    assert all(0 <= (period.value or 0) <= 200.001 for period in periods)


@pytest.mark.parametrize(
    ("supply_c", "return_c", "at_supply", "at_return"),
    [
        (45, 35, 11.4913, 11.5356),
        (70, 50, 22.7203, 22.9586),
        (90, 70, 22.5002, 22.7899),
        (130, 60, 76.6106, 80.5693),
    ],
)
def test_heat_of_one_cubic_metre(supply_c, return_c, at_supply, at_return):
    inputs = {"flow": [1, 1], "supply": [supply_c] * 2, "ret": [return_c] * 2}
    assert report("at_supply", **inputs).total == pytest.approx(at_supply, abs=1e-4)
    assert report("at_return", **inputs).total == pytest.approx(at_return, abs=1e-4)


def test_the_water_table_is_iapws_if97():
    for temperature_c, density, enthalpy in WATER:
        water = IAPWS97(T=temperature_c + 273.15, P=1.6)
        assert (density, enthalpy) == pytest.approx((water.rho, water.h), abs=6e-4)


def test_sensors_need_not_report_together():
    temperatures = {"supply": {-0.5: 70, 0.7: 70, 2.1: 70}, "ret": {-1: 50, 1: 50, 2.5: 50}}
    result = report("at_return", last_h=2, flow=[1, 1, 1], **temperatures)
    assert (result.total, result.coverage) == (pytest.approx(2 * 22.9586, abs=1e-3), 1)


def test_no_heat_is_invented_while_a_sensor_is_silent():
    supply = [70, 70, *[None] * 7, 70, 70]
    result = report("at_return", flow=[1] * 11, supply=supply, ret=[50] * 11)
    assert (result.total, result.coverage) == (pytest.approx(2 * 22.9586, abs=1e-3), 0.2)


def test_a_return_warmer_than_the_supply_is_no_consumption():
    assert report("at_return", flow=[1, 1], supply=[23.1, 23.1], ret=[23.4, 23.4]).total == 0
