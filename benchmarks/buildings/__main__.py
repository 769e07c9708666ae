"""Runs the product on simulated buildings, and prints one Markdown table.

Run from the repository root: python -m benchmarks.buildings
All buildings but `quick-*` need the extra `energyplus`. Thermostats and imported histories are
cached in ~/.cache/boilerhouse-buildings, which can be deleted at any time.
"""

import argparse
import json
import os
import shlex
import sys
from collections.abc import Iterator
from contextlib import closing
from fnmatch import fnmatch
from pathlib import Path

from benchmarks.buildings import report
from benchmarks.buildings.bench import SCORED_DAYS, Bench
from benchmarks.buildings.cases import CASES, usual_cases
from benchmarks.buildings.catalogue import BUILDINGS, HELD_OUT, OPEN
from benchmarks.buildings.frontier import BUDGETS_KH_D
from benchmarks.buildings.product import BOILERHOUSE, ProductError, imported, running
from tests.support.buildings.plant import Sample

_SHOWN_BUDGET_KH_D = 0.7


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("python -m benchmarks.buildings", description=__doc__)
    add, cases = parser.add_argument, [*CASES, "old-curve", "thermostat", "frontier"]
    add("--building", action="append", help=f"A name or pattern: {', '.join(BUILDINGS)}.")
    add("--case", action="append", choices=cases, help="Can be repeated, as can --building.")
    add("--days", type=int, default=SCORED_DAYS, choices=range(1, SCORED_DAYS + 1), metavar="N")
    add("--held-out", action="store_true", help="Include the buildings kept out of all tuning.")
    add("--json", type=Path, metavar="FILE", help="Write every figure to this file.")
    add("--charts", type=Path, metavar="FOLDER", help="Write a chart of each run to this folder.")
    add("--program", type=shlex.split, default=BOILERHOUSE, help="Run `cosimulate` with this.")
    options = parser.parse_args()
    allowed = [name for name in BUILDINGS if options.held_out or name not in HELD_OUT]
    patterns = options.building or [*OPEN, *(HELD_OUT if options.held_out else ())]
    for pattern in patterns:
        if not any(fnmatch(name, pattern) for name in allowed):
            hint = "is held out: add --held-out" if pattern in HELD_OUT else "is no building"
            parser.error(f"'{pattern}' {hint}.")
    options.building = [name for name in allowed if any(fnmatch(name, p) for p in patterns)]
    return options


def runs(bench: Bench, case: str, options) -> Iterator[tuple[str, Sample, dict]]:
    """Each run's name and trace, and the figures that the trace does not hold."""
    old, thermostats = bench.yardstick
    if case == "old-curve":
        yield case, old, {}
    elif case in ("thermostat", "frontier"):
        for budget, (tuning, trace) in zip(BUDGETS_KH_D, thermostats, strict=True):
            if case == "frontier" or budget == _SHOWN_BUDGET_KH_D:
                yield f"thermostat-{budget:g}", trace, {"tuning": tuning}
    else:
        if not CASES[case].bare:
            imported(bench, CASES[case])
        started_s = _children_cpu_s()
        with running(bench, CASES[case], options.program) as product:
            trace = bench.trial(product, options.days)
        seconds_d = (_children_cpu_s() - started_s) / options.days
        more = {"writes_d": product.writes / options.days, "seconds_d": seconds_d}
        yield case, trace, more | {"alarm_hours": product.alarm_hours}


def _children_cpu_s() -> float:
    return os.times().children_user + os.times().children_system


def results(bench: Bench, options) -> Iterator[dict]:
    name = bench.building.name
    for case in options.case or ["old-curve", "thermostat", *usual_cases(bench.building)]:
        try:
            for label, trace, more in runs(bench, case, options):
                if options.charts:
                    options.charts.mkdir(parents=True, exist_ok=True)
                    report.chart(bench, label, trace, options.charts / f"{name}-{label}.png")
                yield report.result(bench, label, trace, options.days) | more
        except ProductError as error:
            print(f"{name}, {case}: {error}", file=sys.stderr)
            yield {"building": name, "case": f"{case} (failed)", "error": str(error)}


def main() -> int:
    options, rows = arguments(), []
    print(report.heading())
    for name in options.building:
        with closing(Bench(BUILDINGS[name])) as bench:
            for row in results(bench, options):
                rows.append(row)
                print(report.table_row(row), flush=True)
                if options.json:
                    options.json.write_text(json.dumps(rows, indent=1))
    return int(any("error" in row for row in rows))


if __name__ == "__main__":
    sys.exit(main())
