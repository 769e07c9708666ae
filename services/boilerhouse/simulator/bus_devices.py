"""The simulated block behind an ECL 310 on Modbus, with heat meters on M-Bus."""

from collections.abc import AsyncIterator
from contextlib import ExitStack, asynccontextmanager

from pymodbus.constants import ExcCodes
from pymodbus.server import ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

from boilerhouse.simulator.mbus_meters import MbusMeters, SimulatedMeter
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.simulation.plants.flats.devices import BlockDevices
from boilerhouse_models.simulation.plants.interface import Message
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.buses import Protocol

_LOOPBACK = "127.0.0.1"
_CONTROLLER, _HEATING_METER, _TANK_METER = 1, 5, 6
_COMFORT, _OPEN_INPUT_C, _COMFORT_MODE = 11179, 192.0, 2
_SLOPE, _LEAST_C, _GREATEST_C = 1.5, 20.0, 75.0


class BlockOnBuses(BlockDevices):
    """Only the room sensors are on MQTT. Like a real ECL, it refuses registers that it lacks."""

    command_topics = ()
    comfort_c = 21.0
    writes = 0

    @property
    def wanted_supply_c(self) -> float:
        """A straight curve with no setback, which the room setpoint shifts."""
        rise_k = _SLOPE * (17 - self.block.weather.outdoor_c + 2.5 * (self.comfort_c - 20))
        return min(max(20 + rise_k, _LEAST_C), _GREATEST_C)

    def advance_to(self, time_s: float) -> None:
        self.block.controls.supply_setpoint_c = self.wanted_supply_c
        super().advance_to(time_s)

    def telemetry(self) -> list[Message]:
        return [each for each in super().telemetry() if each[0].startswith("zigbee2mqtt/")]

    def registers(self) -> dict[int, int]:
        block = self.block
        sensors = {10200: block.weather.outdoor_c, 10201: _OPEN_INPUT_C, 10202: block.supply_c}
        sensors |= {10204: block.return_c, 11252: self.wanted_supply_c}
        settings = {11174: _SLOPE, 11176: _LEAST_C, 11177: _GREATEST_C, 11180: 16.0}
        counts = {at: 100 * value for at, value in sensors.items()} | {4200: _COMFORT_MODE}
        counts |= {at: 10 * value for at, value in (settings | {_COMFORT: self.comfort_c}).items()}
        return {at: round(count) & 0xFFFF for at, count in counts.items()}

    def show_on(self, converter: MbusMeters) -> None:
        block = self.block
        heating = {"energy": 412_000 + block.heat_kwh, "power": block.heat_kw}
        heating |= {"flow": block.flow_m3h, "supply": block.supply_c, "return": block.return_c}
        tank = {"energy": 96_000 + block.reheat_kwh, "power": block.tank.reheat_kw}
        for address, values in ((_HEATING_METER, heating), (_TANK_METER, tank)):
            converter.meters.setdefault(
                address, SimulatedMeter(f"7100000{address}")
            ).values = values

    @asynccontextmanager
    async def served(self, site: Site) -> AsyncIterator[MbusMeters]:
        """At the addresses of the site's buses. `show_on` moves the meters that it yields."""
        ports = _port_of(site, "modbus"), _port_of(site, "mbus")
        data = [SimData(at, datatype=DataType.REGISTERS) for at in sorted(self.registers())]
        device = SimDevice(_CONTROLLER, data, action=self._access)
        server = ModbusTcpServer(device, address=(_LOOPBACK, ports[0]))
        with ExitStack() as stack:
            try:
                converter = stack.enter_context(MbusMeters(ports[1]))
                await server.serve_forever(background=True)
            except (OSError, RuntimeError):
                raise BoilerhouseError(
                    f"Port {ports[0]} or {ports[1]} cannot be opened. Give the buses others."
                ) from None
            self.show_on(converter)
            try:
                yield converter
            finally:
                await server.shutdown()  # type: ignore[no-untyped-call]

    async def _access(
        self,
        function: int,
        start: int,
        first: int,
        count: int,
        words: list[int],
        written: list[int] | list[bool] | None,
    ) -> ExcCodes | None:
        if written:
            if (first, count) != (_COMFORT, 1):
                return ExcCodes.ILLEGAL_ADDRESS
            if not 50 <= written[0] <= 400:
                return ExcCodes.ILLEGAL_VALUE
            self.comfort_c, self.writes = written[0] / 10, self.writes + 1
        for at, word in self.registers().items():
            words[at - start] = word
        return None


def _port_of(site: Site, protocol: Protocol) -> int:
    for bus in site.buses.values():
        if bus.protocol == protocol and (address := bus.host_and_port) and address[0] == _LOOPBACK:
            return address[1]
    raise BoilerhouseError(
        f"The site file needs a bus with '{protocol}: tcp://{_LOOPBACK}:PORT'. "
        "'boilerhouse init --buses' writes one."
    )
