"""Running the controllers over stored history. Nothing is sent or kept."""

import csv
from collections.abc import Callable, Iterable
from contextlib import ExitStack, closing, nullcontext
from pathlib import Path

from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.files.atomic_write import replacing
from boilerhouse.infrastructure.store import open_store
from boilerhouse.operations.progress import ProgressBar
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.basics.times import format_time
from boilerhouse_models.control.building.fit_result import Learned, models_in_use
from boilerhouse_models.control.shadow import Change, Shadow
from boilerhouse_models.control.site_control import Controllers
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.uses import actuator_uses


def shadow_controllers(
    site: Site, stored_models: Callable[[], dict[str, Learned]], solar: bool, boiler: bool
) -> Controllers:
    """With the models that are in use now, and never in auto."""
    controllers = Controllers(site.in_mode("shadow"), None, solar=solar)
    if site.has_boiler_room and boiler:
        _add_boiler_room(controllers, stored_models())
    if not (controllers.controller or controllers.solar_states):
        raise BoilerhouseError("The site file has no such controller. Add 'solar' or 'zones'.")
    return controllers


def run_shadow(
    context: Context,
    controllers: Controllers,
    start_s: float,
    end_s: float,
    step_s: int,
    out: Path | None,
    progress_bar: ProgressBar,
) -> Shadow:
    """Writes each change to the CSV file `out`, which a failure leaves as it was."""
    uses = actuator_uses(controllers.site)
    solar, boiler = controllers.solar_states, controllers.controller
    moved = [name for path, name, _ in uses if (solar if path[0] == "solar" else boiler)]
    run = Shadow(controllers, moved, step_s)
    with (
        closing(open_store(context)) as store,
        replacing(out) if out else nullcontext() as draft,
        progress_bar("Deciding") as on_progress,
    ):
        end_s = min(end_s, context.clock.now_s())
        _write(draft, context.site, run.run(store, start_s, end_s, on_progress))
        if not run.hours_with_readings:
            raise BoilerhouseError(
                "The controllers' points have no readings in that time. Import them."
            )
    return run


def _add_boiler_room(controllers: Controllers, fitted: dict[str, Learned]) -> None:
    # Only here, since the solver takes seconds to import.
    from boilerhouse_models.control.boiler_room.controller import BoilerRoomController, optimising
    from boilerhouse_models.control.models_and_forecasts import ModelsAndForecasts
    from boilerhouse_models.control.planning.optimiser import Optimiser

    site = controllers.site
    learned = models_in_use(site, fitted)
    controllers.models_and_forecasts = ModelsAndForecasts(
        zone_models={name: each.model for name, each in learned.items()},
        why_no_model=dict.fromkeys(site.zones, "'identify' has not found one"),
    )
    solver = Optimiser(site.boiler_room.plan_time_limit_s)
    controllers.controller = BoilerRoomController(site, optimising(solver))


def _write(out: Path | None, site: Site, changes: Iterable[Change]) -> None:
    with ExitStack() as stack:
        file = stack.enter_context(out.open("w", encoding="utf-8", newline="")) if out else None
        writer = csv.writer(file, lineterminator="\n") if file else None
        if writer:
            writer.writerow(("time", "actuator", "value", "reason"))
        for time_s, actuator, value, reason in changes:
            if writer:
                shown = "" if value is None else f"{value:g}"
                writer.writerow((format_time(time_s, site.timezone), actuator, shown, reason))
