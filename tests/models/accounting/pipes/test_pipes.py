"""The worked examples of K. Zelený (2007), recomputed, and the site's pipes."""

import math
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from boilerhouse_models.accounting.pipes import cooling, loss
from boilerhouse_models.accounting.pipes.balance import judged
from boilerhouse_models.accounting.pipes.calculator import Duty, pipe_loss
from boilerhouse_models.accounting.pipes.insulation import (
    InsulationTask,
    Investment,
    insulation,
    payback,
)
from boilerhouse_models.accounting.pipes.report import segment_losses, site_task
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.diagnostics.history import diagnose
from boilerhouse_models.site.yaml_file.error_messages import checked
from tests.support.boiler_room import Room
from tests.support.history import local_s, stored
from tests.support.sites import HEAD, site_of

GJ = 1000 / 3.6
CHANNEL = {
    "placement": "channel", "diameter_mm": 108, "insulation_mm": 70, "conductivity": 0.063,
    "surface_w_m2_k": 8.15, "fluid_c": 110, "return_c": 60, "width_m": 0.85, "height_m": 0.4,
    "depth_m": 1.5, "length_m": 270, "fittings": 0,
}  # fmt: skip
BURIED = {
    "placement": "buried", "diameter_mm": 108, "insulation_mm": 46, "conductivity": 0.032,
    "fluid_c": 110, "return_c": 60, "depth_m": 0.8, "ambient_c": 4.8, "length_m": 270,
    "fittings": 0,
}  # fmt: skip
STEAM = {"flow_kg_s": 2.777778, "heat_capacity_kj_kg_k": 2.2248, "length_m": 227, "fittings": 0.3}


def near(value, tolerance):
    return pytest.approx(value, abs=tolerance)


def in_air(alpha, fluid_c, ambient_c, conductivity, insulation_mm=0, diameter_mm=159, **more):
    keys = {"surface_w_m2_k": alpha, "fluid_c": fluid_c, "ambient_c": ambient_c}
    sizes = {"diameter_mm": diameter_mm, "insulation_mm": insulation_mm}
    return {"placement": "outdoors", "conductivity": conductivity} | keys | sizes | more


def found(keys):
    return pipe_loss(Duty(**keys), digits=5)


def test_a_channel_whose_air_is_known():
    duty = Duty(**CHANNEL, channel_c=25)
    assert (loss.own_r(duty), *loss.channel_r(duty)) == (
        near(2.26, 0.005),
        near(0.049, 0.0005),
        near(0.213, 0.0005),
    )
    result = pipe_loss(duty)
    assert (result.loss_w_per_m, result.loss_kw) == (near(53.1, 0.1), near(14.337, 0.02))


@pytest.mark.parametrize(
    ("soil_c", "air_c", "w_per_m"),
    [(10, 24.14, 53.92), (0, 16.02, 61.11), (-10, 7.91, 68.29), (4.8, 19.92, 57.66)],
)
def test_a_closed_channel(soil_c, air_c, w_per_m):
    result = found(CHANNEL | {"ambient_c": soil_c})
    assert (result.channel_c, result.loss_w_per_m) == (near(air_c, 0.05), near(w_per_m, 0.1))


def test_a_ventilated_channel():
    keys = CHANNEL | {"placement": "ventilated_channel", "ambient_c": 0, "shaft_spacing_m": 59}
    assert loss.ventilation_w_m_k(Duty(**keys), 2) == near(0.535, 0.002)
    assert found(keys).channel_c == near(14.4, 0.05)


@pytest.mark.parametrize(("placement", "air_c"), [("walk_through", 40), ("collector", 30)])
def test_a_walk_through_channel_has_its_usual_air_unless_it_is_solved(placement, air_c):
    plain = {"placement": placement, "diameter_mm": 108, "insulation_mm": 70, "fluid_c": 110}
    assert found(plain).loss_w_per_m == found(in_air(10, 110, air_c, 0.04, 70, 108)).loss_w_per_m
    assert found(CHANNEL | {"placement": placement}) == found(CHANNEL)


def test_a_buried_pair():
    duty, result = Duty(**BURIED), found(BURIED | {"flow_kg_s": 8.33})
    assert (loss.insulation_r(duty), loss.outside_r(duty)) == (near(3.065, 1e-3), near(0.271, 1e-3))
    assert (result.supply_w_per_m, result.return_w_per_m, result.loss_w_per_m) == near(
        (31.5, 16.5, 48), 0.1
    )
    assert (result.loss_kw, result.loss_percent) == (near(12.96, 0.03), near(0.74, 0.005))
    assert Duty(**BURIED, flow_kg_s=8.33).flow_kw_k * 50 == near(1743.802, 0.001)


