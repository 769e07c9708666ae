"""What both stores promise."""

import itertools
import math

import pytest

from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.store import influx, open_store
from tests.support.servers import Influxd
from tests.support.sites import site_of

T = 1_700_000_000
SITE_NUMBERS = itertools.count()


@pytest.fixture(scope="module", params=["sqlite", "influxdb"])
def store_section(request):
    if request.param == "sqlite":
        yield ""
    else:
        with Influxd() as server:
            yield server.section


@pytest.fixture
def new_store(store_section, tmp_path):
    opened = []

    def new(site_id=None):
        site = site_of(f"site: {{id: {site_id or f's{next(SITE_NUMBERS)}'}}}\n", store_section)
        opened.append(open_store(Context(site, tmp_path)))
        opened[-1].prepare()
        return opened[-1]

    yield new
    for store in opened:
        store.close()


@pytest.fixture
def store(new_store):
    return new_store()


def sample(offset_s, value, point="p", measurement="reading"):
    return measurement, point, round((T + offset_s) * 1e6), value


def test_readings_come_back_in_order_within_a_half_open_range(store):
    assert store.write([sample(s, s / 10) for s in (30, 0, 20, 10, -10)]) == []
    assert store.readings("p", T, T + 30).pairs() == [(T, 0), (T + 10, 1), (T + 20, 2)]
    assert store.readings("p", T, T + 30, limit=2).pairs() == [(T, 0), (T + 10, 1)]


def test_many_series_are_read_and_summed_at_once(store):
    names = [f"p{number}" for number in range(120)]
    store.write([sample(s, s + 1, name) for name in [*names, "other"] for s in (0, 1, 2)])
    for some in (names[:2], names):
        asked = [*some, "absent"], T, T + 2, "reading"
        assert store.counts_and_sums(*asked) == dict.fromkeys(some, (2, 3))
        found = {name: series.pairs() for name, series in store.series_of(*asked).items()}
        assert found == {name: [(T, 1), (T + 1, 2)] for name in some}


def test_a_withdrawn_manual_reading_is_gone(store):
    store.write([sample(s, v, measurement="manual_reading") for s, v in ((0, 0), (1, 5), (1, -1))])
    assert (store.manual_readings("p").pairs(), store.latest()) == ([(T, 0)], {})


def test_times_keep_microseconds_and_values_every_digit(store):
    values = [1e-7, 18159535.123456789, -0.1, 1e15, 3]
    store.write([sample(index * 1e-6, value) for index, value in enumerate(values)])
    expected = [(round(T + index * 1e-6, 6), value) for index, value in enumerate(values)]
    assert store.readings("p", T, T + 1).pairs() == expected


def test_writing_again_replaces_and_never_doubles(store):
    store.write([sample(0, 1.0), sample(0, 1.0)])
    store.write([sample(0, 2.0)])
    assert store.readings("p", T, T + 1).pairs() == [(T, 2)]


def test_sites_points_and_measurements_are_apart(new_store):
    one, other = new_store(), new_store()
    one.write([sample(0, 1.0), sample(0, 2.0, "q"), sample(0, 3.0, measurement="command")])
    other.write([sample(0, 4.0)])
    assert one.readings("p", T, T + 1).pairs() == [(T, 1)]
    assert one.readings("p", T, T + 1, "command").pairs() == [(T, 3)]
    assert other.latest() == {"p": (T, 4)}


def test_an_empty_store_answers_with_nothing(store):
    assert store.write([]) == []
    assert store.readings("p", 0, T).pairs() == []
    assert (store.latest(), store.nonzero_times("p", T, -3)) == ({}, [])


def test_latest_is_by_time_not_by_arrival(store):
    store.write([sample(10, 1.0), sample(5, 2.0, "q"), sample(-86400 * 30, 3.0)])
    assert store.latest() == {"p": (T + 10, 1), "q": (T + 5, 2)}


def test_nonzero_neighbours_are_found_across_years(store):
    year_s = 365 * 86400
    offsets = {-year_s: 1.0, -20: 2.0, -10: 0.0, 0: 3.0, 10: 0.0, year_s: 4.0, year_s + 1: 5.0}
    store.write([sample(*entry) for entry in offsets.items()])
    assert store.nonzero_times("p", T, -5) == [T - 20, T - year_s]
    assert store.nonzero_times("p", T, 2) == [T, T + year_s]


def test_one_refused_sample_does_not_hold_up_the_rest(store):
    samples = [sample(index, math.inf if index == 37 else 1.0) for index in range(100)]
    ((refused, why),) = store.write(samples)
    assert refused == samples[37]
    assert why
    assert len(store.readings("p", T, T + 100).values) == 99


def test_a_long_series_is_read_whole(store, monkeypatch):
    monkeypatch.setattr(influx, "_PAGE_ROWS", 1000)
    store.write([sample(index, float(index)) for index in range(3000)])
    assert store.readings("p", T, T + 3000).values.tolist() == list(range(3000))


def test_a_name_is_never_query_text(store):
    store.write([sample(0, 1.0)])
    assert store.readings("x' OR 'a'='a\\", T, T + 1).pairs() == []


def test_data_is_there_after_reopening(new_store):
    new_store("reopened").write([sample(0, 1.0)])
    assert new_store("reopened").latest() == {"p": (T, 1)}


def test_a_deletion_ends_before_its_time_and_spares_other_points_and_sites(new_store):
    ours, theirs = new_store(), new_store()
    for store in (ours, theirs):
        store.write([sample(n, 1.0, point) for n in range(3) for point in "pq"])
    ours.delete("reading", "p", T + 2)
    left = [len(store.readings(p, 0, 2e9).values) for store in (ours, theirs) for p in "pq"]
    assert (left, ours.names("reading"), ours.first_reading_s()) == ([1, 3, 3, 3], ["p", "q"], T)


def test_hourly_means_are_dated_at_the_hour_and_leave_empty_hours_out(store):
    hour = -T % 3600
    store.write([sample(hour, 1.0), sample(hour + 3599, 4.0), sample(hour + 7200, 7.0)])
    means = store.hourly_means(T + hour, T + hour + 4 * 3600)
    assert means["p"].pairs() == [(T + hour, 2.5), (T + hour + 7200, 7.0)]
