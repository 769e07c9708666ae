"""Every fault, and a healthy month of each season, on several seeds. It fails on any miss.

Run from the repository root: python -m benchmarks.faults [SEED...]
"""

import sys
import tempfile
from pathlib import Path

from tests.support.processes import Boilerhouse


def main(*seeds: str) -> None:
    with tempfile.TemporaryDirectory() as folder, Boilerhouse(Path(folder)) as site:
        reports = [site.json("evaluate", "faults", "--seed", seed) for seed in seeds or ("2", "3")]
    for trials in zip(*(report["faults"] for report in reports), strict=True):
        hours = (t["hours"] if t["first"] == t["expected"] else "missed" for t in trials)
        print(trials[0]["fault"], *hours, sep="\t")
    false = [text for report in reports for text in report["false"]]
    print(f"False alarms: {len(false)}", *false, sep="\n")
    sys.exit(bool(false) or any(report["detected"] < report["injected"] for report in reports))


if __name__ == "__main__":
    main(*sys.argv[1:])
