"""Day-ahead prices in lock step: those of a file, each from the time when it was published."""

from dataclasses import replace
from pathlib import Path

from boilerhouse.boiler.day_ahead import unread_file_alarm
from boilerhouse.operations.prices.file import read_price_file
from boilerhouse_models.basics.alarm import Alarm
from boilerhouse_models.basics.times import DAY_S
from boilerhouse_models.control.forecasts.day_ahead import (
    PUBLISHED_H,
    Spans,
    between,
    due_until_s,
    laid_over,
    missing_alarm,
    with_fees,
)
from boilerhouse_models.control.forecasts.feeds import FeedError
from boilerhouse_models.control.models_and_forecasts import ModelsAndForecasts
from boilerhouse_models.site.schema import Site


class LockStepPrices:
    """Nothing is fetched, so that the same lines give the same answers."""

    def __init__(self, site: Site, at_start: ModelsAndForecasts) -> None:
        self._site, self._pushed = site, at_start.prices
        self._market: dict[str, Spans] = {}
        self.alarms: list[Alarm] = []

    def update(self, known: ModelsAndForecasts, now_s: float) -> ModelsAndForecasts:
        site, prices, self.alarms = self._site, dict(self._pushed), []
        until_s = due_until_s(now_s, PUBLISHED_H)
        for name, tariff in site.prices.items():
            if not (terms := tariff.day_ahead):
                continue
            try:
                if terms.file:
                    self._market[name] = read_price_file(Path(terms.file), site.timezone)
            except FeedError as error:
                self.alarms.append(unread_file_alarm(name, str(error)))
            market = between(self._market.get(name, ()), until_s - 3 * DAY_S, until_s)
            prices[name] = laid_over(with_fees(terms, market, site.timezone), prices.get(name, ()))
            self.alarms += filter(None, [missing_alarm(name, prices[name], site.timezone, now_s)])
        if prices == known.prices:
            return known
        return replace(known, prices=prices, revision=known.revision + 1)
