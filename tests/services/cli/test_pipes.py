"""`losses`, and the pipes' calculators."""

from tests.support.sites import HEAD


def test_the_calculators_and_an_imported_pipe(boilerhouse):
    options = (
        "--placement buried --diameter-mm 108 --insulation-mm 46 --conductivity 0.032 --fluid-c 110"
        " --ambient-c 4.8 --depth-m 0.8 --soil-conductivity 1.7"
    )
    assert boilerhouse.json("calc", "pipe-loss", *options.split())["loss_w_per_m"] == 31.54
    assert "needs --depth-m" in boilerhouse.call("calc", "pipe-loss", *options.split()[:10]).stderr
    boilerhouse.write_site(
        HEAD,
        """
points:
  air: {unit: degC, column: a, offset: -1}
  wall: {unit: degC, column: b}
  felt: {unit: degC, operative: {air: air, radiant: wall}}
  supply: {unit: degC, column: c}
prices: {heat: {per_kwh: 0.1}}
pipes: {hall: {placement: indoors, diameter_mm: 60, length_m: 10, supply: supply, price: heat}}
rules: {cool: {point: felt, min: 20}}
""",
    )
    rows = (f"2026-01-14T{hour:02}:00,19,20,70\n" for hour in range(10))
    (boilerhouse.directory / "log.csv").write_text("time,a,b,c\n" + "".join(rows))
    boilerhouse.json("import", "log.csv")
    day = ("--from", "2026-01-14", "--to", "2026-01-14T10:00")
    assert "'felt' is at 19 °C" in boilerhouse.call("diagnose", *day).stdout
    assert boilerhouse.json("losses", *day)[0]["cost"] == "1.13"
    better = boilerhouse.json("calc", "insulation", "--pipe", "hall", *day, "--cost-per-m3", "900")
    assert (better["hours_per_year"], better["present_w_per_m"]) == (8760, 94.25)
    assert 0 < better["payback_years"] < 1
