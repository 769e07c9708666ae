"""The rules' figures and the published examples."""

from decimal import Decimal

import pytest

from boilerhouse_models.accounting.billing.allocation import allocate_facts
from boilerhouse_models.accounting.billing.facts import Facts
from boilerhouse_models.basics.errors import BoilerhouseError
from tests.support.bills import CZECH, GERMAN, PLAIN, YEAR, amounts, billed, money, totals

OLD_YEAR = {"from": "2023-01-01", "to": "2023-12-31"}
REFUSED, FAILED = {"heating_reading": "refused"}, {"heating_reading": "failed"}


@pytest.mark.parametrize(
    ("units", "expected"),
    [
        ([0, 110, 200, 290, 400], "14000.00 14000.00 18786.52 23640.45 29573.03"),
        ([0, 50, 50, 50, 850], "14000.00 15333.34 15333.33 15333.33 40000.00"),
        ([0, 0, 0, 0, 100], "15000.00 15000.00 15000.00 15000.00 40000.00"),
        ([0, 0, 0, 0, 0], "20000.00 20000.00 20000.00 20000.00 20000.00"),
    ],
    ids=["two rounds", "both limits", "one user", "no user"],
)
def test_czech_limits(units, expected):
    assert totals(billed(CZECH, units)) == expected.split()


def test_before_2024_the_lower_limit_was_80_per_cent():
    heating = {"cost": 12_000, "base_share": "0.3"}
    unlimited = billed(PLAIN, [200, 8200], heating=heating)
    assert totals(unlimited) == ["2000.00", "10000.00"]
    assert totals(billed(CZECH, [200, 8200], heating=heating, period=OLD_YEAR)) == [
        "4800.00",
        "7200.00",
    ]


def test_a_refuser_pays_three_times_the_others_rate_and_is_left_out_of_their_average():
    bill = billed(CZECH, [REFUSED, 0, 100, 100, 100])
    assert amounts(bill, "heating", "consumption")[0] == Decimal("25714.29")
    assert bill.flats[1].total == Decimal("11600.00")  # 70 % of (100,000 − 33,714.29) / 4
    assert totals(billed(CZECH, [REFUSED] * 2)) == ["50000.00"] * 2


def test_for_hot_water_a_refuser_goes_by_floor_area_and_water_has_no_base_part():
    flats = [{"hot_water_reading": "refused", "chargeable_area_m2": 10}, *[{"hot_water_m3": 9}] * 4]
    bill = billed(CZECH, flats, hot_water={"cost": 1000}, water={"cost": 70})
    assert [(line.part, line.amount) for line in bill.statements[0].lines] == [
        ("base", 60),
        ("consumption", 300),
        ("consumption", 30),
    ]


def test_a_flat_that_can_have_no_meter_pays_the_average_and_a_disconnected_one_the_base():
    flats = [{"heating_reading": "impossible"}, {"heating_reading": "disconnected"}, 90, 100, 110]
    assert amounts(billed(CZECH, flats), "heating", "consumption") == money(
        15000, 0, 13500, 15000, 16500
    )


@pytest.mark.parametrize(
    ("rules", "periods", "units"), [(CZECH, 2, 90), (CZECH, 1, 120), (GERMAN, 1, 100)]
)
def test_a_failed_meter_is_estimated_from_comparable_periods_or_else_the_average(
    rules, periods, units
):
    previous = [
        {"heating_units": 110, "degree_days": 3300},
        {"heating_units": 72, "degree_days": 2700},
    ]
    flats = [FAILED | {"previous": previous[:periods]}, 120, 120, 120]
    bill = billed(rules, flats, climate={"degree_days": 3000})
    assert bill.statements[0].readings[0].units == units
    assert "estimated" in bill.warnings[0]


def test_where_nothing_was_read_the_average_is_that_of_the_estimates():
    assert totals(billed(PLAIN, [FAILED | {"heating_units": 20}, FAILED])) == ["50000.00"] * 2


