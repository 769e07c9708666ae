"""Checks of the broker, the services, the store, the clock, the disk and the points."""

import asyncio
import ctypes
import shutil
import sqlite3
import tempfile
import time
import uuid
from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from boilerhouse.infrastructure import store as stores
from boilerhouse.infrastructure.bus.address import describe_broker
from boilerhouse.infrastructure.bus.client import Bus, UnreachableError
from boilerhouse.infrastructure.bus.duplicate_service import PING
from boilerhouse.infrastructure.bus.messages import Nothing, PointStates, Rejections
from boilerhouse.infrastructure.bus.topics import Topics
from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.files.set_aside import losses_in
from boilerhouse.infrastructure.files.sqlite_file import is_refusal
from boilerhouse.infrastructure.runtime.service_statuses import ServiceStatuses
from boilerhouse.infrastructure.store.interface import StoreError
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.basics.plurals import counted
from boilerhouse_models.basics.times import DAY_S, HOUR_S, format_time
from boilerhouse_models.diagnostics.alarms.catalogue import kind_of
from boilerhouse_models.telemetry.decoding.decoder import MAX_CLOCK_LEAD_S
from boilerhouse_models.telemetry.quality.latest import Latest, PointState, Quality
from boilerhouse_models.telemetry.readings import Reading, Reason

_CONNECT_S, _RETAINED_S, _ANSWER_S = 6.0, 0.3, 2.0
_LEAST_FREE_MB, _ADVISED_FREE_MB = 200, 2000
_CLOCKS_AGREE_S = 10.0
_CLOCK_UNSET = 5  # TIME_ERROR of adjtimex.
_NAMED = 8


@dataclass(frozen=True)
class Finding:
    subject: str
    verdict: Literal["ok", "warning", "failed"]
    text: str
    advice: str = ""


