"""What all the manager's work needs: the store, the ledger, and the site with what was entered."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import partial
from typing import Literal, TypeVar

from pydantic import TypeAdapter

from boilerhouse.infrastructure.bus.messages import AuditEntry
from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.store.daily_records import StoredRecords
from boilerhouse.infrastructure.store.interface import Store
from boilerhouse.operations.billing.ledger import EntryKind, Ledger
from boilerhouse.operations.prices.history import stored_held_prices
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.billing_terms import Tenancy, in_sequence
from boilerhouse_models.site.sections.flats import Rate

Dated = TypeVar("Dated", bound=Rate | Tenancy)


@dataclass(frozen=True)
class Accounts:
    """`user` is who the audit trail will name."""

    context: Context
    store: Store
    ledger: Ledger
    user: str

    @property
    def today(self) -> date:
        return datetime.fromtimestamp(self.context.clock.now_s(), self.context.site.timezone).date()

    @property
    def records(self) -> StoredRecords:
        site, store = self.context.site, self.store
        return StoredRecords(site, store, partial(stored_held_prices, site, store))

    def site(self) -> Site:
        """An entered price or tenancy takes the place of the site file's of the same day."""
        site = self.context.site
        rates = self.entered("tariff", Rate)
        tenants = self.entered("tenant", Tenancy)
        names = [*site.tariffs, *filter(None, (meter.tariff for meter in site.meters.values()))]
        tariffs = {name: with_entries(site.tariffs.get(name, ()), rates[name]) for name in names}
        flats = {
            name: flat.model_copy(update={"tenants": with_entries(flat.tenants, tenants[name])})
            for name, flat in site.flats.items()
        }
        return site.model_copy(update={"tariffs": tariffs, "flats": flats})

    def billable_site(self) -> Site:
        """A change to the site file may have made it clash with what was entered."""
        site = self.site()
        for name, flat in site.flats.items():
            check_tenancies(name, flat.tenants)
        return site

    def entered(self, kind: EntryKind, model: type[Dated]) -> dict[str, list[Dated]]:
        found: dict[str, list[Dated]] = defaultdict(list)
        adapter = TypeAdapter(model)
        for owner, stored in self.ledger.entries(kind):
            found[owner].append(adapter.validate_json(stored))
        return found

    def audit_entry(
        self, kind: EntryKind | Literal["reading", "bill"], target: str, reason: str
    ) -> AuditEntry:
        time_s = self.context.clock.now_s()
        return AuditEntry(time_s=time_s, kind=kind, target=target, source=self.user, reason=reason)


def check_tenancies(flat: str, tenancies: tuple[Tenancy, ...]) -> None:
    try:
        in_sequence(tenancies)
    except ValueError as error:
        raise BoilerhouseError(f"In flat '{flat}', {error}") from None


def with_entries(known: Sequence[Dated], entered: Sequence[Dated]) -> tuple[Dated, ...]:
    by_day = {entry.start or date.min: entry for entry in (*known, *entered)}
    return tuple(by_day[day] for day in sorted(by_day))
