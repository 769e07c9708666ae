"""How long a plan and a loop step take on the office, and whether a hung solver delays the gate.

python -m benchmarks.planning
"""

import os
import signal
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from statistics import median

from boilerhouse_models.control.boiler_room import controller
from boilerhouse_models.control.boiler_room.state import BoilerRoomState
from boilerhouse_models.control.planning.optimiser import Optimiser
from boilerhouse_models.control.planning.plan import Plan
from boilerhouse_models.control.requests import Snapshot
from boilerhouse_models.simulation.closed_loop import ClosedLoop
from boilerhouse_models.simulation.plants.office.devices import OfficeDevices
from boilerhouse_models.simulation.plants.weather import weather_at
from tests.support.mqtt import Probe
from tests.support.processes import Boilerhouse, solver_of
from tests.support.servers import Mosquitto
from tests.support.sites import DESCRIBED_OFFICE, at, site_of
from tests.support.waiting import eventually

_ROUNDS = 30


def plans_and_loops() -> None:
    """A cold working day, with cooling demanded as well, so that every part is planned."""
    site, planner = site_of(DESCRIBED_OFFICE), controller.optimising(Optimiser(60))
    plans_s: list[float] = []
    steps_s: list[float] = []

    def timed_plan(snapshot: Snapshot, state: BoilerRoomState, now_s: float) -> Plan:
        began_s = time.perf_counter()
        plan = planner(
            replace(snapshot, values={**snapshot.values, "cooling_load": 40}), state, now_s
        )
        plans_s.append(time.perf_counter() - began_s)
        return plan

    class Timed(controller.BoilerRoomController):
        def _run_loops(self, orders, state):  # type: ignore[no-untyped-def]
            began_s = time.perf_counter()
            groups = super()._run_loops(orders, state)
            if len(groups["heating"].loops) >= 5:
                steps_s.append(time.perf_counter() - began_s)
            return groups

    simulation = OfficeDevices(at("2026-01-13T00:00+01:00"), site.timezone, 1, weather_at)
    ClosedLoop(site, simulation, Timed(site, timed_plan)).run_until(simulation.time_s + 86400)
    print(f"Plan: median {median(plans_s):.3f} s, worst {max(plans_s):.2f} s of {len(plans_s)}")
    print(
        f"Step of five loops or more: median {1000 * median(steps_s):.1f} ms, "
        f"worst {1000 * max(steps_s):.1f} ms of {len(steps_s)}"
    )
    print(f"A plan takes {median(plans_s) / median(steps_s):.0f} loop steps")


def gate_and_ingest_beside_a_hung_solver() -> None:
    def round_trips_ms(first: int) -> tuple[float, float]:
        commands_s, readings_s = [], []
        for value in range(first, first + _ROUNDS):
            began_s = time.perf_counter()
            site.put("actuators/ice_pump/override", value=value)
            commands_s.append(time.perf_counter() - began_s)
            began_s = time.perf_counter()
            probe.publish("office/ice_store", {"level": value})
            while site.get("points/ice_level")["value"] != value:
                pass
            readings_s.append(time.perf_counter() - began_s)
        return 1000 * median(commands_s), 1000 * median(readings_s)

    text = DESCRIBED_OFFICE.replace("{header: header,", "{plan_time_limit_s: 60, header: header,")
    with (
        tempfile.TemporaryDirectory() as folder,
        Mosquitto() as broker,
        Probe(broker.port) as probe,
        Boilerhouse(Path(folder)) as site,
    ):
        site.site_id = "demo"
        site.write_site(text, broker.section)
        process = site.run()
        eventually(lambda: site.get("plan")["made"])
        idle_ms = round_trips_ms(1)
        solver = solver_of(process)
        os.kill(solver, signal.SIGSTOP)
        site.put("setpoints/radiators.comfort_c", value=22)
        hung_ms = round_trips_ms(50)
        os.kill(solver, signal.SIGCONT)
        site.stop(process)
    for what, idle, hung in zip(
        ("Override to command", "Message to REST"), idle_ms, hung_ms, strict=True
    ):
        print(f"{what}: {hung:.1f} ms while the solver hangs, {hung / idle:.2f} times the usual")


if __name__ == "__main__":
    plans_and_loops()
    gate_and_ingest_beside_a_hung_solver()
