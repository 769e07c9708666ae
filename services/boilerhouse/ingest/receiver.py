"""Broker to spool. A message is acknowledged only once its readings are on disk.

It uses paho directly, because aiomqtt cannot hold back an acknowledgement.
"""

import logging
import sqlite3
import threading
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from paho.mqtt import client as mqtt
from paho.mqtt.enums import CallbackAPIVersion
from paho.mqtt.reasoncodes import ReasonCode
from pydantic import ValidationError

from boilerhouse.bus.address import KEEPALIVE_S, NO_DELAY, broker_address
from boilerhouse.bus.client import RETRY_S
from boilerhouse.bus.messages import Call, Commanded, Recorded, Reply
from boilerhouse.bus.topics import Topics
from boilerhouse.ingest.spool import Spool
from boilerhouse.measurements import COMMAND, RECORDED
from boilerhouse.runtime.context import Context
from boilerhouse.store.contract import Sample, samples_of, to_us
from boilerhouse_models.telemetry.decoder import Decoder
from boilerhouse_models.telemetry.latest import Latest
from boilerhouse_models.telemetry.readings import Reading, Rejection

_BATCH_MESSAGES = 1000
_log = logging.getLogger("boilerhouse.ingest")


class Receiver(threading.Thread):
    def __init__(
        self,
        context: Context,
        spool: Spool,
        on_spooled: Callable[[], None],
        may_connect: Callable[[], bool],
    ) -> None:
        super().__init__(name="receiver", daemon=True)
        self.latest = Latest(context.site)
        self.counts = Counter(messages=0, readings=0, rejected=0, retained_undated=0)
        self.subscribed = False
        self.problem: str | None = None
        self.limit_bytes = context.site.ingest.spool_max_mb * 1e6
        self._context, self._spool, self._on_spooled = context, spool, on_spooled
        self._may_connect = may_connect
        self._topics = Topics(context.site.id)
        self._decoder = Decoder(context.site)
        self._stopping = threading.Event()
        self._inbox: list[mqtt.MQTTMessage] = []
        self._received_us = 0

    def stop(self) -> None:
        self._stopping.set()
        self.join()

    def run(self) -> None:
        while not self._stopping.is_set():
            if not self._may_connect():
                self._stopping.wait(0.05)
                continue
            try:
                # While the spool is full we stay away, and the broker holds what it can.
                if self._has_room():
                    self._session()
            except (OSError, UnicodeError) as error:
                self.problem = f"Ingest receives nothing: {error}."
            except sqlite3.Error as error:
                self.problem = f"Ingest cannot write its spool: {error}."
            except Exception as error:
                _log.exception("Receiving failed; starting again.")
                self.problem = f"Ingest failed: {error}."
            self.subscribed = False
            self._stopping.wait(RETRY_S)

    def _has_room(self) -> bool:
        return self._spool.size_bytes < self.limit_bytes

    def _session(self) -> None:
        client = self._connect()
        try:
            while not self._stopping.is_set() and self._has_room():
                inbox = self._inbox
                inbox.clear()
                result, seen = client.loop(timeout=0.2), 0
                # All that has arrived shares one write to disk.
                while not result and seen < len(inbox) < _BATCH_MESSAGES:
                    seen = len(inbox)
                    result = client.loop_read()
                if inbox:
                    self._keep(client, inbox)
                if result:
                    raise ConnectionError(mqtt.error_string(result).rstrip(".").lower())
        finally:
            client.disconnect()
            if open_socket := client.socket():
                open_socket.close()

    def _connect(self) -> mqtt.Client:
        address = broker_address(self._context)
        client = mqtt.Client(
            CallbackAPIVersion.VERSION2,
            f"boilerhouse.{self._context.site.id}.readings",
            clean_session=False,
            manual_ack=True,
            reconnect_on_failure=False,
        )
        client.username_pw_set(address.username, address.password)
        if address.tls:
            client.tls_set_context(address.tls)
        client.on_socket_open = lambda _, __, opened: opened.setsockopt(*NO_DELAY)  # type: ignore[attr-defined]
        client.on_connect = self._on_connect
        client.on_subscribe = self._on_subscribe
        client.on_message = lambda _, __, message: self._inbox.append(message)
        client.connect(address.host, address.port, KEEPALIVE_S)
        return client

    def _on_connect(self, client: mqtt.Client, _: Any, __: Any, code: ReasonCode, ___: Any) -> None:
        if code.is_failure:
            raise ConnectionError(f"the broker answered '{code}'")
        topics = [
            *self._decoder.topics,
            self._topics.commanded,
            self._topics.mark,
            self._topics.recorded,
        ]
        client.subscribe([(topic, 1) for topic in topics])

    def _on_subscribe(self, _: Any, __: Any, ___: int, codes: list[ReasonCode], ____: Any) -> None:
        denied = [
            t for t, code in zip(self._decoder.topics, codes, strict=False) if code.is_failure
        ]
        self.problem = f"The broker denies the topics {', '.join(denied)}." if denied else None
        self.subscribed = True

    def _keep(self, client: mqtt.Client, messages: list[mqtt.MQTTMessage]) -> None:
        samples: list[Sample] = []
        rejections: list[Rejection] = []
        marks: list[Call] = []
        for message in messages:
            topic = message.topic
            if topic not in (self._topics.mark, self._topics.commanded, self._topics.recorded):
                self._decode(topic, message, samples, rejections)
                continue
            with suppress(ValidationError):
                if topic == self._topics.mark:
                    marks.append(Call.model_validate_json(message.payload))
                elif topic == self._topics.recorded:
                    noted = Recorded.model_validate_json(message.payload).samples
                    samples += [(m, n, to_us(t), v) for m, n, t, v in noted if m in RECORDED]
                else:
                    sent = Commanded.model_validate_json(message.payload)
                    samples += [(COMMAND, n, to_us(sent.time_s), v) for n, v in sent.values.items()]
        if samples or rejections:
            self._spool.append(samples, rejections)
            self._on_spooled()
        self.counts["rejected"] += len(rejections)
        for message in messages:
            client.ack(message.mid, message.qos)
        for mark in marks:
            reply = Reply(id=mark.id, body={"readings": self._spool.readings})
            client.publish(self._topics.reply(mark.caller), reply.model_dump_json())

    def _decode(
        self,
        topic: str,
        message: mqtt.MQTTMessage,
        samples: list[Sample],
        rejections: list[Rejection],
    ) -> None:
        # Two undated readings of one point must never share a time, or one would replace the other.
        now_us = to_us(self._context.clock.now_s())
        self._received_us = (
            self._received_us + 1 if 0 <= self._received_us - now_us < 1e6 else now_us
        )
        now_s = self._received_us / 1e6
        results = self._decoder.decode(topic, bytes(message.payload), now_s, message.retain)
        self.latest.update(results, now_s)
        self.counts["messages"] += 1
        for result in results:
            if not isinstance(result, Reading):
                rejections.append(result)
            elif result.time_s is None:
                self.counts["retained_undated"] += 1
            else:
                samples += samples_of(result, to_us(result.time_s))
                self.counts["readings"] += 1
