"""What the services would have recorded for the dashboards during the demo's past."""

from boilerhouse.boiler.plan_samples import plan_samples
from boilerhouse.infrastructure.measurements import SOLAR_STATE
from boilerhouse.infrastructure.store.interface import BATCH_SAMPLES, Store, to_us
from boilerhouse_models.control.planning.plan import Plan
from boilerhouse_models.control.solar.state import Mode
from boilerhouse_models.simulation.closed_loop import ClosedLoop


class PastRecords:
    def __init__(self) -> None:
        self._values: dict[tuple[str, str, float], float] = {}
        self._plan: Plan | None = None

    def note(self, loop: ClosedLoop, now_s: float) -> None:
        for name, state in loop.solar_states.items():
            self._values[SOLAR_STATE, name, now_s] = list(Mode).index(state.mode)
        if (plan := loop.state.plan) and plan is not self._plan:
            self._plan = plan
            self._values |= {(kind, name, t): v for kind, name, t, v in plan_samples(plan)}

    def write(self, store: Store) -> None:
        samples = [(kind, name, to_us(t), v) for (kind, name, t), v in self._values.items()]
        for first in range(0, len(samples), BATCH_SAMPLES):
            store.write(samples[first : first + BATCH_SAMPLES])
