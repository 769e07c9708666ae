"""A building as EnergyPlus input. Heat from emitters and residents comes in through schedules."""

from collections import defaultdict
from dataclasses import astuple
from datetime import timedelta
from typing import Any

from tests.support.buildings.description import (
    FURNITURE_FACTOR,
    GROUND_C,
    HOUR_S,
    SIDES,
    STEP_S,
    STOREY_M,
    Building,
    Construction,
    Room,
)
from tests.support.buildings.weather import DAYS

Objects = dict[str, dict[str, dict[str, Any]]]
"""By type, then by name."""

_MONTHS = ("january", "february", "march", "april")


def epjson(building: Building, radiant_share: float) -> Objects:
    objects: Objects = defaultdict(dict, _settings(building))
    _add_construction(objects, building.construction)
    for room in building.rooms:
        _add_geometry(objects, building, room)
        _add_use(objects, building, room, radiant_share)
    return objects


def _settings(building: Building) -> Objects:
    start, period = building.climate.start, {"use_weather_file_daylight_saving_period": "No"}
    for edge, day in (("begin", start), ("end", start + timedelta(days=DAYS))):
        period |= {f"{edge}_month": day.month, f"{edge}_day_of_month": day.day}
        period[f"{edge}_year"] = day.year
    return {
        "Building": {
            "building": {
                "terrain": "Suburbs",
                "solar_distribution": "MinimalShadowing",
                # The days of run-in under the old curve do the rest of the settling.
                "maximum_number_of_warmup_days": 2,
            }
        },
        "GlobalGeometryRules": {
            "rules": {
                "starting_vertex_position": "UpperLeftCorner",
                "vertex_entry_direction": "Counterclockwise",
                "coordinate_system": "Relative",
            }
        },
        "Timestep": {"step": {"number_of_timesteps_per_hour": HOUR_S // STEP_S}},
        "ConvergenceLimits": {"limits": {"minimum_system_timestep": STEP_S // 60}},
        "RunPeriod": {"run": period},
        "Schedule:Constant": {"always": {"hourly_value": 1.0}},
        "ZoneCapacitanceMultiplier:ResearchSpecial": {
            "furniture": {"temperature_capacity_multiplier": FURNITURE_FACTOR}
        },
        "Site:GroundTemperature:BuildingSurface": {
            "ground": {f"{month}_ground_temperature": GROUND_C for month in _MONTHS}
        },
    }


def _add_construction(objects: Objects, made: Construction) -> None:
    fields = ("thickness", "conductivity", "density", "specific_heat")
    kinds = {kind: getattr(made, kind) for kind in ("wall", "roof", "floor", "partition")}
    for kind, layers in (kinds | {"ceiling": made.slab[::-1] + made.slab}).items():
        objects["Construction"][kind] = {}
        for number, layer in enumerate(layers, 1):
            name, figures = f"{kind} {number}", dict(zip(fields, astuple(layer), strict=True))
            objects["Material"][name] = figures | {"roughness": "MediumRough"}
            place = "outside_layer" if number == 1 else f"layer_{number}"
            objects["Construction"][kind][place] = name
    objects["Construction"]["window"] = {"outside_layer": "glazing"}
    objects["WindowMaterial:SimpleGlazingSystem"]["glazing"] = {
        "u_factor": made.window_w_m2_k,
        "solar_heat_gain_coefficient": made.solar_gain,
    }


def _add_geometry(objects: Objects, building: Building, room: Room) -> None:
    storey, side_m, glazing = building.rooms.index(room), room.floor_m2**0.5, dict(room.glazing)
    low_m, high_m = storey * STOREY_M, (storey + 1) * STOREY_M
    plan = ((0.0, 0.0), (side_m, 0.0), (side_m, side_m), (0.0, side_m))

    def add(name: str, kind: str, outside: str, corners: list, **more: str) -> None:
        exposed, axes = outside == "Outdoors", [f"vertex_{axis}_coordinate" for axis in "xyz"]
        objects["BuildingSurface:Detailed"][f"{room.name} {name}"] = {
            "surface_type": kind.title(),
            "construction_name": kind,
            "zone_name": room.name,
            "outside_boundary_condition": outside,
            "sun_exposure": "SunExposed" if exposed else "NoSun",
            "wind_exposure": "WindExposed" if exposed else "NoWind",
            "vertices": [dict(zip(axes, corner, strict=True)) for corner in corners],
        } | more

    objects["Zone"][room.name] = {"volume": room.floor_m2 * STOREY_M, "floor_area": room.floor_m2}
    top = [(x, y, high_m) for x, y in plan]
    if room == building.rooms[-1]:
        add("roof", "roof", "Outdoors", top)
    else:
        above = building.rooms[storey + 1].name
        add("ceiling", "ceiling", "Zone", top, outside_boundary_condition_object=above)
    if storey == 0:
        add("floor", "floor", "Ground", [(x, y, low_m) for x, y in plan[::-1]])
    for index, side in enumerate(SIDES):
        if side in glazing:
            left, right = plan[index], plan[(index + 1) % 4]
            corners = [(*left, high_m), (*left, low_m), (*right, low_m), (*right, high_m)]
            add(side, "wall", "Outdoors", corners)
            objects["Window"][f"{room.name} {side} window"] = {
                "construction_name": "window",
                "building_surface_name": f"{room.name} {side}",
                "starting_x_coordinate": side_m / 4,
                "starting_z_coordinate": 0.8,
                "length": side_m / 2,
                "height": 2 * glazing[side] * STOREY_M,
            }
    objects["InternalMass"][f"{room.name} partitions"] = {
        "construction_name": "partition",
        "zone_or_zonelist_name": room.name,
        "surface_area": building.inner_surfaces(room)[0][1],
    }


def _add_use(objects: Objects, building: Building, room: Room, radiant_share: float) -> None:
    here = {"zone_or_zonelist_or_space_or_spacelist_name": room.name}
    for source, radiant in (("emitter", radiant_share), ("residents", 0.35)):
        name = f"{room.name} {source}"
        objects["Schedule:Constant"][name] = {"hourly_value": 0.0}
        objects["OtherEquipment"][name] = here | {
            "schedule_name": name,
            "design_level": 1000,
            "fraction_radiant": radiant,
        }
    objects["ZoneInfiltration:DesignFlowRate"][f"{room.name} leaks"] = here | {
        "schedule_name": "always",
        "design_flow_rate_calculation_method": "AirChanges/Hour",
        "air_changes_per_hour": building.construction.air_changes_h,
        "constant_term_coefficient": 0.5,
        "temperature_term_coefficient": 0.012,
        "velocity_term_coefficient": 0.12,
    }
