"""Ordinary years from stored readings: what is estimated, said and questioned, and the facts."""

import json
import time
from itertools import accumulate
from string import Formatter

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from boilerhouse.infrastructure.clock import Clock
from boilerhouse.infrastructure.context import Context
from boilerhouse.operations.billing import bills
from boilerhouse.operations.billing.accounts import Accounts
from boilerhouse.operations.billing.ledger import Ledger
from boilerhouse.operations.billing.period_facts import known_facts, save_facts
from boilerhouse.operations.billing.review import review
from boilerhouse.operations.documents.formats import Format, bill_file
from boilerhouse.operations.documents.translation import phrases
from boilerhouse_models.accounting.billing.facts import Facts
from boilerhouse_models.accounting.billing.findings import TEXTS
from boilerhouse_models.accounting.billing.periods import parse_period
from boilerhouse_models.accounting.metering.days import HEATING_PER_MILLE
from boilerhouse_models.basics.errors import BoilerhouseError
from tests.support.bills import totals
from tests.support.history import local_s, stored
from tests.support.sites import HEAD, site_of

YEAR, COST = parse_period("2025"), {"heating": {"cost": 4000}}
MONTHS = [f"{year}-{month:02}-01" for year in (2024, 2025) for month in range(1, 13)] + [
    "2026-01-01"
]
UNITS = {"a": "count", "w": "m3"}
KINDS = {
    "w": {"kind": "hot_water"},
    "e": {"kind": "electricity", "tariff": "t"},
    "g": {"kind": "gas", "tariff": "t"},
}


def year_of(amount):
    return {"2025-01-01": 0, "2026-01-01": amount}


def seasonal(amount, first=12, last=24):
    """Monthly readings of a meter that counts that much in a year. 12 is January 2025."""
    shown = accumulate((amount * n / 1000 for n in HEATING_PER_MILLE * 2), initial=0)
    return dict(list(zip(MONTHS, shown, strict=True))[first : last + 1])


@pytest.fixture
def building(tmp_path):
    def building(flats, series, parents=None, **sections):
        """A meter's first letter gives its kind. A flat is its heating meters, or its keys."""
        site = {
            "points": {name: {"unit": UNITS.get(name[0], "kWh")} for name in series},
            "meters": {
                name: {"register": name, "parent": (parents or {}).get(name)}
                | KINDS.get(name[0], {})
                for name in series
            },
            "billing": {"rules": "de-heizkostenv", "language": "en"},
            "tariffs": {"t": [{"from": "2024-01-01", "per_kwh": "0.3"}]},
            "flats": {
                str(n): {"area_m2": 50} | (flat if isinstance(flat, dict) else {"heating": flat})
                for n, flat in enumerate(flats, start=1)
            },
        } | sections
        text = "".join(f"{key}: {json.dumps(value)}\n" for key, value in site.items())
        context = Context(site_of(HEAD, text), tmp_path, Clock(time.time(), local_s("2026-02-10")))
        return Accounts(context, stored(**series), Ledger(tmp_path / "billing.sqlite"), "test")

    return building


def draft(accounts, facts=COST):
    return bills.draft(accounts, YEAR, Facts(facts))


def found(bill):
    return [each.id for each in bill.findings]


def printed(bill, language=None):
    return bill_file(bill, bill.statements[:1], Format.HTML, language, True).decode()


@pytest.mark.parametrize(
    ("fuel", "heating"),
    [({"el": 10_000}, "hh"), ({"el": 10_000}, None), ({"el": 6000, "gas": 4000}, "hh")],
)
def test_a_heat_pumps_cost_is_split_by_heat(building, fuel, heating):
    used = fuel | {"hh": 22_000, "hw": 8000, "h1": 15_000, "h2": 7000, "w1": 30, "w2": 70}
    whole = {"fuel": list(fuel), "heating": heating, "hot_water_heat": "hw"}
    flats = [{"heating": f"h{n}", "hot_water": f"w{n}"} for n in (1, 2)]
    series = {name: year_of(amount) for name, amount in used.items()}
    bill = draft(building(flats, series, building=whole), {})
    assert (bill.split.hot_water, totals(bill)) == (800, ["1668.00", "1332.00"])


@pytest.mark.parametrize(
    ("days", "read_on"),
    [
        (("2024-01-12", "2025-01-12", "2026-01-12"), ["2025-01-12", "2026-01-12"]),
        (("2025-02-01", "2026-02-01"), ["2025-02-01", "2026-02-01"]),
        (("2024-12-02", "2025-12-02"), ["2024-12-02", "2025-12-02"]),
    ],
)
def test_a_reading_up_to_a_month_off_is_no_failure(building, days, read_on):
    series = {f"h{n}": {day: 2000 * n * i for i, day in enumerate(days)} for n in (1, 2, 3, 4)}
    bill = draft(building(list(series), series))
    assert totals(bill) == ["580.00", "860.00", "1140.00", "1420.00"]
    assert [each.params["day"] for each in bill.findings if each.id == "read_off_day"] == read_on
    assert "h1 was not read at the start of 1 Jan 2025" in printed(bill)


