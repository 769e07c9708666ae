import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from boilerhouse.operations.imports.weather import read_weather
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.simulation.evaluation.climate import (
    Hour,
    measured_year,
    simulated_year,
    stretch,
)
from tests.support.sites import shared_data

EPW_HEAD = "LOCATION,Nowhere,-,-,-,0,50,14,1,200\nDATA PERIODS,1,1,Data,Sunday,1/1,12/31\n"


def epw_row(month, day, hour, outdoor_c, sun):
    return f"1999,{month},{day},{hour},0,?,{outdoor_c},0,0,0,0,0,0,{sun},,,,,,,0,2.5\n"


def read(tmp_path, text):
    (tmp_path / "weather").write_text(text)
    return read_weather(tmp_path / "weather")


def test_an_epw_hour_ends_at_its_number_and_nines_are_missing(tmp_path):
    rows = epw_row(1, 1, 1, -3.5, 0) + epw_row(1, 1, 2, 99.9, 0) + epw_row(12, 31, 24, 2, 9999)
    assert read(tmp_path, EPW_HEAD + rows) == (
        [Hour(0, -3.5, 0, 2.5), Hour(8759, 2, None, 2.5)],
        [],
    )


def test_a_table_is_averaged_by_hour_and_says_what_it_lacks(tmp_path):
    hours, notes = read(
        tmp_path,
        "time;Outdoor [°C]\n2021-01-01T00:00Z;1,5\n2021-01-01T00:30Z;2,5\n2021-01-01T01:00Z;x\n",
    )
    assert hours == [Hour(1, 2, None, None)]
    assert ("line 4" in notes[0], "sun never shines" in notes[1]) == (True, True)


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        (EPW_HEAD + epw_row(1, 1, 1, 0, 0) + epw_row(13, 1, 1, 0, 0), "line 4"),
        (EPW_HEAD, "no hours"),
        ("time,outdoor_c\n01/02/2021 10:00,1\n", "either. Use one column of times like"),
        ("time,rain\n2021-01-01,1\n", "neither EPW nor a table"),
        ("time,outdoor_c\n2021-01-01T00:00,280\n", "no outdoor temperature in °C"),
    ],
)
def test_a_bad_file_is_refused_with_its_place(tmp_path, text, problem):
    with pytest.raises(BoilerhouseError, match=problem):
        read(tmp_path, text)


@settings(max_examples=40)
@given(st.text(",0123456789.-\n?", max_size=80))
def test_any_epw_body_is_read_or_refused(tmp_path_factory, body):
    try:
        hours, _ = read(tmp_path_factory.mktemp("epw"), EPW_HEAD + epw_row(1, 1, 1, 0, 0) + body)
    except BoilerhouseError:
        return
    assert all(0 <= hour.of_year < 8760 for hour in hours)


def test_typical_weeks_run_from_mild_to_cold():
    climate = stretch(simulated_year(1), None)
    weeks_c = np.array(climate.table)[48 : 48 + 21 * 24, 0].reshape(3, -1).mean(axis=1)
    assert weeks_c[0] > weeks_c[1] + 1 > weeks_c[2] + 2


def test_a_short_file_is_not_stretched_over_a_season():
    year = measured_year(Hour(hour, 0, 0, 0) for hour in range(240))
    assert stretch(year, 10).filled_hours == 0
    with pytest.raises(BoilerhouseError, match="under half"):
        stretch(year, 212)


def test_graz_gives_a_whole_season():
    hours, notes = read_weather(shared_data("weather-graz/graz_2017_hourly.csv"))
    climate = stretch(measured_year(hours), 212)
    assert (len(hours), notes, np.isfinite(climate.table).all()) == (8040, [], True)
    assert 400 < climate.filled_hours < 500
