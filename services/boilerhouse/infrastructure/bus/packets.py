"""The few MQTT packets that a subscriber needs, in versions 3.1.1 and 5."""

import struct
from collections.abc import Iterable

from boilerhouse.infrastructure.bus.address import KEEPALIVE_S, Address
from boilerhouse_models.telemetry.decoding.payloads import MAX_PAYLOAD_BYTES

CONNACK, PUBLISH, SUBACK = 2, 3, 9
RETAINED, REPEATED = 0x01, 0x08
PING, DISCONNECT = b"\xc0\x00", b"\xe0\x00"
# Version 5 lets us ask for this, where Mosquitto's default would be 20.
IN_FLIGHT = 4000
# Of a longer packet only this much is kept: its topic, and enough to see that it is too large.
_LONGEST_BYTES = MAX_PAYLOAD_BYTES + 70_000

Message = tuple[str, bytes, int, int]
"""Topic, payload, the packet's flags, and its id, which is 0 at QoS 0."""


def connect(address: Address, client_id: str, persistent: bool, version: int) -> bytes:
    given = [text for text in (address.username, address.password) if text is not None]
    login = given if address.username is not None else []
    flags = (0, 0x80, 0xC0)[len(login)] | (0 if persistent else 0x02)
    head = _text("MQTT") + struct.pack(">BBH", version, flags, KEEPALIVE_S)
    if version == 5:
        never_expires = b"\x11\xff\xff\xff\xff" if persistent else b""
        head += _sized(never_expires + struct.pack(">BH", 0x21, IN_FLIGHT))
    return b"\x10" + _sized(head + b"".join(map(_text, (client_id, *login))))


def subscribe(number: int, topics: Iterable[str], qos: int, version: int) -> bytes:
    wanted = b"".join(_text(topic) + bytes([qos]) for topic in topics)
    return b"\x82" + _sized(struct.pack(">H", number) + b"\0" * (version == 5) + wanted)


def unsubscribe(number: int, topics: Iterable[str], version: int) -> bytes:
    unwanted = b"".join(map(_text, topics))
    return b"\xa2" + _sized(struct.pack(">H", number) + b"\0" * (version == 5) + unwanted)


def publish(topic: str, payload: bytes, version: int) -> bytes:
    return b"\x30" + _sized(_text(topic) + b"\0" * (version == 5) + payload)


def acknowledgements(numbers: list[int]) -> bytes:
    return struct.pack(f">{len(numbers)}I", *[0x4002_0000 | number for number in numbers])


class PacketSplitter:
    """Cuts a stream into packets. Raises `ConnectionError` at one that makes no sense."""

    def __init__(self, version: int) -> None:
        self.others: list[tuple[int, bytes]] = []
        self._has_properties = version == 5
        self._rest = b""
        self._skipped_bytes = 0
        self._oversized: list[Message] = []

    def messages_in(self, chunk: bytes) -> list[Message]:
        """Any packet that is not a message goes to `others`, as its type and body."""
        messages: list[Message] = []
        if self._skipped_bytes:
            skipped = min(self._skipped_bytes, len(chunk))
            self._skipped_bytes -= skipped
            chunk, messages = chunk[skipped:], [] if self._skipped_bytes else self._oversized
        data, start = self._rest + chunk, 0
        size = len(data)
        while start + 2 <= size:
            flags, length, body = data[start], data[start + 1], start + 2
            if length > 127:
                try:
                    length, body = _length_at(data, start + 1)
                except IndexError:
                    break
            end = body + min(length, _LONGEST_BYTES)
            if end > size:
                break
            start = body + length
            if flags >> 4 != PUBLISH:
                self.others.append((flags >> 4, data[body:end]))
            elif start <= size:
                messages.append(self._message(data, flags, body, end))
            else:
                self._oversized = [self._message(data, flags, body, end)]
        self._rest, self._skipped_bytes = data[start:], self._skipped_bytes or max(start - size, 0)
        return messages

    def _message(self, data: bytes, flags: int, body: int, end: int) -> Message:
        try:
            at, number = body + 2 + (data[body] << 8 | data[body + 1]), 0
            topic = data[body + 2 : at].decode(errors="replace")
            if flags & 0x06:
                number, at = data[at] << 8 | data[at + 1], at + 2
            if self._has_properties:
                at = sum(_length_at(data, at)) if data[at] else at + 1
        except IndexError:
            raise ConnectionError("the broker has sent a broken packet") from None
        return topic, data[at:end], flags, number


def _length_at(data: bytes, start: int) -> tuple[int, int]:
    length = 0
    for place in range(4):
        length |= (data[start + place] & 127) << 7 * place
        if data[start + place] < 128:
            return length, start + place + 1
    raise ConnectionError("it does not answer like an MQTT broker")


def _sized(body: bytes) -> bytes:
    length, digits = len(body), bytearray()
    while length > 127:
        digits.append(length & 127 | 128)
        length >>= 7
    return bytes([*digits, length]) + body


def _text(text: str) -> bytes:
    encoded = text.encode()
    return struct.pack(">H", len(encoded)) + encoded
