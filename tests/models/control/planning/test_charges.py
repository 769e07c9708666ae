"""The peak charge and the return fee, in the plan and in the site file."""

from dataclasses import replace
from decimal import Decimal
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from pydantic import TypeAdapter

from boilerhouse_models.control.boiler_room.state import BoilerRoomState
from boilerhouse_models.control.forecasts.feeds import PriceSpan
from boilerhouse_models.control.models_and_forecasts import ModelsAndForecasts
from boilerhouse_models.control.planning.peak_so_far import PeakSoFar, observe_peak
from boilerhouse_models.site.sections.weather_and_prices import PeakCharge
from boilerhouse_models.site.yaml_file.document import DocumentError
from tests.support.boiler_room import NOON, Room
from tests.support.sites import HEAD, at, site_of

PLANT = """
points: {room: {unit: degC}, outdoor: {unit: degC}, drawn: {unit: kW}}
zones:
  flats:
    {temperature: room, outdoor: outdoor, learn: false, design_heat_kw: 50, comfort_c: 21,
     setback_c: 18, schedule: [{from: "06:00", to: "22:00"}]}
boilers:
  station: {type: district, max_kw: 90, price: heat}
"""


def room_with(keys, more="", **values):
    site = site_of(HEAD, PLANT + more, f"prices: {{gas: {{per_kwh: 0.12}}, heat: {{{keys}}}}}\n")
    return Room(site, room=21, outdoor=-5, **values)


def peak_kw(room):
    return np.reshape(room.plan.boilers["station"].output_kw, (24, 4)).mean(axis=1).max()


def coldest_k(room):
    return min(step.room_c - step.target_c for step in room.plan.zones["flats"].steps[4:])


def test_a_peak_charge_flattens_the_warm_up_and_keeps_the_comfort():
    plain = room_with("per_kwh: 0.1").step()
    for per_kw in (10, 100_000):
        charged = room_with(f"per_kwh: 0.1, peak: {{per_kw: {per_kw}, window_min: 60}}").step()
        assert peak_kw(charged) < 0.85 * peak_kw(plain)
        assert coldest_k(charged) > coldest_k(plain) - 0.2


def test_the_peak_so_far_is_free_and_outlasts_a_restart():
    boiler = "  boiler: {type: condensing, max_kw: 90, min_kw: 0, price: gas}\n"
    room = room_with("per_kwh: 0.1, peak: {per_kw: 100, power: drawn}", boiler, drawn=12).step()
    assert peak_kw(room) < 1
    room.step(900)
    stored = TypeAdapter(BoilerRoomState)
    room.state = stored.validate_json(stored.dump_json(room.state))
    room.step(3600, drawn=3)
    assert max(room.plan.bought_kw["heat"]) == pytest.approx(12, abs=0.3)
    assert room.plan.bought_kw["heat"][0] == pytest.approx(12, abs=0.3)


def test_a_heat_pump_is_held_to_the_power_that_is_paid_for():
    more = """
actuators: {cap: {kind: number, topic: cap, min: 0, max: 30, safe: 30},
            enable: {kind: switch, topic: enable, safe: true}}
heat_pumps:
  air: {source: outdoor, max_kw: 60, min_kw: 5, max_supply_c: 75, price: power, power_cap: cap,
        enable: enable,
        cop: [{source_c: -7, supply_c: 35, cop: 3.2}, {source_c: 7, supply_c: 55, cop: 3.1}]}
prices: {heat: {per_kwh: 0.2}, power: {per_kwh: 0.1, peak: {per_kw: 200, included_kw: 6}}}
"""
    room = Room(site_of(HEAD, PLANT, more), room=21, outdoor=-5).step()
    assert room.asked["cap"] == pytest.approx(6, abs=0.3)
    assert room.plan.boilers["station"].output_kw[0] > 0


def test_a_peak_is_the_mean_of_a_window_and_ends_with_its_month():
    charge, zone = PeakCharge(per_kw=1, window_min=60), ZoneInfo("Europe/Prague")
    now_s, peak, seen = at("2026-01-31T22:00+01:00"), PeakSoFar(), []
    for power_kw in (40, 0, 0, 0, 8, 8, 8, 8, 4):
        now_s += 900
        peak = observe_peak(charge, peak, power_kw, zone, now_s, 900)
        seen.append(peak.peak_kw)
    assert seen == [10] * 7 + [0, 1]


def test_a_return_fee_is_in_the_cost_and_in_the_choice_of_source():
    fee = "per_kwh: 0.1, return_fee: {per_kwh_k: 0.003, above_c: 20}"
    plan = room_with(fee).step().plan
    assert 0.14 < float(plan.cost) / plan.fuel_kwh < 0.22
    boiler = "  boiler: {type: condensing, max_kw: 90, min_kw: 0, price: gas}\n"
    for keys, chosen in (("per_kwh: 0.1", "station"), (fee, "boiler")):
        sources = room_with(keys, boiler).step().plan.boilers
        assert max(sources, key=lambda name: sum(sources[name].output_kw)) == chosen


@pytest.mark.parametrize("hours", [3, 24])
def test_negative_prices_do_not_overheat_the_rooms(hours):
    room = room_with("per_kwh: 0.1")
    paid = (PriceSpan(NOON, NOON + 3600 * hours, Decimal("-0.5")),)
    room.models_and_forecasts = replace(ModelsAndForecasts(), prices={"heat": paid})
    plan = room.step().plan
    assert plan.fault is None
    assert np.max([step.room_c for step in plan.zones["flats"].steps]) < 22.5


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ("day_ahead: {source: awattar, zone: CZ}", "day_ahead: aWATTar has"),
        ("day_ahead: {source: file}", "day_ahead: give both"),
        ("day_ahead: {source: pushed, tax_percent: 0.2}", "in per cent"),
        ("day_ahead: {source: pushed, fees_per_kwh: 14}", "fees_per_kwh: that is too much"),
        ("peak: {per_kw: -1}", "peak.per_kw"),
        ("peak: {per_kw: 1, window_min: 7}", "peak.window_min"),
        ("peak: {per_kw: 1, power: room}", "peak.power: point 'room' is in degC"),
        ("return_fee: {per_kwh_k: 0.5, above_c: 50}", "per_kwh_k: that is over a tenth"),
    ],
)
def test_a_price_that_makes_no_sense_is_refused(keys, said):
    with pytest.raises(DocumentError, match=said):
        room_with(f"per_kwh: 0.1, {keys}")
