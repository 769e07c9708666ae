import pytest


@pytest.mark.long
def test_a_short_evaluation_gives_every_row_and_a_chart(boilerhouse):
    rows = [
        f"2021-01-{1 + hour // 24:02}T{hour % 24:02}:00,{hour % 24 / 6 - 3}"
        for hour in range(7 * 24)
    ]
    (boilerhouse.directory / "weather.csv").write_text("\n".join(["time,outdoor_c", *rows]))
    rows = boilerhouse.json("evaluate", "flats", "--weather", "weather.csv", "--days", 2)[
        "controllers"
    ]
    assert list(rows) == ["mpc", "curve", "feedback", "bound", "design"]
    fuel_kwh = {name: row["fuel_kwh"] for name, row in rows.items()}
    assert (
        0.97 * fuel_kwh["bound"]
        < fuel_kwh["mpc"]
        < min(1.05 * fuel_kwh["bound"], fuel_kwh["design"])
    )
    assert (
        max(rows[name]["discomfort_kh"] for name in ("curve", "feedback"))
        <= rows["mpc"]["discomfort_kh"]
        < 2
    )
    assert all(row["starts"] > 0 and not row["failed_plans"] for row in rows.values())
    assert (boilerhouse.directory / "evaluate-flats.png").read_bytes().startswith(b"\x89PNG")


def test_a_chart_that_cannot_be_written_is_refused_before_the_work(boilerhouse):
    for arguments in (
        ["office", "--chart", "nowhere/a.png"],
        ["flats", "--chart", "a.doc"],
        ["loops", "--days", 3],
    ):
        result = boilerhouse.call("evaluate", *arguments)
        assert (result.returncode, arguments[1] in result.stderr) == (1, True)


def test_evaluate_tabulates_every_pumped_scheme(boilerhouse):
    report = boilerhouse.json("evaluate", "solar", "--days", "2")
    assert len(report["controllers"]) == 5
    assert all(row["yield_kwh"] > 1 and row["starts"] for row in report["controllers"].values())
    assert list(report["reheating"]) == ["thermostat", "low_thermostat", "solar_aware"]
