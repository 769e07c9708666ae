from boilerhouse.simulator.plants import Plant


def test_the_report_gives_the_cop_of_the_days_on_which_both_meters_are_known(boilerhouse):
    site = Plant.HYBRID.site_file.decode()
    for column in ("heat_kwh", "electricity_kwh", "gas_m3"):
        site = site.replace(f"path: /{column}", f"path: /{column}, column: {column}")
    boilerhouse.write_site(site)
    rows = ["time,heat_kwh,electricity_kwh,gas_m3"]
    for day in range(11):
        heat = 1000 + 320 * day if day <= 8 else ""
        rows.append(f"2026-01-{day + 1:02}T00:00+01:00,{heat},{500 + 100 * day},{70 + day}")
    (boilerhouse.directory / "log.csv").write_text("\n".join(rows))
    assert boilerhouse.call("import", "log.csv").returncode == 0
    assert boilerhouse.json("report", "2026-01")["heat_pumps"] == [
        {
            "id": "air",
            "heat_kwh": 2560,
            "electricity_kwh": 800,
            "seasonal_cop": 3.2,
            "coverage": round(8 / 31, 4),
        }
    ]
    printed = boilerhouse.call("report", "2026-01")
    assert "Seasonal COP of heat pump air" in printed.stdout
    assert "known on 8 of 31 days" in printed.stderr
