"""The office's site as it would be written if its boilers and valves took setpoints.

That needs no loops, so it can be simulated in steps of minutes, and a season is within reach.
"""

from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.points_and_actuators import Number
from boilerhouse_models.site.uses import actuator_uses, point_uses


def under_own_control(site: Site) -> Site:
    """A site without loops is returned as it is."""
    if not any(zone.valve for zone in site.zones.values()):
        return site
    highest_c = {name: zone.design_supply_c for name, zone in site.zones.items() if zone.valve}
    highest_c |= {name: boiler.max_c for name, boiler in site.boilers.items()}
    setpoints = {
        f"{name}_setpoint": Number(
            kind="number", topic=f"office/{name}/set/setpoint", min=20, max=max_c
        )
        for name, max_c in highest_c.items()
    }
    zones = {
        name: zone.model_copy(update={"valve": None, "supply_setpoint": f"{name}_setpoint"})
        if zone.valve
        else zone
        for name, zone in site.zones.items()
    }
    unused = dict.fromkeys(("firing", "second_stage", "return_valve"))
    boilers = {
        name: boiler.model_copy(update=unused | {"setpoint": f"{name}_setpoint"})
        for name, boiler in site.boilers.items()
    }
    site = site.model_copy(update={"zones": zones, "boilers": boilers})
    known = site.actuators | setpoints
    actuators = {
        name: known[name].model_copy(update={"feedback": None})
        for _, name, _ in actuator_uses(site)
    }
    site = site.model_copy(update={"actuators": actuators})
    return site.model_copy(
        update={"points": {name: site.points[name] for _, name, _ in point_uses(site)}}
    )
