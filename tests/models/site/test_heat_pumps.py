import random

import pytest

from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.site.sections.heat_source import OperatingPoint
from boilerhouse_models.site.validation.heat_pumps import heat_pump_warnings
from tests.support.heat_pumps import hybrid_site


def rows(*table):
    return [dict(zip(("source_c", "supply_c", "cop"), row, strict=True)) for row in table]


def unit_with(**keys):
    return hybrid_site(keys).heat_pumps["air"]


def cop(unit, source_c, supply_c):
    return unit.efficiency_at(OperatingPoint(supply_c, supply_c - 5, source_c))


TABLES = [
    [(7, 35, 4.5)],
    [(-7, 35, 2.9), (7, 55, 2.9)],
    [(-7, 35, 3.1), (2, 35, 3.8), (7, 35, 4.4), (-7, 55, 2.1), (7, 55, 2.9)],
    [(-7, 35, 2.9), (-7, 55, 1.15), (2, 45, 3.41), (7, 35, 5.06), (7, 55, 3.31)],
]


@pytest.mark.parametrize("table", TABLES)
def test_the_cop_meets_each_row_and_falls_with_the_lift(table):
    unit, rng = unit_with(cop=rows(*table)), random.Random(1)
    assert [cop(unit, *row[:2]) for row in table] == pytest.approx([row[2] for row in table])
    for _ in range(200):
        source_c, supply_c = rng.uniform(-25, 30), rng.uniform(25, 53)
        here = cop(unit, source_c, supply_c)
        assert 1 <= here < 8
        assert (
            max(cop(unit, source_c - 5, supply_c), cop(unit, source_c, supply_c + 5)) < 1.03 * here
        )


def test_the_capacity_falls_in_the_cold_and_ends_at_the_limits():
    unit = unit_with(min_source_c=-15)
    points = [(7, 45), (-8, 45), (-16, 45), (7, 59)]
    assert [unit.capacity_kw(OperatingPoint(b, 30, a)) for a, b in points] == [60, 48, 0, 0]


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"cop": rows((-7, 55, 6))}, "Carnot"),
        ({"cop": rows((35, 30, 4))}, "swapped"),
        ({"cop": rows((7, 35, 0))}, "cop"),
        ({"cop": rows((7, 35, 4), (7, 35, 4.2))}, "two rows"),
        ({"cop": rows((7, 35, 3), (7, 55, 4))}, "must fall"),
        ({"cop": []}, "cop"),
        ({"min_kw": 61}, "must not be above"),
        ({"min_source_c": 20}, "sign"),
        ({"max_supply_c": 30}, "below every row"),
        ({"limited": "signal"}, "go together"),
        ({"limited": "signal", "limited_kw": 4200}, "in kW"),
        ({"price": "powr"}, "no price"),
        ({"source": "water"}, "its supply"),
    ],
)
def test_what_makes_no_sense_is_refused_with_its_place(keys, said):
    with pytest.raises(BoilerhouseError, match=rf"heat_pumps\.air.*{said}"):
        unit_with(**keys)


@pytest.mark.parametrize(
    ("keys", "doubted"),
    [({"cop": rows((7, 35, 1.1))}, ["cop"]), ({"max_kw": 60000}, ["max_kw"])]
    + [({"cop": rows(*table)}, []) for table in TABLES],
)
def test_what_is_possible_but_unlikely_is_a_warning(keys, doubted):
    assert [place[-1] for place, _ in heat_pump_warnings(hybrid_site(keys))] == doubted
