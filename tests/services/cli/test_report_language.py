SITE = """
site: {id: test, timezone: Europe/Prague, language: cs}
points: {heat_total: {unit: MWh}}
meters: {heat: {register: heat_total, tariff: heat, co2_kg_per_kwh: 0.2}}
tariffs: {heat: [{from: 2022-01-01, per_kwh: 0.12}]}
building: {name: Elm Court, fuel: heat, area_m2: 900}
"""


def test_the_report_is_in_the_sites_language_unless_another_is_asked_for(boilerhouse):
    boilerhouse.write_site(SITE)
    boilerhouse.call("reading", "heat", 410, "--at", "2025-01-01")
    boilerhouse.call("reading", "heat", 500, "--at", "2026-01-01")
    assert "10\u00a0800,00" in boilerhouse.call("report", 2025, "--out", "cs.pdf").stdout
    german = boilerhouse.call("report", 2025, "--language", "de", "--out", "de.pdf")
    assert "10.800,00" in german.stdout
