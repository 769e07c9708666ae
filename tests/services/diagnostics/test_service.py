"""The diagnostics service, with a real broker and local receivers."""

import json
import re
import time

import pytest

from tests.support.receivers import mail_receiver, web_receiver
from tests.support.sites import HEAD, at
from tests.support.waiting import eventually

NOISE = "rule.noise:broken"
SITE = """
points:
  noise: {unit: dB, topic: flat/noise, max_age_s: 1e6}
rules:
  noise: {point: noise, max: 40, for_min: 0, severity: critical, action: "Oil <b>it</b> & wait"}
alarms: {"rule.*": {clear_min: 0}}
"""


@pytest.fixture
def web():
    with web_receiver() as server:
        yield server


def started(site, mosquitto, *parts, speed=20):
    site.write_site(HEAD, mosquitto.section, *parts)
    site.environment["BOILERHOUSE_SIMULATED_CLOCK"] = (
        f"{time.time()},{at('2026-01-14T12:00Z')},{speed}"
    )
    return site.run()


def hook(web, path="hook"):
    return f'notifications:\n  hook: {{url: "json://127.0.0.1:{web.server_port}/{path}"}}\n'


def test_mail_ntfy_and_a_webhook_get_the_alarm_as_text(boilerhouse, mosquitto, probe, web):
    with mail_receiver() as inbox:
        mail = f"mailto://127.0.0.1:{inbox.port}?from=plant@example.org&to=me@example.org"
        ntfy = f"ntfy://127.0.0.1:{web.server_port}/boiler?mode=private"
        others = f'  mail: {{url: "{mail}"}}\n  phone: {{url: "{ntfy}"}}\n'
        started(boilerhouse, mosquitto, SITE, hook(web), others)
        probe.publish("flat/noise", "47")
        eventually(lambda: inbox and len(web.posts) == 2)
        assert inbox[0]["Subject"] == "test: Critical: Rule 'noise' is broken."
        assert inbox[0].get_content_type() == "text/plain"
        assert "'noise' is at 47 dB" in inbox[0].get_content()
        sent = {path: json.loads(body) for path, body in web.posts}
        assert (sent["/hook"]["type"], sent["/"]["topic"]) == ("failure", "boiler")
        assert all("Oil <b>it</b> & wait" in each["message"] for each in sent.values())
        assert boilerhouse.call("notify", "mail").stdout == "Sent to 'mail'.\n"
        assert inbox[1]["Subject"] == "test: Test"


def test_each_reader_gets_the_alarm_in_their_language(boilerhouse, mosquitto, probe, web):
    owner = f'  owner: {{url: "json://127.0.0.1:{web.server_port}/owner", language: de}}\n'
    head = "site: {id: test, timezone: Europe/Prague, language: cs}\n"
    boilerhouse.write_site(head, mosquitto.section, SITE, hook(web), owner)
    boilerhouse.run()
    probe.publish("flat/noise", "47.5")
    eventually(lambda: len(web.posts) == 2)
    sent = {path: json.loads(body) for path, body in web.posts}
    assert sent["/hook"]["title"] == "test: Kritické: Pravidlo 'noise' je porušeno."
    assert "Zjištěno: 'noise' má 47,5 dB; maximum je 40." in sent["/hook"]["message"]
    assert "Was zu tun ist: Oil <b>it</b> & wait" in sent["/owner"]["message"]
    assert re.search(r"Seit \d\d\.\d\d\.\d{4} \d\d:\d\d \(rule", sent["/owner"]["message"])

    def alarm(**headers):
        return boilerhouse.http.get(f"/api/v1/sites/test/alarms/{NOISE}", headers=headers).json()

    english = alarm(**{"Accept-Language": "de"})
    assert english["message"] == "Rule 'noise' is broken."
    assert alarm(**{"Boilerhouse-Language": "xx"}) == english
    assert alarm(**{"Boilerhouse-Language": "de"}) == english | {
        "message": "Regel 'noise' ist verletzt.",
        "evidence": "'noise' liegt bei 47,5 dB; das Maximum ist 40.",
        "cause": "Eine Grenze aus der Anlagendatei ist überschritten.",
    }


