"""Costs at the price of each quarter-hour, against sums worked out by hand."""

import time
from decimal import Decimal
from itertools import pairwise

import pytest

from boilerhouse.infrastructure.clock import Clock
from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.store.interface import to_us
from boilerhouse.operations.billing import bills, reports
from boilerhouse.operations.billing.accounts import Accounts
from boilerhouse.operations.billing.costs import write_daily_costs
from boilerhouse.operations.billing.ledger import Ledger
from boilerhouse_models.accounting.billing.periods import parse_period
from tests.support.history import local_s, stored
from tests.support.sites import HEAD, site_of

SITE = """
points: {total: {unit: kWh}, back: {unit: degC}, own: {unit: kWh}}
meters:
  main: {kind: heat, register: total, tariff: supply}
  own: {register: own}
building: {fuel: main}
flats: {1: {area_m2: 50, heating: own}}
tariffs: {supply: [{from: 2020-01-01, price: heat}]}
prices:
  heat:
    per_kwh: 0.5
    day_ahead: {source: file, file: FILE, fees_per_kwh: 0.1, tax_percent: 20}
    peak: {per_kw: 8, window_min: WINDOW, included_kw: 2}
    return_fee: {per_kwh_k: 0.001, above_c: 50, temperature: back}
"""
# The clocks go back in it, so it has 745 hours.
OCTOBER, START_S, QUARTERS = parse_period("2025-10"), local_s("2025-10-01"), 745 * 4


@pytest.mark.parametrize(("window_min", "peak_kw"), [(15, 44), (60, 14)])
def test_a_month_at_the_prices_that_held(tmp_path, window_min, peak_kw):
    """1 kWh a quarter-hour, and 10 more in one at a negative price. The last hour has no price."""
    file, times_s = tmp_path / "prices.csv", [START_S + 900 * n for n in range(QUARTERS + 1)]
    rows = (f"{t:.0f},{-200 if n == 9 else 100}\n" for n, t in enumerate(times_s[:-5]))
    file.write_text("time,eur_per_mwh\n" + "".join(rows))
    store = stored()
    for n, time_s in enumerate(times_s):
        values = {"total": 100 + n + 10 * (n > 9), "own": 100 + n, "back": 54}
        store.put([("reading", name, to_us(time_s), value) for name, value in values.items()])
    store.put([("price", "heat", to_us(START_S), 1.24)])
    site = site_of(HEAD, SITE.replace("FILE", str(file)).replace("WINDOW", str(window_min)))
    context = Context(site, tmp_path, Clock(time.time(), local_s("2025-12-01")))
    accounts = Accounts(context, store, Ledger(tmp_path / "billing.sqlite"), "test")
    energy = (QUARTERS - 6) * 0.24 + 1.24 - 11 * 0.12 + 4 * 0.5
    expected = Decimal(f"{energy + 8 * (peak_kw - 2) + (QUARTERS + 10) * 4 * 0.001:.2f}")
    report, bill = reports.report_for(accounts, OCTOBER, None), bills.draft(accounts, OCTOBER, None)
    assert report.purchases[0].cost == bill.flats[0].total == expected
    for said in (report.notes, bill.warnings):
        assert "0.1 % of its energy has no day-ahead price" in " ".join(said)
    midnights_s = [local_s(f"2025-10-{day:02}") for day in range(1, 32)] + [times_s[-1]]
    for start_s, end_s in pairwise(midnights_s):
        kwh = (end_s - start_s) / 900 + 10 * (start_s == START_S)
        store.put([("consumption_day", "main", to_us(start_s), kwh)])
    for _ in range(2):
        write_daily_costs(accounts)
        daily = store.readings("main", START_S, times_s[-1], "cost_day").values
        assert daily.sum() == pytest.approx(float(expected), abs=0.01)
