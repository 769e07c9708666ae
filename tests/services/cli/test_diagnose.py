"""`diagnose`, over the public logs."""

from collections import Counter

from tests.support.sites import shared_data

SUBSTATION = """
site: {timezone: Europe/Belgrade}
points:
  outdoor: {unit: degC, column: t_amb, invalid: -39.9}
  primary_in: {unit: degC, column: t_sup_prim, power_on_check: false}
  primary_out: {unit: degC, column: t_ret_prim}
  secondary_out: {unit: degC, column: t_sup_sec}
  secondary_in: {unit: degC, column: t_ret_sec}
  power: {unit: kW, column: pe}
building: {outdoor: outdoor}
exchangers:
  station: {primary_in: primary_in, primary_out: primary_out, secondary_in: secondary_in,
            secondary_out: secondary_out, heat: power}
"""
BOILER_PLANT = """
site: {timezone: America/Los_Angeles}
points:
  supply: {unit: degC, column: sup}
  back: {unit: degC, column: ret}
  flow: {unit: l/s, column: flow}
  heat: {unit: W, column: hw}
  gas: {unit: W, column: gas}
  outdoor: {unit: degC, column: t_out}
building: {outdoor: outdoor}
boilers:
  both: {type: condensing, max_kw: 1348, temperature: supply, return: back, flow: flow, heat: heat,
         fuel: gas}
"""


def diagnosed(site, text, name):
    site.write_site(text)
    site.json("import", shared_data(name))
    alarms = site.json("diagnose", "--from", "2018-01-01", "--to", "2025-01-01")["alarms"]
    return Counter(alarm["id"].partition(":")[2] for alarm in alarms)


def test_the_substation_has_dead_sensors_and_no_fouling(boilerhouse):
    found = diagnosed(boilerhouse, SUBSTATION, "substation-register/xai4heat_scada_L4.csv.gz")
    assert found.keys() == {"silent", "frozen", "implausible"}


def test_the_boiler_plants_noisy_hours_are_no_loss_of_efficiency(boilerhouse):
    found = diagnosed(boilerhouse, BOILER_PLANT, "boiler-plant/127hhw_system_data.csv.gz")
    assert found.keys() == {"silent"}
