"""Noticing a second copy of a service before it does harm.

Two copies have the same client id and topics. They would throw each other off the broker, split
the readings between them, and send the gate opposing requests.
"""

import asyncio
from contextlib import suppress

import aiomqtt

from boilerhouse.bus.messages import Call
from boilerhouse.bus.topics import Topics
from boilerhouse_models.errors import BoilerhouseError

PING = "ping"
_RETAINED_WAIT_S = 0.15
_ANSWER_WAIT_S = 1.0


class TwinError(BoilerhouseError):
    def __init__(self, site_id: str, service: str) -> None:
        super().__init__(
            f"The {service} service of site '{site_id}' already runs on this broker. Stop it, or "
            "give this copy a site.id of its own."
        )


async def has_twin(scout: aiomqtt.Client, name: str, topics: Topics, service: str) -> bool:
    """Asks through `scout`, a connection with the unique `name`."""
    asked = False
    async with scout:
        await scout.subscribe([(topics.status(service), 0), (topics.reply(name), 0)])
        with suppress(TimeoutError):
            async with asyncio.timeout(_RETAINED_WAIT_S) as deadline:
                async for message in scout.messages:
                    if message.topic.value == topics.reply(name):
                        return True
                    if b'"online":true' in message.payload and not asked:
                        # The status may be left over from a crash, so only an answer counts.
                        deadline.reschedule(asyncio.get_running_loop().time() + _ANSWER_WAIT_S)
                        asked, ping = True, Call(id=name, caller=name, body={})
                        await scout.publish(topics.call(service, PING), ping.model_dump_json())
    return False
