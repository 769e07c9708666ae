"""The pictures that `evaluate` draws."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from boilerhouse_models.control.planning.heating_curve import target_c
from boilerhouse_models.control.planning.problem import STEP_S, STEPS
from boilerhouse_models.simulation.evaluation.climate import START_S
from boilerhouse_models.simulation.evaluation.loop_trial import Tracking
from boilerhouse_models.simulation.evaluation.trial import Outcome, Scenario

_COLOURS = {
    "mpc": "#0072b2",
    "curve": "#e69f00",
    "feedback": "#009e73",
    "bound": "#333333",
    "design": "#aaaaaa",
}
_SHOWN_DAYS = 3


def draw_comparison(
    path: Path, title: str, scenario: Scenario, outcomes: Mapping[str, Outcome]
) -> None:
    figure = Figure(figsize=(11, 7), layout="constrained")
    figure.suptitle(title)
    axes = figure.subplot_mosaic(
        [["fuel", "discomfort", "starts"], ["room"] * 3], height_ratios=(1, 2)
    )
    names, least_kwh = list(outcomes), outcomes["bound"].fuel_kwh[-1] or 1.0
    bars: dict[str, tuple[str, str, list[float]]] = {
        "fuel": (
            "Fuel above the bound, %",
            "{:.1f}",
            [100 * (o.fuel_kwh[-1] / least_kwh - 1) for o in outcomes.values()],
        ),
        "discomfort": ("Discomfort, K·h", "{:.1f}", [o.discomfort_kh for o in outcomes.values()]),
        "starts": ("Burner starts", "{:,.0f}", [o.starts for o in outcomes.values()]),
    }
    for key, (heading, style, values) in bars.items():
        axes[key].bar_label(
            axes[key].barh(names, values, color=[_COLOURS[n] for n in names]), fmt=style
        )
        axes[key].set_title(heading)
        axes[key].margins(x=0.2)
        axes[key].invert_yaxis()
    zone, days = next(iter(outcomes["mpc"].room_c)), scenario.climate.days
    first_day = max(days // 14 * 7, min(days // 7, 1) * 7 - 1)
    steps = np.arange(
        first_day * STEPS, min((first_day + _SHOWN_DAYS) * STEPS, len(outcomes["mpc"].fuel_kwh))
    )
    hours, site, room = (steps - steps[0]) / 4, scenario.site, axes["room"]
    for name, outcome in outcomes.items():
        room.plot(
            hours + 0.25,
            np.take(outcome.room_c[zone], steps),
            color=_COLOURS[name],
            label=name,
            linewidth=1.2,
        )
    targets_c = [
        target_c(site.zones[zone], START_S + step * STEP_S, site.timezone)
        for step in steps.tolist()
    ]
    room.step(
        hours, targets_c, where="post", color="#cc3311", linestyle=":", label="lowest allowed"
    )
    room.set(
        title=f"Rooms of '{zone}'",
        xlabel=f"Hours, from day {first_day + 1} of the simulation",
        ylabel="°C",
    )
    figure.legend(loc="outside lower center", ncols=6)
    room.grid(alpha=0.3)
    figure.savefig(path, dpi=110)


def draw_tracking(path: Path, title: str, trackings: Mapping[str, Tracking]) -> None:
    first = trackings["gpc"]
    figure = Figure(figsize=(11, 1.7 * len(first.value_c) + 1), layout="constrained")
    figure.suptitle(title)
    for name, axes in zip(
        first.value_c, figure.subplots(len(first.value_c), sharex=True), strict=True
    ):
        axes.step(
            first.minutes,
            first.setpoint_c[name],
            where="post",
            color="#cc3311",
            linestyle=":",
            label="setpoint",
        )
        for controller, colour in (("pi", _COLOURS["curve"]), ("gpc", _COLOURS["mpc"])):
            axes.plot(
                first.minutes,
                trackings[controller].value_c[name],
                color=colour,
                label=controller,
                linewidth=1.1,
            )
        axes.set_title(name, loc="left", fontsize=10)
        axes.set_ylabel("°C")
        axes.grid(alpha=0.3)
    axes.set_xlabel("Minutes")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside right upper")
    figure.savefig(path, dpi=110)
