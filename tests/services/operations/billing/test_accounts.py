"""Bills from stored readings, and their revisions."""

import re
import sqlite3
import time
from datetime import date
from decimal import Decimal

import numpy as np
import pytest

from boilerhouse.infrastructure.clock import Clock
from boilerhouse.infrastructure.context import Context
from boilerhouse.operations.billing import bills, entries, reports
from boilerhouse.operations.billing.accounts import Accounts
from boilerhouse.operations.billing.ledger import Ledger
from boilerhouse.operations.documents.formats import Format, bill_file
from boilerhouse.operations.rollups import redo_rollups
from boilerhouse_models.accounting.billing.facts import Facts
from boilerhouse_models.accounting.billing.periods import parse_period
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.site.sections.billing_terms import Tenancy
from boilerhouse_models.site.sections.flats import Rate
from tests.support.history import local_s, put, stored
from tests.support.sites import HEAD, site_of

SITE = """
points:
  {t: {unit: degC}, gas: {unit: kWh}, h1: {unit: kWh}, h2: {unit: kWh},
   w1: {unit: m3}, w2: {unit: m3}}
meters:
  gas: {kind: gas, register: gas, tariff: gas}
  h1: {register: h1}
  h2: {register: h2}
  w1: {kind: hot_water, register: w1}
  w2: {kind: hot_water, register: w2}
building: {outdoor: t, fuel: gas}
billing: {rules: cz-269-2015}
tariffs: {gas: [{from: 2020-01-01, per_kwh: 0.1}]}
flats:
  1: {area_m2: 50, heating: h1, hot_water: w1, position_factor: 0.5,
      tenants: [{name: A, persons: 2}]}
  2: {area_m2: 50, heating: h2, hot_water: w2}
"""
NOW_S, YEAR = local_s("2026-02-10"), parse_period("2025")
MONTHS = [f"{year}-{month:02}-01" for year in (2023, 2024, 2025) for month in range(1, 13)] + [
    "2026-01-01"
]
PER_MONTH = {"gas": 1000, "h1": 400, "h2": 300, "w1": 1, "w2": 3}


def monthly(*without):
    return {
        p: {day: 100 + n * rise for n, day in enumerate(MONTHS)}
        for p, rise in PER_MONTH.items()
        if p not in without
    }


@pytest.fixture
def opened(tmp_path):
    def opened(store, site=SITE):
        context = Context(site_of(HEAD, site), tmp_path, Clock(time.time(), NOW_S))
        return Accounts(context, store, Ledger(tmp_path / "billing.sqlite"), "test")

    return opened


@pytest.fixture
def accounts(opened):
    return opened(stored(**monthly()))


def price(accounts, since, per_kwh, **keys):
    entries.enter_rate(
        accounts, "gas", Rate.model_validate({"from": since, "per_kwh": per_kwh} | keys)
    )


def move_in(accounts, since, **keys):
    entries.enter_tenancy(
        accounts, "1", Tenancy.model_validate({"name": "B", "from": since} | keys)
    )


def test_a_year_from_monthly_readings(accounts):
    bill = bills.draft(accounts, YEAR, None)
    assert [(f.heating, f.hot_water) for f in bill.flats] == [
        (Decimal("316.80"), 156),
        (Decimal("403.20"), 324),
    ]
    assert (bill.total, len(bill.warnings), accounts.ledger.issues()) == (1200, 3, [])
    assert "standard 40 %" in bill.warnings[0]
    assert [(d.start, d.end, d.used) for d in bill.statements[0].devices] == [
        (9700, 14_500, 4800),
        (124, 136, 12),
    ]


def test_a_new_tariff_leaves_earlier_months_and_issued_bills_their_price(accounts):
    first, _ = bills.issue(accounts, parse_period("2024"), None, None)
    price(accounts, "2025-10-01", "0.2", per_year=365)
    price(accounts, "2024-06-01", "0.1")
    items = bills.draft(accounts, YEAR, None).split.items
    assert [(item.quantity, item.amount) for item in items] == [(9000, 900), (3000, 600), (92, 92)]
    assert bills.issued(accounts, parse_period("2024"), None) == first


def test_a_mistyped_price_is_corrected_by_a_revision_and_the_first_is_kept(accounts):
    price(accounts, "2025-01-01", "1")
    facts = Facts({"shared": {"items": [{"name": "Service", "amount": 50}]}})
    first, _ = bills.issue(accounts, YEAR, facts, None)
    assert bills.issue(accounts, YEAR, None, "No need") == (first, False)
    price(accounts, "2025-01-01", "0.1")
    with pytest.raises(BoilerhouseError, match="differs from revision 1"):
        bills.issue(accounts, YEAR, None, None)
    second, _ = bills.issue(accounts, YEAR, None, "The price was mistyped")
    assert [(i.revision, i.total) for i in accounts.ledger.issues()] == [(1, 12_050), (2, 1250)]
    assert [s.replaced_total for s in second.statements] == [s.total for s in first.statements]
    assert (bills.issued(accounts, YEAR, 1), bills.issued(accounts, YEAR, None)) == (first, second)


