import gzip
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest

from boilerhouse.operations.prices.file import read_price_file
from boilerhouse_models.control.forecasts.feeds import FeedError
from tests.support.sites import at

HEAD = "time,eur_per_mwh\n"
START_S = at("2026-01-14T00:00+01:00")


def read(folder, content):
    path = folder / "prices.csv"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read_price_file(path, ZoneInfo("Europe/Vienna"))


@pytest.mark.parametrize(
    "content",
    [
        HEAD + "2026-01-13T23:00Z,-12.5\n",
        gzip.compress((HEAD + "2026-01-14 00:00,-12.5").encode(), mtime=0),
        "\ufeffZeit;Preis [€/MWh]\r\n14.01.2026 00:00;-12,5\r\n;\r\n",
        "ct/kWh\tStart\n-1.25\t2026-01-14T00:00\n".encode("utf-16"),
        "Prices for Austria\n\n" + HEAD + "2026-01-14T00:00,-12.5\n",
    ],
)
def test_the_usual_spellings_give_the_same_price(tmp_path, content):
    (span,) = read(tmp_path, content)
    assert (span.start_s, span.end_s, span.per_kwh) == (START_S, START_S + 3600, Decimal("-0.0125"))


@pytest.mark.parametrize("minutes", [(0,), (0, 15, 30, 45)])
def test_local_times_pass_through_the_hour_that_comes_twice(tmp_path, minutes):
    times = [f"2026-10-25 0{hour}:{minute:02}" for hour in (1, 2, 2, 3) for minute in minutes]
    spans = read(tmp_path, HEAD + "".join(f"{time},{n}\n" for n, time in enumerate(times)))
    assert [span.per_kwh * 1000 for span in spans] == list(range(len(times)))
    assert {span.end_s - span.start_s for span in spans} == {3600 / len(minutes)}


def test_a_price_does_not_reach_across_missing_rows(tmp_path):
    rows = "".join(f"{START_S + 900 * n:.0f},50\n" for n in (0, 1, 4, 5))
    assert [span.end_s - span.start_s for span in read(tmp_path, HEAD + rows)] == [900] * 4


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("", "with its unit"),
        (HEAD, "no prices"),
        ("time,price\n2026-01-14T00:00,1\n", "with its unit"),
        (HEAD + "2026-01-14T00:00,12,5\n", "line 2: it has 3 cells"),
        (HEAD + "2026-01-14T00:00,nan\n", "line 2: 'nan' is not a number"),
        (HEAD + "2026-01-14T00:00,1\n2026-01-14T00:00,2\n", "line 3: .* another price"),
        (HEAD + "2026-01-14,1\n", "line 2: .* no time of day"),
        (gzip.compress(HEAD.encode(), mtime=0)[:-9], "cut short"),
        (gzip.compress(b" " * 10_000_001, mtime=0), "over 10 MB"),
    ],
    ids=range(9),
)
def test_a_fault_is_named(tmp_path, content, said):
    with pytest.raises(FeedError, match=said):
        read(tmp_path, content)
