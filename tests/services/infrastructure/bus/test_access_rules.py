"""The broker as `deploy/mosquitto` sets it up, and TLS."""

import ssl

import httpx
import pytest
import trustme

from boilerhouse.infrastructure.bus.access_rules import access_rules
from boilerhouse_models.basics.errors import BoilerhouseError
from tests.support.devices import COMMANDED
from tests.support.mqtt import Probe
from tests.support.servers import DeployedMosquitto
from tests.support.sites import HEAD, ROOT, SOLAR, site_of
from tests.support.waiting import eventually


@pytest.fixture
def broker():
    with DeployedMosquitto() as server:
        yield server


def with_rules_of(site, broker):
    assert site.call("acl", "--out", broker.directory / "rules/acl").returncode == 0
    broker.stop()
    broker.start()


def test_the_rules_in_deploy_are_those_of_an_empty_site():
    assert (ROOT / "deploy/mosquitto/acl").read_text() == access_rules([site_of(HEAD)])


@pytest.mark.parametrize(
    ("pattern", "message"), [("+/pump", "any device command cmnd/pump"), ("a/#,b/#", "not a topic")]
)
def test_a_further_topic_must_be_sound_and_cover_no_command(pattern, message):
    with pytest.raises(BoilerhouseError, match=message):
        access_rules([site_of(HEAD, SOLAR)], [pattern])


def test_a_device_reports_and_can_publish_no_command_or_request(broker, boilerhouse):
    text = COMMANDED.replace(
        "actuators:", "actuators:\n  own: {kind: switch, topic: boilerhouse/p/set}"
    )
    boilerhouse.write_site(HEAD, broker.section, text, "home_assistant:\n")
    with_rules_of(boilerhouse, broker)
    site = site_of(HEAD, text)
    forbidden = [topic for actuator in site.actuators.values() for topic in actuator.topics]
    forbidden += [f"boilerhouse/_/test/{name}" for name in ("requests", "settings", "status/gate")]
    forbidden += ["boilerhouse/test/set/mode", "cmnd/other/POWER", "zigbee2mqtt/other/set"]
    reports = sorted({source.topic for point in site.points.values() for source in point.sources})
    with Probe(broker.port) as anonymous:
        assert anonymous.refused == "Not authorized"
    with (
        Probe(broker.port, "boilerhouse", "ours") as services,
        Probe(broker.port, "devices", "theirs") as device,
        Probe(broker.port, "homeassistant", "home") as home,
    ):
        for topic in (*forbidden, *reports):
            device.publish(topic, "1")
        for topic in (*forbidden, *reports):
            home.publish(topic, "2")
        services.publish("boilerhouse/_/test/private", "3")
        services.publish(forbidden[0], "4")
        eventually(lambda: services.last(forbidden[0]) == device.last(forbidden[0]) == "4")
    assert [heard.topic for heard in services.heard if heard.payload == "1"] == reports
    assert [h.topic for h in services.heard if h.payload == "2"] == ["boilerhouse/test/set/mode"]
    assert not [heard for heard in device.heard if heard.topic.startswith("boilerhouse/_")]


def test_the_broker_keeps_a_long_queue_across_its_own_restart(broker, boilerhouse):
    boilerhouse.write_site(HEAD, broker.section, SOLAR)
    with_rules_of(boilerhouse, broker)
    boilerhouse.stop(boilerhouse.run("ingest"))
    with Probe(broker.port, "devices", "theirs", topic="none") as device:
        device.publish_all("solar/tank", ["40"] * 1500)
    broker.stop()
    broker.start()
    boilerhouse.run("ingest", "api")
    eventually(lambda: len(boilerhouse.get("points/tank/readings")) == 1500)


def test_mqtt_and_http_with_tls(broker, boilerhouse):
    authority, tls = trustme.CA(), broker.directory / "tls"
    issued = authority.issue_cert("127.0.0.1")
    issued.cert_chain_pems[0].write_to_path(tls / "server.crt")
    issued.private_key_pem.write_to_path(tls / "server.key")
    authority.cert_pem.write_to_path(ca_file := str(boilerhouse.directory / "ca.crt"))
    section = broker.section_at(broker.tls_port).replace("mqtt://", "mqtts://")
    boilerhouse.write_site(HEAD, section, SOLAR)
    with_rules_of(boilerhouse, broker)
    assert "certificate verify failed" in boilerhouse.call("doctor").stdout

    boilerhouse.write_site(HEAD, section.replace("}", ", ca_file: ca.crt}"), SOLAR)
    boilerhouse.run("--tls-cert", tls / "server.crt", "--tls-key", tls / "server.key")
    with pytest.raises(httpx.TransportError):
        boilerhouse.get("points")
    boilerhouse.http = httpx.Client(
        base_url=f"https://127.0.0.1:{boilerhouse.port}",
        headers=boilerhouse.http.headers,
        verify=ssl.create_default_context(cafile=ca_file),
    )
    with Probe(broker.tls_port, "devices", "theirs", ca_file=ca_file) as device:
        device.publish("solar/tank", "40")
        device.publish("solar/collector", "70")
        eventually(lambda: device.last("cmnd/pump") == "ON")
    eventually(lambda: boilerhouse.get("points/tank/readings"))


def test_no_secret_is_in_a_log_an_error_or_an_answer(broker, boilerhouse, influxd):
    secrets = {"PASSWORD": "hunter-one", "TOKEN": "me:hunter-two", "HOOK": "hunter-three"}
    boilerhouse.environment |= secrets | {"BOILERHOUSE_ADMIN_TOKEN": "hunter-four-is-long"}
    boilerhouse.http.headers["Authorization"] = "Bearer hunter-four-is-long"
    influxd.kill()
    site = (
        broker.section.replace("ours", '"${PASSWORD}"')
        + influxd.section.replace("}", ', token: "${TOKEN}"}')
        + f'notifications: {{hook: {{url: "json://me:${{HOOK}}@127.0.0.1:{influxd.port}/${{HOOK}}"}}}}'
    )
    boilerhouse.write_site(HEAD, SOLAR, site)
    boilerhouse.run()
    assert "Not authorized" in eventually(lambda: boilerhouse.get("alarms"))[0]["message"]
    routes = [p for p in boilerhouse.http.get("/openapi.json").json()["paths"] if "{id}" not in p]
    said = [boilerhouse.http.get(route.replace("{site}", "test")).text for route in routes]
    results = [boilerhouse.call(command) for command in ("check", "doctor", "notify")]
    for slip in (("password:", "pasword:"), ("mqtt://", "mqtt://me:hunter-five@"), ("json:", "j:")):
        boilerhouse.write_site(HEAD, site.replace(*slip))
        results.append(boilerhouse.call("check"))
        assert results[-1].returncode == 1
    said += [result.stdout + result.stderr for result in results]
    assert [text for text in (*said, boilerhouse.log) if "hunter" in text] == []
