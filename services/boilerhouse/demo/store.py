"""`demo --store`: the demo on an InfluxDB, where Grafana can show it."""

import json
import os
from contextlib import closing

from boilerhouse.infrastructure.context import Context
from boilerhouse_models.basics.errors import BoilerhouseError

_PREFIX = "BOILERHOUSE_STORE_"


def store_variables() -> dict[str, str]:
    return {name: text for name, text in os.environ.items() if name.startswith(_PREFIX) and text}


def store_section(url: str) -> bytes:
    """It names the variables that are set, so that no token is written to the site file."""
    keys = ("bucket", "org", "token", "ca_file")
    named = {key: _PREFIX + key.upper() for key in keys}
    section = {key: f"${{{name}}}" for key, name in named.items() if name in store_variables()}
    return f"\nstore: {json.dumps({'url': url} | section)}\n".encode()


def claim_store(context: Context) -> None:
    """Two histories in one bucket would make registers jump, and the demo deletes nothing there."""
    from boilerhouse.infrastructure.store import open_store

    assert context.site.store
    with closing(open_store(context)) as store:
        store.prepare()
        if store.first_reading_s() is not None:
            raise BoilerhouseError(
                f"Bucket '{context.site.store.bucket}' already has readings of site "
                f"'{context.site.id}'. Empty it, or name another in {_PREFIX}BUCKET."
            )
