"""Points and actuators in Modbus registers."""

from collections import Counter, deque
from collections.abc import Iterator

from pymodbus.pdu import ModbusPDU
from pymodbus.pdu import bit_message as bits
from pymodbus.pdu import register_message as registers

from boilerhouse.fieldbus.driver import Answer, Driver, LinkError, NoAnswerError, RefusedError
from boilerhouse.fieldbus.modbus.blocks import Block, blocks_of
from boilerhouse.fieldbus.modbus.client import Client
from boilerhouse_models.site.bus_units import BusUnit
from boilerhouse_models.site.register_values import NoSensorError, value_in, words_for
from boilerhouse_models.site.sections.buses import BIT_TABLES, BusTarget, FieldBus, Table
from boilerhouse_models.telemetry.decoding.bus_messages import Fault
from boilerhouse_models.telemetry.readings import Reason

_READS: dict[Table, type[ModbusPDU]] = {
    "coil": bits.ReadCoilsRequest,
    "discrete": bits.ReadDiscreteInputsRequest,
    "holding": registers.ReadHoldingRegistersRequest,
    "input": registers.ReadInputRegistersRequest,
}
# A device may have refused a joined read only while it was starting.
_JOIN_AGAIN_AFTER_POLLS = 360


class ModbusDriver(Driver):
    def __init__(self, bus: FieldBus) -> None:
        super().__init__(bus)
        self._client = Client(bus)
        self._blocks: dict[str, list[Block]] = {}
        self._polls = Counter[str]()

    def read(self, unit: BusUnit) -> Answer:
        """It ends at the first time-out, so that a poll costs the other devices at most one."""
        # A unit without a topic is read just once, for a person.
        if not unit.topic or self._polls[unit.topic] % _JOIN_AGAIN_AFTER_POLLS == 0:
            self._blocks[unit.topic] = blocks_of(unit.points, self.bus.max_registers)
        self._polls[unit.topic] += 1
        waiting, done = deque(self._blocks[unit.topic]), list[Block]()
        values: dict[str, float | str | Fault] = {}
        refusals: list[str] = []
        try:
            while waiting:
                block = waiting.popleft()
                try:
                    words = self._words(unit.address, block.table, block.registers)
                    values.update(_values_in(block, words))
                except RefusedError as error:
                    if len(parts := block.split()) > 1:
                        waiting.extendleft(reversed(parts))
                        continue
                    refusals.append(f"asked for {block.label}, {error}")
                    values |= dict.fromkeys(block.points, Fault(Reason.SENTINEL, refusals[-1]))
                done.append(block)
        except (NoAnswerError, LinkError) as error:
            # Some devices ignore a register that they lack. It goes last, so the others are read.
            waiting.append(block)
            if len(refusals) == len(done):
                raise
            unread = Fault(Reason.MISSING, f"asked for {block.label}: {error}")
            return Answer(dict.fromkeys(unit.points, unread) | values)
        finally:
            self._blocks[unit.topic] = [*done, *waiting]
        if len(refusals) == len(done) > 1:
            raise NoAnswerError(f"it refuses every read; {refusals[0]}")
        return Answer(values)

    def holds(self, target: BusTarget, value: float) -> bool:
        words = self._words(target.address, target.table, target.registers)
        return words == words_for(target, value)

    def write(self, target: BusTarget, value: float) -> None:
        words = words_for(target, value)
        if target.key_register is not None and target.key_number is not None:
            self._write(target, "holding", target.key_register, [target.key_number])
        self._write(target, target.table, target.registers.start, words)

    def close(self) -> None:
        self._client.close()

    def _words(self, address: int | None, table: Table, wanted: range) -> list[int]:
        request = _READS[table](address=wanted.start, count=len(wanted), dev_id=address or 0)
        answer = self._client.ask(request)
        return (
            [*map(int, answer.bits[: len(wanted)])] if table in BIT_TABLES else [*answer.registers]
        )

    def _write(self, target: BusTarget, table: Table, first: int, words: list[int]) -> None:
        several, address = target.write_multiple or len(words) > 1, target.address or 0
        kind: type[ModbusPDU]
        request: ModbusPDU
        if table == "coil":
            kind = bits.WriteMultipleCoilsRequest if several else bits.WriteSingleCoilRequest
            request = kind(address=first, bits=[bool(words[0])], dev_id=address)
        else:
            kind = registers.WriteSingleRegisterRequest
            kind = registers.WriteMultipleRegistersRequest if several else kind
            request = kind(address=first, registers=words, dev_id=address)
        self._client.ask(request)


def _values_in(block: Block, words: list[int]) -> Iterator[tuple[str, float | str | Fault]]:
    first = block.registers.start
    for name, point in block.points.items():
        own = point.registers
        try:
            value = value_in(point, words[own.start - first : own.stop - first])
        except NoSensorError as error:
            yield name, Fault(Reason.SENTINEL, str(error))
        else:
            yield name, f"{value:.15g}" if point.states else value
