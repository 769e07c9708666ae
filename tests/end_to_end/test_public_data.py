"""Every public data set imports as it is."""

import csv
from decimal import Decimal

import pytest
from pypdf import PdfReader

from tests.support.sites import shared_data

SUN = "unit: W/m2, column:"
FILES = {
    "apartment-block/xai4heat_2024-25_L4.csv.gz": (
        "Europe/Belgrade",
        "unit: degC, column: t_amb",
        12_898,
        0,
    ),
    "boiler-plant/127hhw_system_data.csv.gz": (
        "America/Los_Angeles",
        "unit: W, column: hw",
        17_556,
        0,
    ),
    "building-hourly/demo_data.csv": ("UTC", "unit: degC, column: Ti", 792, 0),
    "solar-house/2017Q2.tsv.gz": ("Etc/GMT-1", "unit: degC, column: Sensor 1", 130_998, 1),
    "substation-register/xai4heat_scada_L4.csv.gz": (
        "Europe/Belgrade",
        "unit: MWh, column: e",
        45_460,
        1,
    ),
    "weather-graz/graz_2017_hourly.csv": ("Europe/Vienna", f"{SUN} rd_ghi", 8760, 0),
}
FLATS = (1, 2, 3, 4)
WIDE = "flat-meters/flatHeatAndHotWater.csv.gz"
LONG = "flat-meters/flatHeatAndHotWater_GWF_RelayW60Logger.csv.gz"


@pytest.mark.parametrize("name", FILES)
def test_it_imports_with_no_options(boilerhouse, name):
    zone, point, rows, skipped = FILES[name]
    boilerhouse.write_site(f"site: {{timezone: {zone}}}\npoints:\n  p: {{{point}}}\n")
    (report,) = boilerhouse.json("import", shared_data(name))["files"]
    assert (report["rows"], report["skipped_rows"]["count"]) == (rows, skipped)
    assert report["readings"] > 0.8 * rows


def test_a_typical_year_needs_its_start(boilerhouse):
    boilerhouse.write_site(f"points:\n  t: {{unit: degC, column: C2}}\n  sun: {{{SUN} C9}}\n")
    path = shared_data("weather-brussels/BEL_VLG_Uccle.064470_TMYx.2007-2021.mos.gz")
    assert "--time-origin" in boilerhouse.call("import", path).stderr
    (report,) = boilerhouse.json("import", path, "--time-origin", "2025-01-01T00:00+01:00")["files"]
    assert (report["readings"], report["to"]) == (2 * 8760, "2025-12-31T22:00:00Z")


def test_the_solar_field_gives_its_known_heat_with_its_own_fluid(boilerhouse):
    def table(name):
        rows = list(csv.reader(shared_data(f"solar-field/{name}.csv").read_text().splitlines()))
        return "{" + ", ".join(f"{t}: {value}" for t, value in rows[1:]) + "}"

    boilerhouse.write_site(f"""
points:
  flow: {{unit: m3/s, column: vf}}
  hot: {{unit: K, column: te_out, power_on_check: false}}
  cold: {{unit: K, column: te_in, power_on_check: false}}
fluids:
  own:
    density_kg_m3: {table("fluid_density")}
    heat_capacity_kj_kg_k: {table("fluid_heat_capacity")}
meters:
  field: {{flow: flow, supply: hot, return: cold, fluid: own, max_gap_s: 90}}
solar:
  field: {{scheme: thermosiphon, collector: hot, tank: cold, meter: field}}
""")
    boilerhouse.json("import", shared_data("solar-field/fhw_2017-05.csv.gz"))
    report = boilerhouse.json("consumption", "field", "--from", "2017-05-01", "--to", "2017-06-01")
    assert report["total"] == pytest.approx(35_154, rel=0.001)
    assert report["coverage"] == pytest.approx(0.94, abs=0.01)
    total = boilerhouse.json("solar", "field", "--from", "2017-05-01", "--to", "2017-06-01")[
        "total"
    ]
    assert total["heat_kwh"] == pytest.approx(35_154, rel=0.001)
    assert total["stores_kwh"]["tank"] == pytest.approx(35_097, rel=0.001)
    assert total["blank_minutes"] == pytest.approx(2880, abs=5)


def flats_site(heat, water):
    return "site: {timezone: Europe/Zurich, currency: CHF}\n" + "".join(
        f"{section}:\n" + "".join(entries.replace("#", str(n)) for n in FLATS)
        for section, entries in {
            "points": f"  h#: {{{heat}}}\n  w#: {{{water}}}\n",
            "meters": "  h#: {register: h#}\n  w#: {kind: hot_water, register: w#}\n",
            "flats": "  #: {area_m2: 100, heating: h#, hot_water: w#}\n",
        }.items()
    )


@pytest.mark.long
def test_both_files_of_the_flat_meters_give_the_same_years_statements(boilerhouse):
    folder = boilerhouse.directory
    (folder / "2018.yaml").write_text("heating: {cost: 4200}\nhot_water: {cost: 1300.50}\n")
    sites = {
        WIDE: flats_site("unit: kWh, column: Adr0#_energyHeat", "unit: m3, column: Adr0#_hotWater"),
        # The water meter's pulses, of ten litres each, are logged as an allocator's units.
        LONG: flats_site(
            "unit: kWh, column: Wert, where: {Adr: #, Nr.: 1}",
            "unit: count, column: Wert, where: {Adr: #, Nr.: 12}",
        ).replace("kind: hot_water,", "kind: hot_water, per_pulse: 10, unit: l,"),
    }
    bills = []
    for number, (name, site) in enumerate(sites.items()):
        boilerhouse.write_site(site)
        data = ("--data-dir", f"data{number}")
        assert boilerhouse.json("import", shared_data(name), *data)["files"][0]["readings"] >= 960
        bills.append(
            boilerhouse.json(
                "bill", "2018", "--facts", "2018.yaml", "--issue", "--out", "out", *data
            )
        )
    # One file's meters show cubic metres, and the other's pulses.
    assert all(each.pop("devices") for bill in bills for each in bill["statements"])
    assert bills[0] == bills[1]
    assert sum(Decimal(flat["total"]) for flat in bills[0]["flats"]) == Decimal("5500.50")
    # That flat's register rose by 4,417 kWh in 2017, and by 1,112 in 2018.
    assert bills[0]["warnings"] == [
        "Flat '2': its heating reading, 1,112.0, is under half its last period's, 4,417.0."
    ]
    text = "".join(
        page.extract_text() for page in PdfReader(folder / "out/statement-2018-r1-3.pdf").pages
    )
    assert "A year earlier" in text


def test_the_hot_water_methods_on_measured_draws(boilerhouse):
    draws = shared_data("hot-water-draws/draws.csv")
    methods = boilerhouse.json("evaluate", "hot-water", "--draws", draws)["methods"]
    for method, uncertainty in (("calorimetric", 5), ("volume", 50.2), ("proportional", 20.6)):
        assert len(methods[method]["errors_percent"]) == 12
        assert 0 < methods[method]["rms_percent"] < uncertainty
