"""EMHASS's side of the comparison. It runs in EMHASS's environment, on lines of JSON."""

import asyncio
import json
import logging
import sys
import time
from importlib.metadata import version
from pathlib import Path

import emhass
import pandas as pd
from emhass import utils
from emhass.optimization import Optimization

_LOG = logging.getLogger("emhass")
_ROOT = Path(emhass.__file__).parent
_PATHS = {"root_path": _ROOT, "associations_path": _ROOT / "data/associations.csv"}


async def _defaults():
    config = await utils.build_config(_PATHS, _LOG, _ROOT / "data/config_defaults.json")
    config["optimization_time_step"] = 15
    _, secrets = await utils.build_secrets(_PATHS, _LOG, no_response=True)
    return json.dumps(await utils.build_params(_PATHS, secrets, config, _LOG), default=str)


def _topology(case):
    modulating = {"treat_as_semi_cont": False, "operating_hours": 0}
    heat_pump = {"type": "heatpump", "supply_temperature": 50, "carnot_efficiency": 0.45}
    heat_pump |= {"nominal_power": 16_000, "min_power": 4000, "max_thermal_power": 40_000}
    heat_pump["max_supply_temperature"] = 55
    boiler = {"type": "gas", "efficiency": 0.92, "nominal_power": 65_000, "min_power": 13_000}
    buffer = {"volume": 2.0, "start_temperature": 45}
    buffer |= {"min_temperature": [38] * 96, "max_temperature": [55] * 96}
    return {
        "sources": [
            {"id": "air", **heat_pump, **modulating},
            {"id": "boiler", "cost_track": "gas", **boiler, **modulating},
        ],
        "storage": [{"id": "buffer", **buffer}],
        "consumers": [
            {"id": "flats", "type": "profile", "target": "buffer", "profile": case["load_kwh"]}
        ],
        "flows": [{"from": "air", "to": "buffer"}, {"from": "boiler", "to": "buffer"}],
        "cost_tracks": {"gas": [case["gas"]] * 96},
    }


def _plan(defaults, case):
    retrieve, optim, plant = utils.get_yaml_parse(defaults, _LOG)
    optim |= utils.compile_heat_topology(_topology(case)) | {"num_threads": 1}
    plant["maximum_power_from_grid"] = 1e6
    index = pd.date_range("2026-01-14", periods=96, freq="15min", tz=retrieve["time_zone"])
    columns = {"cost": case["power"], "sale": 0.0, "outdoor_temperature_forecast": case["outdoor"]}
    data, nothing = pd.DataFrame(columns, index), pd.Series(0.0, index)
    began = time.process_time(), time.perf_counter()
    # EMHASS itself builds a plant with a shared buffer anew for every plan.
    model = Optimization(retrieve, optim, plant, "cost", "sale", "cost", _PATHS, _LOG, 24, 96)
    result = model.perform_dayahead_forecast_optim(data, nothing, nothing)
    return {
        "cpu_s": time.process_time() - began[0],
        "wall_s": time.perf_counter() - began[1],
        "status": model.optim_status,
        "kwh": [float(result[f"P_deferrable{n}"].sum()) / 4000 for n in (0, 1)],
        "version": version("emhass"),
    }


if __name__ == "__main__":
    given = asyncio.run(_defaults())
    for line in sys.stdin:
        print("plan", json.dumps(_plan(given, json.loads(line))), flush=True)
