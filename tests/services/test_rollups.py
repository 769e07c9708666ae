from boilerhouse.metering.rollups import redo_rollups
from boilerhouse.store.sqlite import SqliteStore
from tests.support.sites import HEAD, at, site_of

START = at("2026-01-05T00:00+01:00")
METER = "points:\n  e: {unit: kWh}\nmeters:\n  main: {register: e, max_power_kw: %d}\n"


def test_a_figure_that_no_longer_holds_is_cleared(tmp_path):
    store = SqliteStore(tmp_path / "store")
    values = [100.0, 110.0, 5110.0, 5120.0, 5130.0]
    store.write([("reading", "e", int(START + 3600 * h) * 10**6, v) for h, v in enumerate(values)])
    for max_power_kw, hours in ((10_000, [10, 5000, 10, 10]), (50, [10, 0, 10, 10])):
        redo_rollups(site_of(HEAD, METER % max_power_kw), store, "main", 0, START + 86400)
        assert store.readings("main", 0, 2e9, "consumption_hour").values.tolist() == hours
        assert store.readings("main", 0, 2e9, "consumption_day").pairs() == [(START, sum(hours))]