def test_alarm_acknowledgement_shelf_and_unsent_message_survive_a_crash(
    boilerhouse, mosquitto, probe, web
):
    site, web.status = boilerhouse, 500
    process = started(site, mosquitto, SITE, hook(web, "top-secret"))
    assert site.request("POST", f"alarms/{NOISE}/acknowledge").status_code == 404
    probe.publish("flat/noise", "47")
    eventually(
        lambda: len(web.refused) >= 2 and "notifications.hook:failing" in site.by_id("alarms")
    )
    seen = site.request("POST", f"alarms/{NOISE}/acknowledge", {"note": "Coming"}).json()
    assert (seen["severity"], seen["acknowledged"]["by"]) == ("critical", "user:admin")
    site.put(f"alarms/{NOISE}/shelf", duration_s=86400, reason="Parts on order")
    assert NOISE not in site.by_id("alarms")
    process.kill()
    process.wait()

    web.status = 200
    site.run()
    eventually(lambda: web.posts and site.get("alarms") == [])
    (kept,) = site.get("alarms", all=True)
    assert (kept["acknowledged"], kept["since"]) == (seen["acknowledged"], seen["since"])
    assert kept["shelved"]["reason"] == "Parts on order"
    assert site.request("DELETE", f"alarms/{NOISE}/shelf").status_code == 204
    probe.publish("flat/noise", "30")
    eventually(lambda: len(web.posts) == 2 and site.get("alarms", all=True) == [])
    assert [json.loads(body)["type"] for _, body in web.posts] == ["failure", "success"]
    events = [each["event"] for each in site.get("alarms/history", id=NOISE)]
    assert events == ["cleared", "unshelved", "shelved", "acknowledged", "raised"]
    assert "top-secret" not in site.log


def test_a_lost_broker_is_one_message(boilerhouse, mosquitto, web):
    started(boilerhouse, mosquitto, SITE, hook(web), speed=100)
    mosquitto.stop()
    eventually(lambda: web.posts)
    mosquitto.start()
    eventually(lambda: len(web.posts) == 2)
    assert [json.loads(body)["message"].count("broker:down") for _, body in web.posts] == [1, 1]


def test_corrected_points_and_pipe_losses_reach_rest_and_influxdb(
    boilerhouse, mosquitto, influxd, probe
):
    site = boilerhouse
    text = """
points:
  supply: {unit: ohm, sensor: pt100, offset: 10, topic: pipe/supply}
prices: {heat: {per_kwh: 0.1}}
pipes:
  main: {placement: buried, diameter_mm: 108, insulation_mm: 46, conductivity: 0.032, depth_m: 0.8,
         ambient_c: 4.8, length_m: 100, fittings: 0, supply: supply, price: heat}
"""
    started(site, mosquitto, influxd.section, text, speed=100)
    probe.publish("pipe/supply", "138.5055")
    (main,) = eventually(lambda: (found := site.get("pipes"))[0]["loss_kwh"] and found)
    assert (main["loss_kw"], float(main["cost"]) > 0) == (3.154, True)
    readings = [site.get("points/supply/readings", raw=raw)[0]["value"] for raw in (False, True)]
    assert readings == [110, 138.5055]
    (series,) = eventually(lambda: influxd.query("SELECT last(value) FROM pipe_loss"))
    assert series["values"][0][1] == pytest.approx(3.154, abs=0.001)
    thicker = site.get("pipes/main/insulation", max_loss_w_per_m=20)
    assert (thicker["fluid_c"], thicker["stock_mm"]) == (110, 100)
    indoors = {"placement": "indoors", "diameter_mm": 159, "fluid_c": 60}
    assert site.get("calc/pipe-loss", **indoors, insulation_mm=40)["loss_w_per_m"] == 22.79
    assert site.get("calc/insulation", **indoors, max_loss_w_per_m=23)["stock_mm"] == 40
    assert (
        "needs 'depth_m'"
        in site.request("GET", "calc/pipe-loss", **indoors | {"placement": "buried"}).text
    )
    assert site.by_id("diagnostics")["pipe.main:wet_insulation"]["lacks"] == ["source_meter"]


def test_a_site_that_runs_no_diagnostics_stays_healthy(boilerhouse, mosquitto):
    boilerhouse.write_site(HEAD, mosquitto.section, "points: {t: {unit: degC, topic: t}}")
    boilerhouse.run("ingest", "metering", "boiler", "solar", "gate", "api")
    eventually(lambda: boilerhouse.http.get("/healthz").json() == {"status": "ok"})
    assert boilerhouse.call("health").returncode == 0
    assert boilerhouse.request("GET", "alarms/history").status_code == 503
