"""Entering prices, tenancies and meter readings."""

import math
import unicodedata
from datetime import date

from pydantic import BaseModel

from boilerhouse.infrastructure.measurements import MANUAL_READING
from boilerhouse.infrastructure.store.interface import WITHDRAWN, StoreError, to_us
from boilerhouse.operations.billing.accounts import Accounts, check_tenancies, with_entries
from boilerhouse.operations.billing.ledger import EntryKind
from boilerhouse_models.accounting.metering.manual_readings import reading_error, register_of
from boilerhouse_models.basics.errors import BoilerhouseError, NotFoundError, excerpt, find
from boilerhouse_models.basics.times import DAY_S, format_time
from boilerhouse_models.site.meter_kinds import price_error
from boilerhouse_models.site.sections.billing_terms import Tenancy
from boilerhouse_models.site.sections.flats import Rate
from boilerhouse_models.telemetry.decoding.decoder import MAX_CLOCK_LEAD_S

_LARGEST_READING = 1e12
_EARLIEST_S = 1500 * DAY_S


class ManualReading(BaseModel):
    """In the unit that the meter shows."""

    time: str
    value: float
    unit: str


def enter_rate(accounts: Accounts, tariff: str, rate: Rate) -> None:
    """Unless it names a standing charge, it keeps the one in force."""
    site = accounts.site()
    earlier = [each for each in find("tariff", tariff, site.tariffs) if each.start <= rate.start]
    if rate.price:
        find("price", rate.price, site.prices)
    if earlier and "per_year" not in rate.model_fields_set:
        rate = rate.model_copy(update={"per_year": earlier[-1].per_year})
    for name, meter in site.meters.items():
        if meter.tariff == tariff and (why := price_error(site, name, rate.per_m3 is None)):
            raise BoilerhouseError(f"That price does not fit: {why}")
    accounts.ledger.enter(accounts.audit_entry("tariff", tariff, _in_words(rate)), rate.start, rate)


def enter_tenancy(accounts: Accounts, flat: str, tenancy: Tenancy) -> None:
    """A tenant who is known keeps what is not given anew."""
    present = find("flat", flat, accounts.site().flats).tenants
    tenancy = _amended(present, tenancy)
    check_tenancies(flat, with_entries(present, [tenancy]))
    accounts.ledger.enter(
        accounts.audit_entry("tenant", flat, _in_words(tenancy)), tenancy.start, tenancy
    )


def _amended(present: tuple[Tenancy, ...], given: Tenancy) -> Tenancy:
    for known in reversed(present):
        if known.name == given.name and (known.start or date.min) <= (given.start or date.max):
            changes = {key: getattr(given, key) for key in given.model_fields_set}
            ended = {"end": None} if given.start not in (None, known.start) else {}
            amended = known.model_copy(update=ended | changes)
            if amended.start and amended.end and amended.end < amended.start:
                raise BoilerhouseError(f"'to' is before the tenancy's start, {amended.start}.")
            return amended
    for known in present:
        if (
            _bare(known.name) == _bare(given.name) != ""
            and known.name != given.name
            and known.start != given.start
        ):
            raise BoilerhouseError(f"This flat has a tenant {excerpt(known.name)}. Spell it so.")
    if not given.start and present:
        raise BoilerhouseError(f"{excerpt(given.name)} is new in this flat. Give 'from'.")
    return given


def _bare(name: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name))).casefold()


def remove_entry(accounts: Accounts, kind: EntryKind, owner: str, since: date | None) -> None:
    if kind == "tenant" and (flat := accounts.context.site.flats.get(owner)):
        others = [each for each in accounts.entered(kind, Tenancy)[owner] if each.start != since]
        check_tenancies(owner, with_entries(flat.tenants, others))
    starting = f"from {since}" if since else "without a 'from'"
    if not accounts.ledger.enter(
        accounts.audit_entry(kind, owner, f"Removed the one {starting}"), since, None
    ):
        raise NotFoundError(
            f"No {'price' if kind == 'tariff' else 'tenant'} {starting} was entered for "
            f"{excerpt(owner)}. What stands in the site file is removed there."
        )


def manual_readings(accounts: Accounts, meter: str) -> list[ManualReading]:
    site = accounts.context.site
    point, unit = register_of(site, meter)
    return [
        ManualReading(
            time=format_time(t, site.timezone), value=round(value / unit.scale, 9), unit=unit.name
        )
        for t, value in accounts.store.manual_readings(point).pairs()
    ]


def enter_reading(accounts: Accounts, meter: str, time_s: float, shown: float, force: bool) -> None:
    """One at the same time is replaced. The caller has the rollups redone."""
    site = accounts.context.site
    unit = register_of(site, meter)[1]
    if not (math.isfinite(shown) and 0 <= shown < _LARGEST_READING):
        raise BoilerhouseError(f"A register cannot show {shown}.")
    if not _EARLIEST_S < time_s <= accounts.context.clock.now_s() + MAX_CLOCK_LEAD_S:
        raise BoilerhouseError(
            f"{format_time(time_s, site.timezone)} is in the future, or too long ago."
        )
    accounts.store.prepare()
    value = unit.to_canonical(shown)
    if not force and (why := reading_error(site, meter, accounts.store, time_s, value)):
        raise BoilerhouseError(
            f"{why}. Check both. If the meter was replaced, add that to its 'swaps'; "
            "'force' enters the reading as it is."
        )
    _write_reading(accounts, meter, time_s, value, f"{shown:.12g} {unit.name}")


def withdraw_reading(accounts: Accounts, meter: str, time_s: float) -> None:
    site = accounts.context.site
    if time_s not in accounts.store.manual_readings(register_of(site, meter)[0]).times_s:
        raise NotFoundError(
            f"Meter '{meter}' has no manual reading at {format_time(time_s, site.timezone)}."
        )
    _write_reading(accounts, meter, time_s, WITHDRAWN, "Withdrew the reading")


def _write_reading(accounts: Accounts, meter: str, time_s: float, value: float, what: str) -> None:
    site = accounts.context.site
    for _, why in accounts.store.write(
        [(MANUAL_READING, register_of(site, meter)[0], to_us(time_s), value)]
    ):
        raise StoreError(f"The store refused the reading: {why}.")
    accounts.ledger.note(
        accounts.audit_entry("reading", meter, f"{what} at {format_time(time_s, site.timezone)}")
    )


def _in_words(entry: BaseModel) -> str:
    given = entry.model_dump(mode="json", by_alias=True, exclude_defaults=True)
    return ", ".join(f"{key}: {value}" for key, value in given.items())


def start_of(entered: list[Tenancy], name: str | None, start: date | None) -> date | None:
    """The first day of the one entered tenancy that is meant."""
    starts = [each.start for each in entered if each.name == name and start in (None, each.start)]
    if name and len(starts) != 1:
        raise BoilerhouseError(
            f"{len(starts)} entries fit {excerpt(name)}. Check the name, and give --from. "
            "What stands in the site file is removed there."
        )
    return starts[0] if name else start