class Doctor:
    """It commands nothing and stores nothing."""

    def __init__(self, context: Context) -> None:
        self._context, self._site = context, context.site
        self._live: dict[str, PointState] = {}
        self._stored: dict[str, tuple[float, float]] = {}
        self._misdated: list[str] = []
        self._store_lead_s: float | None = None

    def examine(self) -> list[Finding]:
        findings = asyncio.run(self._broker())
        return [*findings, *self._store(), *self._clock(), *self._disk(), *self._points()]

    async def _broker(self) -> list[Finding]:
        name, topics = f"doctor-{uuid.uuid4().hex[:12]}", Topics(self._site.id)
        bus, deadline_s = Bus(self._context, name), time.monotonic() + _CONNECT_S
        statuses = ServiceStatuses(self._site, bus, name)
        async with bus:
            while not (bus.connected or bus.problem or time.monotonic() > deadline_s):
                await asyncio.sleep(0.02)
            if not bus.connected:
                problem = bus.problem or f"No answer from {describe_broker(self._context)}."
                return [Finding("broker", "failed", problem, "Start it, or check the 'mqtt' keys.")]
            try:
                await bus.call(topics.call(name, PING), Nothing(), Nothing, _ANSWER_S)
            except UnreachableError:
                advice = "Give this account all topics, as 'boilerhouse acl' does."
                return [Finding("broker", "failed", "It does not pass our messages on.", advice)]
            await asyncio.sleep(_RETAINED_S)
            if statuses.status_of("ingest"):
                with suppress(UnreachableError):
                    states = await bus.call(topics.call("ingest", "points"), Nothing(), PointStates)
                    aside = await bus.call(
                        topics.call("ingest", "rejections"), Nothing(), Rejections
                    )
                    self._live, since_s = states.points, self._context.clock.now_s() - HOUR_S
                    lately = (r for r in aside.rejections if (r.time_s or 0) > since_s)
                    self._misdated = sorted(
                        {r.point for r in lately if r.reason is Reason.BAD_TIME}
                    )
            reached = Finding("broker", "ok", f"Messages pass {describe_broker(self._context)}.")
            return [reached, *self._services(statuses)]

    def _services(self, statuses: ServiceStatuses) -> Iterator[Finding]:
        if down := [name for name in statuses.services if not statuses.status_of(name)]:
            advice = "Start them with 'boilerhouse run'. If they were started, read their log."
            yield Finding("services", "failed", f"Not running: {', '.join(down)}.", advice)
        else:
            yield Finding("services", "ok", f"Running: {', '.join(statuses.services)}.")
        for alarm in statuses.alarms():
            if not alarm.id.endswith(":down"):
                yield Finding(
                    "services", "warning", alarm.message, kind_of(self._site, alarm.id).action
                )

    def _store(self) -> Iterator[Finding]:
        where = self._site.store.url if self._site.store else "SQLite"
        if not (self._site.store or self._folder_has(stores.FILE_NAME)):
            advice = "If Boilerhouse has run, name its folder with --data-dir."
            yield Finding("store", "warning", f"{self._context.data_dir} has no readings.", advice)
            return
        try:
            with closing(stores.open_store(self._context)) as store:
                self._stored, self._store_lead_s = store.latest(), store.clock_lead_s()
                yield Finding("store", "ok", f"{where} has readings of {len(self._stored)} points.")
                with suppress(StoreError):  # The token may not read the bucket's settings.
                    if kept_s := store.retention_s():
                        text = (
                            f"It drops all after {counted(kept_s / DAY_S, 'day', 'g')}, "
                            "bills' readings too."
                        )
                        advice = "Keep the bucket for ever, and use the site file's 'retention'."
                        yield Finding("store", "failed", text, advice)
        except BoilerhouseError as error:
            advice = "Start it, or check the 'store' keys. Meanwhile readings wait in the spool."
            yield Finding("store", "failed", str(error), advice)

    def _clock(self) -> Iterator[Finding]:
        now_s, advice = self._context.clock.now_s(), "Turn on NTP: timedatectl set-ntp true."
        newest_s = max((time_s for time_s, _ in self._stored.values()), default=0.0)
        if newest_s > now_s + MAX_CLOCK_LEAD_S:
            text = f"It is behind the newest reading, of {format_time(round(newest_s))}."
            yield Finding("clock", "failed", text, advice)
        elif abs(self._store_lead_s or 0) > _CLOCKS_AGREE_S:
            text = f"It differs from the store's by {abs(self._store_lead_s or 0):.0f} s."
            yield Finding("clock", "failed", text, f"{advice} Do so on both computers.")
        elif _is_unsynchronised():
            yield Finding("clock", "warning", "Nothing keeps it right.", advice)
        else:
            yield Finding("clock", "ok", f"It is {format_time(round(now_s), self._site.timezone)}.")
        if self._misdated:
            text = f"Wrongly dated within the hour: {_listed(self._misdated)}."
            yield Finding("clock", "warning", text, "Set these devices' clocks and time zones.")

    def _disk(self) -> Iterator[Finding]:
        folder = self._context.data_dir.resolve()
        there = next(each for each in (folder, *folder.parents) if each.exists())
        free_mb = shutil.disk_usage(there).free / 1e6
        text = f"{there} has {free_mb:,.0f} MB free."
        advice = "Make room, or set 'retention' in the site file."
        try:
            tempfile.TemporaryFile(dir=there).close()
        except OSError as error:
            text, advice = f"Cannot write in {there}: {error.strerror}.", "Check its owner."
            free_mb = 0
        if free_mb < _ADVISED_FREE_MB:
            yield Finding("disk", "failed" if free_mb < _LEAST_FREE_MB else "warning", text, advice)
        else:
            yield Finding("disk", "ok", text)
        for path in sorted((folder / self._site.id).glob("*.sqlite")):
            if damage := _damage_in(path):
                advice = "Stop the services and restore a backup."
                if path.name.endswith("-memory.sqlite"):
                    advice = "Restart the services, which set it aside and begin a new one."
                yield Finding("disk", "failed", f"{path} is damaged: {damage}.", advice)
        for place in (folder, folder / self._site.id):
            for loss in losses_in(place):
                text = (
                    f"{loss.file} was {loss.cause.replace('-', ' ')}: see {place / loss.kept_as}."
                )
                advice = "Restore a backup if you miss its content. Then move that file elsewhere."
                yield Finding("disk", "warning", text, advice)

    def _points(self) -> Iterator[Finding]:
        site, now_s, stored = self._site, self._context.clock.now_s(), Latest(self._site)
        stored.update((Reading(name, *newest) for name, newest in self._stored.items()), now_s)
        known = stored.states(site.points, now_s)
        by_quality: dict[Quality, list[str]] = {}
        for name, point in site.points.items():
            state = self._live.get(name)
            if state is None or state.quality is Quality.MISSING:
                state = known[name]
            if state.quality is Quality.INVALID:
                advice = f"Check the sensor, and what it sends on {point.topic}."
                if point.bus:
                    advice = f"Check the sensor, and try it with 'boilerhouse read {name}'."
                yield Finding(
                    "points", "warning", f"'{name}' has no value: {state.detail}.", advice
                )
            elif point.topic:
                by_quality.setdefault(state.quality, []).append(name)
        if names := by_quality.get(Quality.MISSING):
            advice = (
                "Compare their topics with 'boilerhouse discover', and with the broker's rules."
            )
            if any(site.points[name].bus for name in names):
                advice += " Try those on a bus with 'boilerhouse read'."
            yield Finding("points", "warning", f"Never heard: {_listed(names)}.", advice)
        if names := by_quality.get(Quality.STALE):
            advice = "Check their power and network, or raise 'max_age_s' if they report seldom."
            yield Finding("points", "warning", f"Silent: {_listed(names)}.", advice)
        if names := by_quality.get(Quality.GOOD):
            yield Finding("points", "ok", f"Fresh: {len(names)}.")

    def _folder_has(self, name: str) -> bool:
        return (self._context.data_dir / self._site.id / name).exists()


def _listed(names: list[str]) -> str:
    return ", ".join(names[:_NAMED]) + f" and {len(names) - _NAMED} more" * (len(names) > _NAMED)


def _damage_in(path: Path) -> str | None:
    if not path.stat().st_size:
        return "it is empty"
    try:
        with closing(sqlite3.connect(path)) as database:
            (verdict,) = database.execute("PRAGMA quick_check(1)").fetchone()
    except (sqlite3.Error, UnicodeDecodeError) as error:
        verdict = "ok" if is_refusal(error) else error  # The disk has a finding of its own.
    return None if verdict == "ok" else " ".join(str(verdict).split())


def _is_unsynchronised() -> bool:
    """False too where the system does not say. A structure of zeros only reads."""
    with suppress(OSError, AttributeError):
        return bool(ctypes.CDLL(None).adjtimex(ctypes.create_string_buffer(512)) == _CLOCK_UNSET)
    return False
