"""The files that Docker would run, as far as they can be tried without it."""

import json
import re
import subprocess
import sys
import time

import pytest
import yaml

from boilerhouse.cli.demo_history import simulate_history
from boilerhouse.cli.running import SERVICES
from boilerhouse.metering.rollups import redo_rollups
from boilerhouse.runtime.context import Context
from boilerhouse.store import open_store
from boilerhouse_models.plant.devices import BlockDevices
from boilerhouse_models.plant.weather import weather_at
from tests.support.mqtt import Probe
from tests.support.servers import SEARCH_PATH, Server, program
from tests.support.sites import HEAD, ROOT, SIMULATED, SOLAR, site_of
from tests.support.waiting import eventually

COMPOSE_TEXT = (ROOT / "docker-compose.yml").read_text()
COMPOSE = yaml.safe_load(COMPOSE_TEXT)["services"]


def test_the_compose_file_fits_the_specification():
    command = ["-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec"]
    assert subprocess.call([sys.executable, *command, ROOT / "docker-compose.yml"]) == 0


def test_each_service_has_a_container_and_a_health_check_of_its_own():
    for name in SERVICES:
        assert COMPOSE[name]["command"][:2] == ["run", name]
        assert COMPOSE[name]["healthcheck"]["test"] == ["CMD", "boilerhouse", "health", name]
        assert "influxdb" not in COMPOSE[name]["depends_on"]


def test_the_env_file_has_every_variable_and_its_secrets_are_random(tmp_path):
    values = []
    for path in (tmp_path / "a", tmp_path / "b"):
        subprocess.check_call([sys.executable, ROOT / "deploy/make_env.py", path])
        values.append(dict(re.findall(r"(?m)^(\w+)=(.+)$", path.read_text())))
    assert values[0].keys() | {"NOTIFY_URL"} == set(re.findall(r"\$\{(\w+)", COMPOSE_TEXT))
    assert {name for name in values[0] if values[0][name] == values[1][name]} == {
        "MQTT_BIND",
        "HTTP_BIND",
    }


class DeployedMosquitto(Server):
    """Started by the container's own script and configuration, moved to a scratch folder."""

    def command(self):
        program("mosquitto", "mosquitto")
        self.directory.chmod(0o755)
        for folder in ("config", "data"):
            (self.directory / folder).mkdir(exist_ok=True)
        for source in (ROOT / "deploy/mosquitto").iterdir():
            text = source.read_text().replace("/mosquitto/", f"{self.directory}/")
            text = text.replace("listener 1883", f"listener {self.port} 127.0.0.1")
            (self.directory / "config" / source.name).write_text(text)
        variables = [f"PATH={SEARCH_PATH}", "MQTT_PASSWORD=ours", "MQTT_DEVICES_PASSWORD=theirs"]
        return ["env", *variables, "sh", self.directory / "config/start.sh"]


@pytest.fixture
def broker(boilerhouse):
    with DeployedMosquitto() as server:
        compose = COMPOSE["gate"]["environment"]
        boilerhouse.environment |= {name: compose[name] for name in compose if "_MQTT_" in name}
        boilerhouse.environment["BOILERHOUSE_MQTT_URL"] = f"mqtt://127.0.0.1:{server.port}"
        boilerhouse.environment["BOILERHOUSE_MQTT_PASSWORD"] = "ours"
        boilerhouse.write_site(HEAD, SOLAR)
        yield server


def test_the_broker_wants_passwords_and_keeps_devices_from_the_services(broker, boilerhouse):
    with Probe(broker.port) as anonymous:
        assert anonymous.refused == "Not authorized"
    boilerhouse.run()
    with Probe(broker.port, "devices", "theirs") as device:
        device.publish("boilerhouse/_/test/settings", {"setpoints": {"roof.tank_max_c": 20}})
        device.publish("solar/tank", "40")
        device.publish("solar/collector", "70")
        eventually(lambda: device.last("cmnd/pump") == "ON")
        assert not [message for message in device.heard if message.topic.startswith("boilerhouse/")]


def test_a_wrong_password_is_named_and_not_shown(broker, boilerhouse):
    boilerhouse.environment["BOILERHOUSE_MQTT_PASSWORD"] = "hunter2"
    boilerhouse.run("ingest", "api")
    assert "Not authorized" in boilerhouse.get("alarms")[0]["message"]
    assert "hunter2" not in boilerhouse.log


def test_the_broker_keeps_a_long_queue_across_its_own_restart(broker, boilerhouse):
    boilerhouse.stop(boilerhouse.run("ingest"))
    with Probe(broker.port, "devices", "theirs", topic="none") as device:
        device.publish_all("solar/tank", ["40"] * 1500)
    broker.stop()
    broker.start()
    boilerhouse.run()
    eventually(lambda: len(boilerhouse.get("points/tank/readings")) == 1500)


def test_every_dashboard_query_finds_data_in_a_real_influxdb(boilerhouse, influxd):
    site = site_of(SIMULATED, influxd.section)
    context = Context(site, boilerhouse.directory)
    store = open_store(context)
    store.prepare()
    rig = BlockDevices(time.time() // 300 * 300 - 14 * 86400, site.timezone, 1, weather_at)
    simulate_history(context, rig, lambda _: None)
    for meter in site.meters:
        redo_rollups(site, store, meter, 0, time.time())
    boilerhouse.write_site(SIMULATED)
    assert boilerhouse.call("dashboards", "--out", "out").returncode == 0
    board = json.loads((boilerhouse.directory / "out/demo-overview.json").read_text())

    provisioned = yaml.safe_load((ROOT / "deploy/grafana/datasources/influxdb.yaml").read_text())
    (source,) = provisioned["datasources"]
    assert (
        source["jsonData"]["dbName"] == COMPOSE["ingest"]["environment"]["BOILERHOUSE_STORE_BUCKET"]
    )
    assert board["timezone"] == "Europe/Prague"
    shown = set()
    for panel in board["panels"]:
        assert panel["datasource"] == {"type": source["type"], "uid": source["uid"]}
        assert panel["options"]["legend"]["showLegend"]
        (target,) = panel["targets"]
        query = target["query"].replace("$timeFilter", "time > now() - 2d")
        found = influxd.query(query.replace("$__interval", "10m"))
        assert found, panel["title"]
        shown |= {name for series in found for name in series["tags"].values()}
    registers = {meter.register_point for meter in site.meters.values()}
    assert shown == (site.points.keys() - registers) | site.meters.keys() | site.actuators.keys()
