"""A site's backup: one ZIP file that does not depend on the kind of store. A stored format.

It holds `manifest.json`, `site.yaml`, `tokens.json`, the SQLite files under `files/`, and each
series as `series/MEASUREMENT/NAME`: little-endian pairs of int64 microseconds and a float64.
"""

import dataclasses
import os
import re
import shutil
import sqlite3
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

import numpy as np
from pydantic import BaseModel, TypeAdapter, ValidationError

from boilerhouse.infrastructure import store as stores
from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.files.locks import is_held
from boilerhouse.infrastructure.files.set_aside import folder_locked, marker_of, set_aside
from boilerhouse.infrastructure.files.sqlite_file import DamagedError
from boilerhouse.infrastructure.measurements import NAME_TAGS, SAFE_NAME
from boilerhouse.infrastructure.store import spool
from boilerhouse.infrastructure.store.interface import BATCH_SAMPLES
from boilerhouse.infrastructure.store.thinned import pages_of
from boilerhouse.operations.access.tokens import FILE_NAME as TOKENS_FILE
from boilerhouse.operations.access.tokens import TokenRecord, TokenStore
from boilerhouse.operations.billing.ledger import FILE_NAME as LEDGER_FILE
from boilerhouse.operations.maintenance.copying import fill_in, series_in
from boilerhouse_models.basics.errors import BoilerhouseError, excerpt
from boilerhouse_models.basics.series import Series
from boilerhouse_models.basics.times import DAY_S, LATEST_S, format_time
from boilerhouse_models.site.fields import Id

FORMAT = 1
Progress = Callable[[float], None]
_SAMPLE = np.dtype([("time_us", "<i8"), ("value", "<f8")])
_PAGE_BYTES = 100_000 * _SAMPLE.itemsize
_TOKENS = TypeAdapter(dict[str, TokenRecord])
_MOST_TEXT_BYTES = 50_000_000


class Manifest(BaseModel):
    format: int
    site: Id
    made: str
    samples: int


