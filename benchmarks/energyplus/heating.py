"""Radiators, a pump and a condensing boiler, as EnergyPlus objects."""

from typing import Any

from benchmarks.energyplus.building import INNER_M2, WALLS, ZONE, Objects

BOILER_KW = 30.0
# A little over the design load of about 15 kW, at 70 °C supply.
_RADIATORS_W, _RATED_MEAN_C = 17_000.0, 62.5
_FLOW_M3_S = 0.00027
_WATER_M3 = 0.25
_RADIATOR = "ZoneHVAC:Baseboard:RadiantConvective:Water"
_PUMP, _BOILER = "Pump:ConstantSpeed", "Boiler:HotWater"
# On the gross calorific value, by return temperature. Below the dew point the flue gas condenses.
EFFICIENCIES = {10: 0.98, 20: 0.975, 30: 0.96, 40: 0.93, 50: 0.89, 55: 0.875, 80: 0.86}


def heating() -> Objects:
    return _radiators() | _boiler() | _loop()


def _radiators() -> Objects:
    shares = dict.fromkeys(WALLS, 0.075) | dict.fromkeys(INNER_M2, 0.25)
    shares |= {"floor": 0.1, "roof": 0.1}
    return {
        f"{_RADIATOR}:Design": {
            "panels": {
                "heating_design_capacity_method": "HeatingDesignCapacity",
                "fraction_radiant": 0.3,
                "fraction_of_radiant_energy_incident_on_people": 0.0,
            }
        },
        _RADIATOR: {
            "radiators": {
                "design_object": "panels",
                "inlet_node_name": "radiators in",
                "outlet_node_name": "radiators out",
                "rated_average_water_temperature": _RATED_MEAN_C,
                "rated_water_mass_flow_rate": 1000 * _FLOW_M3_S,
                "heating_design_capacity": _RADIATORS_W,
                "maximum_water_flow_rate": _FLOW_M3_S,
                "surface_fractions": [
                    {"surface_name": name, "fraction_of_radiant_energy_to_surface": share}
                    for name, share in shares.items()
                ],
            }
        },
        "ZoneHVAC:EquipmentList": {
            "emitters": {
                "equipment": [
                    {
                        "zone_equipment_object_type": _RADIATOR,
                        "zone_equipment_name": "radiators",
                        "zone_equipment_cooling_sequence": 1,
                        "zone_equipment_heating_or_no_load_sequence": 1,
                    }
                ]
            }
        },
        "ZoneHVAC:EquipmentConnections": {
            "connections": {
                "zone_name": ZONE,
                "zone_conditioning_equipment_list_name": "emitters",
                "zone_air_node_name": "air",
            }
        },
        "ZoneControl:Thermostat": {
            "valves": {
                "zone_or_zonelist_name": ZONE,
                "control_type_schedule_name": "always",
                "control_1_object_type": "ThermostatSetpoint:SingleHeating",
                "control_1_name": "valves",
            }
        },
        "ThermostatSetpoint:SingleHeating": {
            "valves": {"setpoint_temperature_schedule_name": "valves"}
        },
    }


def _boiler() -> Objects:
    return {
        _BOILER: {
            "boiler": {
                "fuel_type": "NaturalGas",
                "nominal_capacity": 1000 * BOILER_KW,
                "nominal_thermal_efficiency": 1.0,
                "efficiency_curve_temperature_evaluation_variable": "EnteringBoiler",
                "normalized_boiler_efficiency_curve_name": "efficiency",
                "design_water_flow_rate": _FLOW_M3_S,
                "boiler_water_inlet_node_name": "pump out",
                "boiler_water_outlet_node_name": "boiler out",
            }
        },
        "Table:IndependentVariable": {
            "part load": {"values": [{"value": 0}, {"value": 1}]},
            "return": {"values": [{"value": return_c} for return_c in EFFICIENCIES]},
        },
        "Table:IndependentVariableList": {
            "axes": {
                "independent_variables": [
                    {"independent_variable_name": name} for name in ("part load", "return")
                ]
            }
        },
        "Table:Lookup": {
            "efficiency": {
                "independent_variable_list_name": "axes",
                "values": [{"output_value": value} for value in 2 * [*EFFICIENCIES.values()]],
            }
        },
        "PlantEquipmentList": {
            "boilers": {
                "equipment": [{"equipment_object_type": _BOILER, "equipment_name": "boiler"}]
            }
        },
        "PlantEquipmentOperation:HeatingLoad": {
            "firing": {
                "load_range_1_lower_limit": 0,
                "load_range_1_upper_limit": 1e9,
                "range_1_equipment_list_name": "boilers",
            }
        },
        "PlantEquipmentOperationSchemes": {
            "schemes": {
                "control_scheme_1_object_type": "PlantEquipmentOperation:HeatingLoad",
                "control_scheme_1_name": "firing",
                "control_scheme_1_schedule_name": "always",
            }
        },
    }


def _loop() -> Objects:
    source = [(_PUMP, "pump", "pump in", "pump out"), (_BOILER, "boiler", "pump out", "boiler out")]
    sink = [(_RADIATOR, "radiators", "radiators in", "radiators out")]
    return {
        _PUMP: {
            "pump": {
                "inlet_node_name": "pump in",
                "outlet_node_name": "pump out",
                "design_flow_rate": _FLOW_M3_S,
                "design_pump_head": 20_000,
                "design_power_consumption": 20,
                "pump_control_type": "Intermittent",
            }
        },
        "Branch": {"source": _branch(source), "sink": _branch(sink)},
        "BranchList": {name: {"branches": [{"branch_name": name}]} for name in ("source", "sink")},
        "PlantLoop": {
            "water": {
                "plant_equipment_operation_scheme_name": "schemes",
                "loop_temperature_setpoint_node_name": "boiler out",
                "maximum_loop_temperature": 95,
                "minimum_loop_temperature": 5,
                "maximum_loop_flow_rate": _FLOW_M3_S,
                "plant_loop_volume": _WATER_M3,
                "plant_side_inlet_node_name": "pump in",
                "plant_side_outlet_node_name": "boiler out",
                "plant_side_branch_list_name": "source",
                "demand_side_inlet_node_name": "radiators in",
                "demand_side_outlet_node_name": "radiators out",
                "demand_side_branch_list_name": "sink",
            }
        },
        "SetpointManager:Scheduled": {
            "supply": {
                "control_variable": "Temperature",
                "schedule_name": "supply",
                "setpoint_node_or_nodelist_name": "boiler out",
            }
        },
    }


def _branch(components: list[tuple[str, str, str, str]]) -> dict[str, Any]:
    fields = ("object_type", "name", "inlet_node_name", "outlet_node_name")
    keys = [f"component_{field}" for field in fields]
    return {"components": [dict(zip(keys, parts, strict=True)) for parts in components]}
