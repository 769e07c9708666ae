"""Heat pumps, estimates, deductions, deadlines and carbon costs, from an allocation file."""

from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from boilerhouse_models.basics.errors import BoilerhouseError
from tests.support.bills import CZECH, GERMAN, YEAR, billed, money, totals

TWO = [{"area_m2": 100, "heating_units": 50}] * 2
HALF_YEAR = {"from": "2025-01-01", "to": "2025-07-01"}


def found(bill):
    return [each.id for each in bill.findings]


@pytest.mark.parametrize(("unit", "per_kwh"), [("kWh", "1"), ("MWh", "0.001"), ("GJ", "0.0036")])
@pytest.mark.parametrize("source", ["heat_pump", "mixed", None])
def test_a_heat_pump_goes_by_heat_even_where_only_the_flats_meter_heating(unit, per_kwh, source):
    flats = [
        {"area_m2": 100, "heating_units": kwh * Decimal(per_kwh), "hot_water_m3": m3}
        for kwh, m3 in ((15_000, 10), (3000, 50))
    ]
    shared = {"cost": 3000, "source": source, "fuel_kwh": 10_000}
    bill = billed(
        GERMAN, flats, shared=shared, hot_water={"energy_kwh": 12_000}, heating={"unit": unit}
    )
    assert (bill.split.hot_water, totals(bill)) == (1200, ["1640.00", "1360.00"])
    assert [each.id for each in bill.remarks] == ["split_by_flats"]


def test_with_allocators_the_metered_heat_still_outranks_the_formula():
    shared = {"cost": 3000, "source": "heat_pump", "fuel_kwh": 10_000}
    bill = billed(GERMAN, [1, 1], shared=shared, hot_water={"energy_kwh": 12_000})
    assert (bill.split.hot_water, bill.remarks[0].id) == (1080, "split_without_heat")


@pytest.mark.parametrize(
    ("rooms", "expected"),
    [({}, ["440.00", "860.00", "1700.00"]), ({"heating_estimated_m2": 60}, ["1000.00"] * 3)],
)
def test_only_the_estimated_rooms_count_towards_the_quarter(rooms, expected):
    flats = [{"area_m2": 70, "heating_units": units} for units in (200, 800, 2000)]
    flats[0] |= {"heating_estimated": 24} | rooms
    assert totals(billed(GERMAN, flats, heating={"cost": 3000})) == expected


@pytest.mark.parametrize(("water", "deducted"), [({}, [30]), ({"hot_water_m3": 1}, [])])
def test_the_15_percent_reach_only_what_did_not_go_by_consumption(water, deducted):
    costs = {"heating": {"cost": 2000}, "hot_water": {"cost": 400}}
    bill = billed(
        GERMAN, [{"heating_units": 100} | water] * 2, deductions="not_by_consumption", **costs
    )
    assert [each.amount for each in bill.statements[0].deductions] == deducted
    assert ("no_deduction" in found(bill)) == (not deducted)


def test_the_heated_water_can_have_a_base_part_but_not_under_the_czech_rules():
    flats = [{"hot_water_m3": 10}, {"hot_water_m3": 90}]
    costs = {"water": {"cost": 1000, "base_share": "0.3"}, "hot_water": {"cost": 1000}}
    assert totals(billed(GERMAN, flats, **costs)) == ["440.00", "1560.00"]
    with pytest.raises(BoilerhouseError, match="allows 0 only"):
        billed(CZECH, flats, **costs)


@pytest.mark.parametrize(
    ("rules", "period", "issued", "expected"),
    [
        (
            GERMAN,
            ("2022-01-01", "2023-06-30"),
            "2026-12-21",
            ["period_too_long", "deadline_passed"],
        ),
        (CZECH, ("2022-01-01", "2023-06-30"), "2026-12-21", ["period_too_long", "deadline_passed"]),
        (GERMAN, ("2024-01-01", "2024-12-31"), "2025-06-01", []),
        (GERMAN, ("2024-01-01", "2024-12-31"), "2025-12-31", ["deadline_near"]),
        (GERMAN, ("2024-01-01", "2024-12-31"), "2026-01-01", ["deadline_passed"]),
        (CZECH, ("2024-11-01", "2025-10-31"), "2026-02-28", ["deadline_near"]),
        (CZECH, ("2024-11-01", "2025-10-31"), "2026-03-01", ["deadline_passed"]),
    ],
)
def test_length_and_deadline(rules, period, issued, expected):
    days, heating = dict(zip(("from", "to"), period, strict=True)), {"cost": 9, "energy_kwh": 9}
    assert found(billed(rules, [1, 1], period=days, issued=issued, heating=heating)) == expected


def test_a_czech_bill_without_heat_figures_says_so():
    assert found(billed(CZECH, [1, 1])) == ["no_heat_figures"]


