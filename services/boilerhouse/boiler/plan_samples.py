"""A plan as time series, so that dashboards can set it against the outcome."""

from collections.abc import Iterator, Sequence

from boilerhouse.infrastructure.measurements import AHEAD_S, PLAN, PLAN_AHEAD
from boilerhouse_models.control.planning.plan import Plan, step_times_s
from boilerhouse_models.control.planning.problem import STEP_S


def plan_samples(plan: Plan) -> Iterator[tuple[str, str, float, float]]:
    times_s = step_times_s(plan.made_s)
    for name, values in _figures(plan):
        # These two are expected at the end of a step.
        shift_s = STEP_S if name.endswith((".room_c", ".tank_c")) else 0.0
        for time_s, value in zip(times_s, values, strict=False):
            if value is not None:
                yield PLAN, name, time_s + shift_s, value
                if time_s + shift_s == times_s[0] + AHEAD_S:
                    yield PLAN_AHEAD, name, time_s + shift_s, value


def _figures(plan: Plan) -> Iterator[tuple[str, Sequence[float | None]]]:
    for name, zone in plan.zones.items():
        for key in ("supply_c", "target_c", "outdoor_c", "room_c", "heat_kw"):
            yield f"zone.{name}.{key}", [getattr(step, key) for step in zone.steps]
    for name, boiler in plan.boilers.items():
        yield f"boiler.{name}.output_kw", boiler.output_kw
    for name, tank in plan.tanks.items():
        yield f"hot_water.{name}.tank_c", tank.tank_c
        yield f"hot_water.{name}.heat_kw", tank.heat_kw
    for name, output_kw in plan.cooling.chillers_kw.items() if plan.cooling else ():
        yield f"chiller.{name}.output_kw", output_kw
