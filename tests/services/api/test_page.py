"""The operator page in Chromium, against a running Boilerhouse."""

import re
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import httpx
import pytest
from playwright.sync_api import expect

from boilerhouse.api.routes.layout import layout_of
from tests.support.browser import MARKUP, button, chromium, fits_the_screen
from tests.support.layouts import PLANTS
from tests.support.mqtt import Probe
from tests.support.processes import TOKEN, Boilerhouse
from tests.support.servers import Mosquitto
from tests.support.waiting import eventually

WIDTHS = {"phone": 360, "desktop": 1280}
PLANT = f"""
site: {{id: test, timezone: Europe/Prague, mode: auto}}
building: {{name: "{MARKUP}"}}
points:
  room: {{unit: degC, topic: room}}
  outdoor: {{unit: degC, topic: outdoor}}
  noise: {{unit: dB, topic: noise}}
  total: {{unit: kWh}}
meters:
  heat_1: {{register: total, label: "{MARKUP}"}}
zones:
  flats: {{temperature: room, outdoor: outdoor, supply_setpoint: supply, control: curve}}
actuators:
  supply: {{kind: number, topic: supply/set, min: 20, max: 75}}
  pump: {{kind: switch, topic: pump/set}}
rules:
  phone: {{point: noise, max: 40, for_min: 0, cause: "{MARKUP}"}}
  desktop: {{point: noise, max: 40, for_min: 0, cause: "{MARKUP}"}}
flats:
  1: {{area_m2: 50, heating: heat_1, tenants: [{{name: "{MARKUP}"}}]}}
"""
THREE_SENSORS = """
site: {id: yard, timezone: Asia/Kathmandu}
points:
  shed: {unit: degC, topic: shed}
  well: {unit: degC, topic: well, path: /t, time_path: /at}
  gate: {unit: degC, topic: gate}
"""
STARTED = datetime.now(UTC).replace(microsecond=0)
AN_HOUR_AGO = STARTED - timedelta(hours=1)
LAST_YEAR = STARTED.year - 1

at_both_widths = pytest.mark.parametrize("width", WIDTHS)


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def broker():
    with Mosquitto() as server:
        yield server


@pytest.fixture(scope="module")
def devices(broker):
    with Probe(broker.port, topic="+/set") as probe:
        yield probe


@pytest.fixture(scope="module")
def site(browser, broker, devices, tmp_path_factory):
    with Boilerhouse(tmp_path_factory.mktemp("page")) as site:
        folder = site.directory / "sites"
        folder.mkdir()
        (folder / "test.yaml").write_text(PLANT + broker.section)
        (folder / "yard.yaml").write_text(THREE_SENSORS + broker.section)
        site.run("--site", folder)

        def has_heard():
            for topic, value in {"room": 20.5, "outdoor": -3, "noise": 55, "shed": 7}.items():
                devices.publish(topic, value)
            devices.publish("well", {"t": 9, "at": AN_HOUR_AGO.isoformat()})
            yard = site.http.get("/api/v1/sites/yard/points").raise_for_status().json()
            return all(point["value"] for point in [*site.get("points")[:3], *yard[:2]])

        eventually(has_heard)
        yield site


@pytest.fixture
def width():
    return "phone"


@pytest.fixture(scope="module")
def window(browser, site):
    """Shared, as a new one costs a second. It is in a time zone that is no site's."""
    page = browser.new_page(base_url=str(site.http.base_url), timezone_id="America/Lima")
    page.clock.install()
    faults = []
    page.on("pageerror", lambda error: faults.append(error.stack))
    page.on("console", lambda line: "Security Policy" in line.text and faults.append(line.text))
    return page, faults


@pytest.fixture
def page(window, width):
    """Signed out. A script error or a blocked load fails the test."""
    page, faults = window
    faults.clear()
    page.set_viewport_size({"width": WIDTHS[width], "height": 740})
    yield page
    page.unroute_all(behavior="ignoreErrors")
    page.context.set_offline(False)
    page.goto("/healthz")
    page.evaluate("sessionStorage.clear(), localStorage.clear()")
    assert faults == []


def new_token(site, name, role, **grant):
    answer = site.http.post("/api/v1/tokens", json={"name": name, "role": role} | grant)
    return answer.raise_for_status().json()["token"]


def show(page, view, token=TOKEN):
    page.goto(f"/#token={token}")
    go_to(page, view)


def go_to(page, view):
    sections = {"Usage": "Accounts", "Tokens": "Records", "Audit trail": "Records"}
    section = sections.get(view, "Plant" if view in ("History", "Plan", "Control") else view)
    page.get_by_role("navigation", name="Views").get_by_role("link", name=section).click()
    if section != view:
        page.get_by_role("navigation", name=section).get_by_role("link", name=view).click()


def skip_to_next_refresh(page):
    page.clock.fast_forward(5000)


