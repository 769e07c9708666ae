"""A manager's year, from the command line and through REST."""

import re

import pytest

from tests.support.manual import blocks_of
from tests.support.sites import ROOT
from tests.support.waiting import eventually

ALLOCATION = blocks_of((ROOT / "docs/manager/allocation-file.md").read_text())[0].text
SITE = """\
site: {id: test, timezone: Europe/Prague, currency: CZK}
points:
  outdoor: {unit: degC, column: outdoor}
  gas: {unit: m3}
  heat_1: {unit: kWh, column: heat 1}
  water_1: {unit: m3, column: water 1}
meters:
  gas:
    {kind: gas, register: gas, tariff: gas, calorific_basis: gross,
     calorific: [{from: 2024-01-01, kwh_per_m3: 10.55}]}
  heat_1: {register: heat_1}
  water_1: {kind: hot_water, register: water_1}
building: {name: Elm Court, outdoor: outdoor, fuel: gas}
billing: {rules: cz-269-2015, heating: {base_share: 0.5}}
tariffs:
  gas: [{from: 2024-01-01, per_kwh: 1.85, per_year: 4200}]
flats:
  1:
    area_m2: 62
    heating: heat_1
    hot_water: water_1
    tenants: [{name: First tenant, persons: 2, advance_per_month: 2100}]
"""
FACTS = """\
shared:
  # cost: 182400     # The supplier's invoice, in place of the tariff.
  items: [{name: Boiler service, amount: 6400}]
flats:
  - {id: 1, tenants: [{name: First tenant, advance: 23100}]}   # What was really paid.
"""
READINGS = {"gas": (1000, 3000), "heat_1": (500, 15_500), "water_1": (10, 55.5)}
ENDS = ("2025-01-01", "2026-01-01")


def test_allocate_needs_nothing_but_its_file(boilerhouse):
    folder = boilerhouse.directory
    (folder / "year.yaml").write_text(ALLOCATION)
    result = boilerhouse.json("allocate", "year.yaml", "--out", "out", "--language", "de")
    assert sum(float(flat["total"]) for flat in result["flats"]) == pytest.approx(145_000)
    names = {path.name for path in (folder / "out").iterdir()}
    assert names >= {
        "statement-2025-3-2.html",
        "statement-2025-1.pdf",
        "bill-2025.csv",
        "bill-2025.xlsx",
    }
    assert "Leerstands" in (folder / "out/statement-2025-3-2.html").read_text()
    assert re.search(r"All .* 145,000\.00", boilerhouse.call("allocate", "year.yaml").stdout)
    assert {path.name for path in folder.iterdir()} == {"year.yaml", "out"}
    boilerhouse.write_site("site: {id: test}\n")
    assert (
        boilerhouse.json("bill", "2025", "--facts", "year.yaml", "--issue")["flats"]
        == result["flats"]
    )


def test_from_readings_by_hand_to_a_corrected_statement(boilerhouse):
    site = boilerhouse
    site.write_site(SITE)
    (site.directory / "2025.yaml").write_text(FACTS)
    for meter, values in READINGS.items():
        for day, value in zip(ENDS, values, strict=True):
            site.json("reading", meter, value, "--at", day)
    slip = site.call("reading", "gas", 200, "--at", "2025-06-01")
    assert (slip.returncode, "does not fit with 1000 of 2025-01-01" in slip.stderr) == (1, True)
    first = site.json("bill", "2025", "--facts", "2025.yaml", "--issue")
    assert (first["total"], first["statements"][0]["balance"]) == ("49635.00", "26535.00")

    site.json("tariff", "gas", "--from", "2024-01-01", "--per-kwh", "1.5")
    site.json("tenant", "1", "First tenant", "--to", "2025-11-30")
    assert "reason" in site.call("bill", "2025", "--issue").stderr
    second = site.json("bill", "2025", "--issue", "--reason", "Wrong price")
    assert (second["total"], [s["vacant"] for s in second["statements"]]) == (
        "42250.00",
        [False, True],
    )
    assert site.json("statements", "2025", "--revision", 1) == first
    assert "Wrong price" in site.call("statements").stdout
    assert site.json("report", "2025", "--out", "report.html")["cost"] == "35850.00"
    assert site.json("notices", "2025-01", "--out", "out")[0]["uses"][0]["estimated"]
    assert [node["total"] for node in site.json("meters", "--from", ENDS[0])] == [
        2000,
        15_000,
        45.5,
    ]
    assert site.json("calc", "hot-water", "--persons", 2000)["sizing"]["tank_l"] == 16_150


