from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st

from boilerhouse_models.accounting.billing.money import apportion
from tests.support.bills import CZECH, GERMAN, PLAIN, YEAR, billed

CENT = Fraction(1, 100)
COST = st.decimals(0, 10**7, places=2)
AREA = st.decimals(8, 400, places=2)
UNITS = st.just(0) | st.decimals(0, 50, places=3) | st.decimals(0, 10**5, places=3)
STATUS = st.sampled_from(["read"] * 8 + ["failed", "refused", "impossible", "disconnected"])


@st.composite
def flats(draw):
    days = sorted(draw(st.sets(st.integers(-30, 364), max_size=6)))
    edges = [str(date(2025, 1, 1) + timedelta(day)) for day in days]
    tenants = [
        {"name": f"T{first}", "from": first, "to": last, "persons": draw(st.integers(0, 5))}
        for first, last in zip(edges[::2], edges[1::2], strict=False)
    ]
    return {
        "area_m2": draw(AREA),
        "position_factor": draw(st.decimals("0.5", "1.2", places=2)),
        "heating_units": draw(UNITS),
        "hot_water_m3": draw(UNITS),
        "heating_reading": draw(STATUS),
        "hot_water_reading": draw(STATUS),
        "tenants": tenants,
    }


BUILDINGS = st.lists(flats(), min_size=1, max_size=9)
RULES = st.sampled_from([CZECH, GERMAN, PLAIN])


def whole_bill(rules, building, costs):
    shared, heating, water = costs
    keys = {"shared": {"cost": shared, "hot_water_share": "0.317"}, "heating": {"cost": heating}}
    return billed(rules, building, period=YEAR, water={"cost": water}, **keys)


@settings(max_examples=200)
@given(RULES, BUILDINGS, st.tuples(COST, COST, COST))
def test_statements_add_up_to_the_cost_and_every_line_can_be_recomputed(rules, building, costs):
    bill = whole_bill(rules, building, costs)
    assert sum(s.total for s in bill.statements) == sum(f.total for f in bill.flats) == sum(costs)
    for statement in bill.statements:
        assert statement.total == sum(line.amount for line in statement.lines)
        for line in statement.lines:
            exact = {k: Fraction(v) for k, v in vars(line).items() if isinstance(v, Decimal)}
            of_flat = (
                exact["pool"] * exact["factor"] * exact["own"] / exact["whole"] - exact["less"]
            )
            own = exact["flat_amount"] * exact.get("key_own", 1) / exact.get("key_whole", 1)
            assert abs(of_flat - exact["flat_amount"]) < CENT > abs(own - exact["amount"])
            assert line.amount >= 0
            assert line.amount.as_tuple().exponent == -2


@given(RULES, BUILDINGS, st.tuples(COST, COST, COST), st.randoms(use_true_random=False))
def test_the_order_of_flats_and_tenants_changes_nothing(rules, building, costs, rng):
    building = [flat | {"id": str(number)} for number, flat in enumerate(building * 2)]
    mixed = [f | {"tenants": f["tenants"][::-1]} for f in rng.sample(building, len(building))]
    one, other = (
        {s.id: s for s in whole_bill(rules, b, costs).statements} for b in (building, mixed)
    )
    assert one == other


@settings(max_examples=400)
@given(
    st.lists(
        st.tuples(AREA, UNITS, st.sampled_from(["read"] * 5 + ["refused", "impossible"])),
        min_size=1,
        max_size=12,
    ),
    st.decimals(100, 10**7, places=2),
    st.sampled_from(
        [(2023, "0.3", "0.8"), (2023, "0.5", "0.8"), (2025, "0.4", "0.7"), (2025, "0.6", "0.7")]
    ),
)
def test_the_czech_limits_hold_to_the_cent_and_more_heat_never_costs_less(given_flats, cost, terms):
    year, base_share, lowest = terms
    building = [{"area_m2": a, "heating_units": u, "heating_reading": s} for a, u, s in given_flats]
    period = {"from": f"{year}-01-01", "to": f"{year}-12-31"}
    bill = billed(CZECH, building, period=period, heating={"cost": cost, "base_share": base_share})
    rows = [
        (Fraction(a), Fraction(u), s, Fraction(f.total))
        for (a, u, s), f in zip(given_flats, bill.flats, strict=True)
    ]
    others = [row for row in rows if row[2] != "refused"]
    metered = [row for row in rows if row[2] == "read"]
    for area, units, _, paid in metered:
        average = sum(row[3] for row in others) / sum(row[0] for row in others)
        assert Fraction(lowest) * average <= paid / area <= 2 * average
        for other_area, other_units, _, other_paid in metered:
            if units / area > other_units / other_area:
                assert (paid + 2 * CENT) / area >= (other_paid - 2 * CENT) / other_area


@given(st.lists(st.integers(1, 1000), min_size=2, max_size=10))
def test_with_one_limit_breached_it_is_what_the_decrees_rounds_give(units):
    count, pinned = len(units), set()
    least, most = (
        Fraction(100_000, count) * share for share in (Fraction(3, 10), Fraction(16, 10))
    )
    while True:
        price = (60_000 - least * len(pinned)) / sum(
            u for n, u in enumerate(units) if n not in pinned
        )
        if not (offenders := {n for n, u in enumerate(units) if u * price < least} - pinned):
            break
        pinned |= offenders
    rounds = [least if n in pinned else u * price for n, u in enumerate(units)]
    found = [Fraction(s.lines[1].amount) for s in billed(CZECH, units).statements]
    if max(rounds) < most - 1:
        assert max(abs(a - b) for a, b in zip(rounds, found, strict=True)) < count * CENT


@given(st.integers(0, 10**12), st.lists(UNITS.map(Decimal), min_size=1).filter(any))
def test_apportioned_cents_add_up_and_are_each_within_one(cents, weights):
    shares = apportion(cents, dict(enumerate(weights)))
    assert sum(shares.values()) == cents
    for index, weight in enumerate(weights):
        assert abs(shares[index] - cents * Fraction(weight) / Fraction(sum(weights))) < 1
