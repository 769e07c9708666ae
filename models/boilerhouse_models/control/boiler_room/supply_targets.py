"""The supply temperatures that the controller aims at, for the diagnostics to judge by."""

from boilerhouse_models.control.boiler_room.state import BoilerRoomState
from boilerhouse_models.site.schema import Site


def supply_targets_c(site: Site, state: BoilerRoomState) -> dict[str, float]:
    """By zone, where it is heated now and has no setpoint actuator whose command would tell."""
    loops = {name: loop for group in state.groups.values() for name, loop in group.loops.items()}
    plan, targets_c = state.plan, {}
    for name, zone in site.zones.items():
        if zone.valve:
            if (loop := loops.get(f"{name}.supply")) and not loop.holding:
                targets_c[name] = float(round(loop.setpoint_c))
        elif plan and name in plan.zones and site.commands_heat_sources and not zone.sets_supply:
            steps = plan.zones[name].steps
            step = steps[min(plan.step_at(state.stepped_s or plan.made_s), len(steps) - 1)]
            if step.wish_c is not None:
                targets_c[name] = float(round(step.supply_c))
    return targets_c
