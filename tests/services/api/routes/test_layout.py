"""The layout that the operator page draws."""

import pytest

from boilerhouse.api.routes.layout import layout_of
from boilerhouse_models.site.uses import actuator_uses
from tests.support.layouts import PLANTS
from tests.support.sites import HEAD, site_of

NOW = "2026-01-13T10:00:00+01:00"


def outline(circuit):
    return [
        circuit.kind,
        *([p.id or p.kind for p in s] for s in (circuit.sources, circuit.consumers)),
    ]


@pytest.mark.parametrize("plant", PLANTS)
def test_every_controlled_actuator_is_drawn_once_and_no_address_is_given(plant):
    site = PLANTS[plant]
    layout = layout_of(site, NOW)
    parts = [part for each in layout.circuits for part in (*each.sources, *each.consumers)]
    drawn = [link.id for part in parts for link in part.actuators]
    assert sorted(drawn) == sorted(name for _, name, _ in actuator_uses(site))
    assert {link.id for part in parts for link in part.points} <= layout.points.keys()
    private = [each.topic for each in (*site.points.values(), *site.actuators.values())]
    private += [tenant.name for flat in site.flats.values() for tenant in flat.tenants]
    text = layout.model_dump_json()
    assert [word for word in [*private, "://"] if word and word in text] == []


@pytest.mark.parametrize(
    ("plant", "circuits"),
    [
        (
            "solar",
            [["heating", [], ["tank"]], ["solar", ["collector"], ["solar_tank", "solar_store"]]],
        ),
        (
            "district-heat-substation",
            [["heating", ["network"], ["building"]], ["exchanger", ["primary"], ["secondary"]]],
        ),
    ],
)
def test_equipment_is_arranged_in_circuits(plant, circuits):
    assert [outline(each) for each in layout_of(PLANTS[plant], NOW).circuits] == circuits


def test_a_site_of_sensors_alone_has_no_circuit():
    layout = layout_of(site_of(HEAD, "points: {cellar: {unit: degF}}"), NOW)
    assert (layout.circuits, layout.points["cellar"].unit) == ([], "degC")
