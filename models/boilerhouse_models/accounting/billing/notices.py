"""Monthly consumption notices: a tenant's month beside the one before, last year's and the mean."""

from collections.abc import Iterator, Mapping
from datetime import date, timedelta
from decimal import Decimal

import numpy as np

from boilerhouse_models.accounting.billing.allocation import plain_ids
from boilerhouse_models.accounting.billing.bill import Record, Service
from boilerhouse_models.accounting.billing.chargeable_area import chargeable_area_m2
from boilerhouse_models.accounting.billing.from_meters import meters_by_measure
from boilerhouse_models.accounting.billing.meter_use import use_of
from boilerhouse_models.accounting.billing.money import rounded
from boilerhouse_models.accounting.billing.occupancy import Occupancy, occupancies, runs, whole_run
from boilerhouse_models.accounting.billing.rules import CZECH, LANGUAGES
from boilerhouse_models.accounting.metering.daily_records import Records, Year, building_meters
from boilerhouse_models.accounting.metering.days import Span, days_in_month
from boilerhouse_models.accounting.metering.energy_content import hot_water_kwh_per_m3
from boilerhouse_models.basics.series import Floats
from boilerhouse_models.site.meter_kinds import meter_unit
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.billing_terms import Language, Tenancy

_SERVICES: tuple[Service, ...] = ("heating", "hot_water")
_MINOR_ESTIMATE = 0.02


class MonthlyUse(Record):
    """`average` is the building's mean per square metre, times the flat's area."""

    service: Service
    unit: str
    value: Decimal | None
    estimated: bool
    month_before: Decimal | None
    year_before: Decimal | None
    average: Decimal | None


class Notice(Record):
    id: str
    flat: str
    tenant: str | None
    building: str | None
    issuer: str | None
    language: Language
    start: date
    end: date
    position_factor: Decimal | None
    uses: list[MonthlyUse]


class _Month:
    """One service's daily use by flat, in kWh where the meters allow."""

    def __init__(self, site: Site, year: Year, service: Service) -> None:
        self.span, self.unit = year.span, "kWh"
        self.daily: dict[str, Floats] = {}
        self.estimated: set[str] = set()
        metered = 0
        for name, flat in site.flats.items():
            groups = meters_by_measure(site, flat)
            order = (
                ["heating_units"]
                if service == "heating"
                else ["hot_water_kwh", "tap_units", "hot_water_m3"]
            )
            measure = next((m for wanted in order for m in groups if m == wanted), None)
            metered += measure is not None
            if not measure or not (use := use_of(year, groups[measure], measure)):
                continue
            meter = site.meters[groups[measure][0]]
            factor = hot_water_kwh_per_m3(meter) if measure == "hot_water_m3" else 1.0
            if service == "heating" and site.billing.rules == CZECH:
                factor = float(flat.position_factor)
            if meter_unit(site, meter) not in ("kWh", "m3"):
                self.unit = "units"
            self.daily[name] = use.daily * factor
            read_off_day = any(meter.read_on for meter in use.meters.values())
            if read_off_day or use.estimated > _MINOR_ESTIMATE * use.daily.sum():
                self.estimated.add(name)
        self._areas_m2 = {
            name: float(
                chargeable_area_m2(flat, site.billing.heating)
                if service == "heating"
                else flat.area_m2
            )
            for name, flat in site.flats.items()
        }
        read_m2 = sum(self._areas_m2[name] for name in self.daily)
        self._per_m2 = np.sum([*self.daily.values()], axis=0) / read_m2 if read_m2 else None
        self._in_kwh(
            year, site.building.heating if service == "heating" else site.building.hot_water_heat
        )

    def of(self, flat: str, first: date, last: date) -> Decimal | None:
        if flat not in self.daily:
            return None
        return rounded(float(self.daily[flat][self.span.slice_of(first, last)].sum()), 1)

    def average(self, flat: str, first: date, last: date) -> Decimal | None:
        if self._per_m2 is None:
            return None
        per_m2 = float(self._per_m2[self.span.slice_of(first, last)].sum())
        return rounded(per_m2 * self._areas_m2[flat], 1)

    def _in_kwh(self, year: Year, meter: str | None) -> None:
        """Allocators give shares only, so their kWh are shares of the building's heat meter."""
        if self.unit == "kWh" or not meter or self._per_m2 is None:
            return
        if whole := use_of(year, [meter], "heating_units"):
            units = self._per_m2.sum() * sum(self._areas_m2.values())
            kwh_per_unit = whole.daily.sum() / units if units else 0.0
            self.daily = {flat: daily * kwh_per_unit for flat, daily in self.daily.items()}
            self._per_m2, self.unit = self._per_m2 * kwh_per_unit, "kWh"


def monthly_notices(site: Site, month: date, records: Records) -> list[Notice]:
    """For each tenant with a meter. Earlier months are shown only if they were theirs."""
    first = month.replace(day=1)
    starts = (first, (first - timedelta(days=1)).replace(day=1), first.replace(year=first.year - 1))
    names = [name for flat in site.flats.values() for name in (*flat.heating, *flat.hot_water)]
    spans = [
        Span(start, start.replace(day=days_in_month(start)), site.timezone) for start in starts
    ]
    years = [records.year(span, [*names, *building_meters(site)]) for span in spans]
    months = {service: [_Month(site, year, service) for year in years] for service in _SERVICES}
    language = site.billing.language or LANGUAGES.get(site.billing.rules, "en")
    found = {
        name: [
            occupancy
            for occupancy in occupancies(
                [*map(whole_run, runs(flat.tenants))], first, spans[0].last
            )
            if not occupancy.vacant
        ]
        for name, flat in site.flats.items()
        if flat.heating or flat.hot_water
    }
    ids = plain_ids((name, len(present)) for name, present in found.items())
    return [
        Notice(
            id=next(ids),
            flat=name,
            tenant=occupancy.tenant.name if occupancy.tenant else None,
            building=site.building.name,
            issuer=site.billing.issuer,
            language=(occupancy.tenant.language if occupancy.tenant else None) or language,
            start=occupancy.first,
            end=occupancy.last,
            position_factor=site.flats[name].position_factor
            if site.billing.rules == CZECH
            else None,
            uses=list(_uses(site, name, occupancy, months)),
        )
        for name, present in found.items()
        for occupancy in present
    ]


def _uses(
    site: Site, flat: str, occupancy: Occupancy[Tenancy], months: Mapping[Service, list[_Month]]
) -> Iterator[MonthlyUse]:
    since = (occupancy.tenant.start if occupancy.tenant else None) or date.min
    for service, (now, *earlier) in months.items():
        if getattr(site.flats[flat], service):
            month_before, year_before = (
                then.of(flat, then.span.first, then.span.last)
                if since <= then.span.first and then.unit == now.unit
                else None
                for then in earlier
            )
            yield MonthlyUse(
                service=service,
                unit=now.unit,
                value=now.of(flat, occupancy.first, occupancy.last),
                estimated=flat in now.estimated,
                month_before=month_before,
                year_before=year_before,
                average=now.average(flat, occupancy.first, occupancy.last),
            )
