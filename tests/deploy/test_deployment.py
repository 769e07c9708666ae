"""The files that Docker would run, as far as they can be tried without it."""

import re
import subprocess
import sys

import yaml

from boilerhouse.cli.services import SERVICES
from tests.support.grafana import boards_in, panels_of
from tests.support.servers import SEARCH_PATH, DeployedMosquitto
from tests.support.sites import HEAD, ROOT, SOLAR
from tests.support.waiting import eventually

COMPOSE_TEXT = (ROOT / "docker-compose.yml").read_text()
COMPOSE = yaml.safe_load(COMPOSE_TEXT)["services"]


def provisioned(name):
    return yaml.safe_load((ROOT / "deploy/grafana" / name).read_text())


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
    assert values[0].keys() | {"NOTIFY_URL", "HEARTBEAT_URL", "MQTT_ALLOW", "HTTPS"} == set(
        re.findall(r"\$\{(\w+)", COMPOSE_TEXT)
    )
    assert {name for name in values[0] if values[0][name] == values[1][name]} == {
        "MQTT_BIND",
        "MQTTS_BIND",
        "HTTP_BIND",
    }


def test_an_env_file_of_the_first_release_has_every_variable_that_is_required():
    assert set(re.findall(r"\$\{(\w+):\?", COMPOSE_TEXT)) == {
        "BOILERHOUSE_ADMIN_TOKEN",
        "MQTT_PASSWORD",
        "MQTT_DEVICES_PASSWORD",
        "INFLUX_PASSWORD",
        "INFLUX_TOKEN",
        "GRAFANA_PASSWORD",
    }


def test_grafana_is_provisioned_with_what_the_dashboards_container_writes(boilerhouse):
    (source,) = provisioned("datasources/influxdb.yaml")["datasources"]
    (provider,) = provisioned("dashboards/boilerhouse.yaml")["providers"]
    *command, folder = COMPOSE["dashboards"]["command"]
    assert f"dashboards:{folder}" in COMPOSE["dashboards"]["volumes"]
    assert f"dashboards:{provider['options']['path']}:ro" in COMPOSE["grafana"]["volumes"]
    store = COMPOSE["ingest"]["environment"]
    assert source["url"] == store["BOILERHOUSE_STORE_URL"]
    assert source["jsonData"]["dbName"] == store["BOILERHOUSE_STORE_BUCKET"]

    boilerhouse.write_site(HEAD, SOLAR)
    assert boilerhouse.call(*command, "out").returncode == 0
    for panel in panels_of(boards_in(boilerhouse.directory / "out")["test-solar"]):
        assert panel["datasource"] == {"type": source["type"], "uid": source["uid"]}


def run_login_script(folder, buckets):
    """With a stand-in for InfluxDB 2's command line, which notes its calls and knows no login."""
    (folder / "influx").write_text(
        f'#!/bin/sh\necho "$*" >> {folder}/calls\n'
        f'case "$*" in "bucket list"*) printf "{buckets}";; *delete*) exit 1;; esac\n'
    )
    (folder / "influx").chmod(0o755)
    variables = {"PATH": f"{folder}:{SEARCH_PATH}", "INFLUX_READER_PASSWORD": "s3cret"}
    status = subprocess.call(["sh", ROOT / "deploy/grafana/read-only-login.sh"], env=variables)
    return status, (folder / "calls").read_text().splitlines()[-1]


def test_grafana_gets_a_login_that_only_reads_and_no_token(tmp_path):
    (source,) = provisioned("datasources/influxdb.yaml")["datasources"]
    assert run_login_script(tmp_path, r"0a1b\tboilerhouse\tinfinite\n") == (
        0,
        f"v1 auth create --username {source['user']} --password s3cret --read-bucket 0a1b",
    )
    name = source["secureJsonData"]["password"].removeprefix("$")
    assert COMPOSE["grafana"]["environment"][name] == COMPOSE["grafana-login"]["environment"][name]
    assert not re.search(r"INFLUX_(TOKEN|PASSWORD)", str([COMPOSE["grafana"], source]))


def test_the_login_is_tried_again_until_the_bucket_exists(tmp_path):
    status, last_call = run_login_script(tmp_path, "")
    assert (status, COMPOSE["grafana-login"]["restart"]) == (1, "on-failure")
    assert last_call.startswith("bucket list")


def test_the_services_variables_open_the_broker(boilerhouse):
    compose = COMPOSE["gate"]["environment"]
    with DeployedMosquitto() as broker:
        boilerhouse.environment |= {name: compose[name] for name in compose if "_MQTT_" in name}
        boilerhouse.environment["BOILERHOUSE_MQTT_URL"] = f"mqtt://127.0.0.1:{broker.port}"
        boilerhouse.environment["BOILERHOUSE_MQTT_PASSWORD"] = "ours"
        boilerhouse.environment["BOILERHOUSE_MQTT_CLIENT_ID_SUFFIX"] = "suffix"
        boilerhouse.write_site(HEAD)
        boilerhouse.run("ingest", "api")
        eventually(lambda: boilerhouse.get("health")["status"] == "ok")
