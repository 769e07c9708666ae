import json
import math
from decimal import Decimal
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from boilerhouse_models.control.forecasts.feeds import (
    FeedError,
    PricePush,
    PriceSpan,
    WeatherPush,
    merged_spans,
)
from boilerhouse_models.control.forecasts.open_meteo import read_answer
from boilerhouse_models.control.forecasts.prices import prices_at
from boilerhouse_models.control.forecasts.weather import log_hourly, outdoor_ahead_c, sun_ahead_w_m2
from boilerhouse_models.site.sections.weather_and_prices import OpenMeteo, Tariff
from tests.support.boiler_room import NOON
from tests.support.sites import at

PRAGUE = ZoneInfo("Europe/Prague")
TIMES_S = NOON + 900 * np.arange(96.0)
SERVICE = OpenMeteo(latitude=50, longitude=14)


def daily(time_s):
    return 5 * math.sin(math.tau * time_s / 86400)


def logged(course):
    log = {}
    for time_s in range(int(NOON) - 5 * 86400, int(NOON) + 1, 600):
        log = log_hourly(log, course(time_s), time_s)
    return log


def test_offline_it_learns_the_daily_course():
    log = logged(daily)
    assert outdoor_ahead_c(log, (), daily(NOON), NOON, TIMES_S) == pytest.approx(
        list(map(daily, TIMES_S)), abs=0.1
    )
    assert len(log) == 73


def test_a_forecast_starts_from_the_sensor_and_history_takes_over_where_it_ends():
    told = [(NOON + 3600 * hour, -hour) for hour in range(13)]
    ahead_c = outdoor_ahead_c(logged(daily), told, 2, NOON, TIMES_S)
    assert (ahead_c[0], ahead_c[48]) == (2, pytest.approx(-11.55, abs=0.01))
    assert np.abs(np.diff(ahead_c)).max() < 0.5
    assert ahead_c[-1] > -8


def test_a_forecast_that_has_run_out_is_not_used():
    assert (
        outdoor_ahead_c({}, [(NOON - 7200, 30), (NOON - 1, 30)], 2, NOON, TIMES_S).tolist()
        == [2] * 96
    )


def test_a_cloud_dims_the_next_hour_and_not_tomorrow():
    ahead = sun_ahead_w_m2(logged(lambda _: 400), (), 40, NOON, TIMES_S)
    assert (ahead[0], ahead[-1]) == pytest.approx((80, 400), abs=0.1)


def test_open_meteos_radiation_is_dated_mid_hour_and_its_nulls_are_left_out():
    hourly = {
        "time": [NOON, NOON + 3600, NOON + 7200],
        "temperature_2m": [1, None, 3],
        "shortwave_radiation": [90, 80, None],
    }
    forecast = read_answer(SERVICE, json.dumps({"hourly": hourly}).encode(), NOON)
    assert forecast.outdoor_c == ((NOON, 1), (NOON + 7200, 3))
    assert forecast.sun_w_m2 == ((NOON - 1800, 90), (NOON + 1800, 80))


_JSON = st.recursive(
    st.none() | st.floats() | st.text(max_size=3), lambda inner: st.lists(inner, max_size=4)
)


@given(
    st.fixed_dictionaries(
        {}, optional=dict.fromkeys(("time", "temperature_2m", "shortwave_radiation"), _JSON)
    )
)
def test_any_answer_gives_a_usable_forecast_or_a_feed_error(hourly):
    try:
        forecast = read_answer(SERVICE, json.dumps({"hourly": hourly}).encode(), NOON)
    except FeedError:
        return
    assert np.isfinite(outdoor_ahead_c({}, forecast.outdoor_c, 0, NOON, TIMES_S)).all()


@pytest.mark.parametrize(
    ("times", "problem"),
    [
        (["2026-01-15T00:00", "soon"], r"steps\.1\.time: 'soon' is not a time"),
        (["2026-01-15T01:00", "2026-01-15T00:00"], r"steps\.1\.time: it must be later"),
        (["2025-01-15T00:00", "2025-01-15T01:00"], "in the past"),
    ],
)
def test_a_bad_push_names_its_step(times, problem):
    with pytest.raises(FeedError, match=problem):
        WeatherPush(steps=[{"time": time, "outdoor_c": 1} for time in times]).forecast(PRAGUE, NOON)


def test_local_prices_run_through_the_hour_that_comes_twice():
    steps = [{"time": f"2026-10-25T{hour:02}:00", "per_kwh": hour} for hour in (0, 1, 2, 2, 3)]
    spans = PricePush(steps=steps).spans(PRAGUE, NOON)
    assert [span.end_s - span.start_s for span in spans] == [3600] * 5


def test_pushed_prices_outrank_periods_and_periods_the_fixed_price():
    tariff = Tariff.model_validate(
        {"per_kwh": "0.3", "periods": [{"from": "22:00", "to": "06:00", "per_kwh": "0.1"}]}
    )
    pushed = PricePush(steps=[{"time": "2026-03-29T04:00", "per_kwh": "-0.05"}]).spans(PRAGUE, NOON)
    times_s = [at(f"2026-03-29T{time}+02:00") for time in ("03:59", "04:00", "05:00", "06:00")]
    assert prices_at(tariff, pushed, PRAGUE, times_s) == list(
        map(Decimal, ["0.1", "-0.05", "0.1", "0.3"])
    )


@given(
    st.lists(
        st.tuples(st.integers(0, 30), st.lists(st.integers(-5, 50), min_size=1, max_size=8)),
        max_size=5,
    )
)
def test_each_hour_has_the_price_that_was_last_pushed_for_it(pushes):
    spans, expected = (), [Decimal(99)] * 40
    for first, prices in pushes:
        new = [
            PriceSpan(NOON + 3600 * h, NOON + 3600 * (h + 1), Decimal(p))
            for h, p in enumerate(prices, first)
        ]
        spans, expected[first : first + len(prices)] = merged_spans(spans, new, NOON), prices
    assert prices_at(Tariff(per_kwh=99), spans, PRAGUE, NOON + 3600 * np.arange(40)) == expected