def test_a_flats_id_never_names_another_flats_statement():
    tenants = [{"name": "A"}, {"name": "B", "from": "2025-07-01"}]
    bill = billed(
        PLAIN, [{"tenants": tenants}, {"id": "1-1"}, {"id": "č"}, {"id": "C"}], period=YEAR
    )
    assert [statement.id for statement in bill.statements] == ["1-1_2", "1-2", "1-1", "c", "C_2"]


def test_a_flats_meters_give_its_reading():
    swapped = {
        "name": "b",
        "start": 90,
        "end": 7,
        "exchanges": [{"on": "2025-06-01", "old": 95, "new": 2}],
    }
    bill = billed(PLAIN, [{"devices": [{"name": "a", "end": 10, "factor": 2}, swapped]}])
    assert bill.statements[0].readings[0].units == 30


def test_likely_slips_draw_a_note():
    late = {"hot_water_m3": 30, "tenants": [{"name": "A", "from": "2026-06-15"}]}
    bill = billed(
        CZECH, [{"hot_water_m3": 2840}, late], period=YEAR, hot_water={"cost": 9, "volume_m3": 170}
    )
    causes = ("'A' was not there", "the building used only 170", "three times the others'", "GJ")
    assert [cause in warning for cause, warning in zip(causes, bill.warnings, strict=True)] == [
        True
    ] * 4
    assert bill.currency == "CZK"


def test_a_position_factor_corrects_the_reading():
    assert (
        totals(billed(CZECH, [{"heating_units": 125, "position_factor": "0.8"}, 100]))
        == ["50000.00"] * 2
    )


@pytest.mark.parametrize(
    ("rules", "heating", "period", "usual", "allowed"),
    [
        (CZECH, {}, YEAR, 40, (40, 60)),
        (CZECH, {}, OLD_YEAR, 40, (30, 50)),
        (CZECH, {"envelope_class": "C"}, YEAR, 60, (50, 60)),
        (CZECH, {"envelope_class": "C", "wider_range": True}, YEAR, 60, (50, 70)),
        (CZECH, {"envelope_class": "E"}, YEAR, 50, (40, 60)),
        (CZECH, {"envelope_class": "F", "wider_range": True}, YEAR, 40, (30, 50)),
        (GERMAN, {}, YEAR, 30, (30, 50)),
        (GERMAN, {"below_1994_standard": True}, YEAR, 30, (30, 30)),
        (GERMAN, {"wider_range": True}, YEAR, 30, (0, 50)),
    ],
)
def test_base_shares(rules, heating, period, usual, allowed):
    def base(**share):
        return (
            billed(rules, [1], heating={"cost": 100} | heating | share, period=period).costs[0].base
        )

    assert base() == usual
    assert [base(base_share=percent / 100) for percent in allowed] == list(allowed)
    for percent in (allowed[0] - 1, allowed[1] + 1):
        with pytest.raises(BoilerhouseError, match="base_share"):
            base(base_share=percent / 100)


@pytest.mark.parametrize(("rules", "most"), [(CZECH, 30), (GERMAN, 50)])
def test_base_shares_of_hot_water(rules, most):
    assert (
        billed(rules, [1], hot_water={"cost": 100, "base_share": most / 100}).costs[0].base == most
    )
    for percent in (29, most + 1):
        with pytest.raises(BoilerhouseError, match=r"hot_water\.base_share"):
            billed(rules, [1], hot_water={"cost": 100, "base_share": percent / 100})


@pytest.mark.parametrize(
    ("room", "coefficient"),
    [
        *(({"use": use}, 1.0) for use in ("flat", "store")),
        *(({"use": use}, 1.2) for use in ("office", "clinic", "kindergarten", "exhibition")),
        *(({"use": use}, 1.3) for use in ("shop", "classroom", "gym", "workshop")),
        *(({"use": use}, 1.4) for use in ("restaurant", "cafe")),
        *(
            ({"heated_sides": n}, k)
            for n, k in enumerate((0.1, 0.2, 0.35, 0.5, 0.75, 0.75), start=1)
        ),
        ({"heated_sides": 4, "bare_pipe_m2": "0.2"}, 0.7),
        ({"heated_sides": 4, "bare_pipe_m2": 1}, 1.0),
        ({"design_c": 12}, 0.5),
        ({"height_m": "3.9"}, 1.5),
        ({"heated_sides": 5, "coefficient": "0.9"}, 0.9),
    ],
)
def test_chargeable_area(room, coefficient):
    bill = billed(CZECH, [{"rooms": [{"area_m2": 10} | room]}])
    assert float(bill.chargeable_area_m2) == pytest.approx(10 * coefficient)


