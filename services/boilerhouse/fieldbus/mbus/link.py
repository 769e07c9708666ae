"""The master's side of the link layer. It addresses one meter at a time, and never all."""

import time
from collections.abc import Iterator
from contextlib import suppress

from boilerhouse.fieldbus.driver import NoAnswerError
from boilerhouse.fieldbus.modbus.port import Port
from boilerhouse_models.site.sections.buses import FieldBus
from boilerhouse_models.telemetry.mbus import frames
from boilerhouse_models.telemetry.mbus.answers import Answer, address_bytes, read_answer
from boilerhouse_models.telemetry.mbus.frames import FrameError, LongFrame

_TRIES = 3
_QUIET_S = 0.2
# The longest frame takes 9.6 s at 300 baud.
_LONGEST_FRAME_S = 10.0
_GARBLED_HINT = "two meters may share the address, or the baud rate or the wiring is wrong"


class Link:
    def __init__(self, bus: FieldBus) -> None:
        self._bus, self._port, self._received = bus, Port(bus), b""

    def close(self) -> None:
        self._port.close()

    def answers(self, address: int | str) -> Iterator[Answer]:
        """The meter's frames, each requested only when it is taken. Text is a secondary address.

        Raises `NoAnswerError` or `LinkError`.
        """
        if isinstance(address, str):
            # Only a reset sends a meter back to its first frame, and it also deselects it.
            self._select(address)
            self._acknowledged(frames.short_frame(frames.SND_NKE, frames.SELECTED))
            self._select(address)
            primary, tries = frames.SELECTED, _TRIES
        else:
            # The reset makes a meter start at its first frame. Some do not acknowledge it.
            is_there = self._acknowledged(frames.short_frame(frames.SND_NKE, address))
            primary, tries = address, _TRIES if is_there else 1
        count_bit = frames.FRAME_COUNT_BIT
        while True:
            request = frames.short_frame(frames.REQ_UD2 | count_bit, primary)
            yield self._requested(request, address, tries)
            count_bit, tries = count_bit ^ frames.FRAME_COUNT_BIT, _TRIES

    def _select(self, address: str) -> None:
        """Selecting one meter deselects every other."""
        control = frames.SND_UD | frames.FRAME_COUNT_BIT
        request = bytes(LongFrame(control, frames.SELECTED, frames.SELECT, address_bytes(address)))
        if not (self._acknowledged(request) or self._acknowledged(request)):
            raise NoAnswerError(f"no meter took this address within {self._bus.timeout_s:g} s")

    def _acknowledged(self, request: bytes) -> bool:
        try:
            return frames.ACK in self._exchange(request)
        except FrameError:
            return True  # Somebody is there, and the request for data will tell more.

    def _requested(self, request: bytes, address: int | str, tries: int) -> Answer:
        """With an unchanged frame count bit, a meter repeats its frame."""
        for earlier_tries in range(tries):
            problem = f"no answer within {self._bus.timeout_s:g} s"
            try:
                for raw in self._exchange(request):
                    if raw[0] != frames.LONG_START:
                        continue
                    frame = frames.long_frame(raw)
                    if stranger := _stranger(frame, address):  # Perhaps a late answer.
                        problem = f"only {stranger} answered"
                        continue
                    if earlier_tries:  # It may be the late one, with its repeat yet to come.
                        self._discard(self._bus.timeout_s)
                    return _readable(frame)
            except FrameError as error:
                problem = f"{error}; {_GARBLED_HINT}"
        raise NoAnswerError(problem)

    def _exchange(self, request: bytes) -> Iterator[bytes]:
        """Each frame that begins within the time-out, but for a converter's echo."""
        self._discard(self._bus.pause_s)
        self._port.send(request)
        deadline_s = time.monotonic() + self._bus.timeout_s
        try:
            while raw := self._frame(deadline_s):
                if raw != request:
                    yield raw
        except FrameError:
            self._discard(_QUIET_S)
            raise

    def _frame(self, deadline_s: float) -> bytes:
        while not self._received:
            if (wait_s := deadline_s - time.monotonic()) <= 0:
                return b""
            # A level converter may show the end of a request as an idle byte.
            self._received = self._port.receive(wait_s).lstrip(b"\x00\xff")
        end_s = time.monotonic() + _LONGEST_FRAME_S
        while len(self._received) < (length := frames.frame_length(self._received)):
            more = self._port.receive(self._bus.timeout_s)
            if not more or time.monotonic() > end_s:
                raise FrameError("the answer broke off")
            self._received += more
        raw, self._received = self._received[:length], self._received[length:]
        return raw

    def _discard(self, quiet_s: float) -> None:
        """Waits until the line has been quiet for so long."""
        self._received, end_s = b"", time.monotonic() + quiet_s + self._bus.timeout_s
        while self._port.receive(quiet_s) and time.monotonic() < end_s:
            quiet_s = max(quiet_s, _QUIET_S)


def _readable(frame: LongFrame) -> Answer:
    """Asking again would not help, as the frame came whole."""
    try:
        return read_answer(frame)
    except FrameError as error:
        raise NoAnswerError(str(error)) from None


def _stranger(frame: LongFrame, address: int | str) -> str | None:
    if isinstance(address, int):
        return None if frame.address == address else f"the meter at address {frame.address}"
    with suppress(FrameError):
        if (meter_id := read_answer(frame).meter_id) != address[:8]:
            return f"meter {meter_id}"
    return None
