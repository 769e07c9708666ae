"""The demo's bill: two earlier years of readings, a change of tenant, and the statements."""

from contextlib import closing
from datetime import date, datetime, timedelta
from pathlib import Path

from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.measurements import READING
from boilerhouse.infrastructure.store import open_store
from boilerhouse.infrastructure.store.interface import to_us
from boilerhouse.operations.billing import bills, entries
from boilerhouse.operations.billing.accounts import Accounts
from boilerhouse.operations.billing.ledger import FILE_NAME, Ledger
from boilerhouse.operations.documents.formats import Format, bill_file
from boilerhouse_models.accounting.billing.allocation_file import Period
from boilerhouse_models.accounting.billing.facts import Facts
from boilerhouse_models.accounting.billing.periods import period_id
from boilerhouse_models.basics.times import LATEST_S, midnight_s
from boilerhouse_models.simulation.plants.flats.earlier_years import earlier_readings
from boilerhouse_models.site.sections.billing_terms import Tenancy

_UPKEEP = [{"name": "Boiler service", "amount": "640"}, {"name": "Meter rent", "amount": "432"}]
_CO2_KG_PER_M3, _CO2_PRICE_PER_KG = 2.0, 0.055


def issue_demo_bill(context: Context, start_s: float, seed: int) -> tuple[str, Path]:
    """Of the twelve whole months before `start_s`. Returns its id, and one statement as a file."""
    site = context.site
    end = datetime.fromtimestamp(start_s, site.timezone).date().replace(day=1)
    start = end.replace(year=end.year - 1)
    period = Period.model_validate({"from": start, "to": end - timedelta(days=1)})
    with closing(open_store(context)) as store, closing(Ledger(context.path(FILE_NAME))) as ledger:
        points = (meter.register_point for meter in site.meters.values() if meter.register_point)
        registers = {p: float(store.readings(p, 0, LATEST_S, limit=3).values.max()) for p in points}
        first_s = midnight_s(date(end.year - 2, end.month, 1), site.timezone)
        past = list(earlier_readings(registers, first_s, start_s, site.timezone, seed))
        store.write([(READING, point, to_us(time_s), value) for point, time_s, value in past])
        accounts = Accounts(context, store, ledger, "demo")
        # On the first of a month, since only then were the meters read.
        moved_in = (start + timedelta(days=135)).replace(day=1)
        second_tenant = {"name": "Second tenant of flat 3", "from": moved_in}
        entries.enter_tenancy(
            accounts,
            "3",
            Tenancy.model_validate(second_tenant | {"persons": 1, "advance_per_month": 105}),
        )
        gas_m3 = {start_s: registers["gas_total"]}
        gas_m3 |= {time_s: value for point, time_s, value in past if point == "gas_total"}
        from_s, to_s = (midnight_s(day, site.timezone) for day in (start, end))
        facts = {"shared": {"items": _UPKEEP}, "co2": _carbon(gas_m3[to_s] - gas_m3[from_s])}
        bill, _ = bills.issue(accounts, period, Facts(facts), None)
    path = context.path("statement.pdf")
    path.write_bytes(bill_file(bill, bill.statements[:1], Format.PDF, None, draft=False))
    return period_id(period.start, period.end), path


def _carbon(gas_m3: float) -> dict[str, str]:
    """As the supplier's invoice would state it."""
    kg = round(_CO2_KG_PER_M3 * gas_m3)
    return {"kg": str(kg), "cost": f"{kg * _CO2_PRICE_PER_KG:.2f}"}
