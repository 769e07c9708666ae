"""The demo's past: two weeks of the simulated block, run in closed loop and stored."""

from collections.abc import Callable

from boilerhouse.runtime.context import Context
from boilerhouse.runtime.memory import Memory
from boilerhouse.store.contract import COMMAND, READING, Sample, Store, to_us
from boilerhouse_models.planning.controller import ZoneState
from boilerhouse_models.planning.optimiser import Optimiser
from boilerhouse_models.plant.block import Block
from boilerhouse_models.plant.closed_loop import CYCLE_S, ClosedLoop
from boilerhouse_models.times import DAY_S

DAYS = 14
# The days before these run on the heating curve, which is quick to simulate and shows the change.
_PLANNED_DAYS = 2


def simulate_history(
    context: Context, store: Store, seed: int, on_progress: Callable[[float], None]
) -> Block:
    """Fills the store and the boiler service's memory. Returns the block as it is now."""
    site = context.site
    end_s = context.clock.now_s() // CYCLE_S * CYCLE_S
    start_s = end_s - DAYS * DAY_S
    loop = ClosedLoop(site, Block(start_s, site.timezone, seed), seed, Optimiser)
    on_curve = {name: z.model_copy(update={"control": "curve"}) for name, z in site.zones.items()}
    site_on_curve = site.model_copy(update={"zones": on_curve})
    samples: list[Sample] = []
    while (time_s := loop.block.time_s) < end_s:
        loop.site = site if time_s >= end_s - _PLANNED_DAYS * DAY_S else site_on_curve
        samples += [(READING, r.point, to_us(r.time_s), r.value) for r in loop.cycle() if r.time_s]
        samples += [
            (COMMAND, name, to_us(time_s), state.decision.value)
            for name, state in loop.actuator_states.items()
            if state.decision.value is not None
        ]
        on_progress((time_s - start_s) / (end_s - start_s))
    store.write(samples)
    memory = Memory(context, "boiler")
    for name, state in loop.zone_states.items():
        memory.save(f"state.{name}", ZoneState, state)
    memory.close()
    return loop.block
