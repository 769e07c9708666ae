"""A small two-storey block of masonry flats, as EnergyPlus objects. It is one thermal zone."""

from typing import Any

Objects = dict[str, dict[str, dict[str, Any]]]
"""epJSON: by type, then by name."""

ZONE = "flats"
_WIDTH_M, _DEPTH_M, _HEIGHT_M = 16.0, 10.0, 6.0
_FLOOR_M2 = 2 * _WIDTH_M * _DEPTH_M
_GLAZED_SHARE = 0.18
# Thickness in m, conductivity in W/(m·K), density in kg/m³ and specific heat in J/(kg·K).
_MATERIALS = {
    "brick": (0.38, 0.75, 1700, 880),
    "thin brick": (0.07, 0.75, 1700, 880),
    "plaster": (0.02, 0.7, 1400, 900),
    "concrete": (0.15, 1.5, 2200, 900),
    "thin concrete": (0.09, 1.5, 2200, 900),
    "wool": (0.05, 0.04, 60, 900),
    "thick wool": (0.12, 0.04, 60, 900),
}
# From the outside in. What has rooms on both sides counts as two halves.
_LAYERS = {
    "wall": ("plaster", "wool", "brick", "plaster"),
    "roof": ("thick wool", "concrete", "plaster"),
    "floor": ("concrete", "wool", "thin concrete"),
    "partition": ("thin brick", "plaster"),
    "slab": ("thin concrete",),
    "window": ("glazing",),
}
INNER_M2 = {"partition": 400.0, "slab": _FLOOR_M2}
_CORNERS_M = ((0.0, 0.0), (_WIDTH_M, 0.0), (_WIDTH_M, _DEPTH_M), (0.0, _DEPTH_M))
WALLS = ("south", "east", "north", "west")


def building() -> Objects:
    return _fabric() | _geometry() | _use()


def _fabric() -> Objects:
    fields = ("thickness", "conductivity", "density", "specific_heat")
    places = ("outside_layer", "layer_2", "layer_3", "layer_4")
    return {
        "Material": {
            name: dict(zip(fields, figures, strict=True), roughness="MediumRough")
            for name, figures in _MATERIALS.items()
        },
        "WindowMaterial:SimpleGlazingSystem": {
            "glazing": {"u_factor": 1.8, "solar_heat_gain_coefficient": 0.5}
        },
        "Construction": {
            name: dict(zip(places, layers, strict=False)) for name, layers in _LAYERS.items()
        },
        "InternalMass": {
            name: {"construction_name": name, "zone_or_zonelist_name": ZONE, "surface_area": m2}
            for name, m2 in INNER_M2.items()
        },
        # Furniture, which follows the air closely.
        "ZoneCapacitanceMultiplier:ResearchSpecial": {
            "furniture": {"temperature_capacity_multiplier": 5.0}
        },
        "Site:GroundTemperature:BuildingSurface": {"ground": {}},
    }


def _geometry() -> Objects:
    surfaces = {
        "roof": _surface("roof", "Outdoors", [(x, y, _HEIGHT_M) for x, y in _CORNERS_M]),
        "floor": _surface("floor", "Ground", [(x, y, 0.0) for x, y in _CORNERS_M[::-1]]),
    }
    windows = {}
    for index, name in enumerate(WALLS):
        left, right = _CORNERS_M[index], _CORNERS_M[(index + 1) % 4]
        corners = [(*left, _HEIGHT_M), (*left, 0.0), (*right, 0.0), (*right, _HEIGHT_M)]
        surfaces[name] = _surface("wall", "Outdoors", corners)
        length_m = abs(right[0] - left[0]) + abs(right[1] - left[1])
        windows[f"{name} window"] = {
            "construction_name": "window",
            "building_surface_name": name,
            "starting_x_coordinate": length_m / 4,
            "starting_z_coordinate": 2.0,
            "length": length_m / 2,
            "height": 2 * _GLAZED_SHARE * _HEIGHT_M,
        }
    return {
        "Building": {"block": {"terrain": "Suburbs", "solar_distribution": "FullExterior"}},
        "GlobalGeometryRules": {
            "rules": {
                "starting_vertex_position": "UpperLeftCorner",
                "vertex_entry_direction": "Counterclockwise",
                "coordinate_system": "Relative",
            }
        },
        "Zone": {ZONE: {}},
        "BuildingSurface:Detailed": surfaces,
        "Window": windows,
    }


def _surface(kind: str, outside: str, corners_m: list[tuple[float, ...]]) -> dict[str, Any]:
    exposed = outside == "Outdoors"
    axes = [f"vertex_{axis}_coordinate" for axis in "xyz"]
    return {
        "surface_type": kind.title(),
        "construction_name": kind,
        "zone_name": ZONE,
        "outside_boundary_condition": outside,
        "sun_exposure": "SunExposed" if exposed else "NoSun",
        "wind_exposure": "WindExposed" if exposed else "NoWind",
        "vertices": [dict(zip(axes, corner, strict=True)) for corner in corners_m],
    }


def _use() -> Objects:
    """The schedules `presence` and `appliances` are set as the simulation runs."""
    here = {"zone_or_zonelist_or_space_or_spacelist_name": ZONE}
    people = {
        "number_of_people_schedule_name": "presence",
        "number_of_people": 10,
        "activity_level_schedule_name": "activity",
    }
    appliances = {"schedule_name": "appliances", "design_level": 1600, "fraction_radiant": 0.3}
    # About half an air change an hour, and more in frost and wind.
    leaks = {
        "schedule_name": "always",
        "design_flow_rate_calculation_method": "AirChanges/Hour",
        "air_changes_per_hour": 0.5,
        "constant_term_coefficient": 0.5,
        "temperature_term_coefficient": 0.012,
        "velocity_term_coefficient": 0.12,
    }
    return {
        "People": {"people": here | people},
        "ElectricEquipment": {"appliances": here | appliances},
        "ZoneInfiltration:DesignFlowRate": {"leaks": here | leaks},
    }
