"""The example site, steered through the simulated ECL 310's registers over Modbus TCP."""

import asyncio
from contextlib import ExitStack, closing
from statistics import fmean

import pytest

from boilerhouse.fieldbus.driver import driver_for
from boilerhouse.fieldbus.writes import Write, Writer, commanded_value
from boilerhouse.simulator.bus_devices import BlockOnBuses
from boilerhouse.simulator.plants import SITE_WITH_BUSES
from boilerhouse_models.basics.times import DAY_S
from boilerhouse_models.control.boiler_room.controller import BoilerRoomController, optimising
from boilerhouse_models.simulation.closed_loop import ClosedLoop
from boilerhouse_models.simulation.plants.weather import weather_at
from boilerhouse_models.site.bus_units import bus_units
from boilerhouse_models.telemetry.decoding.bus_messages import bus_message
from tests.support.servers import free_port
from tests.support.sites import at, site_of

START_S, DAYS = at("2026-01-12T00:00+01:00"), 3


class OverTheWire:
    """Stands in for the service's threads, so that days pass in seconds."""

    def __init__(self, site, plant, converter, drivers):
        self.site, self.plant, self.converter, self.drivers = site, plant, converter, drivers
        self.units, self.writer = bus_units(site.buses, site.points), Writer(drivers["controller"])

    @property
    def time_s(self):
        return self.plant.time_s

    def advance_to(self, time_s):
        self.plant.advance_to(time_s)
        self.plant.show_on(self.converter)

    def telemetry(self):
        return self.plant.telemetry() + [
            (unit.topic, bus_message(self.time_s, self.drivers[unit.bus].read(unit).values))
            for unit in self.units
            if self.time_s % unit.every_s == 0
        ]

    def command(self, topic, payload):
        actuator = self.site.actuators["comfort"]
        value = commanded_value(actuator, payload.encode())
        self.writer.carry_out(Write("comfort", actuator, value, 0), self.time_s)
        return []


def last_day(plant, run_until):
    rooms_c = []
    for hour in range(24 * DAYS):
        run_until(START_S + 3600 * (hour + 1))
        rooms_c.append(fmean(flat.air_c for flat in plant.block.flats[:2]))
    return rooms_c[-24:]


@pytest.mark.long
def test_it_follows_the_schedule_within_the_budget_and_meters_the_heat():
    text = SITE_WITH_BUSES.read_text("utf-8")
    for usual in ("5020", "10001"):
        text = text.replace(usual, str(free_port()))
    site = site_of(text).in_mode("auto")
    alone, plant = (BlockOnBuses(START_S, site.timezone, 1, weather_at) for _ in range(2))

    def steer(converter):
        with ExitStack() as stack:
            drivers = {
                n: stack.enter_context(closing(driver_for(b))) for n, b in site.buses.items()
            }
            wire = OverTheWire(site, plant, converter, drivers)
            loop = ClosedLoop(site, wire, BoilerRoomController(site, optimising(None)), logged=True)
            return last_day(plant, loop.run_until), loop.readings.series["heat_total"]

    async def serve():
        async with plant.served(site) as converter:
            return await asyncio.to_thread(steer, converter)

    def leave_alone(until_s):
        while alone.time_s < until_s:
            alone.advance_to(alone.time_s + 300)

    (rooms_c, metered), unsteered_c = asyncio.run(serve()), last_day(alone, leave_alone)
    print(
        f"{plant.writes} writes; {plant.block.heat_kwh:.0f} kWh, alone {alone.block.heat_kwh:.0f}"
    )
    print(f"By day {fmean(rooms_c[6:21]):.1f} °C, alone {fmean(unsteered_c[6:21]):.1f}")
    # Left alone, the controller keeps the rooms a little cool by day, and as warm by night.
    assert max(unsteered_c[6:21]) < 20.9
    assert 20.7 < min(rooms_c[6:21]) <= max(rooms_c[6:21]) < 22.5
    assert fmean(rooms_c[:3]) < fmean(unsteered_c[:3]) - 0.7
    assert DAYS < plant.writes <= 24 * DAYS
    assert metered[-1][0] > START_S + (DAYS - 0.01) * DAY_S
    assert metered[-1][1] - metered[0][1] == pytest.approx(plant.block.heat_kwh, abs=10)
