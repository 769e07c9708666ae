"""`evaluate faults`."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from boilerhouse.cli.common import print_json, print_table
from boilerhouse.simulator.plants import Plant
from boilerhouse_models.simulation.plants.estate.faults import Fault
from boilerhouse_models.site.parser import parse_site

if TYPE_CHECKING:
    from multiprocessing.pool import Pool

    from boilerhouse_models.simulation.evaluation.faults import FaultReport


def run_faults(
    days: int | None,
    seed: int,
    faults: list[Fault] | None,
    pool: "Pool",
    on_progress: Callable[[float], None],
) -> "FaultReport":
    from boilerhouse_models.simulation.evaluation.faults import HEALTHY_DAYS, evaluate_faults

    site, _ = parse_site(Plant.ESTATE.site_file, {})
    return evaluate_faults(
        site, seed, days or HEALTHY_DAYS, faults or list(Fault), pool, on_progress
    )


def print_faults(report: "FaultReport", as_json: bool) -> None:
    if as_json:
        print_json(report)
        return
    rows = (
        (
            each.fault,
            (each.first or "None") + f", not {each.expected}" * (each.first != each.expected),
            "" if each.hours is None else f"{each.hours:,.1f}",
        )
        for each in report.faults
    )
    print_table("Faults in the simulated estate", ("Fault", "First alarm", "After, h"), rows, 2)
    healthy = " and ".join(f"{days} of {season}" for season, days in report.healthy_days.items())
    print(f"Rightly named: {report.detected} of {report.injected}.")
    print(
        f"False alarms: {report.false_alarms}, in healthy days: {healthy}.", *report.false, sep="\n"
    )
