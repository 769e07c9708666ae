"""amqtt, corrected where it departs from MQTT in ways that lose or misdirect messages.

The overrides are of private methods, so amqtt is pinned to one minor version and each has a test.
"""

import asyncio
from typing import Any

from amqtt.broker import Broker


class LoopbackBroker(Broker):  # type: ignore[misc]
    def __init__(self, port: int) -> None:
        listener = {"type": "tcp", "bind": f"127.0.0.1:{port}"}
        super().__init__({"listeners": {"default": listener}, "plugins": {}})

    async def _authenticate(self, *_: object) -> bool:
        """amqtt's own way of letting everyone in also stops it queueing for them."""
        return True

    async def _publish_session_retained_messages(self, session: Any) -> None:
        """amqtt flags queued messages as retained, which would make undated ones worthless."""
        handler, queue = self._get_handler(session), session.retained_messages
        queued = [queue.get_nowait() for _ in range(queue.qsize())] if handler else []
        await asyncio.gather(
            *(handler.mqtt_publish(m.topic, m.data, m.qos, retain=False) for m in queued),
            return_exceptions=True,
        )

    async def _publish_retained_messages_for_subscription(
        self, subscription: tuple[str, int], session: Any
    ) -> None:
        """amqtt gives each new client the retained messages of everyone's subscriptions."""
        subscribers = self._subscriptions.get(subscription[0], ())
        if any(subscriber is session for subscriber, _ in subscribers):
            await super()._publish_retained_messages_for_subscription(subscription, session)