@pytest.mark.parametrize(
    ("items", "cost", "doubled"),
    [
        ([("Wartung", 200), ("Wartung", 200)], None, True),
        ([("Rechnung 2025", 2010)], 2000, True),
        ([("Abschlag Mai", 200), ("Abschlag Juni", 200)], None, False),
        ([("Wartung", 200)], 2000, False),
    ],
)
def test_a_doubled_invoice(items, cost, doubled):
    heating = {"cost": cost, "items": [{"name": name, "amount": n} for name, n in items]}
    assert found(billed(GERMAN, [1, 1], heating=heating)) == ["invoice_twice"] * doubled


def test_a_flat_far_from_its_past_or_its_neighbours():
    flats = [{"heating_units": 100, "previous": {"heating_units": 250}}, 100, 100, 400, 10, 0]
    assert [(each.flat, each.id) for each in billed(GERMAN, flats).findings] == [
        ("1", "below_last_period"),
        ("4", "above_the_others"),
        ("5", "below_the_others"),
        ("6", "stood_still"),
    ]


def test_the_landlord_bears_a_share_of_the_carbon_costs():
    heating = {"items": [{"name": "Heizöl, 2000 l", "amount": 2000}]}
    assert found(billed(GERMAN, TWO, heating=heating)) == ["co2_missing"]
    bill = billed(GERMAN, TWO, heating=heating, co2={"kg": 5328, "cost": "293.04"})
    assert [bill.co2.kg_per_m2, bill.co2.landlord_share, bill.co2.landlord] == money(
        26.6, 0.3, 87.91
    )
    assert (totals(bill), found(bill)) == (["956.05", "956.04"], [])
    assert [each.co2_cost for each in bill.statements] == money(102.57, 102.56)


@pytest.mark.parametrize(
    ("co2", "period", "landlord"),
    [
        ({"kg": 2389}, YEAR, 0),
        ({"kg": 2390}, YEAR, 10),  # 11.95 is rounded to 12.0.
        ({"kg": 9400}, YEAR, 80),
        ({"kg": 10_389}, YEAR, 80),
        ({"kg": 10_400}, {"from": "2024-01-01", "to": "2024-12-31"}, 95),
        ({"kg": 2664}, HALF_YEAR, 30),
        ({"kg": 7992}, {"from": "2024-01-01", "to": "2025-06-30"}, 30),
        ({"kg": 5328, "area_m2": 400}, YEAR, 10),
        ({"kg": 100, "building": "non_residential"}, YEAR, 50),
        ({"kg": 100, "building": "non_residential", "restriction": "supply"}, YEAR, 25),
        ({"kg": 10_400, "restriction": "building"}, YEAR, "47.5"),
        ({"kg": 10_400, "restriction": "both"}, YEAR, 0),
        ({"kg": 10_400, "exempt": "new_heat_connection"}, YEAR, 0),
        ({"kg": 5328, "landlord_share": "0.5"}, YEAR, 50),
        ({"kg": 10_400}, {"from": "2022-07-01", "to": "2023-06-30"}, 0),
    ],
)
def test_steps_part_years_and_exceptions(co2, period, landlord):
    bill = billed(GERMAN, TWO, period=period, co2={"cost": 100} | co2)
    assert 100_000 - bill.total == Decimal(landlord)


@pytest.mark.parametrize(
    ("rules", "co2", "message"),
    [
        (CZECH, {}, "de-heizkostenv only"),
        (GERMAN, {"cost": 100_001}, "a part of the fuel's cost"),
        (GERMAN, {"landlord_share": "0.2"}, "at least 0.3"),
    ],
)
def test_carbon_costs_that_cannot_be(rules, co2, message):
    with pytest.raises(BoilerhouseError, match=message):
        billed(rules, TWO, co2={"kg": 5328, "cost": 100} | co2)


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    st.lists(st.tuples(st.integers(20, 200), st.integers(0, 999)), min_size=1, max_size=5),
    st.decimals(500, 10**5, places=2),
    st.decimals(0, 500, places=2),
    st.integers(0, 30_000),
    st.booleans(),
)
def test_all_shares_add_up_to_the_cent(flats, cost, carbon, kg, one_boiler):
    tenants = [{"name": "A", "to": "2025-03-10"}, {"name": "B", "from": "2025-05-01"}]
    flats = [
        {"area_m2": a, "heating_units": n, "hot_water_m3": a, "tenants": tenants} for a, n in flats
    ]
    fuel = {"heating": {"cost": cost - 100}, "hot_water": {"cost": 100}}
    if one_boiler:
        fuel = {"shared": {"cost": cost, "hot_water_share": "0.173"}}
    water, co2 = {"cost": 77, "base_share": "0.3"}, {"kg": kg, "cost": carbon}
    bill = billed(GERMAN, flats, period=YEAR, co2=co2, water=water, **fuel)
    assert sum(each.total for each in bill.statements) + bill.co2.landlord == cost + 77
    assert sum(each.co2_cost for each in bill.statements) + bill.co2.landlord == carbon
