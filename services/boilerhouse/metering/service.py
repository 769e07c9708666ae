"""The metering service: keeps the rollups up to date, late data included."""

import asyncio
import math
from contextlib import suppress

from boilerhouse.infrastructure.bus.messages import LateData, Status
from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.runtime.saved_state import SavedState
from boilerhouse.infrastructure.runtime.service import Service
from boilerhouse.infrastructure.runtime.threads import in_background
from boilerhouse.infrastructure.store import open_store
from boilerhouse.infrastructure.store.interface import CannotDeleteError, StoreError
from boilerhouse.metering.redating import redate
from boilerhouse.metering.store_maintenance import StoreMaintenance
from boilerhouse.operations.rollups import meters_with_new_readings, redo_rollups, stale_checksums
from boilerhouse_models.basics.alarm import Alarm
from boilerhouse_models.basics.times import DAY_S, HOUR_S, elapsed_s
from boilerhouse_models.telemetry.timekeeping.site_time import FLOOR_S, Correction

_ROUND_S = 300.0
_RETRY_S = 5.0
# Wrongly dated readings may still wait in the spool, so they are looked for in several rounds.
_REDATING_ROUNDS = 12


class MeteringService(Service):
    name = "metering"
    # So that word of late data waits for it while it is away.
    persistent_session = True

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._store = open_store(context)
        self._saved_state = SavedState(context, self.name)
        self._after_rollups = StoreMaintenance(context.site, self._store, self._saved_state)
        self._definition = context.site.model_dump_json(
            include={"site", "store", "meters", "fluids"}, exclude={"site": {"language"}}
        )
        unchanged = self._saved_state.load("definition", str, "") == self._definition
        self._stale_since_s = (
            self._saved_state.load("stale_since_s", float, 0.0) if unchanged else 0.0
        )
        self._started_s: float | None = None
        self._checksums_checked_s: float | None = None
        self._round: asyncio.Task[None] | None = None
        self._redoing_since_s = math.inf
        self._saved_since_s = math.nan
        self._problem: str | None = None
        self._rounds = 0
        self._redated: dict[Correction, int] = dict.fromkeys(
            self._saved_state.load("redated", list[Correction], []), _REDATING_ROUNDS
        )
        self.bus.listen(self.topics.late_data, LateData, self._on_late_data)

    async def cycle(self) -> None:
        now_s = self.context.clock.now_s()
        if self._round and self._round.done():
            finished, self._round = self._round, None
            finished.result()
        is_urgent = self._problem or self._stale_since_s < now_s - 2 * HOUR_S
        is_urgent = is_urgent or any(
            self._redated.get(c, 0) < 3 for c in self.context.clock.corrections
        )
        if not self._round and elapsed_s(self._started_s, now_s) >= (
            _RETRY_S if is_urgent else _ROUND_S
        ):
            self._started_s = now_s
            self._round = asyncio.create_task(self._redo(now_s))
        await asyncio.to_thread(self._remember)

    def status(self) -> Status:
        alarms = (
            [Alarm("metering:store", f"Rollups wait. {self._problem}")] if self._problem else []
        )
        return Status(alarms=alarms, counters={"rounds": self._rounds})

    async def close(self) -> None:
        if self._round:
            self._round.cancel()
        self._remember()
        self._saved_state.close()

    def _on_late_data(self, late: LateData) -> None:
        self._stale_since_s = min(self._stale_since_s, late.since_s)

    def _remember(self) -> None:
        if (since_s := min(self._stale_since_s, self._redoing_since_s)) != self._saved_since_s:
            self._saved_state.save("stale_since_s", float, since_s)
            self._saved_state.save("definition", str, self._definition)
            self._saved_since_s = since_s

    async def _redo(self, now_s: float) -> None:
        site, store = self.context.site, self._store
        since_s = min(self._stale_since_s, now_s)
        self._redoing_since_s, self._stale_since_s = since_s, now_s
        try:
            since_s = self._redoing_since_s = min(since_s, await self._redate(now_s))
            # Ingest gives word only of readings that are over an hour old.
            lately_s = max(since_s - HOUR_S, 0)
            for meter in await in_background(
                meters_with_new_readings, site, store, lately_s, now_s
            ):
                await in_background(redo_rollups, site, store, meter, since_s, now_s)
            # This finds late data of which no word came, as after a crash.
            if elapsed_s(self._checksums_checked_s, now_s) >= DAY_S:
                broken = await in_background(stale_checksums, site, store, now_s)
                for meter, broken_s in broken.items():
                    await in_background(redo_rollups, site, store, meter, broken_s, now_s)
                self._checksums_checked_s = now_s
            await in_background(self._after_rollups.run, now_s, not self.context.clock.is_wrong)
            self._problem, since_s = None, now_s
            self._rounds += 1
        except StoreError as error:
            self._problem = str(error)
        finally:
            self._stale_since_s, self._redoing_since_s = min(self._stale_since_s, since_s), math.inf

    async def _redate(self, now_s: float) -> float:
        """Returns the time from which it has changed the readings."""
        since_s, corrections = math.inf, self.context.clock.corrections
        for each in [c for c in corrections if self._redated.get(c, 0) < _REDATING_ROUNDS]:
            with suppress(CannotDeleteError):  # They stay where they are, and are counted there.
                if await in_background(redate, self.context.site, self._store, each, now_s):
                    was_s = each.start_s if each.start_s >= FLOOR_S else math.inf
                    since_s = min(since_s, was_s, each.start_s + each.shift_s)
            self._redated[each] = self._redated.get(each, 0) + 1
            done = [c for c in corrections if self._redated.get(c) == _REDATING_ROUNDS]
            await asyncio.to_thread(self._saved_state.save, "redated", list[Correction], done)
        return since_s
