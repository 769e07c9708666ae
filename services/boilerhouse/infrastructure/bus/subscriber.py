"""A blocking MQTT subscriber that reads and acknowledges in bulk.

paho takes four system calls for each message, which alone costs more than decoding and storing it.
Everything but the stream of all readings goes through aiomqtt.
"""

import socket
import time
from collections.abc import Sequence
from contextlib import suppress

from paho.mqtt.packettypes import PacketTypes
from paho.mqtt.reasoncodes import ReasonCode

from boilerhouse.infrastructure.bus import packets
from boilerhouse.infrastructure.bus.address import (
    KEEPALIVE_S,
    NO_DELAY,
    Address,
    broker_address,
    client_id,
)
from boilerhouse.infrastructure.bus.packets import Message, PacketSplitter
from boilerhouse.infrastructure.context import Context

_TIMEOUT_S, _PING_EVERY_S = 5.0, 8.0
_CHUNK_BYTES = 131_072
_TOPICS_AT_ONCE = 100
# Version 3.1.1's refusals, as version 5 numbers them.
_REFUSALS = {1: 0x84, 2: 0x85, 3: 0x88, 4: 0x86, 5: 0x87}


class _WrongVersionError(ConnectionError):
    pass


class Subscriber:
    """Every method may raise `OSError`, after which it can only be closed."""

    def __init__(self, context: Context, name: str, persistent: bool) -> None:
        self.resumed = False
        self.denied: list[str] = []
        self._asked: dict[int, Sequence[str]] = {}
        self._number = 0
        self._heard_s = self._pinged_s = time.monotonic()
        self._early: list[Message] = []
        login = broker_address(context), client_id(context, name), persistent
        try:
            self._connect(*login, version=5 if context.site.mqtt else 4)
        except _WrongVersionError:
            self._connect(*login, version=4)

    @property
    def is_subscribed(self) -> bool:
        return not self._asked

    def subscribe(self, topics: Sequence[str], qos: int) -> None:
        self.denied = []
        for some in _in_groups(topics):
            self._asked[self._next_number()] = some
            self._send(packets.subscribe(self._number, some, qos, self._version))

    def unsubscribe(self, topics: Sequence[str]) -> None:
        for some in _in_groups(topics):
            self._send(packets.unsubscribe(self._next_number(), some, self._version))

    def publish(self, topic: str, payload: str) -> None:
        self._send(packets.publish(topic, payload.encode(), self._version))

    def acknowledge(self, messages: Sequence[Message]) -> None:
        if numbers := [message[3] for message in messages if message[3]]:
            self._send(packets.acknowledgements(numbers))

    def receive(self, timeout_s: float) -> list[Message]:
        if time.monotonic() - self._pinged_s >= _PING_EVERY_S:
            self._send(packets.PING)
            self._pinged_s = time.monotonic()
        messages, self._early = self._early or self._read(timeout_s), []
        while self._splitter.others:
            kind, body = self._splitter.others.pop(0)
            if kind == packets.SUBACK and (asked := self._asked.pop(int.from_bytes(body[:2]), ())):
                answers = zip(asked, body[-len(asked) :], strict=False)
                self.denied += [topic for topic, code in answers if code >= 0x80]
        return messages

    def close(self) -> None:
        with suppress(OSError):
            self._send(packets.DISCONNECT)
            # Closing with messages unread would reset the link, and lose our acknowledgements.
            deadline_s = time.monotonic() + 0.5
            while self._read(0.1) and time.monotonic() < deadline_s:
                pass
        self._socket.close()

    def _connect(self, address: Address, name: str, persistent: bool, version: int) -> None:
        self._version, self._splitter = version, PacketSplitter(version)
        self._socket = socket.create_connection((address.host, address.port), _TIMEOUT_S)
        try:
            self._socket.setsockopt(*NO_DELAY)
            if address.tls:
                self._socket = address.tls.wrap_socket(self._socket, server_hostname=address.host)
            self._heard_s = self._pinged_s = time.monotonic()
            self._send(packets.connect(address, name, persistent, version))
            self._await_welcome()
        except OSError:
            self._socket.close()
            raise

    def _await_welcome(self) -> None:
        try:
            while not self._splitter.others:
                self._early += self._read(_TIMEOUT_S)
                if time.monotonic() - self._pinged_s >= _TIMEOUT_S:
                    raise TimeoutError("the broker does not answer")
        except ConnectionError as error:  # Some brokers only hang up on a version they lack.
            raise _WrongVersionError(error) from None
        kind, body = self._splitter.others.pop(0)
        if kind != packets.CONNACK or len(body) < 2:
            raise ConnectionError("it does not answer like an MQTT broker")
        if code := _REFUSALS.get(body[1], body[1]):
            said = f"code {code}"
            with suppress(ValueError, KeyError):
                said = str(ReasonCode(PacketTypes.CONNACK, identifier=code))
            kind_of_error = _WrongVersionError if code == 0x84 else ConnectionError
            raise kind_of_error(f"the broker answered '{said}'")
        self.resumed = bool(body[0] & 1)

    def _read(self, timeout_s: float) -> list[Message]:
        self._socket.settimeout(timeout_s)
        try:
            chunk = self._socket.recv(_CHUNK_BYTES)
        except TimeoutError:
            if time.monotonic() - self._heard_s > KEEPALIVE_S:
                raise TimeoutError("the broker has fallen silent") from None
            return []
        if not chunk:
            raise ConnectionError("the connection was lost")
        self._heard_s = time.monotonic()
        return self._splitter.messages_in(chunk)

    def _send(self, packet: bytes) -> None:
        self._socket.settimeout(_TIMEOUT_S)
        self._socket.sendall(packet)

    def _next_number(self) -> int:
        self._number = self._number % 65_535 + 1
        return self._number


def _in_groups(topics: Sequence[str]) -> list[Sequence[str]]:
    return [topics[n : n + _TOPICS_AT_ONCE] for n in range(0, len(topics), _TOPICS_AT_ONCE)]