def allocators(dead):
    return (
        {f"a{n}": seasonal(500, 0) for n in range(1, 5)}
        | {"a5": dead}
        | {f"a{n}": seasonal(1000) for n in (6, 7, 8)}
    )


FLATS = [["a1", "a2", "a3", "a4", "a5"], "a6", "a7", "a8"]


@pytest.mark.parametrize(
    ("dead", "method", "units"),
    [
        (seasonal(100, 12, 14), "own_ratio", 2100),
        (seasonal(100, 0, 12), "history", 2100),
        ({}, "other_rooms", 2500),
    ],
)
def test_only_what_a_dead_allocator_did_not_record_is_estimated(building, dead, method, units):
    bill = draft(building(FLATS, allocators(dead)))
    assert float(bill.statements[0].readings[0].units) == pytest.approx(units, abs=0.5)
    assert float(bill.flats[0].total) == pytest.approx(300 + 2800 * units / (units + 3000), abs=0.2)
    assert [each.id for each in bill.remarks] == ["meter_silent", f"estimate_{method}"]
    assert ("a5: Für diese Zeit" in printed(bill, "de"), "a5: za tuto" in printed(bill, "cs")) == (
        True,
        True,
    )


def test_one_meter_that_stands_still_is_questioned_and_can_be_marked(building):
    accounts = building(FLATS, allocators({d: min(v, 132) for d, v in seasonal(100).items()}))
    assert [f.params["day"] for f in draft(accounts).findings if f.id == "meter_stopped"] == [
        "2025-03-01"
    ]
    marked = draft(accounts, COST | {"flats": [{"id": 1, "failed_meters": "a5"}]})
    assert float(marked.statements[0].readings[0].units) == pytest.approx(2100, abs=0.5)
    with pytest.raises(BoilerhouseError, match="no meter 'a6'"):
        draft(accounts, COST | {"flats": [{"id": 1, "failed_meters": "a6"}]})


