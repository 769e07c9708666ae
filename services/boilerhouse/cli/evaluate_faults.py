"""`evaluate faults`."""

from typing import TYPE_CHECKING

from boilerhouse.cli.common import print_json, print_table

if TYPE_CHECKING:
    from boilerhouse_models.simulation.evaluation.faults import FaultReport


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
