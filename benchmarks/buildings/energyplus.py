"""Walls, windows, sun and air in EnergyPlus, stepped from outside.

EnergyPlus cannot save its state, so it runs in a process of its own, which forks for each trial.
All trials then start from the very building that the history left.
"""

import json
import multiprocessing
import os
import tempfile
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.resources import files
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Self

import numpy as np

from benchmarks.buildings.epjson import epjson
from tests.support.buildings.description import STEP_H, STEPS_A_DAY, Building, Climate
from tests.support.buildings.weather import DAYS, Weather, residents_w_m2

_HEADER_LINES, _DRY_BULB_COLUMN, _GLOBAL_HORIZONTAL_COLUMN = 8, 6, 13


def _weather_file(climate: Climate) -> str:
    return str(files("pyenergyplus") / "data" / "weather" / f"{climate.name}.epw")


def typical_weather(climate: Climate) -> Weather:
    """A row of the file has the temperature at the end of its hour, and the hour's mean sun."""
    columns = _DRY_BULB_COLUMN, _GLOBAL_HORIZONTAL_COLUMN
    year = np.loadtxt(
        _weather_file(climate), delimiter=",", skiprows=_HEADER_LINES, usecols=columns
    )
    hours = 24 * (climate.start.timetuple().tm_yday - 1) + STEP_H * np.arange(DAYS * STEPS_A_DAY)
    outdoor_c = np.interp(hours - 1, np.arange(len(year)), year[:, 0])
    sun_w_m2 = np.interp(hours - 0.5, np.arange(len(year)), year[:, 1])
    return Weather(climate.start.timestamp(), outdoor_c.tolist(), sun_w_m2.tolist())


class EnergyPlusFabric:
    def __init__(self, building: Building, _weather: Weather, radiant_share: float) -> None:
        self._folder = tempfile.TemporaryDirectory()
        model = Path(self._folder.name, "building.epJSON")
        model.write_text(json.dumps(epjson(building, radiant_share)))
        self._pipe, far_end = multiprocessing.Pipe()
        self._process = multiprocessing.get_context("fork").Process(
            target=_serve, args=(building, model, far_end, self._pipe), daemon=True
        )
        self._process.start()
        far_end.close()

    def step(self, given_kw: list[float]) -> list[float]:
        try:
            self._pipe.send(given_kw)
            return self._pipe.recv()
        except (EOFError, ConnectionError):
            messages = Path(self._folder.name, "eplusout.err").read_text()
            raise RuntimeError(f"EnergyPlus has stopped:\n{messages}") from None

    @contextmanager
    def branch(self) -> Iterator[Self]:
        self._pipe.send("fork")
        try:
            yield self
        finally:
            with suppress(ConnectionError):
                self._pipe.send("end")

    def close(self) -> None:
        self._pipe.close()
        self._process.join()
        self._folder.cleanup()


def _serve(building: Building, model: Path, pipe: Connection, other_end: Connection) -> None:
    from pyenergyplus.api import EnergyPlusAPI

    other_end.close()
    api = EnergyPlusAPI()
    state, exchange, rooms = api.state_manager.new_state(), api.exchange, building.rooms
    handles: dict[str, list[int]] = {}
    step, weather = 0, _weather_file(building.climate)

    def air_c() -> list[float]:
        return [exchange.get_variable_value(state, handle) for handle in handles["air"]]

    def before_step() -> None:
        nonlocal step
        if not handles:
            name, kind = "Zone Mean Air Temperature", ("Schedule:Constant", "Schedule Value")
            handles["air"] = [exchange.get_variable_handle(state, name, r.name) for r in rooms]
            for source in ("emitter", "residents"):
                handles[source] = [
                    exchange.get_actuator_handle(state, *kind, f"{r.name} {source}") for r in rooms
                ]
        if exchange.warmup_flag(state):
            shares = [min(max((22.5 - room_c) / 3, 0), 1) for room_c in air_c()]
            given_kw = [s * building.emitter_kw(r) for s, r in zip(shares, rooms, strict=True)]
        else:
            given_kw, step = _next_heat(pipe, weather), step + 1
        for index, room in enumerate(rooms):
            residents_kw = residents_w_m2(room.name)[step] * room.floor_m2 / 1000
            exchange.set_actuator_value(state, handles["emitter"][index], given_kw[index])
            exchange.set_actuator_value(state, handles["residents"][index], residents_kw)

    def after_step() -> None:
        if step:
            pipe.send(air_c())

    def guarded(action):
        def callback(_: object) -> None:
            try:
                if exchange.api_data_fully_ready(state):
                    action()
            except BaseException as failure:  # It cannot pass through the C library.
                if not isinstance(failure, EOFError | ConnectionError | KeyboardInterrupt):
                    traceback.print_exc()
                os._exit(1)

        return callback

    for room in rooms:
        exchange.request_variable(state, "Zone Mean Air Temperature", room.name)
    runtime = api.runtime
    runtime.set_console_output_status(state, False)
    runtime.callback_begin_zone_timestep_before_init_heat_balance(state, guarded(before_step))
    runtime.callback_end_zone_timestep_after_zone_reporting(state, guarded(after_step))
    runtime.run_energyplus(state, ["-w", weather, "-d", str(model.parent), str(model)])
    os._exit(1)


def _next_heat(pipe: Connection, weather: str) -> list[float]:
    while isinstance(message := pipe.recv(), str):
        if message == "end":
            os._exit(0)
        # The child shares our position in the weather file, and moves it on.
        descriptor = _descriptor_of(weather)
        position = os.lseek(descriptor, 0, os.SEEK_CUR)
        if child := os.fork():
            if os.waitpid(child, 0)[1]:
                os._exit(1)
            os.lseek(descriptor, position, os.SEEK_SET)
    return message


def _descriptor_of(path: str) -> int:
    for descriptor in range(3, 1024):
        with suppress(OSError):
            if os.path.samestat(os.fstat(descriptor), Path(path).stat()):
                return descriptor
    raise RuntimeError(f"EnergyPlus does not have {path} open.")
