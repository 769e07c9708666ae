"""The energy report, savings, and hot-water demand."""

from datetime import datetime
from decimal import Decimal

import numpy as np
import pytest

from boilerhouse.infrastructure.store.daily_records import StoredRecords
from boilerhouse_models.accounting.energy.baseline import Observed, savings
from boilerhouse_models.accounting.energy.hot_water_demand import Design, measured_demand
from boilerhouse_models.accounting.energy.hot_water_sizing import sizing, usual_day_kw
from boilerhouse_models.accounting.energy.report import energy_report
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.control.forecasts.demand import Demand, expected_kw, with_usual_hours
from tests.support.history import PRAGUE, local_s, stored, year_span
from tests.support.sites import HEAD, site_of

SITE = site_of(
    HEAD,
    """
points: {t: {unit: degC}, gas: {unit: m3}, heat: {unit: kWh}}
meters:
  gas:
    {kind: gas, register: gas, tariff: gas, calorific_basis: gross,
     calorific: [{from: 2020-01-01, kwh_per_m3: 10}]}
  heat: {register: heat}
building: {area_m2: 1000, capacity_kw: 50, outdoor: t, fuel: gas, heating: heat}
tariffs: {gas: [{from: 2025-01-01, per_kwh: 0.1, per_year: 120}]}
""",
)


def weather_c(rng, warmer_k=0.0):
    return 9 + warmer_k - 10 * np.cos(np.arange(365) / 365 * 2 * np.pi) + rng.normal(0, 3, 365)


def usual_kwh(outdoor_c):
    return 100 + 40 * (16 - outdoor_c).clip(min=0)


def test_the_report_of_a_mild_year_that_saved_a_tenth():
    rng, series = np.random.default_rng(1), {"t": {}, "gas": {}, "heat": {}}
    outdoor_c = np.concatenate([weather_c(rng), weather_c(rng, 2)])
    gas_m3 = np.concatenate(([1], usual_kwh(outdoor_c) / 10 * np.repeat([1, 0.9], 365))).cumsum()
    midnights_s = [*year_span(2025).midnights_s[:-1], *year_span(2026).midnights_s]
    series["t"] = dict(zip(midnights_s, outdoor_c, strict=False))
    series["gas"], series["heat"] = (
        dict(zip(midnights_s, gas_m3 * k, strict=True)) for k in (1, 8.8)
    )
    report = energy_report(
        SITE, year_span(2026), year_span(2025), StoredRecords(SITE, stored(**series))
    )
    used_kwh, cold_c = 10 * (gas_m3[-1] - gas_m3[365]), outdoor_c[365:][outdoor_c[365:] < 15]
    figures = (
        report.kwh_per_m2,
        float(report.cost),
        report.co2_kg,
        report.full_load_hours,
        report.degree_days,
    )
    assert figures == pytest.approx(
        (
            used_kwh / 1000,
            used_kwh / 10 + 120,
            0.191 * used_kwh,
            0.88 * used_kwh / 50,
            (20 - cold_c).sum(),
        ),
        abs=0.06,
    )
    assert (report.efficiency, report.savings.saved_percent, report.savings.balance_c) == (
        0.88,
        10,
        16,
    )
    assert report.saved_cost == pytest.approx(Decimal(used_kwh / 90), abs=Decimal("0.05"))
    assert (report.savings.significant, report.notes, len(report.months)) == (True, [], 12)


@pytest.mark.parametrize(("step_days", "memory"), [(1, 0.0), (1, 0.7), (30, 0.7)])
def test_the_uncertainty_holds_the_true_saving_about_nine_times_in_ten(step_days, memory):
    rng, held = np.random.default_rng(7), []

    def year(share):
        outdoor_c, noise = weather_c(rng), rng.normal(0, 40, 365)
        for day in range(1, 365):
            noise[day] += memory * noise[day - 1]
        is_read = np.arange(366) % step_days == 0
        return Observed(share * usual_kwh(outdoor_c) + noise, outdoor_c, is_read)

    for _ in range(100):
        baseline, reported = year(1.0), year(0.93)
        found = savings(baseline, reported)
        true_kwh = 0.07 * usual_kwh(reported.outdoor_c[: found.days]).sum()
        held.append(abs(found.saved_kwh - true_kwh) <= found.uncertainty_kwh)
    assert 80 <= sum(held) <= 97


