"""Whole jobs done on the page in Chromium, with no terminal."""

import csv
import io
import re
import zipfile
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import httpx
import pytest
from playwright.sync_api import Page, expect

from tests.support.browser import MARKUP, button, chromium, fits_the_screen
from tests.support.mqtt import Probe
from tests.support.processes import TOKEN, Boilerhouse
from tests.support.servers import Mosquitto
from tests.support.waiting import eventually

YEAR = datetime.now(UTC).year - 1
BLOCK = f"""
points:
  gas: {{unit: kWh, column: gas}}
  heat_1: {{unit: kWh, column: one}}
  heat_2: {{unit: kWh, column: two}}
meters:
  gas: {{kind: gas, register: gas, tariff: gas}}
  heat_1: {{register: heat_1}}
  heat_2: {{register: heat_2}}
building: {{fuel: gas}}
billing: {{rules: de-heizkostenv, heating: {{base_share: 0.3}}}}
tariffs: {{gas: [{{from: {YEAR}-01-01, per_kwh: 0.1}}]}}
flats:
  1: {{area_m2: 50, heating: heat_1, tenants: [{{name: Staying}}]}}
  2: {{area_m2: 50, heating: heat_2, tenants: [{{name: Leaving}}]}}
"""
HEATED = """
site: {id: test, timezone: Europe/Prague}
points:
  room: {unit: degC, topic: room}
  outdoor: {unit: degC, topic: outdoor}
zones:
  flats: {temperature: room, outdoor: outdoor, control: curve}
"""
COLD = HEATED.replace("id: test", "id: cold").replace("topic: room", "topic: cold")
COLD += 'alarms: {"zone.flats:cold": {delay_min: 0}}\n'
LOG = f"""time,gas,one,two
{YEAR}-01-01,1000,100,200
{YEAR}-07-01,11000,3100,5200
<b>never</b>,1,2,3
{YEAR + 1}-01-01,21000,6100,
"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def broker():
    with Mosquitto() as server:
        yield server


@pytest.fixture(scope="module")
def site(broker, tmp_path_factory):
    with Boilerhouse(tmp_path_factory.mktemp("jobs"), forks=True) as site:
        folder = site.directory / "sites"
        folder.mkdir()
        for name in ("en", "cs", "de"):
            head = f"site: {{id: {name}, timezone: Europe/Berlin}}"
            (folder / f"{name}.yaml").write_text(head + BLOCK + broker.section)
        (folder / "test.yaml").write_text(HEATED + broker.section)
        (folder / "cold.yaml").write_text(COLD + broker.section)
        site.run("--site", folder)
        yield site


@dataclass
class User:
    """Finds everything by its words in the user's language. A missing translation fails."""

    page: Page
    language: str
    messages: dict

    def t(self, text, **values):
        return (text if self.language == "en" else self.messages[text][0]).format(**values)

    def decimal(self, text):
        return text if self.language == "en" else text.replace(".", ",")

    def go(self, *names):
        for index, name in enumerate(names):
            links = self.page.get_by_role("navigation").nth(index)
            links.get_by_role("link", name=self.t(name)).click()

    def press(self, text, within=None, **values):
        button(within or self.page, self.t(text, **values)).click()

    def card(self, title, **values):
        return self.page.get_by_role("region", name=self.t(title, **values), exact=True)

    @property
    def dialog(self):
        return self.page.get_by_role("dialog")

    def submit(self, **fields):
        for name, value in fields.items():
            self.dialog.locator(f"[name={name.rstrip('_')}]").fill(value)
        self.dialog.locator(".primary").click()

    def save(self, **fields):
        self.submit(**fields)
        expect(self.dialog).to_be_hidden()
        assert fits_the_screen(self.page)

    def upload(self, content):
        file = {"name": f"{MARKUP}.csv", "mimeType": "text/csv", "buffer": content.encode()}
        self.page.get_by_label(self.t("Log file")).set_input_files(file)
        self.press("Upload")

    def download(self, text, **values):
        with self.page.expect_download() as download:
            self.press(text, **values)
        return download.value.path().read_bytes()

    def confirm_issue(self, **fields):
        expect(self.dialog).to_be_visible()
        for box in self.dialog.get_by_role("checkbox").all():
            box.check()
        self.save(**fields)


@pytest.fixture
def sign_in(browser, site):
    pages, faults = [], []

    def sign_in(site_id, language="en", token=TOKEN):
        size = {"width": 360, "height": 740}
        page = browser.new_page(base_url=str(site.http.base_url), locale=language, viewport=size)
        pages.append(page)
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.goto(f"/#site={site_id}&token={token}")
        catalogue = site.http.get(f"/page/languages/{language}.json").json()
        return User(page, language, catalogue.get("messages", {}))

    yield sign_in
    for page in pages:
        assert page.locator("img[src=x], main b, dialog b").count() == 0
        page.close()
    assert faults == []


def amounts(site, site_id, revision):
    bill = site.http.get(f"/api/v1/sites/{site_id}/bills/{YEAR}?revision={revision}").json()
    return {each["tenant"]: (each["total"], each["advance"]) for each in bill["statements"]}


