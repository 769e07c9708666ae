"""Day-ahead prices from mocks of the two services, and from a file."""

import asyncio
import json
import threading
import time
from datetime import date, timedelta
from decimal import Decimal
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import pytest

from boilerhouse.boiler import day_ahead
from boilerhouse.boiler.database import BoilerDatabase
from boilerhouse_models.basics.times import midnight_s
from boilerhouse_models.control.forecasts.day_ahead import MARKET_ZONE, between, missing_alarm
from boilerhouse_models.site.sections.weather_and_prices import DayAhead
from tests.support.sites import HEAD, at
from tests.support.waiting import eventually

AFTERNOON = at("2026-01-14T14:00+01:00")


def eur_per_mwh(time_s):
    return -50.0 if time_s // 3600 % 24 == 2 else 100.0


class Market(BaseHTTPRequestHandler):
    """As the services' clients read them."""

    def do_GET(self):
        query = dict(parse_qsl(urlsplit(self.path).query))
        self.server.queries.append(query)
        status, body = self.server.fault or (200, json.dumps(self.answer(query)).encode())
        time.sleep(self.server.delay_s)
        self.send_response(status)
        self.end_headers()
        self.wfile.write(body)

    def answer(self, query):
        if "bzn" in query:
            first, last = (date.fromisoformat(query[key]) for key in ("start", "end"))
            ends = (int(midnight_s(day, MARKET_ZONE)) for day in (first, last + timedelta(days=1)))
            times = list(range(*ends, 900))
            prices = [eur_per_mwh(time_s) for time_s in times]
            return {
                "unix_seconds": times,
                "price": prices,
                "unit": "EUR / MWh",
                "deprecated": False,
            }
        hours = [
            {
                "start_timestamp": ms,
                "end_timestamp": ms + 3_600_000,
                "marketprice": eur_per_mwh(ms / 1000),
                "unit": "Eur/MWh",
            }
            for ms in range(int(query["start"]), int(query["end"]), 3_600_000)
        ]
        return {"object": "list", "data": hours, "url": "/at/v1/marketdata"}

    def log_message(self, *_):
        pass


@pytest.fixture
def market():
    with ThreadingHTTPServer(("127.0.0.1", 0), Market) as server:
        server.queries, server.fault, server.delay_s = [], None, 0
        server.url = f"http://127.0.0.1:{server.server_port}/price"
        server.handle_error = lambda *_: None
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def started(folder, *times_s, **terms):
    """A feed after a restart, and an update at each time."""

    async def run():
        database = BoilerDatabase(folder / "boiler.sqlite")
        given = DayAhead(fees_per_kwh="0.1", tax_percent=20, **terms)
        feed = day_ahead.DayAheadFeed("power", given, MARKET_ZONE, database.market, lambda: None)
        for time_s in times_s:
            feed.update(time_s)
            await asyncio.gather(*asyncio.all_tasks() - {asyncio.current_task()})
        database.close()
        return feed

    return asyncio.run(run())


@pytest.mark.parametrize(("source", "per_hour"), [("energy_charts", 4), ("awattar", 1)])
@pytest.mark.parametrize(("day", "hours"), [(date(2026, 3, 29), 23), (date(2026, 10, 25), 25)])
def test_tomorrow_is_fetched_once_and_whole(tmp_path, market, source, per_hour, day, hours):
    start_s, end_s = (midnight_s(day + timedelta(days=n), MARKET_ZONE) for n in (0, 1))
    times_s = [start_s - 3600 * back for back in (20, 15, 10, 9, 2)]
    feed = started(tmp_path, *times_s, source=source, zone="AT", url=market.url)
    spans = between(feed.spans, start_s, end_s)
    assert (len(spans), spans[-1].end_s, len(market.queries)) == (hours * per_hour, end_s, 2)
    assert {span.per_kwh for span in spans} == {Decimal("0.24"), Decimal("0.06")}


def listed(times, prices, unit="EUR / MWh"):
    return 200, json.dumps({"unix_seconds": times, "price": prices, "unit": unit}).encode()