@pytest.mark.parametrize("statement", ["UPDATE bills SET bill = ''", "DELETE FROM bills"])
def test_the_ledger_itself_refuses_to_change_a_bill(accounts, tmp_path, statement):
    bills.issue(accounts, YEAR, None, None)
    with pytest.raises(sqlite3.IntegrityError, match="never changes"):
        sqlite3.connect(tmp_path / "billing.sqlite").execute(statement)


@pytest.mark.parametrize(
    ("period", "message"), [("2025-12", "overlaps that for 2025"), ("2026", "cannot be issued yet")]
)
def test_days_are_not_billed_twice_or_early(accounts, period, message):
    bills.issue(accounts, YEAR, None, None)
    with pytest.raises(BoilerhouseError, match=message):
        bills.issue(accounts, parse_period(period), None, None)


def test_facts_outrank_the_meters_and_add_to_the_sites_tenants(accounts):
    flats = [
        {"id": 2, "hot_water_reading": "refused"},
        {"id": "1", "tenants": [{"name": "A", "advance": 70}]},
    ]
    bill = bills.draft(accounts, YEAR, Facts({"shared": {"cost": 5000}, "flats": flats}))
    first, second = bill.statements
    assert (bill.total, first.advance, first.persons, second.lines[3].basis) == (
        5000,
        70,
        2,
        "refused",
    )


@pytest.mark.parametrize(
    ("facts", "message"),
    [
        ({"flats": [{"id": "3"}]}, "no flat '3'"),
        ({"flats": [{"id": "2", "heating_unit": 1}]}, "flat '2': unknown key"),
        ({"period": {"from": "2024-01-01", "to": "2024-12-31"}}, "another period"),
    ],
)
def test_facts_that_do_not_fit_are_refused(accounts, facts, message):
    with pytest.raises(BoilerhouseError, match=message):
        bills.draft(accounts, YEAR, Facts(facts))


def test_a_change_of_tenant_near_a_reading_goes_by_it_and_hides_the_others_past(accounts):
    move_in(accounts, "2025-04-01")
    old, new, _ = bills.draft(accounts, YEAR, None).statements
    assert [(line.key, line.key_own) for line in old.lines[1::2]] == [
        ("readings", 1200),
        ("readings", 3),
    ]
    assert ([(c.now, c.before) for c in old.comparisons], new.comparisons) == (
        [(1200, 1200), (3, 3)],
        [],
    )


def test_with_yearly_readings_it_goes_by_the_legal_keys_until_one_is_entered(opened):
    accounts = opened(stored(**{p: {d: r[d] for d in MONTHS[::12]} for p, r in monthly().items()}))
    move_in(accounts, "2025-04-01", persons=1)
    assert [line.key for line in bills.draft(accounts, YEAR, None).statements[0].lines[1::2]] == [
        "season",
        "person_days",
    ]
    entries.enter_reading(accounts, "w1", local_s("2025-04-01T09:00"), 134, force=False)
    line = bills.draft(accounts, YEAR, None).statements[0].lines[3]
    assert (line.key, round(line.key_own)) == ("readings", 10)


def test_a_meter_that_fell_silent_is_extrapolated_by_the_season_and_says_so(opened):
    series = monthly()
    del series["h2"]["2026-01-01"]
    bill = bills.draft(opened(stored(**series)), YEAR, None)
    reading = bill.statements[1].readings[0]
    assert (float(reading.units), float(reading.estimated)) == pytest.approx(
        (3300 / 0.84, 3300 / 0.84 - 3300), abs=1
    )
    assert "'h2' has unknown time between 2025-12-01 and 2025-12-31" in bill.warnings[0]
    assert "Flat '2': 16% of its heating reading is estimated." in bill.warnings
    assert (bill.statements[1].devices[0].start, bill.statements[1].devices[0].end) == (7300, None)


def test_a_meter_that_failed_is_estimated_from_its_two_earlier_years(opened):
    series = monthly()
    series["h2"] = {day: value for day, value in series["h2"].items() if day < "2025-02-02"}
    reading = bills.draft(opened(stored(**series)), YEAR, None).statements[1].readings[0]
    assert (reading.origin, reading.units) == ("history", 3600)