def test_the_haufe_example_unrounded():
    hot_water = {"volume_m3": "47.2", "temperature_c": 60}
    split = billed(
        GERMAN, [1], shared={"cost": "3253.50", "fuel_kwh": 34_000}, hot_water=hot_water
    ).split
    assert (split.part, split.hot_water) == (5900, Decimal("564.58"))


def test_the_gohl_example_unrounded():
    flats = [
        {"heating_units": 30, "hot_water_m3": 20},
        {"area_m2": 350, "heating_units": 270, "hot_water_m3": 180},
    ]
    bill = billed(GERMAN, flats, shared={"cost": 6400, "hot_water_share": "0.2272"})
    assert [bill.split.hot_water, bill.split.heating] == money("1454.08", "4945.92")
    assert totals(bill)[0] == "688.00"


@pytest.mark.parametrize(
    ("rules", "shared", "keys", "hot_water"),
    [
        (CZECH, {}, {}, 4000),
        (CZECH, {"fuel_kwh": 100_000, "summer": {"fuel_kwh": 6000, "days": 120}}, {}, 1825),
        (CZECH, {}, {"hot_water": {"energy_kwh": 1}, "heating": {"energy_kwh": 3}}, 2500),
        (
            GERMAN,
            {"fuel_kwh": 10},
            {"hot_water": {"energy_kwh": 1}, "heating": {"energy_kwh": 3}},
            1000,
        ),
        (GERMAN, {"fuel_kwh": 10, "source": "gas_gross"}, {"hot_water": {"energy_kwh": 1}}, 1000),
        (GERMAN, {"fuel_kwh": 10_000}, {}, 1600),
        (GERMAN, {"fuel_kwh": 10_000, "source": "gas_gross"}, {}, 1776),
        (GERMAN, {"fuel_kwh": 10_000, "source": "purchased"}, {}, "1391.30"),
        (GERMAN, {"fuel_kwh": 10_000, "source": "heat_pump"}, {}, 480),
        (GERMAN, {"fuel": "oil", "fuel_amount": 1000}, {}, 1600),
        (GERMAN, {"fuel": "gas_h", "fuel_amount": 1000}, {}, 1600),
        (GERMAN, {"fuel": "gas_l", "fuel_amount": 1000}, {}, "1777.78"),
        (GERMAN, {"fuel": "lpg", "fuel_amount": 1000}, {}, "1230.77"),
        (GERMAN, {"fuel": "pellets", "fuel_amount": 1000}, {}, 3200),
        (GERMAN, {"fuel": "pellets", "fuel_amount": 1000, "kwh_per_unit": 4}, {}, 4000),
    ],
)
def test_the_split_of_a_shared_boiler(rules, shared, keys, hot_water):
    bill = billed(rules, [1], shared={"cost": 10_000} | shared, **keys)
    assert (bill.split.hot_water, bill.total) == (Decimal(hot_water), 10_000)


@pytest.mark.parametrize(("area_m2", "basis"), [(50, "readings"), ("50.1", "area")])
def test_german_estimates_of_over_a_quarter_set_the_readings_aside(area_m2, basis):
    bill = billed(GERMAN, [FAILED | {"area_m2": area_m2}, 10, 20, 60])
    assert {statement.lines[1].basis for statement in bill.statements} == {basis}


def test_german_deductions_lower_the_balance_and_not_the_cost():
    reasons = ["not_by_consumption", "no_remote_reading", "no_information"]
    (statement,) = billed(GERMAN, [{"advance": 90_000}], deductions=reasons).statements
    assert [each.amount for each in statement.deductions] == [15_000, 3000, 3000]
    assert (statement.total, statement.balance) == (100_000, -11_000)


