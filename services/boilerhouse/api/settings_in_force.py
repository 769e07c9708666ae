"""The settings in force. They outlive the loss of their file, by way of their copies."""

import math
import time
from pathlib import Path

from boilerhouse.api import settings_database as settings_file
from boilerhouse.api.settings_database import SettingsDatabase, Value, changed
from boilerhouse.infrastructure.bus.messages import AuditEntry
from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.files.data_folder import served
from boilerhouse.infrastructure.runtime.saved_state import SavedState, remembered
from boilerhouse_models.basics.alarm import Alarm
from boilerhouse_models.basics.times import DAY_S
from boilerhouse_models.site.settings import Settings

_KEY, _OWN = "settings", "api"
_OTHERS = ("gate", "boiler", "solar")
_LOST = Alarm(
    "api:settings_lost",
    "The mode, setpoints, schedules and holidays that were entered are lost. "
    "Those of the site file apply.",
)


class PublishedSettings(Settings):
    """As their copies hold them. `is_unsaved` says that their file lacks the last change."""

    changed_s: float = 0.0
    is_unsaved: bool = False


class SettingsInForce:
    """One thread at a time may use it."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self.settings_database = SettingsDatabase(context.path(settings_file.FILE_NAME))
        self._saved_state = SavedState(context, _OWN, write_ahead=False)
        generation = self.settings_database.generation
        self.settings = self.settings_database.settings()
        self._alarm: tuple[Alarm, float] | None = None
        self._generation = self.settings_database.generation
        own: PublishedSettings | None = self._saved_state.load(_KEY, PublishedSettings, None)
        self._copied = own and _plain(own)
        self._is_sure = generation == self._generation and not self.settings_database.is_blank()
        self._has_copy = False
        self._changed_s = self.settings_database.last_change_s() if self._is_sure else 0.0
        if not self._is_sure and (copy := self._copied or _copy_in(context.folder, _OTHERS)):
            self._restore(copy, "a copy in the data folder")
            self._has_copy, self._changed_s = True, own.changed_s if own else 0.0

    @property
    def alarms(self) -> list[Alarm]:
        return [self._alarm[0]] if self._alarm and time.monotonic() < self._alarm[1] else []

    def published(self) -> PublishedSettings:
        dated = {"changed_s": self._changed_s, "is_unsaved": self.settings_database.is_in_memory}
        return PublishedSettings(**dict(self.settings) | dated)

    def settle(self, retained: PublishedSettings | None) -> None:
        """Takes what the broker held at the start, where that is better than the files."""
        may_be_better = retained and (retained.is_unsaved or not self._is_sure)
        if retained and may_be_better and retained.changed_s >= self._changed_s:
            self._restore(_plain(retained), "the broker's copy")
            self._changed_s = retained.changed_s
        elif not (self._is_sure or self._has_copy) and self._file_has_failed():
            self._alarm = _LOST, math.inf
        self._is_sure = True

    def change(self, entry: AuditEntry, value: Value | None) -> None:
        self.settings_database.change(entry, value)
        self.settings, self._is_sure = changed(self.settings, entry, value), True
        self._changed_s = entry.time_s
        if entry.kind == "mode" and _LOST in self.alarms:
            self._alarm = None
        self.save()

    @property
    def needs_saving(self) -> bool:
        is_saved = (
            self._generation == self.settings_database.generation and self._copied == self.settings
        )
        return self._is_sure and not is_saved

    def save(self) -> None:
        """Writes them again to a file that was begun anew, and to their copy."""
        if self._generation != (generation := self.settings_database.generation):
            if self.settings_database.settings() != self.settings:
                self.settings_database.replace(
                    self.settings, self._entry("Restored from the running service")
                )
            self._generation = generation
        if self._copied != self.settings:
            self._saved_state.save(_KEY, PublishedSettings, self.published())
            self._copied = self.settings

    def close(self) -> None:
        self.settings_database.close()
        self._saved_state.close()

    def _restore(self, settings: Settings, source: str) -> None:
        if settings != self.settings:
            self.settings = settings
            self.settings_database.replace(settings, self._entry(f"Restored from {source}"))
            text = f"The mode, setpoints and schedules were restored from {source}."
            self._alarm = Alarm("api:settings_restored", text), time.monotonic() + DAY_S

    def _entry(self, reason: str) -> AuditEntry:
        return AuditEntry(
            time_s=self._context.clock.now_s(),
            kind="mode",
            target="site",
            source="api",
            reason=reason,
            mode=self.settings.mode or self._context.site.site.mode,
        )

    def _file_has_failed(self) -> bool:
        folder, path = served(self._context.folder), self._context.folder / settings_file.FILE_NAME
        unread = self.settings_database.is_in_memory and not settings_file.is_readable(path)
        return unread or bool(folder and folder.has_lost(path.name))


def stored_settings(folder: Path) -> Settings | None:
    """As the API would find them in a site's folder. It changes no file."""
    found = settings_file.read_settings(folder / settings_file.FILE_NAME)
    return found or _copy_in(folder, (_OWN, *_OTHERS))


def _plain(published: PublishedSettings) -> Settings:
    return Settings(**{name: getattr(published, name) for name in Settings.model_fields})


def _copy_in(folder: Path, services: tuple[str, ...]) -> Settings | None:
    return next(filter(None, (remembered(folder, name, _KEY, Settings) for name in services)), None)
