"""The loops that a site file implies: wherever a sensor and a positioner belong together."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from boilerhouse_models.control.building.emitter import return_at_supply_c
from boilerhouse_models.control.loop_model import FittedLoop, LoopModel
from boilerhouse_models.site.loops import ICE_LOOP as ICE_LOOP
from boilerhouse_models.site.loops import loop_pairings
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.points_and_actuators import Number
from boilerhouse_models.site.sections.zones import Zone

HEATING, ICE = "heating", "ice"
# The name of the header's temperature among a model's signals. No id has brackets.
HEADER = "(header)"
_USUAL_AUTHORITY_K = 30.0


@dataclass(frozen=True)
class Loop:
    """`others` are the signals besides its own actuator that may bear on it."""

    group: str
    point: str
    actuator: str
    generic: LoopModel
    others: tuple[str, ...] = ()
    # The switches that must be on for it to respond.
    needs: tuple[str, ...] = ()
    lowest_c: float = -math.inf
    highest_c: float = math.inf
    zone: Zone | None = None
    # Where its actuator goes while its sensor is lost.
    blind_percent: float = 25.0


@dataclass(frozen=True)
class Target:
    """`ceiling` caps the actuator, in per cent. `next_c` is the setpoint from `next_s` on."""

    setpoint_c: float
    ceiling: float = 100.0
    next_c: float | None = None
    next_s: float = math.inf


def loops_of(site: Site) -> dict[str, Loop]:
    """The generic models err towards a high gain, which makes for slow and stable control."""
    loops, pairings = {}, loop_pairings(site)
    valves = tuple(zone.valve for zone in site.zones.values() if zone.valve)
    for name, boiler in site.boilers.items():
        firing = None if boiler.setpoint else boiler.firing
        needs = _named(boiler.enable, boiler.pump)
        if pair := pairings.get(f"{name}.temperature"):
            generic = LoopModel(400, 30, 20, {pair.actuator: 0.5})
            others = (*_named(boiler.return_valve), *valves)
            loops[f"{name}.temperature"] = Loop(
                HEATING,
                *pair,
                generic,
                others,
                needs,
                highest_c=boiler.max_c,
                blind_percent=0.0,
            )
        if pair := pairings.get(f"{name}.return"):
            generic = LoopModel(60, 20, 20, {pair.actuator: -0.45})
            others = (*_named(firing), *valves)
            loops[f"{name}.return"] = Loop(
                HEATING,
                *pair,
                generic,
                others,
                needs,
                boiler.lowest_return_c or -math.inf,
            )
    for name, zone in site.zones.items():
        if pair := pairings.get(f"{name}.supply"):
            loops[f"{name}.supply"] = Loop(
                HEATING,
                *pair,
                LoopModel(60, 20, 20, {pair.actuator: 0.5}),
                (HEADER,) if site.boiler_room.header else (),
                _named(zone.pump),
                highest_c=zone.max_supply_c or math.inf,
                zone=zone,
            )
    store = site.cooling.ice_store if site.cooling else None
    if store and (pair := pairings.get(ICE_LOOP)):
        generic = LoopModel(120, 30, 20, {pair.actuator: -0.08})
        loops[ICE_LOOP] = Loop(ICE, *pair, generic, needs=(store.mode,))
    return loops


def loop_models_in_use(site: Site, stored: Mapping[str, FittedLoop]) -> dict[str, FittedLoop]:
    loops = loops_of(site)
    return {
        n: fit for n, fit in stored.items() if n in loops and loops[n].actuator in fit.model.gains
    }


def gain_scales(
    loop: Loop, supply_c: float, header_c: float | None, opening: float
) -> Mapping[str, float]:
    """A mixing valve does more under a hot header, and the header more through an open valve."""
    if loop.zone is None or header_c is None:
        return {}
    authority_k = max(header_c - return_at_supply_c(loop.zone, supply_c), 10.0)
    return {loop.actuator: authority_k / _USUAL_AUTHORITY_K, HEADER: opening / 50}


def span_of(site: Site, actuator: str) -> Number:
    number = site.actuators[actuator]
    assert isinstance(number, Number)
    return number


def to_percent(number: Number, value: float) -> float:
    return 100 * (value - number.min) / (number.max - number.min)


def from_percent(number: Number, percent: float) -> float:
    return number.min + percent / 100 * (number.max - number.min)


def _named(*names: str | None) -> tuple[str, ...]:
    return tuple(filter(None, names))