@at_both_widths
def test_signing_in_and_out_by_keyboard(page):
    page.goto("/")
    field = page.get_by_label("Token")
    expect(field).to_be_focused()
    page.keyboard.type("wrong\n")
    expect(page.get_by_role("alert")).to_contain_text("not valid")
    field.fill(TOKEN)
    page.keyboard.press("Enter")
    go_to(page, "Plant")
    flats = page.get_by_role("group", name="Flats")
    expect(flats).to_contain_text("20.5 °C")
    page.reload()
    expect(flats).to_be_visible()
    button(page, "Sign out").press("Enter")
    expect(field).to_be_visible()
    assert page.evaluate("localStorage.length + sessionStorage.length") == 0


def test_a_link_signs_a_viewer_in_until_the_token_is_revoked(page, site):
    token = new_token(site, "watcher", "viewer")
    show(page, "Control", token)
    expect(page.get_by_label("Setback")).to_have_text("18 °C")
    expect(page.get_by_role("region", name="Equipment")).to_contain_text("Pump")
    expect(page.get_by_role("button")).to_have_text(["Sign out"])
    page.go_back()
    assert token not in page.url
    site.http.delete("/api/v1/tokens/watcher").raise_for_status()
    skip_to_next_refresh(page)
    expect(page.get_by_role("alert")).to_contain_text("no longer valid")
    expect(page.get_by_label("Token")).to_be_visible()


@at_both_widths
def test_a_setpoint_is_refused_in_words_outlasts_a_refresh_and_is_saved(page, site):
    site.put("setpoints/flats.comfort_c", value=21)
    show(page, "Control")
    comfort = page.get_by_label("Comfort", exact=True)
    comfort.fill("40")
    comfort.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("15 to 26")

    comfort.fill("22")
    site.put("setpoints/flats.comfort_c", value=19)
    skip_to_next_refresh(page)
    expect(page.get_by_text("Now 19 °C")).to_be_visible()
    page.keyboard.type(".5\n")
    expect(page.get_by_role("status")).to_have_text("Comfort is now 22.5.")
    assert site.get("setpoints/flats.comfort_c")["value"] == 22.5
    expect(page.get_by_role("alert")).to_have_count(0)

    site.put("setpoints/flats.comfort_c", value=20)
    skip_to_next_refresh(page)
    expect(comfort).to_have_value("20")


@at_both_widths
def test_an_override_reaches_the_device_and_can_be_ended(page, site, devices):
    show(page, "Control")
    button(page, "Override Pump").press("Enter")
    dialog = page.get_by_role("dialog")
    dialog.get_by_label("Set to").select_option("On")
    dialog.get_by_role("combobox", name="For").select_option("4 hours")
    dialog.get_by_label("Reason").fill(MARKUP)
    button(dialog, "Start override").click()
    expect(dialog).to_be_hidden()
    eventually(lambda: devices.last("pump/set") == "ON")
    expires = datetime.fromisoformat(site.by_id("actuators")["pump"]["override"]["expires"])
    assert (expires - datetime.now(UTC)).total_seconds() == pytest.approx(4 * 3600, abs=120)
    expect(page.get_by_text(f"{expires:%H:%M}: {MARKUP}")).to_be_visible()
    expect(button(page, "End override of Pump")).to_be_focused()
    page.keyboard.press("Enter")
    expect(button(page, "Override Pump")).to_be_visible()
    eventually(lambda: devices.last("pump/set") == "OFF")


def test_a_schedule_is_edited_and_auto_needs_confirming(page, site):
    site.put("mode", mode="shadow")
    show(page, "Control")
    dialog = page.get_by_role("dialog")
    button(page, "Edit schedule").click()
    dialog.get_by_label("Sun").uncheck()
    dialog.get_by_label("To", exact=True).fill("06:00")
    button(dialog, "Save schedule").click()
    expect(dialog.get_by_role("alert")).to_contain_text("two different times")
    dialog.get_by_label("To", exact=True).fill("01:30")
    button(dialog, "Save schedule").click()
    expect(page.get_by_role("listitem").filter(has_text="Sun")).to_have_text("Sun00:00–01:30")
    days = ["mon", "tue", "wed", "thu", "fri", "sat"]
    assert site.get("schedules/flats")["periods"] == [
        {"days": days, "from": "06:00", "to": "01:30"}
    ]

    button(page, "Switch to auto").click()
    expect(button(dialog, "Cancel")).to_be_focused()
    assert site.get("mode")["mode"] == "shadow"
    button(dialog, "Switch to auto").click()
    expect(button(page, "Switch to shadow")).to_be_visible()
    assert site.get("mode")["mode"] == "auto"


@at_both_widths
def test_every_view_fits_and_shows_markup_as_text(page):
    page.goto(f"/#token={TOKEN}")
    expect(page.get_by_role("heading", level=1)).to_have_text(MARKUP)
    for view, text in {
        "History": "Room temperature, °C",
        "Plan": "Supply, °C",
        "Control": "Comfort hours",
        "Usage": f"{MARKUP}: no readings",
    }.items():
        go_to(page, view)
        expect(page.get_by_role("main")).to_contain_text(text)
        assert fits_the_screen(page), view
        expect(page.locator("img[src=x], main b")).to_have_count(0)


