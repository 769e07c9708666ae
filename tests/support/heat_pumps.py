"""A heat pump beside a boiler, with the fewest keys."""

import yaml

from boilerhouse_models.site.parser import parse_site
from tests.support.boiler_room import Room

SITE = """
site: {timezone: Europe/Vienna, mode: auto}
points:
  room: {unit: degC}
  outdoor: {unit: degC}
  water: {unit: degC}
  tank: {unit: degC}
  signal: {unit: bool}
  fault: {unit: bool}
  made: {unit: kWh}
  taken: {unit: kWh}
actuators:
  gas_on: {kind: switch, topic: a}
  gas_c: {kind: number, topic: b, min: 20, max: 85}
  air_on: {kind: switch, topic: c}
  air_c: {kind: number, topic: d, min: 20, max: 60}
  cap: {kind: number, topic: e, min: 0, max: 30}
  sg_1: {kind: switch, topic: f, safe: false}
  sg_2: {kind: switch, topic: g, safe: false}
  charge: {kind: switch, topic: h}
  mixed_c: {kind: number, topic: i, min: 20, max: 70}
prices: {gas: {per_kwh: 0.1}, power: {per_kwh: 0.2}}
zones:
  flats: {temperature: room, outdoor: outdoor, design_heat_kw: 50, design_supply_c: 55,
          control: curve}
boilers:
  gas: {type: condensing, max_kw: 80, min_kw: 5, price: gas, enable: gas_on, setpoint: gas_c,
        lockout: fault}
heat_pumps:
  air: {source: outdoor, max_kw: 60, min_kw: 12, max_supply_c: 58, price: power,
        enable: air_on, setpoint: air_c, temperature: water,
        cop: [{source_c: -7, supply_c: 35, cop: 2.9}, {source_c: 7, supply_c: 55, cop: 2.9}]}
"""
SG_READY = {"enable": None, "setpoint": None, "sg_ready_1": "sg_1", "sg_ready_2": "sg_2"}


def hybrid_site(air=(), zone=(), power=(), **sections):
    site = yaml.safe_load(SITE) | sections
    site["heat_pumps"]["air"] |= dict(air)
    site["zones"]["flats"] |= dict(zone)
    site["prices"]["power"] |= dict(power)
    return parse_site(yaml.safe_dump(site).encode(), {})[0]


def hybrid_room(site, **changes):
    values = {"room": 21, "outdoor": 3, "water": 42, "signal": 0, "fault": 0}
    return Room(site, **values | changes).step()


def running(room):
    return {name for name in ("gas", "air") if room.asked.get(f"{name}_on")}
