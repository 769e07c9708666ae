"""Reloading, the mode switch, a second gate, and a folder of sites."""

import signal
import threading

import pytest

from boilerhouse.infrastructure.clock import Clock
from boilerhouse.infrastructure.files.locks import claim
from boilerhouse.infrastructure.runtime.site_files import SiteFiles
from tests.support.mqtt import Probe
from tests.support.processes import Boilerhouse
from tests.support.proxies import MqttTap
from tests.support.servers import Mosquitto, free_port
from tests.support.sites import HEAD, SOLAR
from tests.support.waiting import eventually

COUNTER = "points:\n  n: {unit: kWh, topic: n}\n"


def sun_shines(probe):
    probe.publish("solar/tank", "40")
    probe.publish("solar/collector", "70")


def test_a_reload_loses_no_message_and_blips_no_relay(boilerhouse, mosquitto, probe):
    def send():
        while not done.wait(0.005):
            probe.send("n", str(len(sent)))
            sent.append(len(sent))

    def values(point):
        return [reading["value"] for reading in boilerhouse.get(f"points/{point}/readings")]

    site, sent, done = SOLAR.replace("points:\n", COUNTER), [], threading.Event()
    boilerhouse.write_site(HEAD, mosquitto.section, site)
    process = boilerhouse.run()
    eventually(lambda: sun_shines(probe) or probe.last("cmnd/pump") == "ON")
    since = len(probe.payloads("cmnd/pump"))
    (sender := threading.Thread(target=send, daemon=True)).start()

    boilerhouse.write_site(HEAD, mosquitto.section, site, "meters: {main: {register: nn}}")
    boilerhouse.reload(process)
    (problem,) = boilerhouse.http.get("/api/v1/problems").json()
    assert "there is no point 'nn'" in problem
    eventually(
        lambda: "boilerhouse check" in boilerhouse.by_id("alarms")["api:site_file"]["action"]
    )
    site = site.replace("points:\n", "points:\n  new: {unit: degC, topic: new}\n")
    boilerhouse.write_site(
        HEAD, mosquitto.section, site.replace("p: pump}", "p: pump, tank_max_c: 70}")
    )
    boilerhouse.reload(process)
    done.set()
    sender.join()

    assert boilerhouse.http.get("/api/v1/problems").json() == []
    assert boilerhouse.get("setpoints/roof.tank_max_c")["value"] == 70
    assert "api:site_file" not in boilerhouse.by_id("alarms")
    eventually(lambda: probe.publish("new", "5") or values("new"))
    eventually(lambda: values("n") == sent)
    assert "OFF" not in probe.payloads("cmnd/pump")[since:]


def test_the_mode_switch_lets_go_of_devices_and_outlasts_a_restart(boilerhouse, mosquitto, probe):
    boilerhouse.write_site(HEAD.replace("auto", "shadow"), mosquitto.section, SOLAR)
    process = boilerhouse.run()
    sun_shines(probe)
    eventually(lambda: boilerhouse.by_id("actuators")["pump"]["value"] == 1)
    assert probe.payloads("cmnd/pump") == []
    assert boilerhouse.put("mode", mode="auto") == {"mode": "auto", "site_file": "shadow"}
    eventually(lambda: probe.last("cmnd/pump") == "ON")
    boilerhouse.stop(process)

    boilerhouse.run()
    eventually(lambda: sun_shines(probe) or probe.last("cmnd/pump") == "ON")
    boilerhouse.request("DELETE", "mode").raise_for_status()
    eventually(lambda: probe.last("cmnd/pump") == "OFF")
    assert len([entry for entry in boilerhouse.get("audit") if entry["kind"] == "mode"]) == 2


def test_of_two_gates_on_two_computers_only_one_ever_commands(tmp_path, mosquitto, probe):
    def install(name):
        (tmp_path / name).mkdir()
        computer = Boilerhouse(tmp_path / name, forks=True)
        valve = f"valve: {{kind: switch, topic: cmnd, payload_off: {name}, repeat_s: 1}}"
        computer.write_site(HEAD, mosquitto.section, f"actuators: {{{valve}}}")
        return computer

    with install("a") as a, install("b") as b:
        computers = {"a": a, "b": b}
        gates = {name: each.start("run", "gate") for name, each in computers.items()}
        (loser,) = eventually(lambda: [name for name, gate in gates.items() if gate.poll()])
        (winner,) = gates.keys() - {loser}
        assert "already runs on this broker" in computers[loser].log
        assert computers[loser].call("run", "gate").returncode == 1
        eventually(lambda: len(probe.payloads("cmnd")) >= 2)
        assert set(probe.payloads("cmnd")) == {winner}

        gates[winner].kill()
        gates[winner].wait()
        computers[loser].run("gate")
        eventually(lambda: probe.last("cmnd") == loser)


