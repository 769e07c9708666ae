"""The real controllers and gate against the simulated block, which differs from their model."""

from dataclasses import replace
from functools import cache
from statistics import fmean

import pytest

from boilerhouse_models.control.boiler_room.controller import BoilerRoomController, optimising
from boilerhouse_models.control.planning.heating_curve import target_c
from boilerhouse_models.simulation.closed_loop import ClosedLoop
from boilerhouse_models.simulation.plants.flats.devices import BlockDevices
from boilerhouse_models.simulation.plants.weather import weather_at
from tests.support.boiler_room import new_solver
from tests.support.sites import DESCRIBED, at, site_of

JANUARY = at("2026-01-05T00:00Z")


def closed_loop(zone_keys="", room_c=20.8, text=DESCRIBED, start_s=JANUARY, weather=weather_at):
    # These tests score the rooms' mean, which the coldest flat lifts unless it has no weight.
    keys = f"    comfort_c: 21\n    coldest_weight: 0\n    {zone_keys}\n"
    site = site_of(text.replace("    comfort_c: 21\n", keys))
    simulation = BlockDevices(start_s, site.timezone, 2, weather)
    for flat in simulation.block.flats:
        flat.air_c, flat.inner_wall_c, flat.outer_wall_c = room_c, room_c, room_c - 3
    return ClosedLoop(site, simulation, BoilerRoomController(site, optimising(new_solver())))


def comfort_errors_k(loop, hours):
    """Room minus target, for each cycle within the comfort schedule."""
    errors_k = []
    for _ in range(hours * 12):
        loop.cycle()
        if (
            target_c(loop.site.zones["flats"], loop.simulation.block.time_s, loop.site.timezone)
            == 21
        ):
            errors_k.append(fmean(flat.air_c for flat in loop.simulation.block.flats[:4]) - 21)
    return errors_k


@cache
def three_days(zone_keys):
    """The errors of the first day, those of the next two, and the gas burned."""
    loop = closed_loop(zone_keys)
    return (
        comfort_errors_k(loop, 24),
        comfort_errors_k(loop, 48),
        loop.simulation.block.boilers.gas_m3,
    )


@pytest.mark.parametrize(
    "zone_keys",
    [
        "",
        "time_constant_h: 30",
        "time_constant_h: 120",
        "design_supply_c: 62",
        "design_supply_c: 78",
    ],
)
def test_mpc_holds_comfort_without_offset_even_when_misdescribed(zone_keys):
    _, errors_k, _ = three_days(zone_keys)
    assert abs(fmean(errors_k)) < 0.25
    assert fmean(abs(error_k) > 0.5 for error_k in errors_k) < 0.08


def test_the_curve_alone_keeps_the_flats_warm_and_burns_more():
    first_k, later_k, curve_m3 = three_days("control: curve")
    *_, mpc_m3 = three_days("")
    assert fmean(first_k + later_k) > 0
    assert mpc_m3 < curve_m3


def test_the_block_recovers_from_a_breakdown_without_overshoot():
    loop = closed_loop(room_c=12)
    errors_k = comfort_errors_k(loop, 66)
    assert errors_k[0] < -3
    assert abs(fmean(errors_k[-60:])) < 0.3
    assert max(errors_k) < 1


def test_the_plan_is_in_kilowatts_once_the_zones_size_is_known():
    loop = closed_loop("design_heat_kw: 77")
    comfort_errors_k(loop, 48)
    planned_kwh = sum(step.heat_kw for step in loop.state.plan.zones["flats"].steps) / 4
    before_kwh = loop.simulation.block.heat_kwh
    comfort_errors_k(loop, 24)
    assert planned_kwh == pytest.approx(loop.simulation.block.heat_kwh - before_kwh, rel=0.25)


def test_summer_days_fill_the_tank_to_its_limit_and_need_no_heating():
    def heat_wave(time_s, seed):
        weather = weather_at(time_s, seed)
        return replace(weather, outdoor_c=22, roof_w_m2=min(2.5 * weather.roof_w_m2, 950))

    text = DESCRIBED.replace("tank_max_c: 75", "tank_max_c: 60")
    loop = closed_loop("", 24, text, at("2026-07-01T00:00Z"), heat_wave)
    modes, hottest_c = [], 0
    for _ in range(3 * 288):
        loop.cycle()
        modes.append(loop.solar_states["roof"].mode)
        hottest_c = max(hottest_c, *loop.simulation.block.tank.layers_c)
    assert list(dict.fromkeys(modes))[:5] == ["idle", "warming", "charging", "resting", "tank_full"]
    assert 60 <= hottest_c < 62
    assert loop.simulation.block.heat_kwh < 20


def test_devices_return_to_their_own_control_when_commands_stop():
    loop = closed_loop()
    loop.cycle()
    loop.simulation.command("cmnd/solar/POWER1", "ON")
    loop.simulation.block.advance_to(loop.simulation.block.time_s + 601)
    loop.simulation.telemetry()
    assert (
        loop.simulation.block.controls.supply_setpoint_c,
        loop.simulation.block.controls.solar_pump,
    ) == (
        None,
        False,
    )