def test_fuel_is_never_extrapolated_or_left_without_a_price(opened):
    with pytest.raises(BoilerhouseError, match=r"only 0% .* 'shared\.cost'"):
        bills.draft(opened(stored(**monthly("gas"))), YEAR, None)
    with pytest.raises(BoilerhouseError, match="no price for 2025-01-01"):
        bills.draft(opened(stored(**monthly()), SITE.replace("2020-01", "2025-02")), YEAR, None)


def test_last_year_is_corrected_by_the_stored_weather(accounts):
    days_s = np.arange(local_s("2024-01-01T12:00"), local_s("2026-01-01"), 86400).tolist()
    put(accounts.store, t={day_s: 10 if day_s < local_s("2025-01-01") else 5 for day_s in days_s})
    heating = bills.draft(accounts, YEAR, None).statements[1].comparisons[0]
    assert (heating.degree_days, heating.degree_days_before, heating.corrected) == (
        5475,
        3660,
        Decimal("5385.246"),
    )


def test_rollups_give_the_same_bill_as_readings_and_are_not_trusted_once_stale(opened, monkeypatch):
    times_s, rng = np.arange(local_s("2023-12-20"), NOW_S, 7 * 3600.0), np.random.default_rng(1)
    accounts = opened(
        stored(
            **{
                p: dict(zip(times_s.tolist(), rng.random(len(times_s)).cumsum(), strict=True))
                for p in PER_MONTH
            }
        )
    )
    move_in(accounts, "2025-03-30")
    from_readings = bills.draft(accounts, YEAR, None)
    for meter in PER_MONTH:
        redo_rollups(accounts.context.site, accounts.store, meter, 0, NOW_S)
    with monkeypatch.context() as patched:
        patched.delattr("boilerhouse.infrastructure.store.daily_records.meter_intervals")
        assert bills.draft(accounts, YEAR, None) == from_readings
    later = accounts.store.readings("gas", local_s("2025-12-01"), NOW_S).pairs()
    put(accounts.store, gas={time_s: value + 50 for time_s, value in later})
    assert bills.draft(accounts, YEAR, None).total == from_readings.total + 5


def test_a_notice_compares_a_month_with_the_tenants_own_and_the_average(accounts):
    move_in(accounts, "2025-05-01")
    first, second = reports.notices_for(accounts, date(2025, 6, 1))
    heating, hot_water = first.uses
    assert (
        first.tenant,
        heating.value,
        heating.month_before,
        heating.year_before,
        heating.average,
    ) == ("B", 200, 200, None, 250)
    assert (hot_water.unit, hot_water.value, second.uses[0].year_before) == (
        "kWh",
        Decimal("51.5"),
        300,
    )


def test_allocators_become_kwh_as_shares_of_the_buildings_heat(opened):
    site = SITE.replace("h1: {unit: kWh}, h2: {unit: kWh}", "h1: {unit: count}, h2: {unit: count}")
    for building, used in (("fuel: gas", ("units", 300)), ("heating: gas", ("kWh", 600))):
        use = reports.notices_for(
            opened(stored(**monthly()), site.replace("fuel: gas", building)), date(2025, 6, 1)
        )[1].uses[0]
        assert (use.unit, use.value) == used


def test_a_tenant_whose_advance_rose_has_one_statement_and_is_credited_once(accounts):
    for since, advance in (("2020-01-01", 10), ("2025-07-01", 20)):
        move_in(accounts, since, name="A", advance_per_month=advance, persons=advance / 10)
    paid = Facts({"flats": [{"id": 1, "tenants": [{"name": "A", "advance": 175}]}]})
    for facts, advance in ((None, 180), (paid, 175)):
        first, _ = bills.draft(accounts, YEAR, facts).statements
        assert (first.advance, first.persons, len(first.comparisons)) == (
            advance,
            Decimal("1.504"),
            2,
        )


@pytest.mark.parametrize(
    ("flat", "ends"),
    [
        ({"tenant": "B"}, ["06-30", "12-31"]),
        ({"tenants": [{"name": "B", "from": "2025-11-01"}]}, ["10-31", "12-31"]),
        ({"tenants": [{"name": "C", "from": "2025-11-01"}]}, ["06-30", "10-31", "12-31"]),
    ],
)
def test_facts_amend_the_sites_tenancies(accounts, flat, ends):
    move_in(accounts, "2025-07-01")
    statements = bills.draft(accounts, YEAR, Facts({"flats": [{"id": 1} | flat]})).statements
    assert [(f"{s.end:%m-%d}", s.vacant) for s in statements[:-1]] == [(end, False) for end in ends]


