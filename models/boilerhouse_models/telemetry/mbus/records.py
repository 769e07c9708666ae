"""The data records of an answer with the variable structure."""

import math
import struct
from dataclasses import dataclass
from fractions import Fraction

from boilerhouse_models.telemetry.mbus.frames import FrameError
from boilerhouse_models.telemetry.mbus.value_codes import (
    DATE,
    ERROR_FLAGS,
    PLAIN_TEXT,
    Meaning,
    meaning_of,
)

PRESENT, DURING_ERROR = "", "during an error"
_FUNCTIONS = (PRESENT, "maximum", "minimum", DURING_ERROR)
_MAKERS_DATA, _MORE_FOLLOWS, _FILLER = 0x0F, 0x1F, 0x2F
_MOST_EXTENSIONS = 10
_INTEGER_BYTES = {0x0: 0, 0x1: 1, 0x2: 2, 0x3: 3, 0x4: 4, 0x6: 6, 0x7: 8, 0x8: 0}
_BCD_BYTES = {0x9: 1, 0xA: 2, 0xB: 3, 0xC: 4, 0xE: 6}
_REAL = 0x5
_LONG_BINARY_BYTES = {0xF0: 16, 0xF1: 20, 0xF2: 24, 0xF3: 28, 0xF4: 32, 0xF5: 48, 0xF6: 64}


@dataclass(frozen=True, slots=True)
class NoNumber:
    why: str


Content = Fraction | str | NoNumber


@dataclass(frozen=True, slots=True)
class Record:
    meaning: Meaning
    content: Content
    function: str = PRESENT
    storage: int = 0
    tariff: int = 0
    subdevice: int = 0

    @property
    def value(self) -> float | str | NoNumber:
        """A number is in the meaning's unit."""
        if self.meaning.error:
            return NoNumber(self.meaning.error)
        if isinstance(self.content, Fraction):
            return float(self.content * self.meaning.scale + self.meaning.offset)
        return self.content

    @property
    def label(self) -> str:
        """In the site file's words, where it has any."""
        places = {"storage": self.storage, "tariff": self.tariff, "subdevice": self.subdevice}
        notes = [f"{key}: {number}" for key, number in places.items() if number]
        notes += filter(None, (self.function, *self.meaning.qualifiers))
        return f"{self.meaning.name} ({', '.join(notes)})" if notes else self.meaning.name


def read_records(data: bytes) -> tuple[tuple[Record, ...], bool]:
    """The records, and whether more follow in another frame. Raises `FrameError`."""
    try:
        return _RecordReader(data, text_first=True).all()
    except FrameError:
        # Meters in the field put a plain-text unit before the VIFEs; the standard puts it after.
        return _RecordReader(data, text_first=False).all()


def bcd(data: bytes) -> Fraction | NoNumber:
    """A leading F is a minus sign. Any other digit above 9 is how a meter shows an error."""
    digits = data[::-1].hex()
    if digits.isdigit():
        return Fraction(int(digits))
    if digits.startswith("f") and digits[1:].isdigit():
        return Fraction(-int(digits[1:]))
    return NoNumber(f"the meter shows the error digits '{digits.upper()}'")


def integer(data: bytes) -> Fraction | NoNumber:
    if not data:
        return NoNumber("the record is empty")
    number = int.from_bytes(data, "little", signed=True)
    if number == -(1 << 8 * len(data) - 1):
        return NoNumber("the meter marks the value as invalid")
    return Fraction(number)


def _real(data: bytes) -> Fraction | NoNumber:
    (number,) = struct.unpack("<f", data)
    if not math.isfinite(number):
        return NoNumber("the meter marks the value as invalid")
    return Fraction(number)


