"""The dashboards' queries on a real InfluxDB."""

import re
from datetime import datetime

import pytest

from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.store import open_store
from boilerhouse.infrastructure.store.interface import to_us
from boilerhouse.operations.dashboards.catalogue import dashboards_of
from tests.support.grafana import (
    boards_in,
    panel_named,
    panel_series,
    panels_of,
    seconds,
    series_shown,
)
from tests.support.processes import Boilerhouse
from tests.support.servers import Influxd
from tests.support.sites import HEAD, at, site_of
from tests.support.waiting import eventually

HOUR_S, DAY_S = 3600, 86400
# The estate's clock runs fast, and it has an alarm. The flats have an optimiser, solar and tenants.
DEMOS = {"estate": ("--fault", "short-cycling"), "flats": ("--at", "2026-04-14T13:00")}


def opening_range_s(board, now_s):
    offsets = (re.match(r"now(?:([+-])(\d+[hd]))?", board["time"][end]) for end in ("from", "to"))
    return [
        now_s + (int(f"{found[1]}1") * seconds(found[2]) if found[1] else 0) for found in offsets
    ]


def queries_of(demo, influxd):
    """Each query, with a function that says whether it finds all that it names."""
    demo.site_id = "demo"
    eventually(lambda: "Token:" in demo.log or "Traceback" in demo.log, timeout_s=180)
    eventually(lambda: demo.get("points"))  # A busy computer opens the port a moment later.
    demo.put("setpoints/flats.comfort_c", value=22)
    assert demo.call("dashboards", "--site", "data/demo/site.yaml", "--out", "out").returncode == 0

    def finds_data(board, panel, target):
        now_s = max(datetime.fromisoformat(p["time"]).timestamp() for p in demo.get("points"))
        start_s, end_s = opening_range_s(board, now_s + 60)
        if '"reading_hour"' in target["query"]:
            start_s = end_s - 60 * DAY_S
        shown = series_shown(influxd, target, panel, start_s, end_s)
        named = re.findall(r"\"(\w+)\" = '([^']+)'", target["query"])
        tagged = [(f"$tag_{tag}", name) for tag, name in named if f"$tag_{tag}" in target["alias"]]
        return shown and {target["alias"].replace(*each) for each in tagged} <= shown.keys()

    return [
        (target["query"], lambda asked=(board, panel, target): finds_data(*asked))
        for board in boards_in(demo.directory / "out").values()
        for panel, target in [
            *((panel, target) for panel in panels_of(board) for target in panel["targets"]),
            *(({}, annotation["target"]) for annotation in board["annotations"]["list"]),
        ]
    ]


def test_every_query_finds_data_in_what_the_demo_stores(tmp_path):
    for name in DEMOS:
        (tmp_path / name).mkdir()
    with (
        Influxd() as estate_store,
        Influxd() as flats_store,
        Boilerhouse(tmp_path / "estate", forks=True) as estate,
        Boilerhouse(tmp_path / "flats", forks=True) as flats,
    ):
        running = list(zip((estate, flats), (estate_store, flats_store), strict=True))
        processes = {}
        for (demo, influxd), options in zip(running, DEMOS.values(), strict=True):
            demo.environment["BOILERHOUSE_STORE_BUCKET"] = "plant"
            processes[demo] = demo.start(
                "demo", *options, "--store", influxd.url, "--port", demo.port, "--data-dir", "data"
            )
        # Both sites are called "demo", so their alarms and health have the same queries.
        answered = set()
        for demo, influxd in running:
            for query, finds_data in queries_of(demo, influxd):
                if query not in answered:
                    print(query)  # The last one shown is the one that failed.
                    eventually(finds_data)
                    answered.add(query)
            demo.stop(processes[demo])
            assert "Traceback" not in demo.log
        assert len(answered) > 100


def test_the_demo_leaves_a_bucket_with_its_readings_alone(boilerhouse, influxd):
    influxd.query("CREATE DATABASE plant")
    site = site_of("site: {id: demo}\n", influxd.section)
    open_store(Context(site, boilerhouse.directory)).write([("reading", "outdoor", 10**15, 1.0)])
    boilerhouse.environment["BOILERHOUSE_STORE_BUCKET"] = "plant"
    result = boilerhouse.call("demo", "--store", influxd.url, "--port", 0)
    assert (result.returncode, influxd.values("outdoor")) == (1, [1.0])
    assert "name another in BOILERHOUSE_STORE_BUCKET" in result.stderr


SITE = """
points:
  outdoor: {unit: degC, topic: outdoor}
  door: {unit: bool, topic: door}
  water: {unit: degC, topic: water}
  filled: {unit: m3, topic: filled}
  flame: {unit: bool, topic: flame}
  firing: {unit: "%", topic: firing}
  total: {unit: kWh, topic: total}
  total_a: {unit: kWh, topic: a}
  total_b: {unit: kWh, topic: b}
meters:
  main: {register: total}
  a: {register: total_a, parent: main}
  b: {register: total_b, parent: main}
boilers:
  old: {type: conventional, max_kw: 50, running: flame}
  new: {type: condensing, max_kw: 50, running: firing}
boiler_room: {make_up: filled}
actuators:
  pump: {kind: switch, topic: pump}
pipes:
  yard: {placement: outdoors, length_m: 10, diameter_mm: 34, supply: water}
"""
NOON_S = at("2026-03-10T12:00+01:00")


@pytest.fixture(scope="module")
def server():
    with Influxd() as influxd:
        yield influxd


