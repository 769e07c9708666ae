"""Publishing a log over MQTT, no faster than ingest takes it.

A broker drops what overflows a subscriber's queue, and tells nobody. So after every few hundred
messages the replay sends a mark down the same queue and waits for ingest to answer it.
"""

import asyncio
import time
import uuid
from collections.abc import Sequence
from dataclasses import dataclass

from boilerhouse.infrastructure.bus.client import Bus, UnreachableError
from boilerhouse.infrastructure.bus.messages import Backlog, Nothing
from boilerhouse.infrastructure.bus.topics import Topics
from boilerhouse.infrastructure.context import Context
from boilerhouse.operations.imports.log_file import Row
from boilerhouse.operations.imports.source import Progress
from boilerhouse_models.telemetry.decoding.encoder import encode

# Well under the 1,000 that Mosquitto queues by default.
_WINDOW_MESSAGES = 400
_TIMEOUT_S = 5.0
_STALL_S = 60.0
_UNATTENDED_PER_S = 1000.0


@dataclass
class Replayed:
    messages: int = 0
    ingest_answered: bool = False
    readings_not_yet_stored: int = 0


async def replay_rows(
    context: Context, rows: Sequence[Row], as_live: bool, rate: float | None, on_progress: Progress
) -> Replayed:
    """`rate` is in rows a second."""
    bus, mark = Bus(context, f"replay-{uuid.uuid4().hex[:12]}"), Topics(context.site.id).mark
    async with bus:
        deadline_s = time.monotonic() + _TIMEOUT_S
        while not bus.connected:
            if time.monotonic() > deadline_s:
                raise UnreachableError(bus.problem or "The broker does not answer.")
            await asyncio.sleep(0.02)
        result = Replayed(ingest_answered=await _backlog(bus, mark, _TIMEOUT_S) is not None)
        rate = rate or (None if result.ingest_answered else _UNATTENDED_PER_S)
        started_s, unmarked = time.monotonic(), 0
        for done, row in enumerate(rows):
            if rate:
                await asyncio.sleep(started_s + done / rate - time.monotonic())
            time_s = context.clock.now_s() if as_live else row.time_s
            for topic, payload in encode(context.site, time_s, row.values, keep_time=not as_live):
                if not await bus.publish(topic, payload, qos=1):
                    raise _interrupted("The broker went away", row)
                result.messages, unmarked = result.messages + 1, unmarked + 1
                if unmarked >= _WINDOW_MESSAGES and result.ingest_answered:
                    if await _backlog(bus, mark, _STALL_S) is None:
                        raise _interrupted("Ingest stopped answering", row)
                    unmarked = 0
            on_progress(done / len(rows))
        if result.ingest_answered and rows:
            result.readings_not_yet_stored = await _drained(bus, mark, rows[-1])
    return result


async def _backlog(bus: Bus, mark: str, limit_s: float) -> int | None:
    """How many readings wait for the store, once all sent so far is on disk."""
    deadline_s, timeout_s = time.monotonic() + limit_s, 1.0
    while bus.connected and time.monotonic() < deadline_s:
        try:
            return (await bus.call(mark, Nothing(), Backlog, timeout_s)).readings
        except UnreachableError:
            timeout_s = min(2 * timeout_s, limit_s / 4)
    return None


async def _drained(bus: Bus, mark: str, last: Row) -> int:
    """Waits for as long as the backlog keeps shrinking, and returns what is left."""
    least, deadline_s = float("inf"), 0.0
    while (waiting := await _backlog(bus, mark, _STALL_S)) is not None:
        if waiting < least:
            least, deadline_s = waiting, time.monotonic() + 2 * _TIMEOUT_S
        if waiting == 0 or time.monotonic() > deadline_s:
            return waiting
        await asyncio.sleep(0.1)
    raise _interrupted("Ingest stopped answering", last)


def _interrupted(cause: str, row: Row) -> UnreachableError:
    return UnreachableError(f"{cause} near line {row.line}. Replay again: nothing counts twice.")