def test_a_baseline_of_one_summer_is_not_passed_off_as_sound():
    outdoor_c, is_read = weather_c(np.random.default_rng(1)), np.ones(366, bool)
    year = Observed(usual_kwh(outdoor_c), outdoor_c, is_read)
    summer = Observed(year.energy_kwh[150:240], outdoor_c[150:240], is_read[:91])
    assert savings(summer, year).caveats == ["short_baseline", "other_weather"]
    with pytest.raises(BoilerhouseError, match="There are 3 and 365"):
        savings(Observed(year.energy_kwh[:3], outdoor_c[:3], is_read[:4]), year)


def test_the_sizing_formulas():
    assert [sizing(persons).design_kw_per_person for persons in (100, 2000)] == [1.0962, 0.4945]
    assert sizing(2000).tank_l == 16_150
    assert sizing(600, 200, town_population=1_200_000).nominal_kw == 230.452
    assert (sizing(2000, 580).two_stage_kw, sizing(10).instantaneous_kw) == (719.3, 31.5)
    assert sizing(100, 49).nominal_kw is None
    assert sizing(2000, readiness=1.1, design_factor=2).tank_l == pytest.approx(2.2 * 16_150, abs=1)
    towns = (5000, 5001, 10_000, 100_000, 500_000, 500_001)
    assert [sizing(1, town_population=n).town_factor for n in towns] == [
        0.85,
        0.9,
        0.9,
        1,
        1.05,
        1.15,
    ]


@pytest.mark.parametrize(
    ("weekend", "kwh", "shares", "peaks"),
    [
        (False, [(4.38, 4.38), (4, 4)], [(5, 10), (20, 20), (20, 25), (40, 50)], (7, 18)),
        (True, [(5.23, 6.05), (4.78, 5.02)], [(5, 10), (0, 35), (0, 30), (25, 30)], (9, 18)),
    ],
)
def test_the_usual_day_keeps_to_the_prague_measurements(weekend, kwh, shares, peaks):
    for winter, (least, most) in zip((True, False), kwh, strict=True):
        assert least <= round(usual_day_kw(1, winter, weekend).sum(), 6) <= most
    day_kw = usual_day_kw(1, True, weekend)
    quarters = (100 * np.roll(day_kw, 1).reshape(4, 6).sum(axis=1) / day_kw.sum()).round(6)
    assert all(
        least <= share <= most for share, (least, most) in zip(quarters, shares, strict=True)
    )
    assert (day_kw[:12].argmax(), 12 + day_kw[12:].argmax()) == peaks
    assert day_kw.max() <= 2.5 * day_kw.mean()


def test_the_forecast_takes_the_usual_day_until_it_has_seen_an_hour():
    demand = with_usual_hours(Demand({7: 1.0}), 100, datetime(2026, 1, 5, tzinfo=PRAGUE))
    assert expected_kw(demand, [7, 18, 24 + 9], 0) == pytest.approx([1, 43.8, 50.76])


def test_measured_demand_has_local_profiles_and_the_tank_that_would_do():
    start_s, total_kwh, register = local_s("2026-03-23"), 1, {}
    for time_s in np.arange(start_s, local_s("2026-04-06") + 1, 3600).tolist():
        register[time_s], local = total_kwh, datetime.fromtimestamp(time_s, PRAGUE)
        total_kwh += 48 if local.hour == (9 if local.weekday() >= 5 else 7) else 0
    found = measured_demand(
        SITE, Design(persons=12), "heat", stored(heat=register), start_s, max(register)
    ).measured
    assert (found.weekday.peak_hour, found.weekend.peak_hour, found.weekday.kwh_per_person) == (
        7,
        9,
        4,
    )
    # From Sunday's peak to Monday's is 22 hours, so the busiest day holds two.
    assert (found.peak_kw, found.busiest_day_kwh, found.heater_kw) == (48, 96, 6)
    assert found.tank_l == pytest.approx(42 / 51.5 * 1000, abs=2)
