"""The real controllers and gate against the simulated block, which differs from their model."""

from dataclasses import replace
from statistics import fmean

import pytest

from boilerhouse_models.planning.curve import target_c
from boilerhouse_models.planning.optimiser import Optimiser
from boilerhouse_models.plant.block import Block
from boilerhouse_models.plant.closed_loop import ClosedLoop
from boilerhouse_models.plant.weather import weather_at
from tests.support.sites import SIMULATED, at, site_of

JANUARY = at("2026-01-05T00:00Z")


def closed_loop(zone_keys="", room_c=20.8):
    site = site_of(
        SIMULATED.replace("    comfort_c: 21\n", f"    comfort_c: 21\n    {zone_keys}\n")
    )
    return ClosedLoop(site, Block(JANUARY, site.timezone, 2, room_c), 2, Optimiser)


def comfort_errors_k(loop, hours):
    """Room minus target, for each cycle within the comfort schedule."""
    errors_k = []
    for _ in range(hours * 12):
        loop.cycle()
        if target_c(loop.site.zones["flats"], loop.block.time_s, loop.site.timezone) == 21:
            errors_k.append(fmean(flat.air_c for flat in loop.block.flats[:4]) - 21)
    return errors_k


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
    loop = closed_loop(zone_keys)
    comfort_errors_k(loop, 24)
    errors_k = comfort_errors_k(loop, 48)
    assert abs(fmean(errors_k)) < 0.25
    assert fmean(abs(error_k) > 0.5 for error_k in errors_k) < 0.08


def test_the_curve_alone_keeps_the_flats_warm_and_burns_more():
    curve, mpc = closed_loop("control: curve"), closed_loop()
    assert fmean(comfort_errors_k(curve, 72)) > 0
    comfort_errors_k(mpc, 72)
    assert mpc.block.boilers.gas_m3 < curve.block.boilers.gas_m3


def test_the_block_recovers_from_a_breakdown_without_overshoot():
    loop = closed_loop(room_c=12)
    errors_k = comfort_errors_k(loop, 66)
    assert errors_k[0] < -3
    assert abs(fmean(errors_k[-60:])) < 0.3
    assert max(errors_k) < 1


def test_the_plan_is_in_kilowatts_once_heat_has_been_metered():
    loop = closed_loop()
    comfort_errors_k(loop, 48)
    planned_kwh = sum(step.heat_kw for step in loop.zone_states["flats"].plan.steps) / 4
    before_kwh = loop.block.heat_kwh
    comfort_errors_k(loop, 24)
    assert planned_kwh == pytest.approx(loop.block.heat_kwh - before_kwh, rel=0.25)


def test_summer_days_fill_the_tank_to_its_limit_and_need_no_heating():
    def heat_wave(time_s, seed):
        weather = weather_at(time_s, seed)
        return replace(weather, outdoor_c=22, roof_w_m2=min(2.5 * weather.roof_w_m2, 950))

    site = site_of(SIMULATED.replace("tank_max_c: 75", "tank_max_c: 60"))
    block = Block(at("2026-07-01T00:00Z"), site.timezone, 2, 24, heat_wave)
    loop = ClosedLoop(site, block, 2, Optimiser)
    modes, hottest_c = [], 0
    for _ in range(3 * 288):
        loop.cycle()
        modes.append(loop.solar_states["roof"].mode)
        hottest_c = max(hottest_c, *loop.block.tank.layers_c)
    assert list(dict.fromkeys(modes))[:4] == ["idle", "warming", "charging", "tank_full"]
    assert 60 <= hottest_c < 62
    assert loop.block.heat_kwh < 20


def test_devices_return_to_their_own_control_when_commands_stop():
    loop = closed_loop()
    loop.cycle()
    loop.devices.command("cmnd/solar/POWER1", "ON")
    loop.block.advance_to(loop.block.time_s + 601)
    loop.devices.telemetry()
    assert (loop.block.controls.supply_setpoint_c, loop.block.controls.solar_pump) == (None, False)
