"""One request and its own answer.

pymodbus builds and parses the frames. Its clients are not used: they hide why a connection failed,
and take an answer of another function or length, or a late one, for that of the last request.
"""

import logging
import struct
import time

from pymodbus.exceptions import ModbusException
from pymodbus.framer import FramerRTU, FramerSocket
from pymodbus.pdu import DecodePDU, ModbusPDU

from boilerhouse.fieldbus.driver import LinkError, NoAnswerError, RefusedError
from boilerhouse.fieldbus.modbus.port import Port
from boilerhouse_models.site.sections.buses import FieldBus

logging.getLogger("pymodbus").setLevel(logging.CRITICAL)  # It logs each faulty frame.

_EXCEPTION_FLAG = 0x80
_REFUSALS = {1: "illegal function", 2: "illegal address", 3: "illegal value", 4: "device failure"}
_ABSENCES = {
    5: "it is busy",
    6: "it is busy",
    10: "the converter has no path to it",
    11: "the converter gets no answer from it",
}
_BITS_PER_CHARACTER, _LONGEST_FRAME, _LEAST_GAP_S = 11, 260, 0.002


def fits(request: ModbusPDU, sent: bytes, answer: bytes) -> bool:
    """Whether the answer has the request's function and length. Both are without their framing."""
    if answer[:1] == bytes([request.function_code | _EXCEPTION_FLAG]):
        return len(answer) == 2
    if request.function_code > 4:
        return answer == sent[:5]
    size = (request.count + 7) // 8 if request.function_code <= 2 else 2 * request.count
    return answer[:2] == bytes([request.function_code, size]) and len(answer) == 2 + size


class Client:
    def __init__(self, bus: FieldBus) -> None:
        self._bus, self._decoder = bus, DecodePDU(is_server=False)
        self._framer = (FramerRTU if bus.is_rtu else FramerSocket)(self._decoder)
        self._port: Port | None = None
        self._received = b""
        self._transaction = self._unanswered = 0
        # RTU frames bear no number, so what these devices send next may be an earlier answer.
        self._in_doubt: set[int] = set()
        self._character_s = 0.0 if bus.host_and_port else _BITS_PER_CHARACTER / bus.baud
        self._pause_s = max(bus.pause_s, 3.5 * self._character_s, _LEAST_GAP_S * bus.is_rtu)

    def ask(self, request: ModbusPDU) -> ModbusPDU:
        """Raises `RefusedError`, `NoAnswerError` or `LinkError`."""
        is_read, was_open = request.function_code <= 4, self._port is not None
        if is_read and request.dev_id in self._in_doubt:
            self._exchange(request)
            self._await_quiet()
            self._in_doubt.discard(request.dev_id)
        try:
            answer = self._exchange(request)
        except LinkError:
            if not (is_read and was_open):
                raise
            answer = self._exchange(request)  # Devices drop idle connections, and restart.
        if answer[0] & _EXCEPTION_FLAG:
            if absence := _ABSENCES.get(answer[1]):
                raise NoAnswerError(absence)
            name = _REFUSALS.get(answer[1], "unknown")
            raise RefusedError(f"it answers with exception {answer[1]} ({name})")
        try:
            return self._decoder.decode(answer)
        except ModbusException:
            raise NoAnswerError("its answer cannot be read") from None

    def close(self) -> None:
        if self._port:
            self._port.close()
        self._port, self._received, self._unanswered = None, b"", 0

    def _exchange(self, request: ModbusPDU) -> bytes:
        self._transaction = self._framer.next_transaction_id(self._transaction)
        sent = bytes([request.function_code]) + self._decoder.encode(request)
        try:
            self._port = port = self._port or Port(self._bus)
            if self._pause_s:
                time.sleep(self._pause_s)
            if self._bus.is_rtu:
                port.receive(0)
                self._received = b""
            port.send(self._framer.encode(sent, request.dev_id, self._transaction))
            return self._answer(port, request, sent)
        except LinkError:
            self.close()
            raise

    def _answer(self, port: Port, request: ModbusPDU, sent: bytes) -> bytes:
        on_the_wire_s = self._character_s * (len(sent) + 2 * request.count + 8)
        deadline_s, heard = time.monotonic() + self._bus.timeout_s + on_the_wire_s, False
        while (left_s := deadline_s - time.monotonic()) > 0 and (data := port.receive(left_s)):
            self._received, heard = (self._received + data)[-16 * _LONGEST_FRAME :], True
            while frame := self._next_frame():
                address, transaction, answer = frame
                is_ours = (address, transaction) == (request.dev_id, self._transaction)
                if is_ours and fits(request, sent, answer):
                    self._unanswered = 0
                    return answer
        self._unanswered += 1
        if self._bus.is_rtu:
            self._in_doubt.add(request.dev_id)
        # After half a frame the stream is out of step, and a connection can be dead without a sign.
        if self._bus.host_and_port and (heard or self._received or self._unanswered > 1):
            self.close()
        what = "no sound answer" if heard else "no answer"
        raise NoAnswerError(f"{what} within {self._bus.timeout_s:g} s")

    def _next_frame(self) -> tuple[int, int, bytes] | None:
        try:
            used, address, transaction, answer = self._framer.decode(self._received)
        except (ModbusException, struct.error, IndexError, ValueError):
            used, address, transaction, answer = len(self._received), 0, 0, b""
        self._received = self._received[used:]
        return (address, transaction, answer) if used else None

    def _await_quiet(self) -> None:
        """If that was the late answer, the true one is still to come."""
        try:
            for _ in range(_LONGEST_FRAME):
                if not (self._port and self._port.receive(self._bus.timeout_s)):
                    return
        except LinkError:
            self.close()
            raise
        raise NoAnswerError("the line is never quiet")
