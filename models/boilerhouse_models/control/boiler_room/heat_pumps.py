"""Runs one heat pump: by enable and setpoint, or by its two SG Ready contacts."""

from dataclasses import replace
from statistics import fmean

from boilerhouse_models.basics.times import DAY_S, HOUR_S, elapsed_s
from boilerhouse_models.control.boiler_room.cycle import Cycle, Duty
from boilerhouse_models.control.boiler_room.machines import switched
from boilerhouse_models.control.boiler_room.state import MachineState
from boilerhouse_models.control.gate.grid_limits import grid_limit_kw
from boilerhouse_models.site.sections.heat_pump import HeatPump
from boilerhouse_models.site.sections.points_and_actuators import Number

# SG Ready allows a block of two hours, three times a day.
_LONGEST_BLOCK_S, _MOST_BLOCKS, _RELEASE_S = 2 * HOUR_S, 3, HOUR_S
_SHORTEST_STATE_S = 600.0
_CHEAP, _DEAR, _AHEAD_STEPS = 0.9, 1.1, 48


def cap_power(cycle: Cycle, name: str, duty: Duty | None, reason: str) -> None:
    site = cycle.snapshot.site
    unit = site.heat_pumps[name]
    cycle.miss("heat_pump", name, unit.blocked, unit.limited, unit.power_limit)
    if isinstance(cap := site.actuators.get(unit.power_cap or ""), Number):
        most_kw = min(
            grid_limit_kw(unit, cycle.snapshot.values, cycle.now_s, site.timezone), cap.max
        )
        if duty and duty.most_bought_kw is not None:
            most_kw = min(most_kw, duty.most_bought_kw)
        cycle.ask(unit.power_cap, round(most_kw, 2), f"heat_pump:{name}", reason)


def run_by_sg_ready(
    cycle: Cycle, name: str, state: MachineState, duty: Duty | None, reason: str, barred: bool
) -> MachineState:
    """Its own controller decides when it runs. The contacts block it, or raise its temperatures."""
    site, now_s = cycle.snapshot.site, cycle.now_s
    unit, on = site.heat_pumps[name], duty is not None
    cycle.miss("heat_pump", name, unit.temperature, unit.return_point, unit.source)
    source_c = cycle.snapshot.values.get(unit.source)
    prices = cycle.heat_prices.get(name, ())[:_AHEAD_STEPS] or (0.0,)
    mean, blocked = fmean(prices), state.blocked_since_s is not None
    dear = prices[0] - mean > (_DEAR - 1) * abs(mean)
    cheap = mean - prices[0] > (1 - _CHEAP) * abs(mean)
    ends_s = tuple(end_s for end_s in state.block_ends_s if elapsed_s(end_s, now_s) < DAY_S)
    unwanted = not on and (bool(cycle.calls_c) or dear)
    if blocked:
        lasted_s = elapsed_s(state.blocked_since_s, now_s)
        block = lasted_s < (_LONGEST_BLOCK_S if unwanted else _SHORTEST_STATE_S * (not on))
    else:
        rested = elapsed_s(max(ends_s, default=None), now_s) >= _RELEASE_S
        block = unwanted and rested and len(ends_s) < _MOST_BLOCKS
    block = block or (name in cycle.obstacles and not unit.is_too_cold(source_c))
    raised = on and not block and cheap
    forced = raised and unit.sg_ready_force and prices[0] < 0
    if raised and unit.sg_ready_2:
        reason = f"{reason}. SG Ready raises its temperatures while its heat is cheap"
    elif not (on or block):
        reason = f"{reason}. SG Ready leaves it to its own controller"
    _set_contacts(cycle, name, unit, (block or forced, raised), forced, reason)
    cycle.reasons[name] = reason
    return replace(
        switched(state, on, now_s),
        burning=on,
        blocked_since_s=(state.blocked_since_s or now_s) if block else None,
        block_ends_s=(*ends_s, now_s) if blocked and not block else ends_s,
    )


def _set_contacts(
    cycle: Cycle, name: str, unit: HeatPump, wanted: tuple[bool, bool], both: bool, reason: str
) -> None:
    """One contact closes only once the other has opened, so that 1:1 never appears in passing."""
    contacts = unit.sg_ready_1, unit.sg_ready_2
    for contact, other, closed in zip(contacts, reversed(contacts), wanted, strict=True):
        waits = not both and cycle.snapshot.commands.get(other or "")
        stays = cycle.snapshot.commands.get(contact or "")
        cycle.ask(contact, closed and bool(stays or not waits), f"heat_pump:{name}", reason)
