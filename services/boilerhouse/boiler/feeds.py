"""Weather forecasts and prices: fetched, read from a file, or pushed over MQTT or REST."""

import asyncio
import json
import math
from contextlib import suppress
from functools import partial
from http.client import HTTPException
from urllib.error import HTTPError
from urllib.request import urlopen

from pydantic import ValidationError

from boilerhouse.boiler.database import BoilerDatabase
from boilerhouse.boiler.day_ahead import KEPT_S, DayAheadFeed
from boilerhouse.infrastructure.bus.messages import PriceFeed
from boilerhouse.infrastructure.runtime.service import Service
from boilerhouse.infrastructure.runtime.threads import in_daemon_thread
from boilerhouse.operations.prices.history import PriceHistory
from boilerhouse_models.basics.alarm import Alarm
from boilerhouse_models.basics.errors import BoilerhouseError, excerpt
from boilerhouse_models.basics.times import DAY_S, HOUR_S, elapsed_s
from boilerhouse_models.control.forecasts import open_meteo
from boilerhouse_models.control.forecasts.day_ahead import (
    QUARTER_S,
    Spans,
    between,
    laid_over,
    missing_alarm,
    pushed_spans,
)
from boilerhouse_models.control.forecasts.feeds import (
    PUSHED,
    FeedError,
    PricePush,
    WeatherForecast,
    WeatherPush,
    merged_spans,
)
from boilerhouse_models.control.forecasts.weather import covers
from boilerhouse_models.site.sections.weather_and_prices import OpenMeteo

_FETCH_S, _RETRY_S = HOUR_S, 600.0
_TIMEOUT_S = 20.0
_MOST_BYTES = 1_000_000
# Somebody who pushes a forecast means it to be used, so for this long it outranks a fetched one.
_PUSH_FIRST_S = 6 * HOUR_S


