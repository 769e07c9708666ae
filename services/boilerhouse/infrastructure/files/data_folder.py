"""The folders that this process runs services in, and the alarms about their files.

Only there are damaged files set aside. A command that meets one refuses, and moves nothing.
"""

import logging
import threading
import time
from pathlib import Path
from typing import Protocol

from boilerhouse.infrastructure.files.set_aside import Loss, losses_in
from boilerhouse_models.basics.alarm import Alarm
from boilerhouse_models.basics.times import DAY_S

_CONTENTS = {
    "readings.sqlite": "the stored readings",
    "spool.sqlite": "the readings that waited for the store",
    "api.sqlite": "the audit trail of the mode, setpoints and schedules",
    "billing.sqlite": "the issued bills, and the prices and tenants that were entered",
    "boiler.sqlite": "learned models, forecasts, pushed prices and past plans",
    "diagnostics.sqlite": "the alarms' history, shelves, baselines and unsent messages",
    "gate.sqlite": "the overrides and the audit trail of decisions",
    "tokens.sqlite": "the tokens, other than the first",
    "admin-token": "the first token, so a new one was made",
    "admin.token": "the first token, so a new one was made",
}
_log = logging.getLogger("boilerhouse")


class FileDependent(Protocol):
    """Something that depends on a file."""

    path: Path
    problem: Alarm | None

    def check(self) -> None:
        """Notices what has happened to the file, and mends what it can."""


def file_alarm(name: str, what: str, message: str) -> Alarm:
    return Alarm(f"file.{name.removesuffix('.sqlite').replace('.', '-')}:{what}", message)


def unwritable_alarm(cause: object) -> Alarm:
    return Alarm(
        "data_folder:unwritable",
        f"Cannot save in the data folder ({cause}). Control goes on. Changes are kept in memory "
        "until saving works again, and a restart before then may lose them.",
    )


def contents_of(name: str) -> str:
    service = name.removesuffix("-memory.sqlite")
    return _CONTENTS.get(name, f"the working state of the {service} service")


class DataFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._lock = threading.Lock()
        self._dependents: list[FileDependent] = []
        # A loss is reported for a day, counted so that setting the clock cannot cut it short.
        old = (loss for loss in losses_in(path) if abs(time.time() - loss.time_s) > DAY_S)
        self._seen_s = dict.fromkeys(old, time.monotonic() - DAY_S)
        self._losses: dict[str, Loss] = {}
        self.find_losses()

    @property
    def dependents(self) -> list[FileDependent]:
        with self._lock:
            return list(self._dependents)

    def watch(self, item: FileDependent) -> None:
        with self._lock:
            self._dependents.append(item)

    def forget(self, item: FileDependent) -> None:
        with self._lock:
            self._dependents = [each for each in self._dependents if each is not item]

    def check(self) -> None:
        for item in self.dependents:
            try:
                item.check()
            except Exception:
                _log.exception("Checking %s failed.", item.path)
        self.find_losses()

    def find_losses(self) -> None:
        with self._lock:
            now_s = time.monotonic()
            self._losses = {
                loss.file: loss
                # Of a file's losses, the gravest is told.
                for loss in sorted(losses_in(self.path), key=lambda e: e.cause != "partly-damaged")
                if now_s - self._seen_s.setdefault(loss, now_s) < DAY_S
            }

    def has_lost(self, name: str) -> bool:
        return name in self._losses

    def alarms(self) -> list[Alarm]:
        alarms = [*map(_loss_alarm, self._losses.values())]
        alarms += filter(None, (item.problem for item in self.dependents))
        return list({alarm.id: alarm for alarm in alarms}.values())


def _loss_alarm(loss: Loss) -> Alarm:
    contents = contents_of(loss.file)
    if loss.cause == "missing":
        text = f"{loss.file} was missing. Lost: {contents}."
    elif loss.cause == "damaged":
        text = f"{loss.file} was damaged, and is set aside as {loss.kept_as}. Lost: {contents}."
    else:
        text = (
            f"{loss.file} was damaged in part, which {loss.kept_as} keeps. "
            f"Lost in part: {contents}."
        )
    return file_alarm(loss.file, "lost", text)


_data_dirs: set[Path] = set()
_served: dict[Path, DataFolder] = {}


def serve(data_dir: Path) -> None:
    """From now on, no fault of a file in it, or in a site's folder, stops a service."""
    _data_dirs.add(data_dir)


def served(folder: Path) -> DataFolder | None:
    if folder not in _served and (folder in _data_dirs or folder.parent in _data_dirs):
        _served.setdefault(folder, DataFolder(folder))
    return _served.get(folder)


def folders_of(site_folder: Path) -> list[DataFolder]:
    """The site's own, and the one above it, which has the tokens."""
    return list(filter(None, map(served, (site_folder.parent, site_folder))))


def file_alarms(site_folder: Path) -> list[Alarm]:
    alarms = (alarm for folder in folders_of(site_folder) for alarm in folder.alarms())
    return list({alarm.id: alarm for alarm in alarms}.values())
