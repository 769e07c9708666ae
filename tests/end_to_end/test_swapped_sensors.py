SITE = """
site: {id: s, timezone: UTC}
points:
  sup: {unit: degC, column: sup}
  ret: {unit: degC, column: ret}
  run: {unit: "%", column: run}
boilers: {b: {type: condensing, max_kw: 100, running: run, temperature: sup, return: ret}}
"""


def test_a_return_above_the_supply_is_put_down_to_the_sensors(boilerhouse, tmp_path):
    rows = (f"2026-01-{14 + h // 24}T{h % 24:02}:00,50.{h % 7},53.{h % 5},40\n" for h in range(48))
    (tmp_path / "log.csv").write_text("time,sup,ret,run\n" + "".join(rows))
    (tmp_path / "site.yaml").write_text(SITE)
    boilerhouse.json("import", "log.csv")
    said = str(boilerhouse.json("diagnose", "--from", "2026-01-14", "--to", "2026-01-16"))
    assert "negative_spread" in said
    assert "swapped" in said
    assert "Slow the pump" not in said
