import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from boilerhouse.infrastructure.store.daily import quick_consumption
from boilerhouse.infrastructure.store.sqlite import SqliteStore
from boilerhouse.operations.rollups import redo_rollups, stale_checksums, stamp_rollups
from boilerhouse_models.accounting.metering.consumption import consumption
from boilerhouse_models.basics.times import Calendar, period_edges
from tests.support.history import local_s, put, stored
from tests.support.sites import HEAD, at, site_of

START = at("2026-01-05T00:00+01:00")
METER = "points:\n  e: {unit: kWh}\nmeters:\n  main: {register: e, max_power_kw: %d}\n"
SITE = site_of(HEAD, METER % 100)


def test_a_figure_that_no_longer_holds_is_cleared(tmp_path):
    store = SqliteStore(tmp_path / "store")
    values = [100.0, 110.0, 5110.0, 5120.0, 5130.0]
    store.write([("reading", "e", int(START + 3600 * h) * 10**6, v) for h, v in enumerate(values)])
    for max_power_kw, hours in ((10_000, [10, 5000, 10, 10]), (50, [10, 0, 10, 10])):
        redo_rollups(site_of(HEAD, METER % max_power_kw), store, "main", 0, START + 86400)
        assert store.readings("main", 0, 2e9, "consumption_hour").values.tolist() == hours
        assert store.readings("main", 0, 2e9, "consumption_day").pairs() == [(START, sum(hours))]


def hourly_store(first_day, days):
    first_s = local_s(first_day)
    return stored(e={first_s + 3600 * hour: 100 + hour for hour in range(24 * days + 1)})


def daily(store, measurement="consumption_day"):
    return store.readings("main", 0, 2e9, measurement).values.tolist()


def test_days_are_local_and_say_how_much_is_estimated():
    store = put(hourly_store("2025-03-29", 2), e={"2025-04-02T01:00": 244})
    redo_rollups(SITE, store, "main", 0, local_s("2025-04-02"))
    assert (daily(store), daily(store, "estimated_day")) == ([24, 23, 47, 48], [46, 48])


def test_late_data_of_which_no_word_came_breaks_a_seal_until_it_is_redone():
    store, now_s = stored(e={"2025-01-01": 100, "2025-01-03": 300}), local_s("2025-06-01")
    redo_rollups(SITE, store, "main", 0, now_s)
    assert (daily(store), stale_checksums(SITE, store, now_s)) == ([100, 100], {})
    put(store, e={"2025-01-02": 130})
    (since_s,) = stale_checksums(SITE, store, now_s).values()
    redo_rollups(SITE, store, "main", since_s, now_s)
    assert (daily(store), stale_checksums(SITE, store, now_s)) == ([30, 170], {})


def test_manual_readings_reach_the_rollups_and_leave_them_when_withdrawn():
    store, now_s = stored(), local_s("2025-01-20")
    for time, value, days in (
        ("2025-01-01", 5, []),
        ("2025-01-03", 25, [10, 10]),
        ("2025-01-01", -1, [0, 0]),
    ):
        put(store, "manual_reading", e={time: value})
        redo_rollups(SITE, store, "main", local_s(time), now_s)
        assert daily(store) == days


@given(st.permutations(range(6)), st.lists(st.integers(0, 5), max_size=3))
@settings(max_examples=15)
def test_order_repeats_and_restarts_never_change_the_rollups(order, repeats):
    readings = [(START + 4 * 3600 * n, 0 if n % 17 == 5 else 100 + n * n / 10) for n in range(360)]
    piecemeal, at_once, now_s = stored(), stored(e=dict(readings)), START + 70 * 86400
    for batch in (readings[60 * n : 60 * n + 60] for n in (*order, *repeats)):
        redo_rollups(SITE, put(piecemeal, e=dict(batch)), "main", batch[0][0], now_s)
    redo_rollups(SITE, at_once, "main", 0, now_s)
    assert daily(piecemeal) == pytest.approx(daily(at_once))


@given(
    st.lists(st.tuples(st.integers(1, 200), st.integers(0, 100)), min_size=5, max_size=40),
    st.lists(st.integers(0, 39), max_size=3),
    st.integers(0, 1000),
    st.sampled_from([None, Calendar.DAY, Calendar.MONTH]),
)
@settings(max_examples=25)
def test_consumption_from_stamped_rollups_is_that_from_readings(steps, late, first_h, by):
    readings, time_s, total = [], START, 100
    for hours, amount in steps:
        readings.append((time_s := time_s + 3600 * hours, total := total + amount))
    now_s, store = (
        time_s + 86400,
        stored(e=dict(r for n, r in enumerate(readings) if n not in late)),
    )
    redo_rollups(SITE, store, "main", 0, now_s)
    stamp_rollups(SITE, store, now_s)
    span_s = START + 3600 * first_h, max(now_s, START + 60 * 86400)
    for arrivals in ({}, dict(r for n, r in enumerate(readings) if n in late)):
        quick = quick_consumption(SITE, "main", put(store, e=arrivals), span_s, by)
        exact = consumption(SITE, "main", store, period_edges(*span_s, by, SITE.timezone))
        assert [p.value for p in quick.periods] == pytest.approx([p.value for p in exact.periods])


def test_a_stamped_year_is_answered_without_its_readings():
    store, now_s = hourly_store("2025-01-01", 400), local_s("2026-02-04")
    redo_rollups(SITE, store, "main", 0, now_s)
    stamp_rollups(SITE, store, now_s)
    store.delete("reading", "e", local_s("2025-12-01"))
    year_s = local_s("2025-01-01"), local_s("2026-01-01")
    assert quick_consumption(SITE, "main", store, year_s, Calendar.DAY).total == 8760
