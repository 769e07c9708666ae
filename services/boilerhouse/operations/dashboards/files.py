"""A site's dashboards as files in a folder that Grafana watches."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path

from boilerhouse.infrastructure.files.atomic_write import replacing
from boilerhouse.operations.dashboards.catalogue import KEYS
from boilerhouse.operations.dashboards.layout import Json, uid_of


def write_files(folder: Path, site_id: str, dashboards: Mapping[str, Json]) -> Iterator[str]:
    """Also removes those that the site no longer has. Yields a line for each thing done."""
    folder.mkdir(parents=True, exist_ok=True)
    for key in KEYS:
        path = folder / f"{site_id}-{key}.json"
        if key in dashboards:
            # Grafana may read at any moment, and must not find half a file.
            with replacing(path) as draft:
                draft.write_text(
                    json.dumps(dashboards[key], indent=2, sort_keys=True) + "\n", "utf-8"
                )
            yield f"Wrote {path}."
        elif _uid_in(path) == uid_of(site_id, key):
            path.unlink()
            yield f"Removed {path}."


def _uid_in(path: Path) -> object:
    try:
        return json.loads(path.read_bytes())["uid"]
    except (OSError, ValueError, LookupError, TypeError):
        return None
