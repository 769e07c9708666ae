"""The frames of the link layer, EN 13757-2."""

from dataclasses import dataclass

ACK = b"\xe5"
SHORT_START, LONG_START, STOP = 0x10, 0x68, 0x16
SND_NKE, SND_UD, REQ_UD2, RSP_UD = 0x40, 0x53, 0x5B, 0x08
FRAME_COUNT_BIT = 0x20
SELECTED = 0xFD  # The address of whichever meter was selected by its secondary address.
SELECT = 0x52
_ANSWER_FLAGS = 0x30


class FrameError(Exception):
    """Bytes that are no frame, or a frame that cannot be read. The text says why."""


@dataclass(frozen=True, slots=True)
class LongFrame:
    control: int
    address: int
    kind: int  # The CI field.
    data: bytes

    @property
    def is_answer(self) -> bool:
        return self.control & ~_ANSWER_FLAGS == RSP_UD

    def __bytes__(self) -> bytes:
        body = bytes((self.control, self.address, self.kind)) + self.data
        return bytes((LONG_START, len(body), len(body), LONG_START, *body, _checksum(body), STOP))


def short_frame(control: int, address: int) -> bytes:
    return bytes((SHORT_START, control, address, _checksum(bytes((control, address))), STOP))


def frame_length(start: bytes) -> int:
    """How long the frame is that begins so, or at least. Raises `FrameError`."""
    if not start or start[:1] == ACK:
        return 1
    if start[0] == SHORT_START:
        return 5
    if start[0] != LONG_START:
        raise FrameError(f"no frame starts with {start[0]:02X}")
    if len(start) < 4:
        return 4
    if start[1] != start[2] or start[3] != LONG_START or start[1] < 3:
        raise FrameError("the frame's length is garbled")
    return start[1] + 6


def long_frame(raw: bytes) -> LongFrame:
    """Raises `FrameError`."""
    if raw[:1] != bytes((LONG_START,)):
        raise FrameError("the answer holds no data")
    if len(raw) != (length := frame_length(raw)) or length == 4:
        raise FrameError(f"the frame has {len(raw)} bytes, which is not the length that it states")
    if raw[-1] != STOP or raw[-2] != _checksum(raw[4:-2]):
        raise FrameError("the frame's checksum or last byte is wrong")
    return LongFrame(raw[4], raw[5], raw[6], raw[7:-2])


def _checksum(body: bytes) -> int:
    return sum(body) & 0xFF