class Feeds:
    def __init__(self, service: Service, database: BoilerDatabase) -> None:
        self._service, self._database = service, database
        self._site, self._clock = service.context.site, service.context.clock
        self._forecasts = database.weather.all()
        self._pushed = database.prices.all()
        self._markets = {
            name: DayAheadFeed(name, terms, self._site.timezone, database.market, self._on_prices)
            for name, tariff in self._site.prices.items()
            if (terms := tariff.day_ahead) and terms.source != "pushed"
        }
        self.prices = self._in_force()
        self._history = PriceHistory(service.context)
        self._recording: asyncio.Task[None] | None = None
        self._recorded_quarter: float | None = None
        self._unsaved = False
        self._problems: dict[str, str] = {}
        self._fetch: asyncio.Task[None] | None = None
        self._fetched_s: float | None = None
        if topic := self._site.weather.topic:
            service.bus.subscribe(topic, partial(self._on_message, None), qos=1)
        for name, tariff in self._site.prices.items():
            if tariff.topic:
                service.bus.subscribe(tariff.topic, partial(self._on_message, name), qos=1)

    @property
    def alarms(self) -> list[Alarm]:
        site, now_s = self._site, self._clock.now_s()
        alarms = [feed.alarm for feed in self._markets.values()]
        alarms += [
            missing_alarm(name, self.prices.get(name, ()), site.timezone, now_s)
            for name, tariff in site.prices.items()
            if tariff.day_ahead and (name not in self._markets or self._markets[name].has_tried)
        ]
        return [*(Alarm(*problem) for problem in self._problems.items()), *filter(None, alarms)]

    def weather(self, now_s: float) -> WeatherForecast | None:
        def rank(forecast: WeatherForecast) -> float:
            return forecast.received_s + _PUSH_FIRST_S * (forecast.source == PUSHED)

        return max(
            (f for f in self._forecasts.values() if covers(f.outdoor_c, now_s)),
            key=rank,
            default=None,
        )

    async def update(self, now_s: float) -> None:
        wait_s = _RETRY_S if "forecast.open_meteo:away" in self._problems else _FETCH_S
        idle = self._fetch is None or self._fetch.done()
        if self._site.weather.open_meteo and idle and elapsed_s(self._fetched_s, now_s) >= wait_s:
            self._fetched_s = now_s
            self._fetch = asyncio.create_task(self._ask(self._site.weather.open_meteo))
        for feed in self._markets.values():
            feed.update(now_s)
        idle = self._recording is None or self._recording.done()
        if idle and any(self.prices.values()) and self._recorded_quarter != now_s // QUARTER_S:
            self._recorded_quarter = now_s // QUARTER_S
            self._recording = asyncio.create_task(self._record(now_s))
        if self._unsaved:
            await asyncio.to_thread(self._save)

    async def take_weather(self, forecast: WeatherForecast | None) -> None:
        self._keep_weather(forecast or WeatherForecast(PUSHED, self._clock.now_s(), ()))
        await asyncio.to_thread(self._save)

    async def take_prices(self, feed: PriceFeed) -> None:
        self._keep_prices(feed)
        await asyncio.to_thread(self._save)

    def close(self) -> None:
        for task in filter(None, (self._fetch, self._recording)):
            task.cancel()
        for feed in self._markets.values():
            feed.close()

    def _in_force(self) -> dict[str, Spans]:
        now_s = self._clock.now_s()
        return self._pushed | {
            name: laid_over(
                between(feed.spans, now_s - DAY_S, math.inf), self._pushed.get(name, ())
            )
            for name, feed in self._markets.items()
        }

    def _on_prices(self) -> None:
        self.prices, self._recorded_quarter = self._in_force(), None
        self._service.wake()

    async def _record(self, now_s: float) -> None:
        for name in self._site.prices:
            market = self._markets[name].spans if name in self._markets else ()
            layers = market, self._pushed.get(name, ())
            # Ingest reports a store that is away, and the next quarter-hour makes up for it.
            with suppress(BoilerhouseError):
                await in_daemon_thread(self._history.record, name, *layers, (now_s - KEPT_S, now_s))

    def _keep_weather(self, forecast: WeatherForecast) -> None:
        self._forecasts, self._unsaved = self._forecasts | {forecast.source: forecast}, True
        self._service.wake()

    def _keep_prices(self, feed: PriceFeed) -> None:
        old = self._pushed.get(feed.name, ())
        spans = feed.spans and merged_spans(old, feed.spans, self._clock.now_s())
        self._pushed, self._unsaved = self._pushed | {feed.name: spans}, True
        self._on_prices()

    def _save(self) -> None:
        self._unsaved = False
        for source, forecast in self._forecasts.items():
            self._database.weather.put(source, forecast)
        for name, spans in self._pushed.items():
            self._database.prices.put(name, spans)

    def _on_message(self, price: str | None, topic: str, payload: bytes, _: bool) -> None:
        """A retained message is as good as any, since its steps are dated."""
        alarm_id, now_s = (
            f"prices.{price}:refused" if price else "forecast.weather:refused",
            self._clock.now_s(),
        )
        self._problems.pop(alarm_id, None)
        try:
            if len(payload) > _MOST_BYTES:
                raise FeedError("it is over 1 MB.")
            if payload and price:
                push, tariff = PricePush.model_validate_json(payload), self._site.prices[price]
                spans = pushed_spans(push, tariff, self._site.timezone, now_s)
                self._keep_prices(PriceFeed(name=price, spans=spans))
            elif payload:
                self._keep_weather(
                    WeatherPush.model_validate_json(payload).forecast(self._site.timezone, now_s)
                )
        except ValidationError as error:
            first = error.errors()[0]
            place = excerpt(".".join(map(str, first["loc"]))) + ": " if first["loc"] else ""
            self._problems[alarm_id] = (
                f"The message on {topic} was not used. {place}{first['msg']}."
            )
        except FeedError as error:
            self._problems[alarm_id] = f"The message on {topic} was not used. {error}"

    async def _ask(self, service: OpenMeteo) -> None:
        alarm_id = "forecast.open_meteo:away"
        try:
            body = await asyncio.wait_for(in_daemon_thread(_download, service), 2 * _TIMEOUT_S)
            self._keep_weather(open_meteo.read_answer(service, body, self._clock.now_s()))
            self._problems.pop(alarm_id, None)
        except (FeedError, OSError, HTTPException, ValueError) as error:
            cause = str(getattr(error, "reason", error)) or "no answer in time"
            cause = cause.replace(service.api_key, "…") if service.api_key else cause
            self._problems[alarm_id] = (
                f"Open-Meteo gives no forecast: {cause}. The last one serves while it lasts, "
                "and then the site's own history."
            )


def _download(service: OpenMeteo) -> bytes:
    try:
        with urlopen(open_meteo.request_url(service), timeout=_TIMEOUT_S) as answer:
            return bytes(answer.read(_MOST_BYTES))
    except HTTPError as error:
        try:
            reason = json.loads(error.read(_MOST_BYTES))["reason"]
        except (ValueError, KeyError, TypeError):
            reason = error.reason
        raise FeedError(f"it answers {error.code}, {excerpt(reason, 200)}") from None