@pytest.fixture
def shown(server, tmp_path):
    """Stores samples, and gives what a panel shows of them."""
    site = site_of(HEAD, SITE, server.section)
    store, boards = open_store(Context(site, tmp_path)), dashboards_of(site, "boilerhouse")
    store.prepare()

    def show(key, title, samples, start_s, end_s):
        assert not store.write([(kind, name, to_us(t), v) for kind, name, t, v in samples])
        return panel_series(server, panel_named(boards[key], title), start_s, end_s)

    yield show
    server.query("DROP DATABASE plant")


@pytest.mark.parametrize(("days", "value"), [(2, 5), (21, 5), (23, 6), (400, 6)])
def test_a_long_range_reads_the_hourly_means_alone(shown, days, value):
    samples = [("reading", "outdoor", NOON_S, 5), ("reading_hour", "outdoor", NOON_S, 6)]
    found = shown("overview", "Temperatures", samples, NOON_S - days * DAY_S, NOON_S + HOUR_S)
    assert [row[1] for row in found["outdoor"]] == [value]


def test_a_state_that_changed_long_ago_is_carried_into_the_range(shown):
    changes = [[NOON_S - 90 * DAY_S, 0], [NOON_S - 60 * DAY_S, 1], [NOON_S + 600, 0]]
    samples = [("reading", "door", *change) for change in changes]
    found = shown("overview", "Reported states", samples, NOON_S, NOON_S + HOUR_S)
    assert found == {"door": changes[1:]}


@pytest.mark.parametrize(("age_s", "names"), [(290, ["pump"]), (HOUR_S, [])])
def test_a_command_is_carried_in_only_while_it_is_repeated(shown, age_s, names):
    samples = [("command", "pump", NOON_S - age_s, 1)]
    assert list(shown("overview", "Commanded switches", samples, NOON_S, NOON_S + 60)) == names


@pytest.mark.parametrize(("age_s", "names"), [(890, ["flame"]), (910, [])])
def test_a_burners_state_is_carried_in_only_until_it_is_stale(shown, age_s, names):
    samples = [("reading", "flame", NOON_S - age_s, 1)]
    assert list(shown("boilers", "Reported", samples, NOON_S, NOON_S + HOUR_S)) == names


def test_a_modulating_burner_shows_its_firing_rate(shown):
    samples = [("reading", "firing", NOON_S + 60, 37.5)]
    found = shown("boilers", "Firing rate", samples, NOON_S, NOON_S + HOUR_S)
    assert [row[1] for row in found["firing"]] == [37.5]


def test_a_stale_reading_is_not_shown_as_current(shown):
    samples = [("reading", "outdoor", NOON_S - 901, 5), ("reading", "water", NOON_S - 899, 60)]
    assert list(shown("overview", "Now", samples, NOON_S - DAY_S, NOON_S)) == ["water"]


def test_only_alarms_that_still_stand_are_shown_as_standing(shown):
    samples = [
        ("alarm", "a:stands", NOON_S - 200, 3),
        ("alarm", "b:cleared", NOON_S - 200, 2),
        ("alarm", "b:cleared", NOON_S - 100, 0),
    ]
    found = shown("alarms", "Standing alarms", samples, NOON_S - DAY_S, NOON_S)
    assert found == {"a:stands": [[NOON_S - 200, 3]]}


MIDNIGHTS_S = [
    at(text)
    for text in ("2026-03-28T00:00+01:00", "2026-03-29T00:00+01:00", "2026-03-30T00:00+02:00")
]


def test_days_are_local_across_a_change_of_the_clocks(shown):
    start_s, end_s = MIDNIGHTS_S[0], MIDNIGHTS_S[2] + DAY_S
    samples = [("pipe_loss", "yard", t, 2) for t in range(int(start_s), int(end_s), 600)]
    found = shown("losses", "Expected loss each day", samples, start_s, end_s)
    assert found["yard"] == [list(day) for day in zip(MIDNIGHTS_S, (48, 46, 48), strict=True)]


def test_a_balance_leaves_out_a_day_that_a_submeter_lacks(shown):
    used = {"main": (100, 110, 120), "a": (40, 41, 42), "b": (None, 50, 51)}
    samples = [
        ("consumption_day", meter, time_s, kwh)
        for meter, days in used.items()
        for time_s, kwh in zip(MIDNIGHTS_S, days, strict=True)
        if kwh
    ]
    span_s = MIDNIGHTS_S[0], MIDNIGHTS_S[2] + DAY_S
    found = shown("losses", "main, less its submeters", samples, *span_s)
    assert found["difference"] == [[MIDNIGHTS_S[1], 19], [MIDNIGHTS_S[2], 27]]


def test_make_up_water_counts_what_came_between_two_days_readings(shown):
    registers = zip(MIDNIGHTS_S, (5, 5.25, 5.75), strict=True)
    samples = [("reading", "filled", time_s + 600, m3) for time_s, m3 in registers]
    span_s = MIDNIGHTS_S[0], MIDNIGHTS_S[2] + DAY_S
    found = shown("losses", "Make-up water each day", samples, *span_s)
    assert found["filled"] == [[MIDNIGHTS_S[1], 0.25], [MIDNIGHTS_S[2], 0.5]]


def test_a_restart_is_no_negative_throughput(shown):
    counts = enumerate((1000, 1060, 5, 125))
    samples = [("health", "ingest.messages", NOON_S + 60 * i, count) for i, count in counts]
    found = shown("health", "Throughput", samples, NOON_S, NOON_S + HOUR_S)
    assert [row[1] for row in found["ingest.messages"]] == [60, 120]