def test_the_same_through_rest_on_influxdb(boilerhouse, influxd):
    site = boilerhouse
    site.write_site(SITE, influxd.section)
    process = site.run()

    def post(route, status=200, query=None, **body):
        answer = site.request("POST", route, body, **query or {})
        assert answer.status_code == status, answer.text
        return answer

    for meter, values in READINGS.items():
        for day, value in zip(ENDS, values, strict=True):
            post(f"meters/{meter}/readings", value=value, time=day)
    post("meters/gas/readings", 422, value=200, time="2025-06-01")
    post("meters/gas/readings", value=200, time="2025-06-01", force=True)
    assert len(site.request("DELETE", "meters/gas/readings", time="2025-06-01").json()) == 2
    post("meters/gaz/readings", 404, value=1)
    rollups = "SELECT sum(value) FROM consumption_day WHERE meter = 'gas'"
    eventually(lambda: [round(s["values"][0][1]) for s in influxd.query(rollups)] == [2000])

    assert post("bills/2025/draft").json()["total"] == "43235.00"
    assert "Koncept" in post("bills/2025/draft", query={"format": "html"}).text
    assert site.request("GET", "bills/2025").status_code == 404
    first = post("bills/2025", 201).json()
    assert post("bills/2025").json() == first
    post("tariffs/gas", **{"from": "2025-07-01", "per_kwh": "2.00"})
    post("flats/1/tenants", name="<i>Next</i>", language="de", **{"from": "2025-07-01"})
    post("bills/2025", 422)
    post("bills/2025", 422, facts={"shared": {"cots": 1}}, reason="x")
    for item in ({"name": "Service", "amount": "50"}, {"name": "Sweep", "amount": "7"}):
        site.request("PATCH", "bills/2025/facts", {"facts": {"shared": {"items": [item]}}})
    site.request("PATCH", "bills/2025/facts", {"remove": [["shared", "items", "Service"]]})
    assert site.get("bills/2025/facts") == {"facts": {"shared": {"items": [item]}}}
    review = post("bills/2025/review", query={"language": "de"}).json()
    assert [change["status"] for change in review["changes"]] == ["changed", "new"]
    assert "Fassung 1 ergab 43.235,00" in review["findings"][-1]["text"]
    post("bills/2025", 201, reason="A new price and tenant")

    site.stop(process)
    site.run()
    assert site.get("bills/2025", revision=1) == first
    assert [entry["revision"] for entry in site.get("bills")] == [1, 2]
    page = site.request("GET", "bills/2025", format="html", flat="1-2")
    assert ("&lt;i&gt;Next" in page.text, "Nachzahlung" in page.text, "First" in page.text) == (
        True,
        True,
        False,
    )
    for route, kind, start in (
        ("bills/2025", "pdf", b"%PDF"),
        ("bills/2025", "xlsx", b"PK"),
        ("notices/2025-03", "pdf", b"%PDF"),
        ("reports/2025", "html", b"<!doctype"),
    ):
        assert site.request("GET", route, format=kind).content.startswith(start)
    assert (
        site.request("DELETE", "tariffs/gas", **{"from": "2025-07-01"}).json()["rates"][-1][
            "per_kwh"
        ]
        == "1.85"
    )
    assert site.request("DELETE", "flats/1/tenants", **{"from": "2025-07-02"}).status_code == 404
    assert {entry["kind"] for entry in site.get("audit")} == {"reading", "tariff", "tenant", "bill"}
    assert site.get("calc/hot-water", persons=100)["sizing"]["design_kw_per_person"] == 1.0962
    assert site.get("meter-tree", **{"from": ENDS[0]})[0]["total"] == 2000
    flats = [{"id": 1, "area_m2": 50}]
    assert (
        post("allocate", rules="proportional", heating={"cost": 9.5}, flats=flats).json()["total"]
        == "9.50"
    )