def test_in_a_folder_a_broken_site_leaves_the_others_running(boilerhouse, mosquitto, probe):
    def write(name, text=COUNTER):
        head = f"site: {{id: {name}}}\n{mosquitto.section}"
        (folder / f"{name}.yaml").write_text(head + text.replace("topic: n", f"topic: {name}/n"))

    def running():
        return [site["id"] for site in boilerhouse.http.get("/api/v1/sites").json()]

    (folder := boilerhouse.directory / "sites").mkdir()
    for name in ("ash", "elm", "damaged"):
        write(name)
    write("broken", "points: {n: {unit: furlong}}")
    write("taken")
    for name in ("damaged", "taken"):
        (boilerhouse.directory / "boilerhouse-data" / name).mkdir(parents=True)
    (boilerhouse.directory / "boilerhouse-data/damaged/gate.sqlite").write_text("Not SQLite." * 99)
    held = claim(boilerhouse.directory / "boilerhouse-data/taken/gate.lock")
    boilerhouse.run("--site", "sites", "--watch")
    assert running() == ["ash", "damaged", "elm"]
    problems = boilerhouse.http.get("/api/v1/problems").json()
    assert ["furlong" in problems[0], "already runs" in problems[1]] == [True, True]
    assert boilerhouse.call("check", "--site", "sites").returncode == 1

    write("broken")
    for name in ("ash", "damaged", "taken"):
        (folder / f"{name}.yaml").unlink()
    held.close()
    eventually(lambda: running() == ["broken", "elm"])
    for number, boilerhouse.site_id in enumerate(running()):
        probe.publish(f"{boilerhouse.site_id}/n", str(number))
        eventually(lambda: boilerhouse.get("points/n/readings"))
        assert boilerhouse.get("points/n")["value"] == number


def test_a_copy_in_shadow_cannot_be_switched_to_the_same_equipment(boilerhouse, mosquitto):
    (folder := boilerhouse.directory / "sites").mkdir()
    for name in ("test", "copy"):
        (folder / f"{name}.yaml").write_text(f"site: {{id: {name}}}\n{mosquitto.section}{SOLAR}")
    boilerhouse.run("api", "--site", "sites")
    boilerhouse.put("mode", mode="auto")
    assert "runs in auto mode, as set" in boilerhouse.call("check", "--site", "sites").stdout
    boilerhouse.site_id = "copy"
    refusal = boilerhouse.request("PUT", "mode", {"mode": "auto"})
    assert (refusal.status_code, "commands on cmnd/pump" in refusal.text) == (422, True)


def test_equipment_can_move_between_sites_and_never_has_two(tmp_path):
    def read(**texts):
        for name, text in texts.items():
            head = f"site: {{id: {name}, mode: auto}}\nmqtt: {{url: 'mqtt://127.0.0.1:1'}}\n"
            (tmp_path / f"{name}.yaml").write_text(head + text)
        files.read()
        return [each.site.id for each in files.contexts.values() if each.site.actuators]

    files = SiteFiles(tmp_path, tmp_path, Clock())
    assert read(a="", b=SOLAR) == ["b"]
    assert (read(a=SOLAR), len(files.problems)) == (["b"], 1)
    assert (read(b="faulty"), len(files.problems)) == (["b"], 2)
    assert (read(b=""), files.problems) == (["a"], [])


@pytest.mark.parametrize("noticed", [True, pytest.param(False, marks=pytest.mark.long)])
def test_an_actuator_removed_while_the_broker_is_away_still_gets_its_safe_value(
    boilerhouse, noticed
):
    with Mosquitto() as broker, MqttTap(broker.port) as link, Probe(broker.port) as probe:
        section = broker.section.replace(str(broker.port), str(link.port))
        boilerhouse.write_site(HEAD, section, SOLAR)
        process = boilerhouse.run("solar", "gate")
        eventually(lambda: sun_shines(probe) or probe.last("cmnd/pump") == "ON")
        link.broker_port = free_port()
        if noticed:
            broker.kill()
            eventually(lambda: boilerhouse.log.count("Retrying") >= 2)
        else:
            broker.process.send_signal(signal.SIGSTOP)
        boilerhouse.write_site(HEAD, section)
        boilerhouse.reload(process)
        broker.kill()
        eventually(lambda: not probe.is_subscribed)
        broker.start()
        probe.publish("back", "again")
        link.broker_port = broker.port
        eventually(lambda: probe.last("cmnd/pump") == "OFF")
