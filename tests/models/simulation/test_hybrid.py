from decimal import Decimal

import numpy as np
import pytest

from boilerhouse.simulator.evaluations import for_mean_comfort
from boilerhouse.simulator.plants import Plant
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.control.forecasts.feeds import PriceSpan
from boilerhouse_models.diagnostics.check import Moment
from boilerhouse_models.diagnostics.monitor import Monitor, Records
from boilerhouse_models.simulation.evaluation.climate import simulated_year, stretch
from boilerhouse_models.simulation.evaluation.hybrid import rules
from boilerhouse_models.simulation.evaluation.hybrid.bound import run_bound
from boilerhouse_models.simulation.evaluation.hybrid.comparison import run_mpc
from boilerhouse_models.simulation.evaluation.hybrid.hindsight import record_case
from boilerhouse_models.simulation.evaluation.hybrid.market import invented_prices, market_prices
from boilerhouse_models.simulation.evaluation.hybrid.trial import Score, Winter, step_at
from boilerhouse_models.simulation.plants.hybrid import heat_pump
from boilerhouse_models.simulation.plants.hybrid.devices import HybridDevices
from boilerhouse_models.simulation.plants.hybrid.prices import with_fees
from boilerhouse_models.simulation.plants.weather import weather_at
from boilerhouse_models.telemetry.decoding.decoder import Decoder
from boilerhouse_models.telemetry.quality.latest import Latest
from tests.support.sites import at, site_of

SITE = for_mean_comfort(site_of(Plant.HYBRID.site_file.decode()))
MID_JANUARY = 14


@pytest.fixture(scope="module")
def winter():
    climate = stretch(simulated_year(1), 2, MID_JANUARY)
    return Winter(SITE, climate, invented_prices(climate, SITE.timezone, 1), 1)


@pytest.mark.parametrize("air_c", [-10, 1, 10])
def test_the_mean_cop_is_that_of_whole_cycles_of_defrosting(air_c):
    pump = heat_pump.HeatPump()
    for _ in range(1500):
        pump.step(50, 45, 100, air_c, 100)
    assert pump.heat_kwh / pump.electricity_kwh == pytest.approx(
        heat_pump.mean_cop(air_c, 45), 0.015
    )
    assert pump.heat_kwh / 1500 * 36 == pytest.approx(heat_pump.mean_capacity_kw(air_c), 0.015)


def test_heat_that_is_used_up_is_paid_for():
    assert Score(100, heat_pump_kwh=800, boiler_kwh=200, stored_kwh=-50).cost == pytest.approx(105)


def test_each_day_gets_the_prices_of_its_date_and_a_gap_is_refused(winter):
    start_s = at("2031-01-15T00:00+01:00")
    spans = [
        PriceSpan(start_s + 3600 * n, start_s + 3600 * (n + 1), Decimal(n) / 1000)
        for n in range(48)
    ]
    prices = market_prices(spans, winter.climate, SITE.timezone)
    # Scoring starts at 15:00 standard time, which the simulated October's clock shows as 16:00.
    assert prices[step_at(winter.climate.scored_s)] == with_fees(0.016)
    assert np.isfinite(prices).all()
    with pytest.raises(BoilerhouseError, match="do not cover 16 January"):
        market_prices(spans[:30], winter.climate, SITE.timezone)


def test_the_rules_keep_their_budget_and_the_bound_lies_a_little_below(winter):
    known = (winter, *record_case(winter), 1.0)
    bound = run_bound(*known)
    for by_price in (False, True):
        score = rules.run_rule(*known, by_price)
        assert score.discomfort_kh <= 1.0
        assert bound.cost < score.cost < 1.15 * bound.cost
    assert bound.discomfort_kh <= 1.001


@pytest.mark.parametrize(
    ("day", "fault", "alarms"),
    [
        ("01-10", None, set()),
        ("03-01", None, set()),
        ("04-10", None, set()),
        ("03-01", "weak", {"heat_pump.air:low_cop"}),
        ("04-10", "switched off", {"boiler.gas:needless"}),
    ],
)
def test_the_checks_on_the_block_under_its_own_control(day, fault, alarms):
    start_s = at(f"2026-{day}T00:00+01:00")
    devices = HybridDevices(start_s, SITE.timezone, 1, weather_at, sends_prices=False)
    decoder, latest, monitor, ids = Decoder(SITE), Latest(SITE), Monitor(SITE, Records()), set()
    devices.block.heat_pump.health = 0.7 if fault == "weak" else 1
    if fault == "switched off":
        devices.block.controls.heat_pump_on, devices.block.controls.boiler_on = False, True
    for step in range(1, 4 * 288):
        devices.advance_to(now_s := start_s + 300 * step)
        for topic, payload in devices.telemetry():
            latest.update(decoder.decode(topic, payload.encode(), now_s), now_s)
        values = latest.fresh(now_s)
        moment = Moment(now_s, 300, values, dict.fromkeys(values, now_s))
        ids |= {event.id for event in monitor.step(moment, [], start_s, [])}
    assert {each for each in ids if each.startswith(("heat_pump.", "boiler."))} == alarms


@pytest.mark.long
def test_the_product_heats_the_block_mostly_by_its_heat_pump(winter):
    score = run_mpc(winter)
    assert score.discomfort_kh < 3
    assert score.notes["failed_plans"] == 0
    assert score.heat_pump_kwh > score.boiler_kwh
    assert score.cost < 1.15 * run_bound(winter, *record_case(winter), score.discomfort_kh).cost
