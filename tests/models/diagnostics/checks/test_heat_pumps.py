import pytest

from boilerhouse_models.simulation.plants.hybrid.heat_pump import HeatPump
from tests.support.diagnostics import Watch, around

SITE = """
points:
  air: {unit: degC}
  water: {unit: degC}
  made: {unit: kWh}
  used: {unit: kWh}
  runs: {unit: bool}
  thaws: {unit: bool}
  rod: {unit: bool}
  barred: {unit: bool}
  fires: {unit: bool}
prices: {gas: {per_kwh: 0.1}, power: {per_kwh: 0.25}}
boilers: {b: {type: condensing, max_kw: 80, price: gas, running: fires, temperature: water}}
heat_pumps:
  p:
    {source: air, max_kw: 40, price: power, temperature: water, heat: made, electricity: used,
     running: runs, defrosting: thaws, backup_heater: rod, blocked: barred,
     cop: [{source_c: -7, supply_c: 35, cop: 3.1}, {source_c: 7, supply_c: 35, cop: 4.4},
           {source_c: 7, supply_c: 55, cop: 2.9}]}
"""


def found(watch):
    return [each for each in watch.raised if each.startswith(("heat_pump.", "boiler.b:needless"))]


@pytest.mark.parametrize(
    ("air_c", "health", "alarms"),
    [(1, 1, []), (-10, 1, []), (10, 1, []), (1, 0.7, ["low_cop"]), (10, 0.65, ["low_cop"])],
)
def test_a_weak_machine_is_found_and_a_defrosting_one_is_not(air_c, health, alarms):
    pump = HeatPump()
    pump.health = health

    def heat_kwh(_):
        pump.step(46, 44, 22, air_c, 300)
        return round(pump.most_heat_kwh)

    # The compressor's signal drops during each defrost, and no point tells why.
    signals = {"used": lambda _: pump.electricity_kwh, "runs": lambda _: not pump.defrosting}
    watch = Watch(SITE).run(
        30 * 60, 5, air=around(air_c), water=around(44), made=heat_kwh, **signals
    )
    assert pump.heat_kwh > 600
    assert found(watch) == [f"heat_pump.p:{each}" for each in alarms]


def test_standby_is_no_low_cop():
    values = {"air": around(20), "water": around(25), "made": 500, "runs": 0}
    assert not found(Watch(SITE).run(5 * 1440, 10, used=lambda step: step / 30, **values))


@pytest.mark.parametrize(
    ("period_min", "thaws", "alarms"),
    [(20, False, ["heat_pump.p:short_cycling"]), (20, True, []), (40, False, [])],
)
def test_starts_count_unless_they_end_a_defrost(period_min, thaws, alarms):
    def rests(step):
        return 5 * step % period_min < 10

    watch = Watch(SITE).run(480, 5, runs=lambda n: not rests(n), thaws=lambda n: thaws and rests(n))
    assert found(watch) == alarms


@pytest.mark.parametrize(
    ("air_c", "water_c", "changes", "alarms"),
    [
        (9, 40, {"rod": 1, "runs": 1}, ["heat_pump.p:needless_backup"]),
        (-9, 48, {"rod": 1, "runs": 1}, []),
        (9, 62, {"rod": 1}, []),
        (6, 40, {"rod": 1, "thaws": 1}, []),
        (9, 40, {"fires": 1}, ["boiler.b:needless"]),
        (9, 40, {"fires": 1, "runs": 1}, []),
        (9, 40, {"fires": 1, "barred": 1}, []),
        (-9, 50, {"fires": 1}, []),
    ],
)
def test_backup_is_needless_only_where_the_heat_pump_would_do(air_c, water_c, changes, alarms):
    values = {"air": around(air_c), "water": around(water_c), "runs": 0, "rod": 0, "fires": 0}
    assert found(Watch(SITE).run(480, 5, **values | changes)) == alarms
