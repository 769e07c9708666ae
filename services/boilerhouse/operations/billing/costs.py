"""Each day's cost in the store, for the dashboards. Bills do not use it."""

from datetime import timedelta

import numpy as np

from boilerhouse.infrastructure.measurements import CONSUMPTION_DAY, COST_DAY
from boilerhouse.infrastructure.store.daily_records import by_day
from boilerhouse.infrastructure.store.interface import to_us
from boilerhouse.operations.billing.accounts import Accounts
from boilerhouse_models.accounting.billing.tariffs import daily_costs
from boilerhouse_models.accounting.metering.days import Span

_DAYS, _RECENT_DAYS = 800, 35
_NIGHT_S = (10_800, 12_000)


def write_daily_costs(accounts: Accounts) -> None:
    site, store = accounts.site(), accounts.store
    meters = [name for name, meter in site.meters.items() if meter.tariff]
    span = Span(accounts.today - timedelta(days=_DAYS), accounts.today, site.timezone)
    starts_s, (start_s, end_s) = span.midnights_s[:-1], span.midnights_s[[0, -1]].tolist()
    at_night = _NIGHT_S[0] <= accounts.context.clock.now_s() - starts_s[-1] < _NIGHT_S[1]
    written = store.series_of(meters, start_s, end_s, COST_DAY)
    for name, rollups in store.series_of(meters, start_s, end_s, CONSUMPTION_DAY).items():
        before, amounts = by_day(written.get(name), starts_s), by_day(rollups, starts_s)
        # Costs by the quarter-hour read every reading, so old days are redone only once a night.
        by_interval = any(rate.price for rate in site.tariffs[site.meters[name].tariff or ""])
        first = len(span) - _RECENT_DAYS if by_interval and name in written and not at_night else 0
        recent, costs = Span(span.days[first], span.last, span.zone), before.copy()
        held = accounts.records.held_prices
        costs[first:] = daily_costs(site, name, recent, amounts[first:], held).round(4)
        # Not every InfluxDB can delete, so a cost whose price was removed becomes zero.
        costs[np.isnan(costs) & ~np.isnan(before)] = 0
        due = np.flatnonzero(~np.isnan(costs) & (costs != before))
        store.write([(COST_DAY, name, to_us(starts_s[i]), float(costs[i])) for i in due])