def back_up(context: Context, site_file: Path, out: Path, on_progress: Progress) -> Manifest:
    """Safe while the services run. The file appears only once it is whole."""
    passing = out.with_name(f".{out.name}.part")
    passing.touch(mode=0o600)
    try:
        with zipfile.ZipFile(passing, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr("site.yaml", site_file.read_bytes())
            with closing(TokenStore(context.data_dir)) as token_store:
                archive.writestr(
                    "tokens.json", _TOKENS.dump_json(token_store.of_site(context.site.id))
                )
            # The spool before the series, so that no reading slips between the two.
            _add_files(archive, context.path(""), out.parent)
            manifest = Manifest(
                format=FORMAT,
                site=context.site.id,
                made=format_time(round(context.clock.now_s())),
                samples=_add_series(archive, context, on_progress),
            )
            archive.writestr("manifest.json", manifest.model_dump_json())
        with passing.open("rb") as file:
            os.fsync(file.fileno())
        passing.replace(out)
    finally:
        passing.unlink(missing_ok=True)
    return manifest


def _add_files(archive: zipfile.ZipFile, folder: Path, scratch: Path) -> None:
    ledger = folder / LEDGER_FILE
    if marker_of(ledger).exists() and not ledger.exists():
        # An empty file counts as a lost one, so a restore cannot pass the loss off as a new start.
        archive.writestr(f"files/{ledger.name}", b"")
    for path in sorted(folder.glob("*.sqlite")):
        if path.name == stores.FILE_NAME:
            continue
        if not path.stat().st_size:
            raise BoilerhouseError(f"Cannot copy {path}: it is empty.")
        with tempfile.NamedTemporaryFile(dir=scratch, prefix=".") as copy:
            try:
                with closing(sqlite3.connect(path)) as live:
                    live.execute("VACUUM INTO ?", (copy.name,))
            except sqlite3.Error as error:
                raise BoilerhouseError(f"Cannot copy {path}: {error}.") from None
            archive.write(copy.name, f"files/{path.name}")


def _add_series(archive: zipfile.ZipFile, context: Context, on_progress: Progress) -> int:
    count = 0
    with closing(stores.open_store(context)) as store:
        names = list(series_in(store))
        for done, (measurement, name) in enumerate(names, start=1):
            with archive.open(f"series/{measurement}/{name}", "w", force_zip64=True) as entry:
                for page in pages_of(store, name, -DAY_S, LATEST_S, measurement):
                    columns = (page.times_s * 1e6).round(), page.values
                    entry.write(np.rec.fromarrays(list(columns), dtype=_SAMPLE).tobytes())
                    count += len(page.values)
            on_progress(done / len(names))
    return count


def _rescue_spool(former: Path, folder: Path) -> None:
    """What still waited for the store is nowhere else. Damage may be why a backup is needed."""
    with (
        suppress(BoilerhouseError, sqlite3.Error),
        closing(spool.Spool(former / spool.FILE_NAME)) as old,
        closing(spool.Spool(folder / spool.FILE_NAME)) as new,
    ):
        while taken := old.take(BATCH_SAMPLES):
            new.append(taken.samples, [])
            old.remove(taken, [])


def _token_store_to_fill(data_dir: Path) -> TokenStore:
    try:
        return TokenStore(data_dir)
    except DamagedError:
        with folder_locked(data_dir):
            marker_of(data_dir / TOKENS_FILE).unlink(missing_ok=True)
            set_aside(data_dir / TOKENS_FILE)
        return TokenStore(data_dir)


@contextmanager
def opened(path: Path) -> Iterator["Backup"]:
    """Checks the whole file first."""
    with ExitStack() as stack:
        try:
            archive = stack.enter_context(zipfile.ZipFile(path))
            if damaged := archive.testzip():
                raise zipfile.BadZipFile(f"{excerpt(damaged)} is damaged")
            backup = Backup(path, archive)
        except ValidationError:
            raise BoilerhouseError(f"{path} is not a backup of Boilerhouse.") from None
        except (
            zipfile.BadZipFile,
            zlib.error,
            KeyError,
            EOFError,
            RuntimeError,
            ValueError,
        ) as error:
            raise BoilerhouseError(f"{path} is not a whole backup: {error}.") from None
        yield backup


class Backup:
    def __init__(self, path: Path, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self.manifest = Manifest.model_validate_json(self._small("manifest.json"))
        if self.manifest.format > FORMAT:
            raise BoilerhouseError(f"{path} is of a later release. Upgrade Boilerhouse.")
        self.site_file = self._small("site.yaml")
        self._tokens = _TOKENS.validate_json(self._small("tokens.json"))
        entries = [name.split("/") for name in archive.namelist() if "/" in name]
        self._files = [parts[1] for parts in entries if parts[0] == "files"]
        self._series = [(parts[1], parts[-1]) for parts in entries if parts[0] == "series"]
        for parts in entries:
            is_file = len(parts) == 2 and parts[0] == "files" and parts[1].endswith(".sqlite")
            is_series = len(parts) == 3 and parts[1] in NAME_TAGS
            is_whole = is_file or archive.getinfo("/".join(parts)).file_size % _SAMPLE.itemsize == 0
            if not ((is_file or is_series) and is_whole and re.fullmatch(SAFE_NAME, parts[-1])):
                raise ValueError(f"{excerpt('/'.join(parts))} does not belong in it")

    def restore(self, context: Context, replace: bool, on_progress: Progress) -> Path | None:
        """Returns where the site's former folder was put, if it had one."""
        if context.site.id != self.manifest.site:
            raise BoilerhouseError(
                f"This is a backup of '{self.manifest.site}', and the site file is of "
                f"'{context.site.id}'. Name another with --site."
            )
        folder, former = context.path(""), None
        if any(map(is_held, folder.glob("*.lock"))):
            raise BoilerhouseError(f"Services of '{context.site.id}' are running. Stop them first.")
        if any(folder.glob("*.sqlite")) and not replace:
            raise BoilerhouseError(f"{folder} holds data. With --replace it is moved aside.")
        # Made beside it, so that a restore that fails leaves all as it was.
        with tempfile.TemporaryDirectory(dir=context.data_dir, prefix=".restoring") as scratch:
            staged = dataclasses.replace(context, data_dir=Path(scratch))
            for name in self._files:
                with (
                    self._archive.open(f"files/{name}") as entry,
                    staged.path(name).open("wb") as file,
                ):
                    shutil.copyfileobj(entry, file)
            self._restore_series(staged, on_progress)
            os.sync()
            if any(folder.iterdir()):
                former = Path(
                    tempfile.mkdtemp(dir=folder.parent, prefix=f"{folder.name}.replaced-")
                )
                folder.replace(former)
            staged.path("").replace(folder)
        if former:
            _rescue_spool(former, folder)
        with closing(_token_store_to_fill(context.data_dir)) as token_store:
            token_store.take_over(self._tokens, context.site.id)
        return former

    def _restore_series(self, context: Context, on_progress: Progress) -> None:
        with closing(stores.open_store(context)) as store:
            store.prepare()
            for done, (measurement, name) in enumerate(self._series, start=1):
                with self._archive.open(f"series/{measurement}/{name}") as entry:
                    while len(rows := np.frombuffer(entry.read(_PAGE_BYTES), _SAMPLE)):
                        page = Series(rows["time_us"] / 1e6, rows["value"])
                        fill_in(store, measurement, name, page)
                on_progress(done / len(self._series))

    def _small(self, name: str) -> bytes:
        if self._archive.getinfo(name).file_size > _MOST_TEXT_BYTES:
            raise ValueError(f"{name} is too large")
        return self._archive.read(name)
