"""REST, on `boilerhouse run` with the embedded broker and SQLite."""

import os
import re
import socket
import subprocess

import httpx
import pytest

from tests.support.mqtt import Probe
from tests.support.processes import Boilerhouse
from tests.support.servers import program
from tests.support.sites import HEAD
from tests.support.waiting import eventually

SITE = """
points:
  room: {unit: degC, topic: room, column: room}
  outdoor: {unit: degC, topic: outdoor, column: outdoor}
  total: {unit: GJ, column: total}
meters:
  main: {register: total}
zones:
  flats: {temperature: room, outdoor: outdoor, supply_setpoint: supply, learn: false}
actuators:
  supply: {kind: number, topic: supply/set, min: 20, max: 75}
  pump: {kind: switch, topic: pump/set}
"""
LOG = """time,room,outdoor,total
2026-01-01 23:00,20,1,3.6
2026-01-02 00:00,21,2,7.2
2026-01-02 01:00,22,3,14.4
"""


def prepare(site):
    site.write_site(HEAD, SITE)
    (site.directory / "log.csv").write_text(LOG)
    return site


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with Boilerhouse(tmp_path_factory.mktemp("rest")) as site:
        prepare(site).json("import", "log.csv")
        site.run()
        yield site


@pytest.mark.parametrize("header", [None, "Bearer wrong", "Bearer", "Basic eDp5", b"Bearer \xff"])
def test_every_route_under_api_needs_the_token(site, header):
    paths = site.http.get("/openapi.json").json()["paths"]
    assert {path for path in paths if not path.startswith("/api/v1/")} == {"/healthz", "/metrics"}
    routes = [(method, path) for path in paths for method in paths[path] if "/api/" in path]
    assert len(routes) > 20
    headers = {"Authorization": header} if header else {}
    with httpx.Client(base_url=site.http.base_url, headers=headers) as stranger:
        for method, path in routes:
            answer = stranger.request(method, re.sub("{.*?}", "test", path), json={})
            assert (path, answer.status_code) == (path, 401)


def test_sites_health_and_metrics(site):
    assert [entry["id"] for entry in site.http.get("/api/v1/sites").json()] == ["test"]
    assert httpx.get(site.http.base_url.join("/healthz")).json() == {"status": "ok"}
    metrics = httpx.get(site.http.base_url.join("/metrics")).text
    assert 'boilerhouse_service_up{service="gate",site="test"} 1.0' in metrics


def test_it_listens_on_loopback_only(site):
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection(("127.0.0.2", site.port))


def test_the_embedded_broker_gives_a_device_only_what_it_subscribed_to(site):
    port = int((site.directory / "boilerhouse-data/test/broker.port").read_text())
    with Probe(port, topic="mine") as device:
        device.publish("mine", "x")
        eventually(lambda: device.payloads("mine"))
        assert [message.topic for message in device.heard] == ["mine"]


def test_imported_history_shows_as_stale(site):
    assert site.get("points/total") == {
        "id": "total",
        "value": 4000,
        "unit": "kWh",
        "time": "2026-01-02T01:00:00+01:00",
        "quality": "stale",
        "detail": None,
    }


def test_history_and_consumption_in_local_days(site):
    span = {"from": "2026-01-01", "to": "2026-01-03"}
    assert [r["value"] for r in site.get("points/room/readings", **span)] == [20, 21, 22]
    assert site.get("points/room/readings", step="day", **span) == [
        {"time": "2026-01-01T00:00:00+01:00", "value": 20},
        {"time": "2026-01-02T00:00:00+01:00", "value": 21.5},
    ]
    report = site.get("meters/main/consumption", step="day", **span)
    assert (report["total"], [period["value"] for period in report["periods"]]) == (
        3000,
        [1000, 2000],
    )
    assert site.get("meters") == [{"id": "main", "unit": "kWh", "kind": "heat", "parent": None}]


