"""The demo's past: two weeks of a simulated plant, run in closed loop, stored and learned from."""

from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import replace

from boilerhouse.boiler.database import FILE_NAME, BoilerDatabase
from boilerhouse.boiler.fitting import fit_zone
from boilerhouse.boiler.service import ROOM
from boilerhouse.boiler.solver import SolverProcess
from boilerhouse.demo.dashboard_series import PastRecords
from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.measurements import COMMAND, READING
from boilerhouse.infrastructure.runtime.saved_state import SavedState
from boilerhouse.infrastructure.store import open_store
from boilerhouse.infrastructure.store.interface import to_us
from boilerhouse_models.basics.times import DAY_S
from boilerhouse_models.control.boiler_room.controller import BoilerRoomController, optimising
from boilerhouse_models.control.boiler_room.state import BoilerRoomState
from boilerhouse_models.control.building.fit_result import CannotLearnError
from boilerhouse_models.control.loops.layout import loops_of
from boilerhouse_models.control.models_and_forecasts import ModelsAndForecasts
from boilerhouse_models.control.planning.plan import Plan
from boilerhouse_models.control.requests import Snapshot
from boilerhouse_models.simulation.closed_loop import CYCLE_S, ClosedLoop
from boilerhouse_models.simulation.evaluation.heating_curves import by_rule
from boilerhouse_models.simulation.plants.interface import DEAD_MAN_S, SimulatedPlant
from boilerhouse_models.simulation.plants.office.own_control import under_own_control

DAYS = 14
# The time before runs on the heating curve, and is what the building is learned from.
_PLANNED_S = DAY_S
_CURVE_SHIFTS_K, _SHIFT_S = (3.0, -3.0, 0.0), 0.7 * DAY_S
_LOOPED_S = 5 * DEAD_MAN_S


def readjusted_curve(snapshot: Snapshot, state: BoilerRoomState, now_s: float) -> Plan:
    """Turned up and down, as under a curve that is left alone a model may not be safe to plan."""
    site = snapshot.site
    update = {"curve_shift_k": _CURVE_SHIFTS_K[int(now_s // _SHIFT_S) % len(_CURVE_SHIFTS_K)]}
    zones = {name: zone.model_copy(update=update) for name, zone in site.zones.items()}
    return by_rule()(replace(snapshot, site=site.model_copy(update={"zones": zones})), state, now_s)


def simulate_history(
    context: Context, simulation: SimulatedPlant, on_progress: Callable[[float], None]
) -> None:
    """Runs the rig up to now, and fills the store and what the boiler service keeps."""
    site, start_s = context.site, simulation.time_s
    end_s, coarse = context.clock.now_s() // CYCLE_S * CYCLE_S, under_own_control(site)

    def run(loop: ClosedLoop, until_s: float) -> None:
        records = PastRecords()
        while simulation.time_s < until_s:
            now_s = simulation.time_s
            loop.cycle()
            if site.store:
                records.note(loop, now_s)
            on_progress((simulation.time_s - start_s) / (end_s - start_s))
        _store(context, loop, records)

    with (
        closing(SolverProcess(60)) as solver,
        closing(BoilerDatabase(context.path(FILE_NAME))) as database,
    ):
        controller = BoilerRoomController(coarse, readjusted_curve)
        loop = ClosedLoop(coarse, simulation, controller, logged=True)
        run(loop, end_s - _PLANNED_S)
        for name in site.zones:
            with suppress(CannotLearnError):
                fit_zone(context, site, database, name)
        loop.controller = BoilerRoomController(coarse, optimising(solver))
        loop.models_and_forecasts = ModelsAndForecasts(
            zone_models={n: z.model for n, z in database.zones.all().items()}
        )
        run(loop, end_s - (_LOOPED_S if loops_of(site) else 0))
        if loops_of(site):
            before = loop
            loop = ClosedLoop(
                site, simulation, BoilerRoomController(site, optimising(solver)), logged=True
            )
            loop.state, loop.models_and_forecasts = before.state, before.models_and_forecasts
            run(loop, end_s)
    # With no last step, it waits for the first live readings.
    with closing(SavedState(context, "boiler")) as saved_state:
        saved_state.save(f"state.{ROOM}", BoilerRoomState, replace(loop.state, stepped_s=None))


def _store(context: Context, loop: ClosedLoop, records: PastRecords) -> None:
    site = context.site
    logs = ((READING, loop.readings, site.points), (COMMAND, loop.commands, site.actuators))
    with closing(open_store(context)) as store:
        records.write(store)
        for measurement, log, known in logs:
            named = ((name, series) for name, series in log.series.items() if name in known)
            store.write(
                [
                    (measurement, name, to_us(t), value)
                    for name, series in named
                    for t, value in series
                ]
            )
            log.series.clear()