def test_a_payment_under_a_mistyped_name_is_not_lost(accounts):
    with pytest.raises(BoilerhouseError, match="Which tenant of flat '1' is 'a'"):
        bills.draft(
            accounts, YEAR, Facts({"flats": [{"id": 1, "tenants": [{"name": "a", "advance": 9}]}]})
        )


def test_a_corrected_price_keeps_the_standing_charge(accounts):
    price(accounts, "2025-01-01", "1", per_year=50)
    price(accounts, "2025-01-01", "0.1")
    assert bills.draft(accounts, YEAR, None).total == 1250


def test_shared_costs_never_invent_hot_water(opened):
    site = SITE.replace(", hot_water: w1", "").replace(", hot_water: w2", "")
    with pytest.raises(BoilerhouseError, match="under 'heating'"):
        bills.draft(opened(stored(**monthly()), site), YEAR, Facts({"shared": {"cost": 9}}))


def test_a_heat_meter_that_misses_a_month_still_splits_the_cost(opened):
    series = monthly()
    del series["h1"]["2026-01-01"]
    site = SITE[: SITE.index("flats:")].replace(
        "fuel: gas", "fuel: gas, hot_water_heat: h1, heating: h2"
    )
    bill = bills.draft(opened(stored(**series), site + "flats: {1: {area_m2: 9}}"), YEAR, None)
    assert (bill.split.method, bill.warnings[0]) == ("meters", "Meter 'h1': 8% is estimated.")


@pytest.mark.parametrize(
    ("silent", "origins"), [("w2", ["read", "average"]), ("h2", ["average", "read"])]
)
def test_of_two_hot_water_meters_one_can_fail_alone(opened, silent, origins):
    site = re.sub(r"heating: (h.), hot_water: (w.)", r"hot_water: [\1, \2]", SITE)
    bill = bills.draft(opened(stored(**monthly(silent)), site), YEAR, Facts({"water": {"cost": 9}}))
    assert [reading.origin for reading in bill.statements[1].readings] == origins


def test_tenancies_that_clash_are_an_error_and_no_crash(accounts, opened):
    move_in(accounts, "2025-07-01")
    later = opened(accounts.store, SITE.replace("name: A,", "name: A, to: 2026-12-31,"))
    with pytest.raises(BoilerhouseError, match="In flat '1', 'A' and 'B' overlap"):
        bills.draft(later, YEAR, None)
    entries.enter_tenancy(later, "1", Tenancy.model_validate({"name": "A", "to": "2025-06-30"}))
    with pytest.raises(BoilerhouseError, match="overlap"):
        entries.remove_entry(later, "tenant", "1", None)


def test_someone_who_is_no_longer_billed_gets_a_cancellation(accounts):
    move_in(accounts, "2025-07-01")
    first, _ = bills.issue(
        accounts, YEAR, Facts({"shared": {"items": [{"name": "x", "amount": 1}]}}), None
    )
    entries.remove_entry(accounts, "tenant", "1", date(2025, 7, 1))
    second, _ = bills.issue(accounts, YEAR, Facts({}, replaces=True), "B never came")
    void = second.statements[-1]
    assert (void.tenant, void.cancelled, void.total, void.replaced_total) == (
        "B",
        True,
        0,
        first.statements[1].total,
    )
    assert any("lack its shared" in warning for warning in second.warnings)
    assert all(bill_file(second, [void], kind, None, False) for kind in Format)
    assert bills.issue(accounts, YEAR, None, None) == (second, False)


def test_a_known_tenant_keeps_what_is_not_given_and_is_not_doubled_by_a_slip(accounts):
    move_in(accounts, "2025-07-01", name="A", advance_per_month=5)
    assert accounts.site().flats["1"].tenants[-1].persons == 2
    with pytest.raises(BoilerhouseError, match="has a tenant 'A'"):
        move_in(accounts, "2025-09-01", name="á")


def test_a_year_without_any_reading_is_not_billed(accounts):
    with pytest.raises(BoilerhouseError, match="No flat's meter has readings"):
        bills.draft(accounts, parse_period("2021"), Facts({"shared": {"cost": 9}}))


def test_an_allocator_is_shown_from_zero_to_its_final_value(opened):
    site = SITE.replace("{register: h1}", "{register: h1, set_date: 12-31, factor: 2, label: Hall}")
    store = put(stored(**monthly("h1")), "manual_reading", h1={"2024-12-31": 70, "2026-01-01": 90})
    device = bills.draft(opened(store, site), YEAR, None).statements[0].devices[0]
    assert (device.name, device.start, device.end, device.factor, device.used) == (
        "Hall",
        0,
        90,
        2,
        180,
    )
