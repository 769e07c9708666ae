"""How long a year's statements for many flats take, from rollups and from readings.

Run from the repository root: python -m benchmarks.billing [sqlite|influxdb] [FLATS]
"""

import contextlib
import io
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from boilerhouse.infrastructure.context import Context, load_site
from boilerhouse.infrastructure.measurements import READING
from boilerhouse.infrastructure.store import open_store
from boilerhouse.infrastructure.store.interface import to_us
from boilerhouse.operations.rollups import redo_rollups
from tests.support.processes import Boilerhouse
from tests.support.servers import Influxd
from tests.support.sites import HEAD, at

_READING_STEP_S = 6 * 3600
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
    started_s = time.perf_counter()
    result = site.json(*arguments)
    return time.perf_counter() - started_s, result


def measure(site: Boilerhouse) -> str:
    context = Context(
        load_site(site.directory / "site.yaml")[0], site.directory / "boilerhouse-data"
    )
    store, rng = open_store(context), np.random.default_rng(1)
    store.prepare()
    times_us = [to_us(t) for t in np.arange(_FIRST_S, _LAST_S, _READING_STEP_S).tolist()]
    for point in context.site.points:
        steps = rng.random(len(times_us)) * (5000 if point == "gas" else 10 * rng.random())
        values = (steps if point == "outdoor" else 1 + steps.cumsum()).round(3).tolist()
        store.write([(READING, point, t, v) for t, v in zip(times_us, values, strict=True)])
    check_s, _ = timed(site, "check")
    raw_s, from_readings = timed(site, "bill", "2025")
    started_s = time.perf_counter()
    for meter in context.site.meters:
        redo_rollups(context.site, store, meter, 0, _LAST_S)
    rolling_s = time.perf_counter() - started_s
    runs = [timed(site, "bill", "2025") for _ in range(3)]
    assert all(bill == from_readings for _, bill in runs)
    median_s = sorted(taken_s for taken_s, _ in runs)[1]
    return (
        f"From rollups {median_s:.1f} s, of which {check_s:.1f} s start and read the site file; "
        f"from readings {raw_s / median_s:.1f} times that. The rollups took {rolling_s:.0f} s."
    )


def main(store_name: str = "sqlite", flats: str = "1000") -> None:
    with contextlib.ExitStack() as stack:
        stack.enter_context(contextlib.redirect_stdout(io.StringIO()))
        site = stack.enter_context(
            Boilerhouse(Path(stack.enter_context(tempfile.TemporaryDirectory())))
        )
        section = stack.enter_context(Influxd()).section if store_name == "influxdb" else ""
        site.write_site(site_text(int(flats)), section)
        report = measure(site)
    print(report)


if __name__ == "__main__":
    main(*sys.argv[1:])