@settings(
    max_examples=25,
    deadline=None,
    derandomize=True,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(
    st.lists(st.integers(0, 5000), min_size=1, max_size=4),
    st.integers(11, 23),
    st.sampled_from(["de-heizkostenv", "cz-269-2015"]),
)
def test_losing_a_device_never_counts_less_than_was_measured(building, amounts, last, rules):
    own = {f"a{n}": seasonal(amount) for n, amount in enumerate(amounts)}
    own["a0"] = seasonal(amounts[0], 12, last)
    others = {f"ab{n}": seasonal(300) for n in range(4)}
    accounts = building([list(own), *others], own | others, billing={"rules": rules})
    bill = draft(accounts)
    measured = sum(max(r.values()) - min(r.values()) for r in own.values() if r)
    assert float(bill.statements[0].readings[0].units) >= measured - 0.01
    least = draft(accounts, COST | {"flats": [{"id": 1, "heating_units": int(measured)}]})
    assert bill.flats[0].total >= least.flats[0].total
    assert sum(each.total for each in bill.statements) == 4000


def test_meters_that_stood_still_in_an_occupied_flat(building):
    series = {f"h{n}": seasonal(5000, 0) for n in (1, 2, 3, 4)}
    series |= {f"w{n}": {day: 2 * i for i, day in enumerate(MONTHS)} for n in (1, 2, 3, 4)}
    for name, most in (("h1", 5000), ("w1", 26)):
        series[name] = {day: min(value, most) for day, value in series[name].items()}
    accounts = building([{"heating": f"h{n}", "hot_water": f"w{n}"} for n in (1, 2, 3, 4)], series)
    facts = COST | {"hot_water": {"cost": 1000}}
    assert found(draft(accounts, facts)) == ["meter_stopped", "stood_still", "below_last_period"]
    assert "stand still" in review(accounts, YEAR, Facts(facts), "de").findings[1].text
    failed = {"id": 1, "heating_reading": "failed", "hot_water_reading": "failed"}
    assert totals(draft(accounts, facts | {"flats": [failed]})) == ["1250.00"] * 4
    empty = {"id": 1, "tenants": [{"name": "A", "to": "2024-12-31"}]}
    assert found(draft(accounts, facts | {"flats": [empty]})) == []


@pytest.mark.parametrize(
    ("name", "amount", "doubled"),
    [("R-17", 2010, True), ("Gas Q1", 900, True), ("Wartung", 300, False)],
)
def test_an_invoice_on_top_of_the_metered_fuel(building, name, amount, doubled):
    accounts = building(["h1"], {"gas": year_of(6667), "h1": year_of(1)}, building={"fuel": "gas"})
    bill = draft(accounts, {"heating": {"items": [{"name": name, "amount": amount}]}})
    assert ("invoice_and_meter" in found(bill)) == doubled


@pytest.mark.parametrize(("whole", "is_odd"), [(150, True), (220, False), (900, True)])
@pytest.mark.parametrize(
    ("section", "kinds"),
    [({}, {"sub_meters"}), ({"heating": "hh"}, {"over_the_building", "under_the_building"})],
)
def test_sub_meters_that_do_not_add_up(building, whole, is_odd, section, kinds):
    series = {"hh": year_of(whole), "h1": year_of(100), "h2": year_of(100)}
    accounts = building(["h1", "h2"], series, {"h1": "hh", "h2": "hh"}, building=section)
    assert [each in kinds for each in found(draft(accounts))] == [True] * is_odd


ITEMS = [{"name": "Oil 1.5.", "amount": 3000}, {"name": "Service", "amount": 400}]
FACTS = {
    "heating": {"items": ITEMS},
    "flats": [{"id": 1, "advance": 100}, {"id": 2, "advance": 200}],
}


@pytest.fixture
def issued(building):
    accounts = building(["h1", "h2"], {"h1": year_of(100), "h2": year_of(100)})
    bills.issue(accounts, YEAR, Facts(FACTS), None)
    return accounts


def test_one_fact_drops_no_other_and_its_effect_shows_before_it_is_frozen(issued):
    change = Facts({"flats": [{"id": "2", "advance": 250}]})
    shown = review(issued, YEAR, change)
    assert [(c.status, c.difference) for c in shown.changes] == [("same", 0), ("changed", -50)]
    assert (shown.findings[-1].params, len(issued.ledger.issues())) == (
        {"key": "heating, flats.1"},
        1,
    )
    second, _ = bills.issue(issued, YEAR, change, "An advance")
    assert (second.total, [s.advance for s in second.statements]) == (3400, [100, 250])


@pytest.mark.parametrize(
    ("change", "total"),
    [
        (Facts({"heating": {"items": [{"name": "Service", "amount": 500}]}}), 3500),
        (Facts({"heating": {"items": [{"name": "Sweep", "amount": 50}]}}), 3450),
        (Facts({}, removed=["heating.items.Oil 1.5."]), 400),
        (Facts({"heating": {"cost": 7, "items": None}}), 7),
        (Facts(COST, replaces=True), 4000),
    ],
)
def test_saved_facts_hold_until_they_are_issued(issued, change, total):
    saved = save_facts(issued, YEAR, change)
    issued.ledger.check()
    assert bills.issue(issued, YEAR, None, "Invoices")[0].total == total
    assert (known_facts(issued, YEAR), issued.ledger.saved_facts("2025")) == (saved, None)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (Facts({}, removed=["flats.2.advanse"]), "no fact .* 'flats.2.advance'"),
        (
            Facts.from_file(b"flats:\n- id: 2\n  advance: x\n", "f"),
            "line 3, flats.0.advance: flat '2'",
        ),
    ],
)
def test_a_bad_change_is_named_and_saves_nothing(issued, change, message):
    with pytest.raises(BoilerhouseError, match=message):
        save_facts(issued, YEAR, change)
    assert known_facts(issued, YEAR) == FACTS


@pytest.mark.parametrize("language", ["cs", "de"])
def test_every_finding_has_its_words(language):
    def blanks(text):
        return {part[1] for part in Formatter().parse(text)} - {None}

    texts = phrases(language, "review-")
    assert texts.keys() == TEXTS.keys()
    assert [key for key, text in texts.items() if blanks(text) - blanks(TEXTS[key])] == []


def test_an_estimate_is_never_less_than_the_meter_had_counted(building):
    series = {"h1": seasonal(5000, 12, 14)} | {f"h{n}": seasonal(1000) for n in (2, 3, 4)}
    bill = draft(building(list(series), series))
    assert bill.statements[0].readings[0].units == 1600
    assert "so that count applies" in printed(bill)


def with_fuels(building, fuel):
    used = fuel | {"a1": 100, "a2": 100, "w1": 20, "w2": 60}
    flats = [{"heating": f"a{n}", "hot_water": f"w{n}"} for n in (1, 2)]
    series = {name: year_of(amount) for name, amount in used.items()}
    return building(flats, series, building={"fuel": list(fuel)})


def test_two_gas_meters_split_as_one_does(building):
    # 2.5 × 80 m³ × 50 K × 1.11 is 11,100 of 40,000 kWh.
    accounts = with_fuels(building, {"g1": 15_000, "g2": 25_000})
    assert draft(accounts, {"shared": {"cost": 4000}}).split.hot_water == 1110