def test_a_close_pair_loses_less():
    mutual_r = math.log(math.sqrt(1 + (2 * 0.9 / 0.4) ** 2)) / (2 * math.pi * 1.7)
    together_w = (110 + 60 - 2 * 4.8) / (3.0647 + 0.2706 + mutual_r)
    assert found(BURIED | {"spacing_m": 0.4}).loss_w_per_m == near(together_w, 0.01)


def test_the_drop_at_a_good_flow_and_at_a_trickle():
    assert cooling.drop_k(8.505, 8.33 * 4.1868, 0) == near(0.244, 0.001)
    assert cooling.drop_k(86.382, 2.777778 * 2.2284, 0) == near(13.96, 0.02)
    assert found(BURIED | {"flow_kg_s": 8.33}).drop_k == near(0.244, 0.001)
    left = math.exp(-270 / (3.3353 * 0.01 * 4186.8))
    assert found(BURIED | {"flow_kg_s": 0.01}).drop_k == near(105.2 * (1 - left), 0.01)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        (
            in_air(10, 130, 25, 0.08, 30),
            {"r_ins": (0.637, 1e-3), "r_surf": (0.145, 1e-3), "surface_c": (44.5, 0.05)},
        ),
        (
            in_air(10, 130, 25, 0.04, 20),
            {"r_ins": (0.892, 2e-3), "r_surf": (0.16, 1e-3), "surface_c": (41, 0.1)},
        ),
        (in_air(10, 130, -15, 0.04, 100), {"surface_c": (-11, 0.2)}),
        (
            in_air(10.5, 249, 20, 0.08, 40, length_m=29, fittings=0.25),
            {"resistance_m_k_w": (0.938, 1e-3), "loss_kw": (8.85, 0.01)},
        ),
        (
            in_air(41, 239, -15, 0.08, 40, length_m=198, fittings=0.3),
            {"resistance_m_k_w": (0.8433, 1e-3), "loss_kw": (77.529, 0.05)},
        ),
        (in_air(10, 60, 20, 0.04, 40), {"loss_w_per_m": (22.79, 0.05)}),
        (in_air(10, 48, 20, 0.04, 30, 89), {"loss_w_per_m": (12.37, 0.05)}),
    ],
)
def test_pipes_in_air(keys, expected):
    duty = Duty(**keys)
    figures = vars(found(keys)) | {"r_ins": loss.insulation_r(duty), "r_surf": loss.outside_r(duty)}
    assert {key: figures[key] for key in expected} == {k: near(*v) for k, v in expected.items()}


@pytest.mark.parametrize(
    ("keys", "surface_c", "factor_m", "thickness_mm", "stock_mm"),
    [
        (in_air(10, 130, 25, 0.08), 50, 0.0512, 22.6, 25),
        (in_air(10, 130, 25, 0.04), 50, 0.0256, 11.9, 15),
        (in_air(10, 130, -15, 0.04), -2, 0.0812, 34.2, 40),
        (in_air(10, 130, -15, 0.04), -10, 0.224, 80.6, 100),
    ],
)
def test_the_thickness_for_a_surface_limit(keys, surface_c, factor_m, thickness_mm, stock_mm):
    result = insulation(InsulationTask(**keys, max_surface_c=surface_c))
    assert (result.limit_mm, result.stock_mm) == (near(thickness_mm, 0.1), stock_mm)
    outer_m = 0.159 + result.limit_mm / 500
    assert outer_m * math.log(outer_m / 0.159) == near(factor_m, 0.0001)


@pytest.mark.parametrize(("conductivity", "factor", "mm"), [(0.08, 0.306, 26.2), (0.04, 0.153, 12)])
def test_the_thickness_for_a_drop_limit(conductivity, factor, mm):
    keys = in_air(35, 250, -15, conductivity, **STEAM)
    limit_mm = insulation(InsulationTask(**keys, max_drop_k=20)).limit_mm
    resistance = found(keys | {"insulation_mm": limit_mm}).resistance_m_k_w
    assert (limit_mm, 2 * math.pi * conductivity * resistance) == (
        near(mm, 0.1),
        near(factor, 1e-3),
    )


