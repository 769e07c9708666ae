"""Each day's cost in the store, for the dashboards. Bills do not use it."""

from datetime import timedelta

import numpy as np

from boilerhouse.infrastructure.measurements import CONSUMPTION_DAY, COST_DAY
from boilerhouse.infrastructure.store.daily_records import by_day
from boilerhouse.infrastructure.store.interface import to_us
from boilerhouse.operations.billing.accounts import Accounts
from boilerhouse_models.accounting.billing.tariffs import daily_costs
from boilerhouse_models.accounting.metering.days import Span

_DAYS = 800


def write_daily_costs(accounts: Accounts) -> None:
    site, store = accounts.site(), accounts.store
    meters = [name for name, meter in site.meters.items() if meter.tariff]
    span = Span(accounts.today - timedelta(days=_DAYS), accounts.today, site.timezone)
    starts_s, (start_s, end_s) = span.midnights_s[:-1], span.midnights_s[[0, -1]].tolist()
    written = store.series_of(meters, start_s, end_s, COST_DAY)
    for name, rollups in store.series_of(meters, start_s, end_s, CONSUMPTION_DAY).items():
        costs = daily_costs(
            site, name, span, by_day(rollups, starts_s), accounts.records.held_prices
        ).round(4)
        before = by_day(written.get(name), starts_s)
        # Not every InfluxDB can delete, so a cost whose price was removed becomes zero.
        costs[np.isnan(costs) & ~np.isnan(before)] = 0
        due = np.flatnonzero(~np.isnan(costs) & (costs != before))
        store.write([(COST_DAY, name, to_us(starts_s[i]), float(costs[i])) for i in due])
