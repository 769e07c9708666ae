"""The demo's site file, clock and data folder."""

import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from boilerhouse.demo.fault import printing_receiver
from boilerhouse.demo.store import claim_store, store_section, store_variables
from boilerhouse.infrastructure.clock import Clock
from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.files.locks import claim
from boilerhouse.infrastructure.files.set_aside import marker_of
from boilerhouse.simulator.plants import Plant
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.basics.times import parse_time
from boilerhouse_models.simulation.plants.estate.faults import Fault
from boilerhouse_models.site.parser import parse_site

# Readings dated before 2000 are taken for a device with no clock.
_EARLIEST_S = 978_307_200.0
_MARKER = "simulated"


@contextmanager
def demo_site(
    plant: Plant, fault: Fault | None, at: str | None, store_url: str | None, data_dir: Path | None
) -> Iterator[Context]:
    """Without `data_dir` it lives in a temporary folder."""
    with ExitStack() as stack:
        site_file = plant.site_file
        site_file += stack.enter_context(printing_receiver()) if fault else b""
        site_file += store_section(store_url) if store_url else b""
        # Unasked, the demo must never find its way to a real broker or store.
        site, _ = parse_site(site_file, store_variables() if store_url else {})
        clock = (
            Clock(time.time(), max(parse_time(at, site.timezone), _EARLIEST_S)) if at else Clock()
        )
        folder = data_dir or Path(stack.enter_context(tempfile.TemporaryDirectory("-boilerhouse")))
        context = Context(site, folder, clock)
        _claim(context, site_file, stack)
        if store_url:
            claim_store(context)
        yield context


def _claim(context: Context, site_file: bytes, stack: ExitStack) -> None:
    """Clears an earlier demo's simulated past, and nothing that is not a demo's."""
    marker = context.path(_MARKER)
    if not marker.exists() and any(marker.parent.iterdir()):
        raise BoilerhouseError(f"{marker.parent} holds other data. Choose another --data-dir.")
    lock = claim(marker)
    if lock is None:
        raise BoilerhouseError(f"A demo already runs in {context.data_dir}. Stop it first.")
    stack.enter_context(lock)
    for pattern in (
        "readings.sqlite*",
        "spool.sqlite*",
        "boiler.sqlite*",
        "billing.sqlite*",
        "diagnostics.sqlite*",
        "*-memory.sqlite*",
    ):
        for path in marker.parent.glob(pattern):
            path.unlink()
            marker_of(path).unlink(missing_ok=True)
    context.path("site.yaml").write_bytes(site_file)
