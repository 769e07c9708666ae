"""Forecasts, prices, holidays and stored plans, through the running services."""

import itertools
import json
import os
import signal
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import pytest

from tests.support.processes import solver_of
from tests.support.sites import HEAD, at
from tests.support.waiting import eventually

NOON = at("2026-01-14T12:00+01:00")
PLANT = """
points:
  room: {unit: degC, topic: room, max_age_s: 90000}
  outdoor: {unit: degC, topic: outdoor, max_age_s: 90000}
zones:
  flats: {temperature: room, outdoor: outdoor, learn: false, design_heat_kw: 50}
boilers:
  boiler: {type: condensing, max_kw: 80, price: gas}
prices:
  gas: {per_kwh: 0.1, topic: feeds/gas}
"""


class OpenMeteo(BaseHTTPRequestHandler):
    """As its documentation describes /v1/forecast."""

    def do_GET(self):
        query = dict(parse_qsl(urlsplit(self.path).query))
        self.server.queries.append(query)
        values = {
            "temperature_2m": -9.0,
            "shortwave_radiation": 0.0,
            "global_tilted_irradiance": 0.0,
        }
        first_s = int(NOON // 86400 - int(query.get("past_days", 0))) * 86400
        times = list(
            range(first_s, int(NOON // 86400 + int(query.get("forecast_days", 7))) * 86400, 3600)
        )
        if query.get("timeformat") != "unixtime":
            times = [time.strftime("%Y-%m-%dT%H:%M", time.gmtime(time_s)) for time_s in times]
        hourly = {name: [values[name]] * len(times) for name in query["hourly"].split(",")}
        status, body = (
            200,
            {"utc_offset_seconds": 0, "timezone": "GMT", "hourly": {"time": times} | hourly},
        )
        if self.server.refusing:
            status, body = 400, {"error": True, "reason": f"The key {query['apikey']} is invalid"}
        self.send_response(status)
        self.end_headers()
        self.wfile.write(json.dumps(body).encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def open_meteo():
    with ThreadingHTTPServer(("127.0.0.1", 0), OpenMeteo) as server:
        server.queries, server.refusing = [], False
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


def start(site, mosquitto, probe, weather, speed=1):
    site.write_site(HEAD, PLANT, weather, mosquitto.section)
    site.environment["BOILERHOUSE_SIMULATED_CLOCK"] = f"{time.time()},{NOON},{speed}"
    process = site.run()
    probe.publish("room", "21")
    probe.publish("outdoor", "5")
    eventually(lambda: site.get("plan")["zones"].get("flats", {}).get("method") == "mpc")
    return process


def alarms(site):
    return {alarm["id"]: alarm["message"] for alarm in site.get("alarms")}


def test_open_meteo_reaches_the_plan_and_its_failure_is_an_alarm(
    boilerhouse, mosquitto, probe, open_meteo
):
    site, url = boilerhouse, f"http://127.0.0.1:{open_meteo.server_port}/v1/forecast"
    open_meteo.refusing = True
    keys = f"latitude: 50.1, longitude: 14.4, tilt_deg: 45, url: '{url}', api_key: s3cret"
    weather = f"weather: {{open_meteo: {{{keys}}}}}\n"
    start(site, mosquitto, probe, weather, speed=100)
    message = eventually(lambda: alarms(site).get("forecast.open_meteo:away"))
    assert "400, 'The key … is invalid'" in message
    assert site.get("plan")["weather"] == "history"
    open_meteo.refusing = False
    eventually(lambda: site.get("plan")["weather"] == "open-meteo" and not alarms(site))
    assert site.get("plan")["zones"]["flats"]["steps"][-1]["outdoor_c"] < -8
    assert (
        open_meteo.queries[0].items()
        >= {"latitude": "50.1", "tilt": "45.0", "azimuth": "0.0"}.items()
    )
    assert "s3cret" not in site.log


def test_pushed_weather_prices_and_holidays_reach_the_plan_and_outlast_a_crash(
    boilerhouse, mosquitto, probe
):
    def cost():
        return float(site.get("plan")["expected"]["cost"])

    site = boilerhouse
    process = start(site, mosquitto, probe, "weather: {topic: feeds/weather}\n")
    first, first_cost = site.get("plan"), cost()
    assert first["reason"].startswith("Heat for flats from boiler. ")
    assert first["expected"]["fuel_kwh"] == pytest.approx(10 * first_cost, abs=0.2)
    assert (first["boilers"]["boiler"]["on"], len(first["boilers"]["boiler"]["steps"])) == (
        True,
        96,
    )
    time.sleep(2)

    probe.publish("feeds/weather", {"steps": [{"time": NOON, "outdoor_c": "cold"}] * 2})
    assert "steps.0.outdoor_c" in eventually(lambda: alarms(site).get("forecast.weather:refused"))
    steps = [{"time": NOON, "outdoor_c": 5}, {"time": "2026-01-15T18:00", "outdoor_c": -15}]
    probe.publish("feeds/weather", {"steps": steps})
    eventually(lambda: cost() > 1.3 * first_cost and not alarms(site))
    steps[1]["outdoor_c"] = 5
    assert site.put("forecast/weather", steps=steps)["source"] == "pushed"
    eventually(lambda: cost() < 1.1 * first_cost)

    probe.publish(
        "feeds/gas",
        {"steps": [{"time": NOON, "per_kwh": 0.2}, {"time": NOON + 43200, "per_kwh": 0.2}]},
    )
    eventually(lambda: cost() > 1.8 * first_cost)
    prices = site.put("prices/gas", steps=[{"time": "2026-01-14T13:00", "per_kwh": "0.55"}])
    assert [prices["steps"][index]["per_kwh"] for index in (3, 4, 8)] == ["0.2", "0.55", "0.2"]
    site.put("holidays/flats", periods=[{"from": "2026-01-15", "to": "2026-01-20"}])
    for route, body in [
        ("prices/gas", {"steps": [{"time": "noon", "per_kwh": 1}]}),
        ("forecast/weather", {"steps": steps[:1]}),
        ("holidays/flats", {"periods": [{"from": "2026-01-15", "to": "2026-01-14"}]}),
    ]:
        assert site.request("PUT", route, body).status_code == 422
    assert (
        site.request("PUT", "prices/oil", {"steps": [{"time": NOON, "per_kwh": 1}]}).status_code
        == 404
    )
    assert site.request("POST", "loops/heating/step-test").status_code == 404

    process.kill()
    process.wait()
    site.run()
    eventually(lambda: site.get("plan")["zones"]["flats"]["steps"][-1]["target_c"] == 15)
    assert site.get("prices/gas")["steps"][4]["per_kwh"] == "0.55"
    assert site.get("forecast/weather")["steps"][1] == {
        "time": "2026-01-15T18:00:00+01:00",
        "outdoor_c": 5,
    }
    past = site.get("plan", at=at(first["made"]) + 1)
    assert (past["expected"], past["reason"]) == (first["expected"], first["reason"])
    assert site.request("GET", "plan", at="2026-01-01").status_code == 404
    assert {"holiday", "prices"} <= {entry["kind"] for entry in site.get("audit")}
    assert site.request("DELETE", "holidays/flats").json()["periods"] == []
    assert site.request("DELETE", "prices/gas").json()["steps"][4]["per_kwh"] == "0.1"
    weather = site.request("DELETE", "forecast/weather").json()
    assert (weather["source"], len(weather["steps"])) == ("history", 96)


def test_a_hung_solver_gives_the_curve_and_an_alarm_and_is_replaced(boilerhouse, mosquitto, probe):
    site = boilerhouse
    process = start(site, mosquitto, probe, "boiler_room: {plan_time_limit_s: 3}\n")
    hung = solver_of(process)
    os.kill(hung, signal.SIGSTOP)
    site.put("setpoints/flats.comfort_c", value=22)
    assert "took over 3 s" in eventually(lambda: alarms(site).get("zone.flats:solver"))
    assert site.get("plan")["zones"]["flats"]["method"] == "curve"
    setpoints = itertools.cycle((21, 22))

    def plans_again():
        site.put("setpoints/flats.comfort_c", value=next(setpoints))
        time.sleep(1)
        return site.get("plan")["zones"]["flats"]["method"] == "mpc"

    eventually(plans_again)
    assert solver_of(process) != hung
