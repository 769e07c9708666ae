import json
from decimal import Decimal

from boilerhouse.cosimulation.run import Cosimulation
from boilerhouse.infrastructure.context import Context, load_site
from tests.support.sites import HEAD, at

PLANT = """
points: {outdoor: {unit: degC}}
zones: {flats: {outdoor: outdoor, design_heat_kw: 50}}
boilers: {station: {type: district, max_kw: 80, price: heat}}
prices: {heat: {per_kwh: 1, day_ahead: {source: file, file: prices.csv, fees_per_kwh: 0.1}}}
"""


def test_cosimulation_sees_a_files_prices_once_they_are_published(tmp_path):
    start_s = at("2026-01-14T00:00+01:00")
    rows = "".join(f"{start_s + 3600 * hour:.0f},100\n" for hour in range(48))
    (tmp_path / "prices.csv").write_text("time,eur_per_mwh\n" + rows)
    (tmp_path / "site.yaml").write_text(HEAD + PLANT)
    run, seen = Cosimulation(Context(load_site(tmp_path / "site.yaml")[0], tmp_path)), []
    for hour in (12, 13, 48):
        line = {"time": start_s + 3600 * hour, "readings": {"outdoor": 0}}
        alarms = run.answer(json.dumps(line).encode())["alarms"]
        plan = run.controllers.state.plan
        seen.append(
            (round(plan.cost / Decimal(plan.fuel_kwh), 1), "prices.heat:no_prices" in alarms)
        )
    run.close()
    assert [(str(price), raised) for price, raised in seen] == [
        ("0.6", False),
        ("0.2", False),
        ("1.0", True),
    ]
