"""Reads all the points of a meter in one readout."""

from collections.abc import Collection, Iterator
from itertools import islice

from boilerhouse.fieldbus.driver import Answer, Driver, LinkError, NoAnswerError
from boilerhouse.fieldbus.mbus.link import Link
from boilerhouse_models.basics.units import UNITS
from boilerhouse_models.site.bus_units import BusUnit
from boilerhouse_models.site.sections.buses import FieldBus
from boilerhouse_models.site.sections.points_and_actuators import Point
from boilerhouse_models.telemetry.decoding.bus_messages import Fault
from boilerhouse_models.telemetry.mbus.answers import Answer as MeterAnswer
from boilerhouse_models.telemetry.mbus.selection import Wanted, candidates, faults, shown, value_of
from boilerhouse_models.telemetry.readings import BadValueError

_MOST_FRAMES = 32


class MbusDriver(Driver):
    is_rationed = True

    def __init__(self, bus: FieldBus) -> None:
        super().__init__(bus)
        self._link: Link | None = None
        self._first_ids: dict[str, str] = {}

    def read(self, unit: BusUnit) -> Answer:
        return self._read(unit, [_wanted(point) for point in unit.points.values()])

    def read_all(self, unit: BusUnit) -> Answer:
        return self._read(unit, None)

    def _read(self, unit: BusUnit, wanted: Collection[Wanted] | None) -> Answer:
        address = unit.secondary_address or unit.address or 0
        was_open = self._link is not None
        try:
            answers, warnings = self._readout(address, wanted)
        except LinkError:
            if not was_open:
                raise
            # Converters close a connection that has been idle.
            answers, warnings = self._readout(address, wanted)
        meter_id = answers[0].meter_id
        if found := faults(answers):
            warnings.append(f"it reports {', '.join(found)}")
        if wanted:
            known = self.meter_ids.get(unit.topic, meter_id)
            self.meter_ids[unit.topic] = meter_id
            if (first := self._first_ids.setdefault(unit.topic, known)) != meter_id:
                warnings.append(f"meter {meter_id} now answers in place of meter {first}")
        values = {name: _value(answers, point) for name, point in unit.points.items()}
        return Answer(values, tuple(warnings), () if wanted else _listing(answers))

    def close(self) -> None:
        if self._link:
            self._link.close()
        self._link = None

    def _readout(
        self, address: int | str, wanted: Collection[Wanted] | None
    ) -> tuple[list[MeterAnswer], list[str]]:
        self._link = link = self._link or Link(self.bus)
        try:
            return self._enough_of(link.answers(address), wanted)
        except LinkError:
            self.close()
            raise

    def _enough_of(
        self, frames: Iterator[MeterAnswer], wanted: Collection[Wanted] | None
    ) -> tuple[list[MeterAnswer], list[str]]:
        """Each frame costs battery, and some meters always say that more follow."""
        answers: list[MeterAnswer] = []
        try:
            for answer in islice(frames, _MOST_FRAMES):
                if answers and answer.meter_id != answers[0].meter_id:
                    raise NoAnswerError(f"meter {answer.meter_id} answered in between")
                if answers and _labels(answer) == _labels(answers[0]):
                    return answers, []
                answers.append(answer)
                has_all = wanted and all(candidates(answers, each) for each in wanted)
                if not answer.more_follows or has_all:
                    return answers, []
        except NoAnswerError as error:
            if not answers:
                raise
            return answers, [f"frame {len(answers) + 1} of its answer is missing: {error}"]
        return answers, [f"only the first {_MOST_FRAMES} frames of its answer were read"]


def _listing(answers: list[MeterAnswer]) -> tuple[tuple[str, str], ...]:
    first = answers[0]
    return (
        ("secondary address", f"{first.secondary_address} {first.maker}".rstrip()),
        ("status", f"0x{first.status:02X}"),
        *((record.label, shown(record)) for each in answers for record in each.records),
    )


def _labels(answer: MeterAnswer) -> list[str]:
    return [record.label for record in answer.records]


def _wanted(point: Point) -> Wanted:
    return Wanted(point.record or "", point.storage, point.tariff, point.subdevice)


def _value(answers: list[MeterAnswer], point: Point) -> float | Fault:
    try:
        canonical = value_of(answers, _wanted(point))
    except BadValueError as bad:
        return Fault(bad.reason, bad.detail)
    unit = UNITS[point.unit]
    return float(f"{(canonical - unit.offset) / unit.scale:.14g}")
