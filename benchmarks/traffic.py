"""Four-field messages at QoS 1, from a publisher that costs next to nothing."""

import json
import socket
import struct
import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from tests.support.servers import Mosquitto, program
from tests.support.waiting import eventually

FIELDS = {"supply": "degC", "return": "degC", "flow": "m3/h", "energy": "kWh"}
_AT_ONCE = 1000
_PUBACK_BYTES = 4


class RoomyMosquitto(Mosquitto):
    """With the queue and window of `deploy/mosquitto`."""

    def command(self) -> list[object]:
        config = self.directory / "mosquitto.conf"
        config.write_text(
            f"listener {self.port} 127.0.0.1\nallow_anonymous true\nset_tcp_nodelay true\n"
            "max_queued_messages 1000000\nmax_inflight_messages 1000\nconnection_messages false\n"
        )
        return [program("mosquitto", "mosquitto"), "-c", config]


def points_of(devices: int, prefix: str = "sensors") -> str:
    """Lines for a site file's `points`."""
    return "".join(
        f"  {field}_{n}: {{unit: {unit}, topic: {prefix}/{n}, path: /{field}, time_path: /ts}}\n"
        for n in range(devices)
        for field, unit in FIELDS.items()
    )


def message(topic: str, turn: int, time_s: float) -> tuple[str, str]:
    values = 60 + turn % 97 / 10, 40 + turn % 89 / 10, 1 + turn % 83 / 100, 1000 + turn / 100
    return topic, json.dumps({"ts": time_s, **dict(zip(FIELDS, values, strict=True))})


def backlog(count: int, devices: int, end_s: int) -> Iterator[tuple[str, str]]:
    """The devices take turns, and each reports once a second."""
    first_s = end_s - count // devices
    for number in range(count):
        turn, device = divmod(number, devices)
        yield message(f"sensors/{device}", turn, first_s + turn)


class Publisher:
    def __init__(self, port: int) -> None:
        self.sent = self._heard_bytes = 0
        self._socket = socket.create_connection(("127.0.0.1", port))
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._socket.sendall(b"\x10\x0c\0\x04MQTT\x04\x02\0\0\0\0")
        self._socket.recv(4)
        threading.Thread(target=self._listen, daemon=True).start()

    def send(self, messages: Sequence[tuple[str, str]]) -> None:
        packets = []
        for topic, payload in messages:
            self.sent += 1
            number = struct.pack(">H", self.sent % 65_535 + 1)
            body = struct.pack(">H", len(topic)) + topic.encode() + number + payload.encode()
            high, low = divmod(len(body), 128)
            packets.append(bytes([0x32, low | 128, high] if high else [0x32, low]) + body)
        self._socket.sendall(b"".join(packets))

    def send_all(self, messages: Iterable[tuple[str, str]], per_s: float = 1e9) -> None:
        """Returns when the broker has them all."""
        due_s, waiting = time.monotonic(), []
        for each in messages:
            waiting.append(each)
            if len(waiting) >= min(_AT_ONCE, per_s / 200):
                self.send(waiting)
                due_s, waiting = due_s + len(waiting) / per_s, []
                time.sleep(max(due_s - time.monotonic(), 0))
        self.send(waiting)
        eventually(lambda: self._heard_bytes == _PUBACK_BYTES * self.sent)

    def close(self) -> None:
        self._socket.shutdown(socket.SHUT_RDWR)
        self._socket.close()

    def _listen(self) -> None:
        with suppress(OSError):
            while chunk := self._socket.recv(65_536):
                self._heard_bytes += len(chunk)
