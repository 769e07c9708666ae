"""A made-up kind of heat source, which no controller knows, beside a boiler."""

from typing import ClassVar

import pytest
import yaml

from boilerhouse_models.basics.units import Quantity
from boilerhouse_models.control.gate.cycle import gate_points
from boilerhouse_models.control.gate.frost_detection import FrostState
from boilerhouse_models.control.gate.interlocks import Interlocks
from boilerhouse_models.control.gate.state import ActuatorState, Decision
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.heat_source import HeatSource
from boilerhouse_models.site.uses import boiler_room_actuators, boiler_room_points
from tests.support.boiler_room import Room


class RiverUnit(HeatSource):
    """Gives more from a warmer river, and takes more for a hotter supply."""

    kind: ClassVar = "river_unit"
    uses_electricity: ClassVar = True
    point_keys: ClassVar = {**HeatSource.point_keys, "river": (Quantity.TEMPERATURE,)}

    river: str
    hottest_c: float = 70

    limit_c = property(lambda self: self.hottest_c + 5)
    highest_setpoint_c = property(lambda self: self.hottest_c)
    seasonal_efficiency = property(lambda self: 3.0)
    source_point = property(lambda self: self.river)

    def capacity_kw(self, at):
        return super().capacity_kw(at) * min(max((at.source_c or 0) / 10, 0), 1)

    def efficiency_at(self, at):
        return 150 / max(at.supply_c - (at.source_c or 0), 20)


class RiverSite(Site):
    heat_source_sections: ClassVar = (*Site.heat_source_sections, "river_units")
    river_units: dict[str, RiverUnit]


def site_with(power_price=0.15, control="mpc", hottest_c=70):
    text = f"""
site: {{timezone: Europe/Prague, mode: auto}}
points:
  room: {{unit: degC}}
  outdoor: {{unit: degC}}
  river: {{unit: degC}}
  unit_water: {{unit: degC}}
  unit_fault: {{unit: bool}}
actuators:
  gas_on: {{kind: switch, topic: a}}
  unit_on: {{kind: switch, topic: b}}
  unit_setpoint: {{kind: number, topic: c, min: 20, max: 90}}
prices: {{gas: {{per_kwh: 0.1}}, power: {{per_kwh: {power_price}}}}}
zones:
  flats: {{temperature: room, outdoor: outdoor, design_heat_kw: 50, design_supply_c: 55,
           learn: false, control: {control}}}
boilers:
  gas: {{type: condensing, max_kw: 100, min_kw: 2, price: gas, enable: gas_on}}
river_units:
  unit: {{max_kw: 100, min_kw: 2, price: power, river: river, hottest_c: {hottest_c},
          enable: unit_on, setpoint: unit_setpoint, temperature: unit_water,
          lockout: unit_fault}}
"""
    return RiverSite.model_validate(yaml.safe_load(text))


def stepped(site, **changes):
    values = {"room": 20.5, "outdoor": 0, "river": 10, "unit_water": 35, "unit_fault": 0}
    return Room(site, **values | changes).step()


def running(room):
    return {name for name in ("gas", "unit") if room.asked[f"{name}_on"]}


@pytest.mark.parametrize("control", ["mpc", "curve"])
@pytest.mark.parametrize(("power_price", "cheaper"), [(0.15, "unit"), (0.9, "gas")])
def test_the_cheaper_source_is_planned_and_run(control, power_price, cheaper):
    room = stepped(site_with(power_price, control))
    assert (room.plan.fault, room.plan.zones["flats"].method) == (None, control)
    assert {name for name, plan in room.plan.boilers.items() if any(plan.output_kw)} == {cheaper}
    assert running(room) == {cheaper}
    assert (room.plan.electricity_kwh > 0) == (cheaper == "unit")
    assert (room.plan.fuel_kwh > 0) == (cheaper == "gas")


def test_it_is_sent_the_supply_that_the_zone_needs():
    room = stepped(site_with(control="curve"))
    assert room.asked["unit_setpoint"] == room.plan.zones["flats"].steps[0].supply_c
    assert room.requests["unit_setpoint"].source == "river_unit:unit"


def test_the_boiler_makes_up_what_a_cold_source_cannot_give():
    room = stepped(site_with(control="curve"), river=1)
    assert max(room.plan.boilers["unit"].output_kw) == pytest.approx(10)
    assert running(room) == {"gas", "unit"}


def test_it_is_planned_only_in_the_steps_whose_supply_it_can_reach():
    steps = stepped(site_with(control="curve")).plan.zones["flats"].steps
    hottest_c = steps[0].supply_c - 1
    room = stepped(site_with(control="curve", hottest_c=hottest_c))
    reachable = [step.supply_c <= hottest_c for step in steps]
    assert any(reachable)
    assert [kw > 0 for kw in room.plan.boilers["unit"].output_kw] == reachable
    assert running(room) == {"gas"}


def test_the_boiler_takes_over_when_it_fails():
    room = stepped(site_with(), unit_fault=1)
    assert (running(room), room.alarms) == ({"gas"}, ["river_unit.unit:lockout"])


def test_the_services_read_its_points_and_the_gate_holds_its_limit():
    site = site_with()
    assert {"river", "unit_water"} <= set(boiler_room_points(site))
    assert {"unit_on", "unit_setpoint"} <= set(boiler_room_actuators(site))
    assert "unit_water" in gate_points(site)
    decisions = {"gas_on": Decision(1), "unit_on": Decision(1), "unit_setpoint": Decision(60)}
    states = dict.fromkeys(decisions, ActuatorState())
    Interlocks(site, {"unit_water": 75}, decisions, states, 0, FrostState()).apply()
    assert (decisions["gas_on"].value, decisions["unit_on"].value) == (1, 0)
    assert decisions["unit_on"].reason == "The river unit has reached 75 °C"