def test_the_base_part_can_go_by_volume():
    flats = [{"volume_m3": 100, "heating_units": 1}, {"volume_m3": 200, "heating_units": 1}]
    bill = billed(GERMAN, flats, heating={"cost": 1000, "base_by": "volume"})
    assert amounts(bill, "heating", "base") == [100, 200]


def test_a_tap_pays_70_per_cent_by_its_reading_and_30_by_the_number_of_taps():
    flats = [{"taps": [10, 30, {"initial": 90, "final": 70}]}, {"taps": [40]}]
    bill = billed(PLAIN, flats, hot_water={"cost": 1000})
    assert totals(bill) == ["645.00", "355.00"]
    assert bill.costs[0].uncertainty_percent == Decimal("20.6")


def test_without_water_meters_it_goes_by_persons():
    bill = billed(CZECH, [{"persons": 1}, {"persons": 3}], hot_water={"cost": 1000})
    assert amounts(bill, "hot_water", "consumption") == [175, 525]


SMALLEST = """rules: cz-269-2015
heating: {cost: 1000}
flats:
  - {id: a, area_m2: 50, heating_units: 1}
"""


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            SMALLEST + "  - {id: b, area_m2: 50}\n",
            "line 5, flats.1: flat 'b': other flats have 'heating_units'",
        ),
        (
            SMALLEST + "  - {id: a, area_m2: 5, heating_units: 1}\n",
            "line 5, flats.1.id: .*another flat",
        ),
        (SMALLEST.replace("1000", "1.000"), "line 2, heating.cost: .* over two decimals"),
        (SMALLEST.replace("1000", "10, base_share: 40"), "For 40 %, write 0.4"),
        (SMALLEST.replace("area_m2", "area"), "line 4.*Did you mean 'area_m2'"),
        (SMALLEST.replace("units: 1", "units: -1"), "line 4.*greater than or equal to 0"),
        (SMALLEST.replace("1}", "1, tenants: [{nam: x}]}"), "Did you mean 'name'"),
        (
            SMALLEST.replace("1}", "1, tenants: [{name: x, to: 2025-03-01}]}"),
            "period: tenants' dates need it",
        ),
        (SMALLEST.replace("1}", "1, tenants: [{name: x}, {name: y}]}"), "'x' and 'y' overlap"),
        (SMALLEST.replace("heating: {cost: 1000}\n", ""), "there is no cost"),
        (SMALLEST.replace("rules: cz-269-2015\n", ""), "rules: this key is required"),
        (SMALLEST + "version: 2\n", "Upgrade"),
        (SMALLEST.replace("units: 1", "units: 28,4"), "a comma stands before 4"),
        ("- 1\n", "line 1: expected"),
    ],
)
def test_a_slip_is_named_by_its_line(text, message):
    with pytest.raises(BoilerhouseError, match=message):
        allocate_facts(Facts.from_file(text.encode(), "f.yaml"))


def tenant_in(content):
    return allocate_facts(Facts.from_file(content, "f.yaml")).statements[0].tenant


@pytest.mark.parametrize(
    ("name", "encoding", "first_line"),
    [
        ("Dvořák", "utf-8-sig", ""),
        ("Dvořák", "utf-16", ""),
        ("Dvořák", "cp1250", "# encoding: cp1250\n"),
        ("Dvořák", "iso8859-2", "# -*- coding: latin2 -*-\n"),
        ("Müller", "cp1252", "# Aperçu à vérifier\n"),
        ("${HOME}", "utf-8", ""),
    ],
)
def test_names_survive_any_encoding(name, encoding, first_line):
    assert (
        tenant_in((first_line + SMALLEST.replace("1}", f"1, tenant: '{name}'}}")).encode(encoding))
        == name
    )


def test_an_ambiguous_code_page_is_never_guessed():
    with pytest.raises(BoilerhouseError, match=r"line 4: .*'# encoding: cp1250'"):
        tenant_in(SMALLEST.replace("1}", "1, tenant: Dvořák}").encode("cp1250"))