@pytest.mark.parametrize(
    ("method", "route", "body", "status", "message"),
    [
        ("GET", "points/rom/readings", None, 404, "Did you mean 'room'?"),
        ("GET", "../nowhere/points", None, 404, "no site 'nowhere'"),
        ("GET", "points/room/readings?from=soon", None, 422, "'from': 'soon' is not a time"),
        ("GET", "points/room/readings?from=2026-02-01&to=2026-01-01", None, 422, "before"),
        ("GET", "meters/main/consumption?step=0", None, 422, "not a step"),
        ("GET", "meters/main/consumption?from=1971-01-01&step=1", None, 422, "longer step"),
        ("GET", "audit?limit=0", None, 422, "query.limit"),
        ("PUT", "setpoints/flats.comfort_c", '{"value": 26.1}', 422, "from 15 to 26"),
        ("PUT", "setpoints/flats.comfort_c", '{"value": NaN}', 422, "finite"),
        ("PUT", "setpoints/flats.curve_shift_k", '{"value": true}', 422, "number"),
        ("PUT", "setpoints/flats.comfort_c", "{", 422, "JSON"),
        ("PUT", "schedules/flats", '{"periods": [{"from": "25:00", "to": "6:00"}]}', 422, "06:30"),
        ("PUT", "schedules/attic", '{"periods": []}', 404, "no zone"),
        ("PUT", "actuators/supply/override", '{"value": 90}', 422, "20 to 75"),
        ("PUT", "actuators/pump/override", '{"value": "off"}', 422, "without quotes"),
        ("PUT", "actuators/pump/override", '{"value": 0.5}', 422, "is a switch"),
        ("PUT", "actuators/pump/override", '{"value": 1, "duration_s": 1e9}', 422, "duration_s"),
        ("PUT", "actuators/pump/override", '{"value": 1, "minutes": 5}', 422, "minutes"),
        ("PUT", "actuators/pump/override", '{"value": 1, "reason": "\\ud800"}', 422, "reason"),
    ],
)
def test_bad_requests_are_told_why_and_change_nothing(site, method, route, body, status, message):
    def changes():
        return [entry for entry in site.get("audit") if entry["source"] == "user:admin"]

    before = changes()
    headers = {"Content-Type": "application/json"}
    answer = site.http.request(method, f"/api/v1/sites/test/{route}", content=body, headers=headers)
    assert answer.status_code == status
    assert message in answer.json()["detail"]
    assert changes() == before


def test_the_docs_page_draws_itself_from_this_server_alone(site, tmp_path):
    assert not re.findall(r'(?:src|href)="(?!/)[^"]*', site.http.get("/docs").text)
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync --dump-dom"
    flags += (
        " --disable-background-networking --disable-component-update --virtual-time-budget=9000"
    )
    flags += " --no-sandbox" if os.geteuid() == 0 else ""
    offline = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    command = [
        program("chromium", "chromium"),
        *flags.split(),
        f"--user-data-dir={tmp_path}",
        offline,
    ]
    docs = str(site.http.base_url.join("/docs"))
    page = subprocess.run([*command, docs], capture_output=True, timeout=120)
    assert b'data-path="/api/v1/sites/{site}/setpoints/{id}"' in page.stdout


def test_settings_survive_a_crash_reach_the_plan_and_can_be_reset(boilerhouse):
    def targets():
        return {step["target_c"] for step in site.get("plan")["zones"]["flats"]["steps"]}

    site = prepare(boilerhouse)
    process = site.run()
    site.json("replay", "log.csv", "--as-live")
    eventually(lambda: site.get("plan")["zones"]["flats"]["method"] == "mpc")
    always = [{"from": "00:00", "to": "24:00"}]
    assert site.put("setpoints/flats.comfort_c", value=22.5)["value"] == 22.5
    site.put("schedules/flats", periods=always)
    eventually(lambda: targets() == {22.5})
    process.kill()
    process.wait()

    site.run()
    assert site.by_id("setpoints")["flats.comfort_c"]["value"] == 22.5
    assert site.get("schedules")[0]["periods"][0]["to"] == "24:00"
    assert targets() == {22.5}
    site.request("DELETE", "setpoints/flats.comfort_c").raise_for_status()
    site.request("DELETE", "schedules/flats").raise_for_status()
    eventually(lambda: targets() == {18, 21})
    assert [entry["value"] for entry in site.get("audit", target="flats.comfort_c")] == [21, 22.5]


def test_without_a_token_in_the_environment_a_random_one_is_kept_in_a_private_file(boilerhouse):
    boilerhouse.write_site(HEAD)
    boilerhouse.environment["BOILERHOUSE_ADMIN_TOKEN"] = ""
    boilerhouse.run()
    file = boilerhouse.directory / "boilerhouse-data/test/admin-token"
    token = file.read_text().strip()
    assert (file.stat().st_mode & 0o077, len(token), token in boilerhouse.log) == (0, 32, False)
    assert boilerhouse.request("GET", "points").status_code == 401
    boilerhouse.http.headers["Authorization"] = f"Bearer {token}"
    assert [boilerhouse.get(route) for route in ("points", "actuators", "audit")] == [[], [], []]


def test_a_taken_port_is_a_clear_error(site, boilerhouse):
    boilerhouse.write_site(HEAD)
    result = boilerhouse.call("run", "--port", site.port, "--broker-port", 0)
    assert result.returncode == 1
    assert result.stderr.splitlines()[-1].startswith(f"Cannot listen on 127.0.0.1:{site.port}")
