"""Moving a site's series from SQLite to InfluxDB."""

from contextlib import closing
from pathlib import Path

from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.files.locks import is_held
from boilerhouse.infrastructure.store import FILE_NAME, IN_USE_LOCK, open_store
from boilerhouse.infrastructure.store.sqlite import SqliteStore
from boilerhouse.infrastructure.store.thinned import pages_of
from boilerhouse.operations.maintenance.copying import fill_in, series_in
from boilerhouse.operations.progress import ProgressBar
from boilerhouse.operations.rollups import redo_rollups
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.basics.times import DAY_S, LATEST_S


def copy_to_influx(context: Context, progress_bar: ProgressBar) -> tuple[Path, int]:
    """Returns the file that was copied, and the number of samples."""
    path, copied = context.data_dir / context.site.id / FILE_NAME, 0
    if not path.exists():
        raise BoilerhouseError(f"There is no {path}. Check --data-dir.")
    if is_held(context.path(IN_USE_LOCK)):
        raise BoilerhouseError(f"Ingest still writes to {path}. Reload or restart it first.")
    with closing(SqliteStore(path)) as old, closing(open_store(context)) as new:
        new.prepare()
        names = list(series_in(old))
        with progress_bar("Copying") as on_progress:
            for done, (measurement, name) in enumerate(names, start=1):
                for page in pages_of(old, name, -DAY_S, LATEST_S, measurement):
                    copied += fill_in(new, measurement, name, page, marks=True)
                on_progress(done / len(names))
        # The days of the change-over have readings from both.
        last_s = max((time_s for time_s, _ in old.latest().values()), default=0.0)
        for meter in context.site.meters if last_s else ():
            redo_rollups(context.site, new, meter, last_s - DAY_S, context.clock.now_s())
    return path, copied