@pytest.mark.parametrize(("fluid_c", "superheat_kw"), [(180, 0), (185, 30.9), (250, math.inf)])
def test_steam_condenses_once_its_superheat_is_gone(fluid_c, superheat_kw):
    from iapws import IAPWS97

    latent_kj_kg = IAPWS97(T=453.15, x=1).h - IAPWS97(T=453.15, x=0).h
    result = found(in_air(35, fluid_c, -15, 0.08, 40, saturation_c=180, **STEAM))
    expected_kg_h = 3600 * max(result.loss_kw - superheat_kw, 0) / latent_kj_kg
    assert result.condensate_kg_h == pytest.approx(expected_kg_h, rel=0.01)


@pytest.mark.parametrize(
    ("ambient_c", "course_c"),
    [
        (0, [124, 102, 84, 69, 57, 47, 39]),
        (-5, [123, 100, 82, 66, 54, 43, 35]),
        (-10, [122, 99, 79, 64, 51, 40, 31]),
        (-15, [121, 97, 77, 61, 48, 37, 28]),
    ],
)
def test_a_standing_pipe_cools(ambient_c, course_c):
    """The example gives masses and a resistance; these sizes and densities make the same."""
    keys = in_air(10, 150, ambient_c, 0.0298, 100, wall_mm=4.48, insulation_kg_m3=59.2)
    assert cooling.heat_capacity_kj_m_k(Duty(**keys)) == near(83.75, 0.02)
    assert cooling.cooling_per_h(Duty(**keys)) == near(0.009685, 5e-6)
    standing_c = [found(keys | {"standing_h": 20 * n}).standing_c for n in range(1, 8)]
    assert standing_c == near(course_c, 0.55)
    frost_h = found(keys).hours_to_frost
    assert (frost_h and found(keys | {"standing_h": frost_h}).standing_c) == (
        near(0, 0.001) if ambient_c else None
    )


def test_the_economic_thickness():
    keys = in_air(
        25, 90, 4.3, 0.04, 0, 200, hours_per_year=3600, price_per_kwh=300 / GJ, annuity=0.12
    )
    pipe = InsulationTask(**keys, cost_per_m2=190 - 12 * 15, cost_per_m2_cm=15)
    assert insulation(pipe).economic_mm == near(141, 1)
    wall = InsulationTask(**keys, cost_per_m3=1000).model_copy(update={"diameter_mm": 1e7})
    assert insulation(wall).economic_mm == near(332, 1)


@pytest.mark.parametrize(
    ("investment", "saved_gj", "price", "years", "tolerance"),
    [(9e4, 35, 310, 8.3, 0.05), (21e6, 6700, 300, 10, 0.5), (9e6, 2800, 300, 10.71, 0.01)],
)
def test_payback(investment, saved_gj, price, years, tolerance):
    keys = {"saved_kwh_per_year": saved_gj * GJ, "price_per_kwh": price / GJ}
    assert payback(Investment(investment=investment, **keys)).payback_years == near(
        years, tolerance
    )


@given(st.floats(10, 900), st.floats(1, 200), st.floats(0.02, 0.1), st.floats(25, 300))
def test_the_surface_lies_between_the_fluid_and_the_air(diameter_mm, mm, conductivity, fluid_c):
    result = found(in_air(10, fluid_c, 20, conductivity, mm, diameter_mm, **STEAM))
    assert 20 <= result.surface_c <= fluid_c + 1e-5
    assert 0 < result.drop_k <= fluid_c - 20 + 1e-5


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        (BURIED | {"depth_m": None}, "needs 'depth_m'"),
        (BURIED | {"depth_m": 0.1}, "stick out"),
        (BURIED | {"spacing_m": 0.1}, "outer diameter"),
        (CHANNEL | {"height_m": 0.2}, "does not fit"),
        (CHANNEL | {"width_m": None}, "a channel needs"),
        (BURIED | {"placement": "indoors"}, "has no depth"),
        (BURIED | {"saturation_c": 120}, "no cooler"),
    ],
)
def test_an_impossible_pipe_is_refused(keys, said):
    with pytest.raises(BoilerhouseError, match=said):
        checked(Duty, keys)


