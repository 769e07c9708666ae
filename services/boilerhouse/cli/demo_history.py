"""The demo's past: two weeks of a simulated plant, run in closed loop, stored and learned from."""

from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import replace

from boilerhouse.boiler.book import FILE_NAME, Book
from boilerhouse.boiler.fitting import fit_zone
from boilerhouse.boiler.service import ROOM
from boilerhouse.boiler.solver import SolverProcess
from boilerhouse.cli.demo_records import PastRecords
from boilerhouse.measurements import COMMAND, READING
from boilerhouse.runtime.context import Context
from boilerhouse.runtime.memory import Memory
from boilerhouse.store import open_store
from boilerhouse.store.contract import to_us
from boilerhouse_models.building.verdict import CannotLearnError
from boilerhouse_models.evaluation.rules import by_rule
from boilerhouse_models.knowledge import Knowledge
from boilerhouse_models.loops.layout import loops_of
from boilerhouse_models.plant.closed_loop import CYCLE_S, ClosedLoop
from boilerhouse_models.plant.office.own_control import under_own_control
from boilerhouse_models.plant.rig import DEAD_MAN_S, Rig
from boilerhouse_models.room.controller import RoomController, optimising
from boilerhouse_models.room.state import RoomState
from boilerhouse_models.times import DAY_S

DAYS = 14
# The time before runs on the heating curve, and is what the building is learned from.
_PLANNED_S = DAY_S
_LOOPED_S = 5 * DEAD_MAN_S


def simulate_history(context: Context, rig: Rig, on_progress: Callable[[float], None]) -> None:
    """Runs the rig up to now, and fills the store and what the boiler service keeps."""
    site, start_s = context.site, rig.time_s
    end_s, coarse = context.clock.now_s() // CYCLE_S * CYCLE_S, under_own_control(site)

    def run(loop: ClosedLoop, until_s: float) -> None:
        records = PastRecords()
        while rig.time_s < until_s:
            now_s = rig.time_s
            loop.cycle()
            if site.store:
                records.note(loop, now_s)
            on_progress((rig.time_s - start_s) / (end_s - start_s))
        _store(context, loop, records)

    with closing(SolverProcess(60)) as solver, closing(Book(context.path(FILE_NAME))) as book:
        loop = ClosedLoop(coarse, rig, RoomController(coarse, by_rule()), logged=True)
        run(loop, end_s - _PLANNED_S)
        for name in site.zones:
            with suppress(CannotLearnError):
                fit_zone(context, site, book, name)
        loop.controller = RoomController(coarse, optimising(solver))
        loop.knowledge = Knowledge(zone_models={n: z.model for n, z in book.zones.all().items()})
        run(loop, end_s - (_LOOPED_S if loops_of(site) else 0))
        if loops_of(site):
            before = loop
            loop = ClosedLoop(site, rig, RoomController(site, optimising(solver)), logged=True)
            loop.state, loop.knowledge = before.state, before.knowledge
            run(loop, end_s)
    # With no last step, it waits for the first live readings.
    with closing(Memory(context, "boiler")) as memory:
        memory.save(f"state.{ROOM}", RoomState, replace(loop.state, stepped_s=None))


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
