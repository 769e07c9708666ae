"""What the benchmarks with live services share."""

import contextlib
import io
import os
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from tests.support.processes import Boilerhouse, children_of


def say(text: str) -> None:
    print(text, file=sys.__stdout__, flush=True)


@contextlib.contextmanager
def scratch_folder() -> Iterator[Path]:
    """The services' logs are shown only after a failure."""
    for name in [name for name in os.environ if name.startswith("BOILERHOUSE_")]:
        del os.environ[name]  # They might name a real broker or store.
    logs = io.StringIO()
    try:
        with contextlib.redirect_stdout(logs), tempfile.TemporaryDirectory() as folder:
            yield Path(folder)
    except Exception:
        say(logs.getvalue()[-10_000:])
        raise


@contextlib.contextmanager
def installation(site_id: str = "test") -> Iterator[Boilerhouse]:
    with scratch_folder() as folder, Boilerhouse(folder) as site:
        site.site_id = site_id
        yield site


def seconds(work: Callable[[], object]) -> float:
    started_s = time.perf_counter()
    work()
    return time.perf_counter() - started_s


def _family_of(pid: int) -> list[int]:
    return [pid, *children_of(pid)]


def memory_mb(pid: int, field: str = "VmRSS") -> float:
    """Resident, with the children's. `VmHWM` is the peak."""
    lines = (
        line
        for each in _family_of(pid)
        for line in Path(f"/proc/{each}/status").read_text().split("\n")
    )
    return sum(int(line.split()[1]) for line in lines if line.startswith(field)) * 1024 / 1e6


def processor_s(pid: int) -> float:
    """With the children's."""
    stats = (Path(f"/proc/{each}/stat").read_text() for each in _family_of(pid))
    ticks = sum(sum(map(int, stat.rpartition(")")[2].split()[11:13])) for stat in stats)
    return ticks / os.sysconf("SC_CLK_TCK")
