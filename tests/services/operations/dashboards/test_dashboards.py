"""The dashboards as JSON, and the command that writes them."""

import copy
import json
import re
from itertools import combinations

import pytest

from boilerhouse.cli.services import SERVICES
from boilerhouse.operations.dashboards.catalogue import KEYS, dashboards_of
from boilerhouse.operations.dashboards.layout import uid_of
from boilerhouse.simulator.plants import Plant
from tests.support.dashboard_schema import problems_of
from tests.support.grafana import boards_in, panel_named, panels_of
from tests.support.sites import HEAD, ROOT, SIMULATED, SOLAR, site_of

SITES = {plant.value: plant.site_file.decode() for plant in Plant}
SITES |= {path.stem: path.read_text() for path in sorted(ROOT.glob("deploy/examples/*.yaml"))}
SITES |= {"bare": HEAD, "devices": (ROOT / "tests/cases/devices.yaml").read_text()}
SENSOR = "points: {room: {unit: degC, topic: room}}\n"
ALWAYS = {"overview", "alarms", "health"}


def boards_of(*parts):
    variables = dict.fromkeys(re.findall(r"\$\{([A-Z_]+)\}", "".join(parts)), "json://127.0.0.1")
    site = site_of(*parts, **variables)
    return site, dashboards_of(site, "boilerhouse")


@pytest.fixture(params=SITES, scope="module")
def drawn(request):
    return boards_of(SITES[request.param])


def test_each_dashboard_fits_grafanas_schema(drawn):
    assert [problem for board in drawn[1].values() for problem in problems_of(board)] == []


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("gridPos.w", "wide"),
        ("titel", "Rooms"),
        ("options.legend.placement", "left"),
        ("fieldConfig.defaults.unit", "degC"),
        ("fieldConfig.defaults.custom.drawstile", "bars"),
        (
            "fieldConfig.overrides",
            [{"matcher": {"id": "byName"}, "properties": [{"id": "min", "value": "0"}]}],
        ),
    ],
)
def test_the_schema_check_finds_a_mistake(path, value):
    board = copy.deepcopy(boards_of(HEAD, SENSOR)[1]["overview"])
    place, (*parents, key) = panel_named(board, "Temperatures"), path.split(".")
    for parent in parents:
        place = place[parent]
    place[key] = value
    assert len(list(problems_of(board))) == 1


