"""The time and memory that `import` takes, and that ten times the rows take no more memory.

Run from the repository root: python -m benchmarks.importing [ROWS]
"""

import csv
import os
import sys
import tempfile
import time
from datetime import UTC, datetime
from pathlib import Path

from tests.support.processes import Boilerhouse

_STEP_S = 10
_SITE = """
points:
  total: {unit: kWh, column: total}
  flow: {unit: m3/h, column: flow}
  supply: {unit: degC, column: supply}
  back: {unit: degC, column: back}
  outdoor: {unit: degC, column: outdoor}
meters:
  main: {register: total}
  loop: {flow: flow, supply: supply, return: back}
"""


def write_log(path: Path, rows: int) -> None:
    first_s = int(time.time()) - rows * _STEP_S
    with path.open("w") as file:
        file.write("time,total,flow,supply,back,outdoor\n")
        for n in range(rows):
            stamp = datetime.fromtimestamp(first_s + n * _STEP_S, UTC)
            values = (
                1000 + n / 10,
                2 + n % 7 / 10,
                60 + n % 50 / 10,
                45 + n % 30 / 10,
                n % 200 / 10 - 5,
            )
            file.write(f"{stamp:%Y-%m-%d %H:%M:%S},{','.join(f'{v:.1f}' for v in values)}\n")


def measure(rows: int) -> float:
    """Returns the peak memory in MB."""
    with tempfile.TemporaryDirectory() as folder, Boilerhouse(Path(folder)) as site:
        site.write_site(_SITE)
        write_log(site.directory / "log.csv", rows)
        started_s = time.perf_counter()
        with (site.directory / "log.csv").open() as file:
            assert sum(1 for _ in csv.reader(file)) == rows + 1
        plain_s, started_s = time.perf_counter() - started_s, time.perf_counter()
        _, status, usage = os.wait4(site.start("import", "log.csv").pid, 0)
        taken_s, peak_mb = time.perf_counter() - started_s, usage.ru_maxrss / 1024
        assert status == 0
        assert f"stored {5 * rows:,} readings" in site.log
        print(
            f"{rows:,} rows: {taken_s:.1f} s, {taken_s / plain_s:.0f} times csv.reader; "
            f"{peak_mb:.0f} MB"
        )
    return peak_mb


if __name__ == "__main__":
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 1_000_000
    small_mb, large_mb = measure(count), measure(10 * count)
    print(f"Ten times the rows take {large_mb / small_mb:.2f} times the memory.")
