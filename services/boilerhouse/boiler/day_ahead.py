"""One price's day-ahead list: fetched or read from a file, and kept across restarts."""

import asyncio
from collections.abc import Callable
from datetime import tzinfo
from http.client import HTTPException
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import urlopen

from boilerhouse.boiler.database import MarketPrices, Table
from boilerhouse.infrastructure.runtime.threads import in_daemon_thread
from boilerhouse.operations.prices.file import read_price_file
from boilerhouse_models.basics.alarm import Alarm
from boilerhouse_models.basics.errors import excerpt
from boilerhouse_models.basics.times import DAY_S, elapsed_s
from boilerhouse_models.control.forecasts import price_services
from boilerhouse_models.control.forecasts.day_ahead import (
    PUBLISHED_H,
    Spans,
    between,
    due_until_s,
    first_gap_s,
    laid_over,
    with_fees,
)
from boilerhouse_models.control.forecasts.feeds import FeedError
from boilerhouse_models.site.sections.weather_and_prices import DayAhead

# So long may the service or the store be away without a hole in the history.
KEPT_S = 35 * DAY_S
_FIRST_BACK_S = 7 * DAY_S
_AHEAD_S = 7 * DAY_S
# aWATTar asks for at most 100 requests a day.
_FETCH_S, _READ_S = 1200.0, 10.0
_TIMEOUT_S = 20.0
_MOST_BYTES = 1_000_000


class DayAheadFeed:
    """`spans` have the fees and the tax on top."""

    def __init__(
        self,
        name: str,
        terms: DayAhead,
        timezone: tzinfo,
        table: Table[MarketPrices],
        on_change: Callable[[], None],
    ) -> None:
        self._name, self._terms, self._timezone = name, terms, timezone
        self._table, self._on_change = table, on_change
        kept = table.all().get(name)
        self._market = kept.spans if kept and kept.zone == terms.zone else ()
        self.spans = with_fees(terms, self._market, timezone)
        self.alarm: Alarm | None = None
        self.has_tried = False
        self._task: asyncio.Task[None] | None = None
        self._tried_s: float | None = None

    def update(self, now_s: float) -> None:
        """It never waits, since control goes on meanwhile."""
        if self._task and not self._task.done():
            return
        if self._terms.file:
            is_due = elapsed_s(self._tried_s, now_s) >= _READ_S
        elif first_gap_s(self._market, now_s, due_until_s(now_s, PUBLISHED_H)) is None:
            is_due, self.has_tried = False, True
        else:
            is_due = elapsed_s(self._tried_s, now_s) >= _FETCH_S
        if is_due:
            self._tried_s, self._task = now_s, asyncio.create_task(self._renew(now_s))

    def close(self) -> None:
        if self._task:
            self._task.cancel()

    async def _renew(self, now_s: float) -> None:
        before = self.alarm, self.has_tried, self._market
        try:
            new = await asyncio.wait_for(in_daemon_thread(self._get, now_s), 2 * _TIMEOUT_S)
        except (FeedError, OSError, HTTPException, ValueError) as error:
            self.alarm = self._failure(str(getattr(error, "reason", error)) or "no answer in time")
        else:
            self.alarm = None
            await asyncio.to_thread(self._keep, new, now_s)
        self.has_tried = True
        if before != (self.alarm, self.has_tried, self._market):
            self._on_change()

    def _get(self, now_s: float) -> Spans:
        if self._terms.file:
            return read_price_file(Path(self._terms.file), self._timezone)
        end_s = due_until_s(now_s, PUBLISHED_H)
        since_s = self._market[0].start_s if self._market else now_s - _FIRST_BACK_S
        gap_s = first_gap_s(self._market, min(max(since_s, now_s - KEPT_S), now_s), end_s)
        # From a whole hour, so that the price which holds then is among them.
        url = price_services.request_url(self._terms, (gap_s or now_s) // 3600 * 3600, end_s)
        return price_services.read_answer(self._terms, _download(url))

    def _keep(self, new: Spans, now_s: float) -> None:
        window_s = now_s // DAY_S * DAY_S - KEPT_S, now_s // DAY_S * DAY_S + _AHEAD_S
        market = laid_over(between(self._market, *window_s), between(new, *window_s))
        if market != self._market:
            self._market, self.spans = market, with_fees(self._terms, market, self._timezone)
            self._table.put(self._name, MarketPrices(self._terms.zone, market))

    def _failure(self, cause: str) -> Alarm:
        if self._terms.file:
            return unread_file_alarm(self._name, cause)
        service = price_services.NAMES[self._terms.source]
        return Alarm(
            f"prices.{self._name}:away",
            f"{service} gives no prices: {cause}. The last good ones serve while they last.",
        )


def unread_file_alarm(name: str, cause: str) -> Alarm:
    return Alarm(
        f"prices.{name}:refused",
        f"The price file was not used: {cause}. The last good prices serve while they last.",
    )


def _download(url: str) -> bytes:
    try:
        with urlopen(url, timeout=_TIMEOUT_S) as answer:
            body = bytes(answer.read(_MOST_BYTES + 1))
    except HTTPError as error:
        with error:
            said = error.read(200).decode(errors="replace").strip() or error.reason
        raise FeedError(f"it answers {error.code}, {excerpt(said, 200)}") from None
    if len(body) > _MOST_BYTES:
        raise FeedError("its answer is over 1 MB")
    return body
