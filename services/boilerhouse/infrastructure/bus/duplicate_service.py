"""Noticing a second copy of a service before it does harm.

Two copies have the same client id, so the broker lets only one speak at a time. But they would
throw each other off it in turn, split the readings between them, and send opposing commands.
"""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

import aiomqtt
from pydantic import ValidationError

from boilerhouse.infrastructure.bus.messages import Call, Reply
from boilerhouse.infrastructure.bus.topics import Topics
from boilerhouse_models.basics.errors import BoilerhouseError

PING = "ping"
_QUIET_WAIT_S = 0.15
_ANSWER_WAIT_S = 1.0


class DuplicateServiceError(BoilerhouseError):
    def __init__(self, site_id: str, service: str) -> None:
        super().__init__(
            f"The {service} service of site '{site_id}' already runs on this broker. Stop it, or "
            "give this copy a site.id of its own."
        )


@asynccontextmanager
async def sole_copy(
    probe: aiomqtt.Client, site_id: str, service: str, waits_longer: bool
) -> AsyncIterator[None]:
    """Pings through `probe`, and raises `DuplicateServiceError` at an answer.

    Of copies that start together, the one whose ping the broker passes on first answers the others,
    until it has left this block. `waits_longer` acts as if a second copy were suspected.
    """
    topics, name = Topics(site_id), probe.identifier
    pings, echoed, suspected = topics.call(service, PING), asyncio.Event(), waits_longer

    async def listen() -> None:
        nonlocal suspected
        async for message in probe.messages:
            if message.topic.value == topics.reply(name):
                raise DuplicateServiceError(site_id, service)
            if message.topic.value != pings:
                # The status may be left over from a crash, so only an answer counts.
                suspected |= b'"online":true' in message.payload
                continue
            with suppress(ValidationError):
                call = Call.model_validate_json(message.payload)
                if call.caller == name:
                    echoed.set()
                elif echoed.is_set():
                    answer = Reply(id=call.id, body={}).model_dump_json()
                    await probe.publish(topics.reply(call.caller), answer)
                else:
                    suspected = True

    async with probe:
        await probe.subscribe([(t, 0) for t in (topics.status(service), topics.reply(name), pings)])
        listening = asyncio.create_task(listen())
        try:
            await probe.publish(pings, Call(id=name, caller=name, body={}).model_dump_json())
            with suppress(TimeoutError):
                await asyncio.wait_for(echoed.wait(), _ANSWER_WAIT_S)
            await asyncio.wait([listening], timeout=_QUIET_WAIT_S)
            await asyncio.wait([listening], timeout=_ANSWER_WAIT_S if suspected else 0)
            if listening.done():
                listening.result()
            yield
        finally:
            listening.cancel()
            await asyncio.gather(listening, return_exceptions=True)
