from decimal import Decimal

from boilerhouse_models.accounting.billing.allocation import allocate_facts
from boilerhouse_models.accounting.billing.facts import Facts

CZECH, GERMAN, PLAIN = "cz-269-2015", "de-heizkostenv", "proportional"
YEAR = {"from": "2025-01-01", "to": "2025-12-31"}


def billed(rules, flats, **keys):
    """A flat is its heating units or its keys. It has 50 m² unless it says otherwise."""
    flats = [
        {"id": str(number), "area_m2": 50}
        | (flat if isinstance(flat, dict) else {"heating_units": flat})
        for number, flat in enumerate(flats, start=1)
    ]
    usual = {} if keys.keys() & {"shared", "hot_water"} else {"heating": {"cost": 100_000}}
    return allocate_facts(Facts({"rules": rules, "flats": flats} | usual | keys))


def totals(bill):
    return [str(flat.total) for flat in bill.flats]


def amounts(bill, service, part):
    lines = (line for statement in bill.statements for line in statement.lines)
    return [line.amount for line in lines if (line.service, line.part) == (service, part)]


def money(*values):
    return [Decimal(str(value)) for value in values]