@pytest.mark.parametrize(
    ("fault", "said"),
    [
        ((429, b"Too many requests"), "429, 'Too many requests'"),
        ((200, b""), "no price list"),
        ((200, b"<html>"), "no price list"),
        ((200, b" " * 1_000_001), "over 1 MB"),
        (listed([], []), "holds no prices"),
        (listed([AFTERNOON], [None]), "holds no prices"),
        (listed([AFTERNOON], [1, 2]), "more times than prices"),
        (listed([AFTERNOON], [float("nan")]), "no price list"),
        (listed([AFTERNOON], [1e9]), "no price of this market"),
        (listed([AFTERNOON] * 2, [1, 2]), "not a later one"),
        (listed([AFTERNOON], [0.1], "EUR / kWh"), "not in EUR/MWh"),
        (None, "timed out"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_answer_keeps_the_last_good_prices(tmp_path, market, monkeypatch, fault, said):
    terms = {"source": "energy_charts", "zone": "AT", "url": market.url}
    good = started(tmp_path, AFTERNOON, **terms).spans
    market.fault, next_s = fault, AFTERNOON + 86400
    if not fault:
        market.delay_s = 0.5
        monkeypatch.setattr(day_ahead, "_TIMEOUT_S", 0.2)
    feed = started(tmp_path, next_s, next_s + 60, **terms)
    assert (feed.spans, feed.alarm.id, len(market.queries)) == (good, "prices.power:away", 2)
    assert said in feed.alarm.message or not fault
    late, gone = (missing_alarm("power", good, MARKET_ZONE, next_s + 3600 * h) for h in (4, 10))
    assert missing_alarm("power", good, MARKET_ZONE, next_s) is None
    assert "missing from 2026-01-16 00:00" in late.message
    assert "for now" in gone.message


def test_a_file_is_read_again_and_a_broken_one_changes_nothing(tmp_path):
    path = tmp_path / "prices.csv"
    for text, price, is_refused in (
        ("100", "0.24", 0),
        ("oops", "0.24", 1),
        ("-200.0", "-0.12", 0),
    ):
        path.write_text(f"time,eur_per_mwh\n2026-01-14T14:00,{text}\n")
        feed = started(tmp_path, AFTERNOON, source="file", file=str(path))
        assert (feed.spans[0].per_kwh, bool(feed.alarm)) == (Decimal(price), is_refused)


def test_fetched_and_pushed_prices_reach_the_plan_and_the_history(
    boilerhouse, mosquitto, probe, market
):
    from boilerhouse.infrastructure.store.sqlite import SqliteStore

    site = boilerhouse
    plant = f"""
points: {{outdoor: {{unit: degC, topic: outdoor}}}}
zones: {{flats: {{outdoor: outdoor, design_heat_kw: 50}}}}
boilers: {{boiler: {{type: district, max_kw: 80, price: power}}}}
prices:
  power:
    per_kwh: 2
    day_ahead: {{source: awattar, zone: AT, url: '{market.url}', fees_per_kwh: 0.1}}
"""
    site.write_site(HEAD, plant, mosquitto.section)
    site.environment["BOILERHOUSE_SIMULATED_CLOCK"] = f"{time.time()},{AFTERNOON},1"
    site.run()

    def prices():
        return [float(step["per_kwh"]) for step in site.get("prices/power")["steps"]]

    def mean_price():
        expected = site.get("plan")["expected"]
        return float(expected["cost"]) / expected["fuel_kwh"]

    def stored():
        store = SqliteStore(next(site.directory.rglob("readings.sqlite")), time.time)
        values = store.readings("power", AFTERNOON - 900, AFTERNOON + 9000, "price").values
        store.close()
        return values.tolist()

    eventually(lambda: set(prices()) == {0.2, 0.05})
    probe.publish("outdoor", "0")
    eventually(lambda: 0.18 < mean_price() < 0.2 and stored() == [0.2, 0.2])
    site.put("prices/power", steps=[{"time": "2026-01-14T13:00Z", "eur_per_mwh": 300}])
    assert prices()[:5] == [0.4, 0.4, 0.4, 0.4, 0.2]
    eventually(lambda: stored() == [0.2, 0.4])
    assert not [alarm for alarm in site.get("alarms") if alarm["id"].startswith("prices")]