SITE = """
points: {supply: {unit: degC}, back: {unit: degC}, outdoor: {unit: degC}}
prices: {gas: {per_kwh: 0.09}}
boilers: {one: {type: condensing, max_kw: 200, price: gas}}
boiler_room: {header: supply}
zones: {flats: {outdoor: outdoor, design_heat_kw: 100, control: curve}}
"""
PIPES = """
pipes:
  main: {placement: buried, diameter_mm: 108, insulation_mm: 46, conductivity: 0.032, depth_m: 0.8,
         ambient_c: 4.8, length_m: 270, fittings: 0, supply: supply, return: back}
"""


def test_a_segments_loss_in_heat_and_money_and_its_own_hours():
    start_s, site = local_s("2026-01-14"), site_of(HEAD, SITE, PIPES)
    warm, cold = ([start_s + 600 * n for n in steps] for steps in (range(108), range(108, 144)))
    store = stored(
        supply=dict.fromkeys(warm, 110) | dict.fromkeys(cold, 4.8),
        back=dict.fromkeys(warm, 60) | dict.fromkeys(cold, 4.8),
    )
    (main,) = segment_losses(site, store, start_s, start_s + 10 * 3600)
    assert (main.loss_kw, main.loss_kwh, main.coverage) == (near(12.98, 0.01), near(129.8, 0.1), 1)
    assert main.cost == Decimal("12.98")
    task = site_task(site, "main", store, start_s, start_s + 86400)
    figures = [task[key] for key in ("fluid_c", "return_c", "hours_per_year", "price_per_kwh")]
    assert figures == pytest.approx([110, 60, 0.75 * 8760, 0.1])


def test_the_planner_pays_for_the_pipes():
    bare, piped = (Room(site_of(HEAD, SITE, pipes), outdoor=0).step().plan for pipes in ("", PIPES))
    supplies_c = np.array([step.wish_c for step in piped.zones["flats"].steps])
    lost_kwh = sum(2 * (supplies_c - 7.5 - 4.8) / 3.3353 * 0.27) / 4
    assert piped.fuel_kwh - bare.fuel_kwh == pytest.approx(lost_kwh / 0.92, rel=0.07)
    assert piped.cost > bare.cost


@pytest.mark.parametrize(
    ("growth", "noise", "spread", "verdict"),
    [(1, 0.002, 0.4, "sound"), (1.25, 0.002, 0.4, "sound"), (1.4, 0.002, 0.4, "wet"),
     (1.4, 0.04, 0.4, "not_resolvable"), (1.4, 0.002, 0, "not_resolvable")],
)  # fmt: skip
def test_the_balance_tells_loss_from_the_meters_bias(growth, noise, spread, verdict):
    rng = np.random.default_rng(3)
    delivered, expected = 2000 * (1 + spread * rng.uniform(-1, 1, 35)), np.full(35, 100.0)
    lost = 1.1 * expected * np.where(np.arange(35) < 28, 1, growth)
    days = np.column_stack((lost + delivered * rng.normal(0.03, noise, 35), expected, delivered))
    result = judged(days[:28], days[28:])
    assert result.verdict == verdict
    if result.baseline:
        assert (result.baseline, result.meter_bias_percent) == (near(1.1, 0.08), near(3, 0.4))


def test_wet_insulation_is_found_in_stored_history():
    meters = "meters: {sent: {register: sent}, taken: {register: taken}}"
    site = site_of(
        HEAD,
        SITE.replace("points: {", "points: {sent: {unit: kWh}, taken: {unit: kWh}, "),
        PIPES.replace("return: back", "return: back, source_meter: sent, consumer_meters: taken"),
        meters,
    )
    hours = np.arange(50 * 24)
    times_s = (local_s("2026-01-01") + 3600 * hours).tolist()
    taken_kw = 200 + 100 * np.sin(hours / 50)
    sent_kw = 1.02 * taken_kw + 12.98 * np.where(hours < 35 * 24, 1, 1.5)
    series = {"sent": sent_kw.cumsum(), "taken": taken_kw.cumsum()}
    series |= {"supply": 110 + hours % 2 / 10, "back": 60 + hours % 2 / 10}
    store = stored(**{name: dict(zip(times_s, each, strict=True)) for name, each in series.items()})
    unheard, alarm = diagnose(site, store, times_s[0], times_s[-1], lambda share: None)
    assert unheard.id == "point.outdoor:silent"
    assert (alarm.id, alarm.raised[:7]) == ("pipe.main:wet_insulation", "2026-02")
    found = segment_losses(site, store, times_s[-24], times_s[-1])[0].balance
    assert (found.baseline, found.recent, found.meter_bias_percent) == near((1, 1.5, 2), 0.01)
