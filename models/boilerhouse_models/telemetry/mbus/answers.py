"""A meter's answer: who it is, how it is, and its records."""

from dataclasses import dataclass

from boilerhouse_models.telemetry.mbus.frames import FrameError, LongFrame
from boilerhouse_models.telemetry.mbus.records import Record, bcd, integer, read_records
from boilerhouse_models.telemetry.mbus.value_codes import FIXED_UNITS, Meaning

VARIABLE_STRUCTURE, _FIXED_STRUCTURE, _APPLICATION_ERROR = 0x72, 0x73, 0x70
_HEADER_BYTES, _FIXED_BYTES = 12, 16
_BINARY_COUNTERS, _STORED_COUNTERS, _SAME_BUT_STORED = 0x01, 0x02, 0x3E
_HIGH_BYTE_FIRST_MEDIA = range(0x0A, 0x0F)
# Older meters fill the field with anything, so only the modes that the standard defines count.
_ENCRYPTION_MODES = frozenset((1, 2, 3, 4, 5, 7, 8, 9, 10, 13))
_DECRYPTED = b"\x2f\x2f"
_APPLICATION_ERRORS = {
    1: "it does not know the request",
    2: "its buffer is too short",
    3: "it has too many records",
    8: "it is busy",
    9: "it was read too often",
}


@dataclass(frozen=True, slots=True)
class Answer:
    # The id's 8 digits, as on the meter's plate; then the maker, version and medium, if sent.
    secondary_address: str
    status: int
    records: tuple[Record, ...]
    more_follows: bool = False

    @property
    def meter_id(self) -> str:
        return self.secondary_address[:8]

    @property
    def maker(self) -> str:
        code = int.from_bytes(bytes.fromhex(self.secondary_address[8:12]), "little")
        return "".join(chr(64 + (code >> shift & 0x1F)) for shift in (10, 5, 0)) if code else ""


def read_answer(frame: LongFrame) -> Answer:
    """Raises `FrameError`."""
    if not frame.is_answer:
        raise FrameError(f"no meter answers with the control field {frame.control:02X}")
    if frame.kind == VARIABLE_STRUCTURE:
        return _variable(frame.data)
    if frame.kind == _FIXED_STRUCTURE:
        return _fixed(frame.data)
    if frame.kind == _APPLICATION_ERROR:
        code = frame.data[0] if frame.data else 0
        raise FrameError(f"the meter refuses: {_APPLICATION_ERRORS.get(code, f'error {code}')}")
    raise FrameError(f"answers with the CI field {frame.kind:02X} are not supported")


def address_bytes(secondary_address: str) -> bytes:
    """As a selection and an answer carry it. Given only an id, it leaves the rest open."""
    whole = bytes.fromhex(secondary_address.ljust(16, "F"))
    return whole[3::-1] + whole[4:]


def _variable(data: bytes) -> Answer:
    if len(data) < _HEADER_BYTES:
        raise FrameError("the frame ends in the middle of its header")
    mode, body = data[11] & 0x1F, data[_HEADER_BYTES:]
    no_blocks = mode == 5 and not data[10] >> 4
    if mode in _ENCRYPTION_MODES and not (no_blocks or body.startswith(_DECRYPTED)):
        raise FrameError(f"the answer is encrypted (mode {mode}), which is not supported")
    return Answer((data[3::-1] + data[4:8]).hex().upper(), data[9], *read_records(body))


def _fixed(data: bytes) -> Answer:
    if len(data) != _FIXED_BYTES:
        raise FrameError(f"a fixed-structure answer has {_FIXED_BYTES} bytes, not {len(data)}")
    if (data[6] >> 6 | data[7] >> 6 << 2) in _HIGH_BYTE_FIRST_MEDIA:
        raise FrameError("fixed-structure answers with the high byte first are not supported")
    status, first, second = data[5], data[6] & 0x3F, data[7] & 0x3F
    number = integer if status & _BINARY_COUNTERS else bcd
    stored = bool(status & _STORED_COUNTERS)
    counters = (
        (first, data[8:12], stored),
        (first, data[12:], True) if second == _SAME_BUT_STORED else (second, data[12:], stored),
    )
    records = tuple(
        Record(FIXED_UNITS.get(unit, Meaning(f"code {unit:02X}")), number(raw), storage=int(old))
        for unit, raw, old in counters
    )
    flags = status & ~(_BINARY_COUNTERS | _STORED_COUNTERS)
    return Answer(data[3::-1].hex().upper(), flags, records)