def test_panels_fill_the_grid_without_overlap_and_have_ids_of_their_own(drawn):
    for board in drawn[1].values():
        cells = [
            (x, y)
            for at in (panel["gridPos"] for panel in board["panels"])
            for x in range(at["x"], at["x"] + at["w"])
            for y in range(at["y"], at["y"] + at["h"])
        ]
        assert sorted(cells) == [(x, y) for x in range(24) for y in range(len(cells) // 24)]
        assert len({panel["id"] for panel in board["panels"]}) == len(board["panels"])


def test_every_point_meter_and_actuator_is_on_a_dashboard(drawn):
    site, boards = drawn
    named = set(re.findall(r"\\\"(\w+)\\\" = '([^']+)'", json.dumps(boards)))
    registers = {p for m in site.meters.values() for p in (m.register_point, m.set_date_register)}
    assert {("point", name) for name in site.points.keys() - registers} <= named
    assert {("meter", name) for name in site.meters} <= named
    assert {("actuator", name) for name in site.actuators} <= named


def test_dashboards_keep_to_their_site_and_its_time_zone_and_link_to_each_other(drawn):
    site, boards = drawn
    for board in boards.values():
        assert board["timezone"] == site.site.timezone
        (link,) = board["links"]
        assert "inControlsMenu" not in json.dumps(board)
        assert all(set(link["tags"]) <= set(other["tags"]) for other in boards.values())
        targets = [target for panel in panels_of(board) for target in panel["targets"]]
        for target in targets + [each["target"] for each in board["annotations"]["list"]]:
            query = target["query"]
            assert query.count('FROM "') == query.count(f"\"site\" = '{site.id}'") > 0
            assert "time(1d)" not in query or query.endswith(f"tz('{site.site.timezone}')")


@pytest.mark.parametrize(
    ("parts", "keys"),
    [
        ((HEAD, SENSOR), ALWAYS),
        ((HEAD, SOLAR), ALWAYS | {"solar"}),
        ((SITES["office"],), ALWAYS | {"boilers", "consumption"}),
        ((SIMULATED,), set(KEYS)),
    ],
)
def test_a_site_has_only_the_dashboards_that_it_can_fill(parts, keys):
    assert boards_of(*parts)[1].keys() == keys


def test_every_service_has_a_row_in_the_health_dashboard():
    def rows(*parts):
        (target,) = panel_named(boards_of(*parts)[1]["health"], "Running")["targets"]
        return tuple(re.findall(r"'(\w+)\.up'", target["query"]))

    assert rows(HEAD, 'buses: {controller: {modbus: "tcp://127.0.0.1:502"}}\n') == SERVICES
    assert rows(HEAD) == tuple(name for name in SERVICES if name != "fieldbus")


def test_panels_have_the_canonical_units():
    boards = boards_of(SIMULATED)[1]
    units = {
        ("overview", "Rooms"): "celsius",
        ("overview", "Flow"): "suffix:m³/h",  # The device reports l/h.
        ("overview", "Commanded values"): "celsius",
        ("consumption", "heating: each day"): "kwatth",  # The register counts MWh.
        ("consumption", "Natural gas: each day"): "m3",
        ("consumption", "Cost each day"): "suffix:EUR",
    }
    for (key, title), unit in units.items():
        assert panel_named(boards[key], title)["fieldConfig"]["defaults"]["unit"] == unit


def test_a_label_stays_text():
    label = 'O\'Neil \\"$__to\\" [[site]] $m'
    meters = f'meters: {{main: {{register: total, label: "{label}"}}}}\n'
    board = boards_of(HEAD, "points: {total: {unit: kWh, topic: t}}\n", meters)[1]["consumption"]
    panel = panels_of(board)[1]
    assert panel["title"].replace("\u2060", "") == 'O\'Neil "$__to" [[site]] $m: each day'
    assert "Neil" not in json.dumps(panel["targets"])
    assert not re.search(r"\$\w|\[\[", json.dumps([panel["title"], panel["fieldConfig"]]))


def test_many_meters_are_asked_for_a_hundred_at_a_time():
    points = "".join(f"  p{i}: {{unit: kWh, topic: t{i}}}\n" for i in range(251))
    meters = "".join(f"  m{i}: {{register: p{i}, parent: m0}}\n" for i in range(1, 251))
    boards = boards_of(HEAD, "points:\n", points, "meters:\n  m0: {register: p0}\n", meters)[1]
    targets = panel_named(boards["consumption"], "Each day")["targets"]
    assert {t["refId"]: t["query"].count('"meter" =') for t in targets} == {
        "Q1": 100,
        "Q2": 100,
        "Q3": 50,
    }


def test_uids_are_short_and_never_shared():
    assert uid_of("elm-court", "overview") == "boilerhouse-elm-court"
    sites = ("a", "a-solar", "solar-a", "x" * 63 + "1", "x" * 63 + "2")
    uids = [uid_of(site, key) for site in sites for key in KEYS]
    assert all(re.fullmatch(r"[\w-]{1,40}", uid) for uid in uids)
    assert all(one != other for one, other in combinations(uids, 2))


def test_a_dashboard_that_the_site_has_lost_is_removed_and_no_other_file(boilerhouse):
    out = boilerhouse.directory / "out"
    boilerhouse.write_site(HEAD, SOLAR)
    assert boilerhouse.call("dashboards", "--out", "out").returncode == 0
    assert boards_in(out).keys() == {f"test-{key}" for key in ALWAYS | {"solar"}}
    (out / "test-losses.json").write_text('{"uid": "my-own"}')
    boilerhouse.write_site(HEAD, SENSOR)
    result = boilerhouse.call("dashboards", "--out", "out", "--data-source", "mine")
    assert "Removed out/test-solar.json." in result.stdout
    assert {path.name for path in out.iterdir()} == {
        f"test-{key}.json" for key in ALWAYS | {"losses"}
    }
    overview = boards_in(out)["test-overview"]
    users = [*panels_of(overview), *overview["annotations"]["list"]]
    assert {each["datasource"]["uid"] for each in users} == {"mine"}


def test_in_a_folder_a_broken_site_is_reported_and_the_others_are_written(boilerhouse):
    sites = boilerhouse.directory / "sites"
    sites.mkdir()
    texts = {
        "a": "site: {id: one}",
        "b": "points: 3",
        "c": "site: {id: two}",
        "d": "site: {id: one}",
    }
    for name, text in texts.items():
        (sites / f"{name}.yaml").write_text(text)
    result = boilerhouse.call("dashboards", "--site", "sites", "--out", "out")
    assert result.returncode == 1
    assert all(text in result.stderr for text in ("b.yaml", "also has the id 'one'", "2 of 4"))
    assert {"one-overview", "two-overview"} <= boards_in(boilerhouse.directory / "out").keys()