def test_stale_values_are_marked_in_the_sites_time_and_so_is_a_lost_connection(page):
    page.goto(f"/#token={TOKEN}")
    page.get_by_label("Site").select_option("yard")
    shed, well, gate = (page.get_by_role("link", name=name) for name in ("Shed", "Well", "Gate"))
    expect(shed).to_have_text("Shed7.0 °C")
    read_at = f"{AN_HOUR_AGO.astimezone(ZoneInfo('Asia/Kathmandu')):%H:%M}"
    expect(well).to_contain_text(re.compile(f"9.0.°Cstale.*{read_at}"))
    expect(gate).to_contain_text("no data")
    expect(page.get_by_role("navigation", name="Plant").get_by_role("link")).to_have_count(2)

    page.context.set_offline(True)
    skip_to_next_refresh(page)
    expect(page.get_by_role("alert")).to_contain_text("No connection")
    expect(shed).to_contain_text("stale")
    page.context.set_offline(False)
    skip_to_next_refresh(page)
    expect(shed).not_to_contain_text("stale")

    shed.click()
    page.get_by_role("img", name="Temperature").press("End")
    expect(page.get_by_role("figure")).to_contain_text("Shed7.0 °C")


def test_a_tenant_sees_the_own_flat_and_nothing_else(page, site):
    facts = {
        "rules": "proportional",
        "heating": {"cost": 1234},
        "flats": [{"id": "1", "heating_units": 1}],
    }
    issued = site.request("POST", f"bills/{LAST_YEAR}", {"facts": facts})
    assert issued.status_code == 201, issued.text
    refused = []
    page.on("response", lambda answer: answer.status >= 400 and refused.append(answer.url))
    page.goto(f"/#token={new_token(site, 'flat-1', 'tenant', sites=['test'], flat='1')}")
    expect(page.get_by_role("main")).to_contain_text(f"{MARKUP}: 1,234.00 EUR")
    expect(page.get_by_role("region", name="Consumption")).to_contain_text("Heating")
    with page.expect_download() as download:
        button(page, f"Statement for {LAST_YEAR} as PDF").click()
    assert download.value.path().read_bytes().startswith(b"%PDF")
    assert (page.get_by_role("navigation").count(), refused) == (0, [])


def test_it_works_under_a_proxys_path(page, site):
    strays = []

    def proxy(route):
        if "/boiler-room/" in route.request.url:
            route.continue_(url=route.request.url.replace("/boiler-room/", "/"))
        else:
            strays.append(route.request.url)
            route.abort()

    page.route("**/*", proxy)
    page.goto(f"/boiler-room/#token={TOKEN}")
    go_to(page, "Plant")
    expect(page.get_by_role("group", name="Flats")).to_contain_text("20.5 °C")
    assert ("/boiler-room/#site=test" in page.url, strays) == (True, [])


def test_every_plant_that_ships_is_drawn_whole_on_a_phone(page):
    """Only the layout is swapped, since running each plant would take minutes."""
    layouts = [layout_of(plant, STARTED.isoformat()) for plant in PLANTS.values()]
    page.route("**/layout", lambda route: route.fulfill(json=layout.model_dump(mode="json")))
    for index, layout in enumerate(layouts):
        layout.name = f"Plant {index}"
        if index:
            skip_to_next_refresh(page)
        else:
            show(page, "Plant")
        expect(page.get_by_role("heading", level=1)).to_have_text(layout.name)
        parts = sum(len(each.sources) + len(each.consumers) for each in layout.circuits)
        expect(page.locator(".diagram").get_by_role("group")).to_have_count(parts)
        assert fits_the_screen(page), list(PLANTS)[index]


@at_both_widths
def test_an_alarm_is_acknowledged(page, site, width):
    name = f"rule.{width}:broken"
    message = eventually(lambda: site.by_id("alarms")[name])["message"]
    show(page, "Alarms")
    active = page.get_by_role("region", name="Active alarms")
    alarm = active.get_by_role("listitem").filter(has_text=message)
    expect(alarm).to_contain_text(MARKUP)
    button(alarm, "Acknowledge").click()
    expect(alarm).to_contain_text("Acknowledged by admin")
    assert site.by_id("alarms")[name]["acknowledged"]["by"] == "user:admin"
    assert fits_the_screen(page)


def test_the_files_need_no_token_and_nothing_else_is_served(site):
    with httpx.Client(base_url=site.http.base_url) as stranger:
        assert "default-src 'none'" in stranger.get("/").headers["Content-Security-Policy"]
        known = {"If-None-Match": stranger.get("/page/main.js").headers["ETag"]}
        assert stranger.get("/page/main.js", headers=known).status_code == 304
        assert stranger.get("/page/%2e%2e/app.py").status_code == 404