def _date(data: bytes) -> str:
    """Types G, F and I, which have 2, 4 and 6 bytes. It is shown, and never used."""
    if len(data) == 6:
        data = data[1:5]
    if len(data) not in (2, 4):
        return data[::-1].hex().upper()
    low, high = data[-2:]
    year = low >> 5 | high >> 4 << 3
    day = f"{year + (2000 if year <= 80 else 1900)}-{high & 0x0F:02}-{low & 0x1F:02}"
    if not (1 <= high & 0x0F <= 12 and low & 0x1F):
        return "not set"
    return day if len(data) == 2 else f"{day} {data[1] & 0x1F:02}:{data[0] & 0x3F:02}"


class _RecordReader:
    def __init__(self, data: bytes, *, text_first: bool) -> None:
        self._data, self._place, self._text_first = data, 0, text_first

    def all(self) -> tuple[tuple[Record, ...], bool]:
        records: list[Record] = []
        while self._place < len(self._data):
            dif = self._take(1)[0]
            if dif in (_MAKERS_DATA, _MORE_FOLLOWS):
                return tuple(records), dif == _MORE_FOLLOWS
            if dif != _FILLER:
                records.append(self._record(dif))
        return tuple(records), False

    def _record(self, dif: int) -> Record:
        if dif & 0x0F == 0x0F:
            raise FrameError(f"a record starts with the reserved code {dif:02X}")
        storage, tariff, subdevice = dif >> 6 & 1, 0, 0
        for place, dife in enumerate(self._extensions(dif)):
            storage |= (dife & 0x0F) << 1 + 4 * place
            tariff |= (dife >> 4 & 3) << 2 * place
            subdevice |= (dife >> 6 & 1) << place
        meaning = self._meaning()
        content = self._content(dif & 0x0F, meaning)
        return Record(meaning, content, _FUNCTIONS[dif >> 4 & 3], storage, tariff, subdevice)

    def _meaning(self) -> Meaning:
        vif = self._take(1)
        has_text = vif[0] & 0x7F == PLAIN_TEXT
        text = self._text(self._take(1)[0]) if has_text and self._text_first else ""
        codes = vif + self._extensions(vif[0])
        if has_text and not self._text_first:
            text = self._text(self._take(1)[0])
        return meaning_of(codes, text)

    def _content(self, coding: int, meaning: Meaning) -> Content:
        if coding in _BCD_BYTES:
            return bcd(self._take(_BCD_BYTES[coding]))
        if coding == _REAL:
            return _real(self._take(4))
        if coding not in _INTEGER_BYTES:
            return self._of_variable_length(self._take(1)[0])
        data = self._take(_INTEGER_BYTES[coding])
        if meaning.name == ERROR_FLAGS:
            return Fraction(int.from_bytes(data, "little"))
        return (
            _date(data) if {DATE, "a date"} & {meaning.name, *meaning.qualifiers} else integer(data)
        )

    def _of_variable_length(self, code: int) -> Content:
        if code < 0xC0:
            return self._text(code)
        if code < 0xE0 and code & 0x0F <= 9:
            number = bcd(self._take(code & 0x0F))
            return -number if code >= 0xD0 and isinstance(number, Fraction) else number
        if 0xE0 <= code < 0xF0:
            return integer(self._take(code & 0x0F))
        if code in _LONG_BINARY_BYTES:
            return self._take(_LONG_BINARY_BYTES[code])[::-1].hex().upper()
        raise FrameError(f"a record has the reserved length code {code:02X}")

    def _extensions(self, byte: int) -> bytes:
        found = b""
        while byte & 0x80:
            if len(found) == _MOST_EXTENSIONS:
                raise FrameError(f"a record has more than {_MOST_EXTENSIONS} extensions")
            found += self._take(1)
            byte = found[-1]
        return found

    def _text(self, length: int) -> str:
        text = self._take(length)[::-1].decode("latin-1")
        return "".join(each if each.isprintable() else "?" for each in text)

    def _take(self, count: int) -> bytes:
        self._place += count
        if self._place > len(self._data):
            raise FrameError("the frame ends in the middle of a record")
        return self._data[self._place - count : self._place]
