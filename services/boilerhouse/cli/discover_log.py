"""`discover --log`: draft the site file from a log."""

import sys
import time
from pathlib import Path
from zoneinfo import ZoneInfo

from boilerhouse.cli.common import progress_bar, warn
from boilerhouse.cli.schema import with_schema_beside
from boilerhouse.infrastructure.files.atomic_write import replacing
from boilerhouse.operations.discovery.site_text import local_zone
from boilerhouse.operations.imports.drafting.site_text import draft_from_log
from boilerhouse.operations.imports.options import LogOptions, with_times
from boilerhouse_models.basics.errors import BoilerhouseError


def discover_log(
    log: Path, out: Path | None, options: LogOptions, timezone: str | None, origin: str | None
) -> None:
    if out and out.exists():
        raise BoilerhouseError(f"{out} already exists. Choose another --out, and copy from that.")
    zone = local_zone()
    options = with_times(options, ZoneInfo(zone), timezone, origin)
    with progress_bar(f"Reading {log.name}") as on_progress:
        draft = draft_from_log(log, options, zone, time.time(), on_progress)
    if out:
        text = with_schema_beside(out, draft.text)
        with replacing(out) as new_file:
            new_file.write_text(text, encoding="utf-8")
    else:
        sys.stdout.buffer.write(draft.text.encode())
    warn(
        f"Points: {draft.points}. Columns left out, each with its reason: {draft.left_out}. "
        f"Lines marked GUESS: {draft.guesses}. Check them, then 'import' with the same options."
    )