@pytest.mark.parametrize(
    "language", ["en", *(pytest.param(each, marks=pytest.mark.long) for each in ("cs", "de"))]
)
def test_from_readings_to_issued_and_revised_statements(sign_in, site, language):
    user = sign_in(language, language)
    page, t = user.page, user.t

    user.go("Accounts", "Readings")
    user.upload("when,what\n1,2\n")
    expect(page.get_by_role("alert")).to_contain_text(f"{MARKUP}.csv")
    user.upload(LOG)
    expect(user.card("Upload a log")).to_contain_text(t("Rows skipped: {count}", count=1))
    expect(user.card("Upload a log")).to_contain_text("<b>never</b>")
    user.press("Enter a reading of {name}", name="Heat 2")
    user.submit(shown="10,200" if language == "en" else "10.200")
    expect(user.dialog.get_by_role("alert")).to_contain_text(user.decimal("1234.50"))
    user.save(shown="10200", day=f"{YEAR + 1}-01-01", clock="00:00")

    user.go("Accounts", "Flats")
    user.press("New tenant", user.card("Flat {flat}", flat=2))
    user.save(tenant=MARKUP, from_=f"{YEAR}-07-01", advance="50")
    expect(user.card("Flat {flat}", flat=2)).to_contain_text(MARKUP)

    user.go("Accounts", "Bill")
    user.press("Give the fuel's cost")
    user.save(amount="2100")
    user.press("Add an invoice")
    user.save(invoice=MARKUP, amount=user.decimal("140.00"))
    expect(user.card("1. Costs")).to_contain_text(MARKUP)
    # 40 kg a square metre, of which the landlord bears 60 %: 120.
    user.press("Give the carbon costs")
    user.save(kg="4000", amount="200")
    staying = f"{t('Flat {flat}', flat=1)} · Staying"
    user.press("Edit {name}", name=staying)
    user.save(paid=user.decimal("800.50"))
    assert user.download("Preview of {name}", name=staying).startswith(b"%PDF")
    user.press("Issue the bill")
    user.confirm_issue()
    first = amounts(site, language, 1)
    # Of 2,120: half of the 30 % by area, and 6,000 of 16,000 kWh of the rest.
    assert first["Staying"] == ("874.50", "800.50")
    assert (first.keys(), first[MARKUP][1]) == ({"Staying", "Leaving", MARKUP}, "300.00")

    user.press("Add an invoice")
    user.save(invoice="Sweep", amount="80")
    user.press("Revise the bill")
    change = user.card("What changes").get_by_role("listitem").filter(has_text="Staying")
    expect(change).to_contain_text(re.compile(r"874.50.*907.50.*\+33.00"))
    user.confirm_issue(reason=MARKUP)
    assert amounts(site, language, 2)["Staying"] == ("907.50", "800.50")
    assert amounts(site, language, 1) == first

    content = user.download("All statements of revision {number}", number=2)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        own = [name for name in archive.namelist() if name.startswith("statement-")]
        assert [archive.read(name)[:4] for name in own] == [b"%PDF"] * 3
        table = archive.read(f"bill-{YEAR}-r2.csv").decode("utf-8-sig")
    assert any(MARKUP in row for row in csv.reader(table.splitlines(), delimiter=";"))


def test_a_holiday_is_entered_shown_in_the_audit_trail_and_removed(sign_in, site):
    user, day = sign_in("test"), datetime.now(UTC).date() + timedelta(days=9)
    user.go("Plant", "Control")
    user.press("Add a holiday")
    user.save(from_=str(day), to=str(day))
    assert site.get("holidays/flats")["periods"] == [{"from": str(day), "to": str(day)}]
    user.press("Remove")
    expect(user.card("Flats")).to_contain_text("No holiday lies ahead")
    user.go("Records")
    expect(user.card("Audit trail")).to_contain_text(f"Holidays: {day} to {day}")


def test_a_token_is_made_opens_only_its_roles_views_and_is_revoked(sign_in, site):
    admin = sign_in("en")
    admin.go("Records", "Tokens")
    admin.press("New token")
    admin.dialog.get_by_label("Role").select_option("operator")
    admin.submit(holder="caretaker")
    token = admin.dialog.get_by_label("Token", exact=True).input_value()
    admin.press("Close")

    operator = sign_in("en", token=token)
    operator.go("Accounts", "Bill")
    expect(operator.card("4. Issue")).to_contain_text("Only an admin")
    expect(button(operator.page, "Add an invoice")).to_have_count(0)

    admin.press("Revoke the token {name}?", name="caretaker")
    admin.save()
    me = httpx.get(site.http.base_url.join("/api/v1/me"), headers=bearer(token))
    assert me.status_code == 401


def bearer(token):
    return {"Authorization": f"Bearer {token}"}


def test_the_headline_is_not_calm_while_a_shelved_alarm_is_active(sign_in, site, broker):
    def warmth(site_id):
        for topic, value in {"room": 22, "cold": 10, "outdoor": -3}.items():
            devices.publish(topic, value)
        return site.http.get(f"/api/v1/sites/{site_id}/overview/warmth").json()

    user = sign_in("test")
    headline = user.card("At a glance")
    expect(headline).to_contain_text("It is not known whether everyone is warm.")
    with Probe(broker.port, topic="none") as devices:
        eventually(lambda: warmth("test")["verdict"] == "warm")
        expect(headline).to_contain_text("Everyone is warm.")
        message = eventually(lambda: warmth("cold")["alarms"])[0]["message"]
    user.page.get_by_label("Site").select_option("cold")
    expect(headline.get_by_role("heading")).to_have_text(message)
    user.go("Alarms")
    user.press(
        "Shelve", user.card("Active alarms").get_by_role("listitem").filter(has_text=message)
    )
    user.save(reason=MARKUP)
    expect(user.card("Shelved")).to_contain_text(MARKUP)
    user.go("Overview")
    expect(headline.get_by_role("heading")).to_have_text(message)
    user.go("Alarms")
    user.press("Bring back")
    expect(user.card("Shelved")).to_have_count(0)
