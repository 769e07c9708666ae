"""How long a year's statements for many flats take, from rollups and from readings.

Run from the repository root: python -m benchmarks.billing [sqlite|influxdb] [FLATS] [OPTIONS]

Times are the command's CPU time, which leaves out an InfluxDB server's. With `--against` the
checkout of an earlier release, that bills the same data in turns with this one.
"""

import argparse
import contextlib
import io
import os
import resource
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np

from boilerhouse.infrastructure.context import Context, load_site
from boilerhouse.infrastructure.measurements import READING
from boilerhouse.infrastructure.store import open_store
from boilerhouse.infrastructure.store.interface import to_us
from boilerhouse.operations.rollups import redo_rollups
from tests.support.processes import Boilerhouse
from tests.support.servers import Influxd
from tests.support.sites import HEAD, at

_FIRST_S, _LAST_S = at("2023-12-20T01:17Z"), at("2026-01-10T00:00Z")


def site_text(flats: int) -> str:
    """Each flat has two meters, and one in ten changes hands."""
    moved = ", tenants: [{name: Old}, {name: New, from: 2025-05-17}]"
    sections = {
        "points": "  h#: {unit: kWh}\n  w#: {unit: m3}\n",
        "meters": "  h#: {register: h#}\n  w#: {kind: hot_water, register: w#}\n",
        "flats": "  #: {area_m2: 62.5, heating: h#, hot_water: w#@}\n",
    }
    own = {
        "points": "  gas: {unit: kWh}\n  outdoor: {unit: degC}\n",
        "meters": "  gas: {kind: gas, register: gas, tariff: gas}\n",
    }
    return (
        HEAD
        + "building: {outdoor: outdoor, fuel: gas}\nbilling: {rules: cz-269-2015}\n"
        + "tariffs: {gas: [{from: 2020-01-01, per_kwh: 0.1}]}\n"
        + "".join(
            f"{name}:\n{own.get(name, '')}"
            + "".join(
                e.replace("#", str(n)).replace("@", moved * (n % 10 == 0)) for n in range(flats)
            )
            for name, e in sections.items()
        )
    )


def timed(site: Boilerhouse, *arguments: str) -> tuple[float, object]:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    result = site.json(*arguments)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, result


def of_checkout(site: Boilerhouse, checkout: Path) -> Boilerhouse:
    path = os.pathsep.join(str(checkout.resolve() / part) for part in ("models", "services"))
    command = ("env", f"PYTHONPATH={path}", sys.executable, "-m", "boilerhouse")
    return Boilerhouse(site.directory, command)


def measure(site: Boilerhouse, earlier: Boilerhouse | None, options: argparse.Namespace) -> str:
    context = Context(
        load_site(site.directory / "site.yaml")[0], site.directory / "boilerhouse-data"
    )
    store, rng = open_store(context), np.random.default_rng(1)
    store.prepare()
    times_us = [to_us(t) for t in np.arange(_FIRST_S, _LAST_S, 3600 * options.step_h).tolist()]
    for point in context.site.points:
        steps = rng.random(len(times_us)) * (5000 if point == "gas" else 10 * rng.random())
        values = (steps if point == "outdoor" else 1 + steps.cumsum()).round(3).tolist()
        store.write([(READING, point, t, v) for t, v in zip(times_us, values, strict=True)])
    report, from_readings = compared(site, earlier, options.runs)
    report = f"From readings {report}"
    if options.no_rollups:
        return report
    started_s = time.process_time()
    for meter in context.site.meters:
        redo_rollups(context.site, store, meter, 0, _LAST_S)
    rolling_s = time.process_time() - started_s
    rolled, from_rollups = compared(site, earlier, options.runs)
    assert from_rollups == from_readings
    return f"{report}\nFrom rollups {rolled} Making them took {rolling_s:.0f} s."


def compared(site: Boilerhouse, earlier: Boilerhouse | None, runs: int) -> tuple[str, object]:
    own_s, earlier_s, clock_s = [], [], []
    for _ in range(runs):
        started_s = time.perf_counter()
        taken_s, bill = timed(site, "bill", "2025")
        own_s.append(taken_s)
        clock_s.append(time.perf_counter() - started_s)
        earlier_s += [timed(earlier, "bill", "2025")[0]] if earlier else []
    ratio = f", {median(own_s) / median(earlier_s):.2f} of the release's" if earlier else ""
    return f"{median(own_s):.1f} s{ratio} ({median(clock_s):.1f} s by the clock).", bill


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("store", nargs="?", default="sqlite", choices=("sqlite", "influxdb"))
    parser.add_argument("flats", nargs="?", default=1000, type=int)
    parser.add_argument("--against", type=Path)
    parser.add_argument("--step-h", default=6, type=int, help="Hours between readings.")
    parser.add_argument("--runs", default=3, type=int)
    parser.add_argument("--no-rollups", action="store_true", help="Making them takes minutes.")
    options = parser.parse_args()
    with contextlib.ExitStack() as stack:
        stack.enter_context(contextlib.redirect_stdout(io.StringIO()))
        site = stack.enter_context(
            Boilerhouse(Path(stack.enter_context(tempfile.TemporaryDirectory())))
        )
        section = stack.enter_context(Influxd()).section if options.store == "influxdb" else ""
        site.write_site(site_text(options.flats), section)
        earlier = options.against and stack.enter_context(of_checkout(site, options.against))
        report = measure(site, earlier, options)
    print(report)


if __name__ == "__main__":
    main()
