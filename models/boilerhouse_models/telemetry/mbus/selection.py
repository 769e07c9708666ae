"""Picks the record that a point asks for, and judges it by the meter's status."""

from collections.abc import Sequence
from dataclasses import dataclass

from boilerhouse_models.site.sections.mbus_records import RECORDS
from boilerhouse_models.telemetry.mbus.answers import Answer
from boilerhouse_models.telemetry.mbus.records import DURING_ERROR, PRESENT, NoNumber, Record
from boilerhouse_models.telemetry.mbus.value_codes import (
    BACKWARD,
    ERROR_FLAGS,
    FORWARD,
    UNCONVERTED,
)
from boilerhouse_models.telemetry.readings import BadValueError, Reason

_STATES = {2: "an application error", 3: "an abnormal condition"}
_LOW_BATTERY = 0x04
_ERRORS = {0x08: "a permanent error", 0x10: "a temporary error"}
# A register still holds what the meter has counted, whatever has failed since.
_REGISTERS = ("energy", "volume", "allocator")
_MOST_LISTED = 24


@dataclass(frozen=True, slots=True)
class Wanted:
    record: str
    storage: int = 0
    tariff: int = 0
    subdevice: int = 0

    @property
    def name(self) -> str:
        return self.record.removeprefix("backward_")

    @property
    def qualifiers(self) -> list[set[str]]:
        """Those that will do, the best first."""
        if self.name != self.record:
            return [{BACKWARD}]
        return [set(), {FORWARD}, {UNCONVERTED}, {FORWARD, UNCONVERTED}]

    def __str__(self) -> str:
        place = f"storage {self.storage}, tariff {self.tariff}, subdevice {self.subdevice}"
        return f"{self.record} at {place}"


def candidates(answers: Sequence[Answer], wanted: Wanted) -> list[Record]:
    """From the first frame that has any, so that reading further frames changes no choice."""
    place = (wanted.name, wanted.storage, wanted.tariff, wanted.subdevice)
    for answer in answers:
        there = [
            record
            for record in answer.records
            if (record.meaning.name, record.storage, record.tariff, record.subdevice) == place
        ]
        for qualifiers in wanted.qualifiers:
            for function in (PRESENT, DURING_ERROR):
                kind = (function, qualifiers)
                if found := [r for r in there if (r.function, set(r.meaning.qualifiers)) == kind]:
                    return found
    return []


def value_of(answers: Sequence[Answer], wanted: Wanted) -> float:
    """In the quantity's canonical unit. Raises `BadValueError`."""
    found = candidates(answers, wanted)
    if not found:
        raise BadValueError(Reason.MISSING, f"the meter has no {wanted}. {_offer(answers, wanted)}")
    if len({record.value for record in found}) > 1:
        values = ", ".join(shown(record) for record in found[:_MOST_LISTED])
        raise BadValueError(
            Reason.MISSING,
            f"the meter has more than one {wanted}: {values}. {_offer(answers, wanted)}",
        )
    value = found[0].value
    if found[0].function == DURING_ERROR:
        raise BadValueError(Reason.SENTINEL, "the meter marks it as a value during an error")
    if not isinstance(value, float):
        why = value.why if isinstance(value, NoNumber) else "the meter sends text, not a number"
        raise BadValueError(Reason.NOT_A_NUMBER, why)
    if wanted.name not in _REGISTERS and not wanted.storage and (errors := _errors(answers)):
        raise BadValueError(Reason.SENTINEL, f"the meter reports {' and '.join(errors)}")
    return value


def faults(answers: Sequence[Answer]) -> list[str]:
    """All that the meter says is wrong with it."""
    found = _errors(answers)
    for answer in answers:
        found += ["a low battery"] * bool(answer.status & _LOW_BATTERY)
        found += filter(None, [_STATES.get(answer.status & 3)])
        found += [
            f"the maker's error flags 0x{int(record.value):X}"
            for record in answer.records
            if record.label == ERROR_FLAGS and isinstance(record.value, float) and record.value > 0
        ]
    return list(dict.fromkeys(found))


def shown(record: Record) -> str:
    value = record.value
    if isinstance(value, float):
        return f"{value:.12g} {record.meaning.unit}".rstrip()
    return f"none: {value.why}" if isinstance(value, NoNumber) else value


def _errors(answers: Sequence[Answer]) -> list[str]:
    return [text for bit, text in _ERRORS.items() if any(each.status & bit for each in answers)]


def _offer(answers: Sequence[Answer], wanted: Wanted) -> str:
    records = [r for answer in answers for r in answer.records if r.meaning.name in RECORDS]
    records.sort(key=lambda record: (record.meaning.name != wanted.name, record.storage))
    labels = list(dict.fromkeys(record.label for record in records))
    if not labels:
        return "It has nothing that a point can read."
    rest = f"; and {len(labels) - _MOST_LISTED} more" if len(labels) > _MOST_LISTED else ""
    return f"It has: {'; '.join(labels[:_MOST_LISTED])}{rest}."