@pytest.mark.parametrize(
    ("source", "said"), [(None, "source_unknown"), ("mixed", "split_without_heat")]
)
def test_gas_beside_electricity_is_not_split_in_silence(building, source, said):
    accounts = with_fuels(building, {"g": 15_000, "e": 10_000})
    bill = draft(accounts, {"shared": {"cost": 4000, "source": source}})
    assert {said, "co2_missing"} <= set(found(bill))


CHANGE = [{"name": "Old", "to": "2025-03-31"}, {"name": "New", "from": "2025-04-01"}]


@pytest.mark.parametrize(
    ("read_at", "units"),
    # January to March weigh 450 of the year's 1,000, a day of March 130/31, one of April 80/30.
    [
        ("2025-04-10", 900 * 450 / 474),
        ("2025-04-20T18:00", 900 * 450 / (450 + 19.75 * 8 / 3)),
        ("2025-03-10", 900 + 100 * (22 * 130 / 31) / (550 + 22 * 130 / 31)),
    ],
)
def test_an_interim_reading_up_to_a_month_off_is_used_and_named(building, read_at, units):
    series = {"h1": {"2025-01-01": 50, read_at: 950, "2026-01-01": 1050}, "h2": year_of(1000)}
    bill = draft(building([{"heating": "h1", "tenants": CHANGE}, "h2"], series))
    # To within an hour's use in winter.
    assert float(bill.statements[0].total) == pytest.approx(270 + 1.4 * units, abs=0.4)
    days = [(f.params["edge"], f.params["day"]) for f in bill.findings if f.id == "read_off_day"]
    assert days == [("2025-04-01", read_at[:10])]
    assert "h1 was not read at the start of 1 Apr 2025" in printed(bill)


def test_the_years_first_reading_is_no_interim_reading_three_weeks_later(building):
    tenants = [{"name": "Old"}, {"name": "New", "from": "2025-01-22"}]
    bill = draft(building([{"heating": "h1", "tenants": tenants}], {"h1": year_of(1000)}))
    assert bill.remarks == []


def test_a_reading_in_the_evening_is_named_by_its_own_day(building):
    series = {"h1": {"2024-01-12": 0, "2025-01-12T18:00": 900, "2026-01-01": 1800}}
    (said,) = draft(building(["h1"], series)).remarks
    assert said.params["day"] == "2025-01-12"


def listed(**keys):
    return {"tenants": [{"name": "Bo"} | keys]}


@pytest.mark.parametrize(
    ("first", "then", "advance"),
    [
        ({"tenant": "Bo", "advance": 900}, listed(advance=950), 950),
        ({"tenant": "Bo", "advance": 900}, listed(persons=2), 900),
        ({"advance": 900}, listed(advance=950), 950),
        ({"advance": 900}, listed(advance_per_month=100), 1200),
        (listed(advance=900), listed(advance_per_month=100), 1200),
        (listed(advance=900), {"tenant": "Bo"}, 900),
        (listed(advance=900), {"advance": 950}, 950),
        ({}, listed(advance_per_month=100), 1200),
        (None, listed(advance=None) | {"heating_reading": None}, 660),
    ],
)
def test_the_advance_that_was_given_last_holds(building, first, then, advance):
    terms = [
        {"name": "Bo", "advance_per_month": 50},
        {"name": "Bo", "from": "2025-07-01", "advance_per_month": 60},
    ]
    accounts = building([{"heating": "h1", "tenants": terms}], {"h1": year_of(100)})
    save_facts(accounts, YEAR, Facts(COST | {"flats": [{"id": 1} | first] if first else None}))
    save_facts(accounts, YEAR, Facts({"flats": [{"id": 1} | then]}))
    assert [each.advance for each in draft(accounts, {}).statements] == [advance]


def test_an_advance_that_moves_under_tenants_is_not_called_dropped(building):
    accounts = building(["h1"], {"h1": year_of(100)})
    first = {"flats": [{"id": 1, "tenant": "Bo", "advance": 900}]}
    bills.issue(accounts, YEAR, Facts(COST | first), None)
    shown = review(accounts, YEAR, Facts({"flats": [{"id": 1} | listed(advance=950)]}))
    assert [(f.id, f.params) for f in shown.findings] == [("facts_kept", {"key": "heating"})]
    assert [each.difference for each in shown.changes] == [-50]


def test_tenants_are_told_of_an_estimated_price(building):
    accounts = building(
        ["h1"],
        {"el": year_of(1000), "h1": year_of(3000)},
        building={"fuel": "el"},
        prices={"p": {"per_kwh": 0.28, "day_ahead": {"source": "pushed"}}},
        tariffs={"t": [{"from": "2024-01-01", "price": "p"}]},
    )
    bill = draft(accounts, {})
    assert bill.total == 280
    for language, words in {"en": "substitute", "de": "Ersatzpreis", "cs": "náhradní cena"}.items():
        assert words in printed(bill, language)
