"""The command line. Commands import what they need as they run, so that each starts quickly."""

import atexit
import gc
import io
import os
import sys

from boilerhouse.cli.commands import app_for
from boilerhouse_models.basics.errors import BoilerhouseError

# More than a batch of readings has, so that it is gone before the collector looks at it.
# It also spares imports most of their collections.
_OBJECTS_BETWEEN_COLLECTIONS = 30_000


def main() -> None:
    # The matrices are small, and threads only slow them down. Child processes inherit this.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # The last collection would take a tenth of a second, for nothing.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # Names, in an ASCII locale.
    try:
        app_for(sys.argv[1:])()
    except BoilerhouseError as error:
        sys.exit(str(error))
    except OSError as error:
        sys.exit(
            f"Cannot use {error.filename}: {error.strerror}." if error.filename else str(error)
        )
