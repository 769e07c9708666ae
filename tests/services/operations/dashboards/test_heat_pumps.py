"""A heat pump's panels on a real InfluxDB."""

from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.store import open_store
from boilerhouse.infrastructure.store.interface import to_us
from boilerhouse.operations.dashboards.catalogue import dashboards_of
from boilerhouse.simulator.plants import Plant
from tests.support.grafana import panel_named, panel_series
from tests.support.sites import at, site_of

DAY_S = 86400


def test_each_days_cop_and_the_price_are_shown(influxd, tmp_path):
    influxd.query("CREATE DATABASE plant")
    site = site_of(Plant.HYBRID.site_file.decode(), influxd.section)
    start_s = at("2026-01-12T00:00+01:00")
    days = {"heat_pump_heat": (600, 500, 400), "heat_pump_electricity": (200, 125)}
    samples = [
        ("consumption_day", meter, to_us(start_s + day * DAY_S), float(kwh))
        for meter, amounts in days.items()
        for day, kwh in enumerate(amounts)
    ]
    open_store(Context(site, tmp_path)).write([*samples, ("price", "power", to_us(start_s), 0.27)])
    boards = dashboards_of(site, "uid")

    def shown(board, title):
        panel = panel_named(boards[board], title)
        (rows,) = panel_series(influxd, panel, start_s, start_s + 3 * DAY_S).values()
        return [row[-1] for row in rows]

    assert shown("consumption", "air: COP each day") == [3, 4]
    assert shown("boilers", "Price") == [0.27]
