"""Simulated heat meters behind an M-Bus converter on loopback."""

import socketserver
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Self

from boilerhouse_models.telemetry.mbus import frames
from boilerhouse_models.telemetry.mbus.answers import VARIABLE_STRUCTURE, address_bytes
from boilerhouse_models.telemetry.mbus.frames import FrameError, LongFrame

# Each record's VIF, and its steps to the canonical unit.
_CODES = {
    "energy": (0x05, 10),
    "volume": (0x13, 1000),
    "power": (0x2B, 1000),
    "flow": (0x3B, 1000),
    "supply": (0x59, 100),
    "return": (0x5D, 100),
}
_MAKER_VERSION_AND_HEAT = "00000104"
_INTEGER_32 = 0x04


@dataclass
class SimulatedMeter:
    """`values` are by record, in canonical units. `pages` replace them with frames' records."""

    meter_id: str
    values: dict[str, float] = field(default_factory=dict)
    status: int = 0
    pages: tuple[bytes, ...] = ()
    is_selected: bool = False
    _page: int = -1
    _count_bit: int | None = None

    @property
    def identity(self) -> bytes:
        return address_bytes(self.meter_id + _MAKER_VERSION_AND_HEAT)

    def reset(self) -> None:
        self._page, self._count_bit = -1, None

    def answer(self, address: int, count_bit: int) -> bytes:
        self._page += count_bit != self._count_bit
        self._count_bit = count_bit
        records = self.pages[self._page % len(self.pages)] if self.pages else self._records()
        data = self.identity + bytes((0, self.status, 0, 0)) + records
        return bytes(LongFrame(frames.RSP_UD, address, VARIABLE_STRUCTURE, data))

    def _records(self) -> bytes:
        return b"".join(
            bytes((_INTEGER_32, _CODES[name][0]))
            + round(value * _CODES[name][1]).to_bytes(4, "little", signed=True)
            for name, value in self.values.copy().items()
        )


class MbusMeters:
    """Serves `meters`, by primary address, while it is entered. Port 0 takes a free one."""

    def __init__(self, port: int = 0) -> None:
        self.port, self.meters = port, dict[int, SimulatedMeter]()

    def __enter__(self) -> Self:
        serve = self.serve

        class Handler(socketserver.BaseRequestHandler):
            def handle(self) -> None:
                serve(self.request.recv, self.request.sendall)

        class Server(socketserver.ThreadingTCPServer):
            allow_reuse_address = daemon_threads = True

        self._server = Server(("127.0.0.1", self.port), Handler)
        self.port = self._server.server_address[1]
        threading.Thread(target=self._server.serve_forever, args=(0.05,), daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._server.shutdown()
        self._server.server_close()

    def serve(self, receive: Callable[[int], bytes], send: Callable[[bytes], object]) -> None:
        request = b""
        with suppress(OSError):
            while byte := receive(1):
                request += byte
                try:
                    if len(request) < frames.frame_length(request):
                        continue
                    send(self.reply(request))
                except FrameError:
                    pass  # A meter ignores what it cannot read.
                request = b""

    def reply(self, request: bytes) -> bytes:
        if request[0] != frames.SHORT_START:
            return self._select(frames.long_frame(request))
        control, asked = request[1:3]
        for address, meter in self.meters.copy().items():
            if asked == address or (asked == frames.SELECTED and meter.is_selected):
                if control != frames.SND_NKE:
                    return meter.answer(address, control & frames.FRAME_COUNT_BIT)
                meter.reset()
                meter.is_selected &= asked != frames.SELECTED
                return frames.ACK
        return b""

    def _select(self, frame: LongFrame) -> bytes:
        if frame.kind != frames.SELECT:
            return b""
        for meter in self.meters.values():
            meter.is_selected = frame.data in (meter.identity, address_bytes(meter.meter_id))
        return frames.ACK if any(each.is_selected for each in self.meters.values()) else b""
