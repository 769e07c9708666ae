"""Modbus devices on loopback: pymodbus's real server, and a scripted one that misbehaves."""

import asyncio
import os
import select
import socket
import struct
import subprocess
import threading
import time
from contextlib import contextmanager, suppress

from pymodbus.framer import FramerRTU
from pymodbus.server import ModbusSerialServer, ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

from boilerhouse.fieldbus.modbus.driver import ModbusDriver
from boilerhouse_models.site.bus_units import bus_units
from tests.support.servers import free_port, program
from tests.support.sites import HEAD, site_of
from tests.support.waiting import eventually

_TABLES = {1: "coil", 2: "discrete", 3: "holding", 4: "input", 6: "holding", 16: "holding"}


@contextmanager
def serial_pair(folder):
    ends = folder / "ours", folder / "theirs"
    command = [program("socat", "socat"), *(f"pty,raw,echo=0,link={end}" for end in ends)]
    with subprocess.Popen(command) as process:
        try:
            eventually(lambda: all(end.exists() for end in ends))
            yield ends
        finally:
            process.kill()


class RealServer:
    """`units` has each address's tables: words by register, or a list of bits from 0.

    Any other register is refused. `requests` notes function, register and the count or the words.
    """

    def __init__(self, units, serial_port=None):
        self.units, self.port, self.serial_port = units, free_port(), serial_port
        self.requests, self.connections = [], 0
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)

    @property
    def link(self):
        return f"tcp://127.0.0.1:{self.port}"

    @property
    def writes(self):
        return [request for request in self.requests if request[0] > 4]

    def __enter__(self):
        self._thread.start()
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    def start(self):
        asyncio.run_coroutine_threadsafe(self._start(), self._loop).result(30)

    def stop(self):
        asyncio.run_coroutine_threadsafe(self._server.shutdown(), self._loop).result(30)

    async def _start(self):
        devices = [self._device(*each) for each in self.units.items()]
        if self.serial_port:
            self._server = ModbusSerialServer(
                devices, port=str(self.serial_port), trace_pdu=self._note
            )
        else:
            self._server = ModbusTcpServer(
                devices,
                address=("127.0.0.1", self.port),
                trace_pdu=self._note,
                trace_connect=self._count,
            )
        await self._server.serve_forever(background=True)

    def _count(self, connected):
        self.connections += connected

    def _note(self, sending, pdu):
        if not sending:
            content = [*map(int, pdu.registers or pdu.bits)] if pdu.function_code > 4 else pdu.count
            self.requests.append((pdu.function_code, pdu.address, content))
        return pdu

    def _device(self, address, tables):
        async def access(function, start, first, count, registers, written):
            if _TABLES.get(function) in ("holding", "input"):
                words = tables[_TABLES[function]]
                words.update(zip(range(first, first + count), written or (), strict=False))
                registers[first - start : first - start + count] = [
                    words[each] for each in range(first, first + count)
                ]

        def bits(name):
            return [SimData(0, values=tables.get(name, [False]), datatype=DataType.BITS)]

        def words(name):
            own = tables.setdefault(name, {60_000: 0})
            return [SimData(at, values=0, datatype=DataType.REGISTERS) for at in sorted(own)]

        data = bits("coil"), bits("discrete"), words("holding"), words("input")
        return SimDevice(address, data, action=access)


class ScriptedServer(threading.Thread):
    """Each register holds its own number. The steps of `script` send the next answers, in turn.

    A step takes the sound answer, and returns the bytes to send or None to drop the connection.
    """

    def __init__(self, is_rtu=False):
        super().__init__(daemon=True)
        self.script, self.silent, self.asked, self._is_rtu = [], set(), [], is_rtu
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.link = f"tcp://127.0.0.1:{self._listener.getsockname()[1]}"
        self._ending = False

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self._ending = True
        self.join()
        self._listener.close()

    def framed(self, sound, body):
        """Another content in the frame of that answer."""
        if self._is_rtu:
            return sound[:1] + body + FramerRTU.compute_CRC(sound[:1] + body).to_bytes(2)
        return sound[:4] + (len(body) + 1).to_bytes(2) + sound[6:7] + body

    def run(self):
        while self._await(self._listener):
            with suppress(OSError), self._listener.accept()[0] as connection:
                while self._await(connection) and (request := os.read(connection.fileno(), 300)):
                    if (answer := self._answer(request)) is None:
                        break
                    connection.sendall(answer)

    def _await(self, readable):
        while not self._ending:
            if select.select([readable], [], [], 0.02)[0]:
                return True
        return False

    def _answer(self, request):
        address, function, first, count = struct.unpack_from(
            ">BBHH", request, 6 * (not self._is_rtu)
        )
        self.asked.append((address, first, time.monotonic()))
        if address in self.silent or first in self.silent:
            return b""
        body = struct.pack(f">BB{count}H", function, 2 * count, *range(first, first + count))
        sound = self.framed(request, body)
        return self.script.pop(0)(sound) if self.script else sound


@contextmanager
def driver_of(bus, points, actuators=""):
    """The driver, the site and its units, for points and actuators that stand on the bus 'b'."""
    site = site_of(
        HEAD, f"buses: {{b: {{{bus}}}}}\n", f"points:\n{points}\n", f"actuators:\n{actuators}\n"
    )
    driver = ModbusDriver(site.buses["b"])
    try:
        yield driver, site, bus_units(site.buses, site.points)
    finally:
        driver.close()


def points_at(*registers, address=1):
    return "".join(
        f"  p{address}_{at}: {{unit: count, bus: b, address: {address}, register: {at}}}\n"
        for at in registers
    )
