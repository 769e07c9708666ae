from datetime import date
from decimal import Decimal

import pytest

from boilerhouse_models.basics.errors import BoilerhouseError
from tests.support.bills import CZECH, GERMAN, PLAIN, YEAR, amounts, billed, money

COSTS = {"heating": {"cost": 10_000, "base_share": "0.5"}, "hot_water": {"cost": 3650}}


def changed(rules, first=None, second=None, **keys):
    """One flat, which changes hands on 1 April."""
    tenants = [
        {"name": "A", "persons": 3} | (first or {}),
        {"name": "B", "from": "2025-04-01", "persons": 1} | (second or {}),
    ]
    flat = {"heating_units": 100, "hot_water_m3": 50, "tenants": tenants}
    return billed(rules, [flat], period=YEAR, **(COSTS | keys))


def first_lines(bill):
    return [(line.key, line.amount) for line in bill.statements[0].lines]


@pytest.mark.parametrize(
    ("rules", "per_mille"),
    [
        (CZECH, [190, 160, 140, 90, 20, 0, 0, 0, 10, 80, 140, 170]),
        (GERMAN, [170, 150, 130, 80, 40, 14, 13, 13, 30, 80, 120, 160]),
    ],
)
def test_the_monthly_tables(rules, per_mille):
    tenants = [{"name": f"T{month}", "from": f"2025-{month:02}-01"} for month in range(1, 13)]
    bill = billed(rules, [{"heating_units": 1, "tenants": tenants}], period=YEAR)
    assert [statement.total for statement in bill.statements] == [100 * n for n in per_mille]


def test_a_month_is_shared_out_by_its_days():
    assert changed(GERMAN, second={"from": "2025-02-15"}).statements[0].lines[0].key_own == 245


@pytest.mark.parametrize(
    ("rules", "lines"),
    [
        (
            CZECH,
            [
                ("season", 2450),
                ("season", 2450),
                ("days", 270),
                ("person_days", Decimal("1265.78")),
            ],
        ),
        (GERMAN, [("season", 2250), ("season", 2250), ("days", 270), ("days", 630)]),
        (
            PLAIN,
            [
                ("days", Decimal("1232.88")),
                ("season", 2250),
                ("days", 270),
                ("person_days", Decimal("1265.78")),
            ],
        ),
    ],
)
def test_without_an_interim_reading(rules, lines):
    assert first_lines(changed(rules)) == lines


def test_an_interim_reading_shares_the_consumption_and_leaves_the_base():
    bill = changed(CZECH, first={"heating_units": 70, "hot_water_m3": 5})
    assert first_lines(bill) == [
        ("season", 2450),
        ("readings", 3500),
        ("days", 270),
        ("readings", Decimal("255.5")),
    ]


def test_the_real_climate_comes_before_the_czech_table():
    months = [f"2025-{month:02}" for month in range(1, 13)]
    climate = {
        "monthly_degree_days": dict(zip(months, [200] * 3 + [0] * 7 + [200] * 2, strict=True)),
        "monthly_heating_days": dict(zip(months, [30] * 3 + [0] * 6 + [30] * 3, strict=True)),
    }
    assert first_lines(changed(CZECH, climate=climate))[:2] == [
        ("heating_days", 2500),
        ("degree_days", 3000),
    ]


def test_the_german_base_part_may_go_by_time():
    bill = changed(GERMAN, heating=COSTS["heating"] | {"tenant_change_by": "days"})
    assert first_lines(bill)[0] == ("days", Decimal("1232.88"))


def test_vacancy_falls_to_the_owner():
    bill = changed(CZECH, first={"to": "2025-01-31"})
    owner = bill.statements[1]
    assert (owner.vacant, owner.start, owner.end) == (True, date(2025, 2, 1), date(2025, 3, 31))
    assert [line.amount for line in owner.lines] == [1500, 1500, 177, 0]
    assert [statement.id for statement in bill.statements] == ["1-1", "1-2", "1-3"]


def test_a_summer_has_no_weight_in_the_czech_table_and_so_goes_by_days():
    tenants = [{"name": "A"}, {"name": "B", "from": "2025-07-01"}]
    summer = {"from": "2025-06-01", "to": "2025-07-30"}
    bill = billed(CZECH, [{"heating_units": 1, "tenants": tenants}], period=summer)
    assert amounts(bill, "heating", "base") == money(20_000, 20_000)


def test_advances_are_what_was_paid_or_else_what_was_due():
    first = {"advance": 999, "advance_per_month": 1}
    bill = changed(GERMAN, first, {"from": "2025-04-16", "advance_per_month": 100})
    assert [statement.advance for statement in bill.statements] == [999, 850]
    assert bill.statements[1].balance == bill.statements[1].total - 850


def test_interim_readings_beyond_the_flats_are_refused():
    with pytest.raises(BoilerhouseError, match="add up to 5070, and the flat has only 100"):
        changed(CZECH, first={"heating_units": 5070})


@pytest.mark.parametrize(("since", "compared"), [("2024-01-01", True), ("2024-01-02", False)])
def test_last_year_is_scaled_by_degree_days_and_shown_only_to_who_lived_there(since, compared):
    previous = {"heating_units": 120, "degree_days": 3600}
    flat = {"heating_units": 90, "previous": previous, "tenants": [{"name": "A", "from": since}]}
    (statement,) = billed(CZECH, [flat], period=YEAR, climate={"degree_days": 3000}).statements
    assert [(c.now, c.before, c.corrected) for c in statement.comparisons] == [
        (90, 120, 100)
    ] * compared
