"""The meters that are drafted from the telegrams of wmbusmeters."""

import pytest

from tests.models.telemetry.discovery.test_survey import NOW, drafted
from tests.support.drafts import Running, telegram
from tests.support.sites import site_of

CONVERTER, BOTH = "radio converter (meter side)", "heat/cooling load"
# The media and the main registers' names in the tests of wmbusmeters' drivers.
TELEGRAMS = [
    ("heat", {"total_energy_consumption_kwh": 5, "total_volume_m3": 9}, {"heat": 5}),
    ("heat", {"total_energy_consumption_kwh": 5, "total_energy_consumption_mj": 18}, {"heat": 5}),
    (
        "heat volume at inlet",
        {"total_energy_consumption_kwh": 5, "energy_forward_kwh": 9},
        {"heat": 5},
    ),
    ("heat", {"total_kwh": 5, "current_kwh": 2, "previous_kwh": 3}, {"heat": 5}),
    ("heat", {"total_kwh": 5, "total_water_m3": 9, "target_kwh": 1}, {"heat": 5}),
    (BOTH, {"total_energy_consumption_kwh": 5, "total_energy_backward_kwh": 0}, {"heat": 5}),
    (BOTH, {"total_heating_kwh": 5, "total_cooling_kwh": 1}, {"heat": 5, "cooling": 1}),
    (
        BOTH,
        {"total_heat_energy_kwh": 5, "total_cooling_energy_kwh": 1, "total_m3": 9},
        {"heat": 5, "cooling": 1},
    ),
    (CONVERTER, {"total_energy_consumption_kwh": 5, "key_date_kwh": 0}, {"heat": 5}),
    (CONVERTER, {"total_m3": 6.696, "target_m3": 0}, {"water": 6.696}),
    ("water", {"total_m3": 5, "total_tariff1_m3": 0, "total_at_date_m3": 1}, {"water": 5}),
    ("cold water", {"total_m3": 5, "total_backward_flow_m3": 0}, {"water": 5}),
    ("warm water", {"total_m3": 5}, {"hot_water": 5}),
    ("gas", {"total_m3": 5, "target_m3": 4}, {"gas": 5}),
    (
        "electricity",
        {"total_energy_consumption_kwh": 5, "total_energy_production_kwh": 1},
        {"electricity": 5},
    ),
    (
        "heat cost allocation",
        {"current_consumption_hca": 5, "consumption_at_set_date_hca": 9},
        {"allocator": 5},
    ),
    (
        "electricity",
        {"total_active_positive_3phase_kwh": 5, "total_reactive_positive_3phase_kwh": 2},
        {"electricity": 5},
    ),
    ("heat cost allocator", {"current_hca": 5, "previous_hca": 9}, {"allocator": 5}),
    ("heat cost allocation", {"consumption_hca": 859}, {"allocator": 859}),
    ("heat cost allocation", {"allocation_hca": 5}, {"allocator": 5}),
]


@pytest.mark.parametrize(("media", "fields", "meters"), TELEGRAMS)
def test_a_main_register_makes_one_meter(media, fields, meters):
    site = Running(telegram(media, **fields))
    assert (site.meters, len(site.site.meters)) == (meters, len(meters))


def test_a_later_telegram_settles_what_a_converter_counts():
    site = Running(telegram(CONVERTER, total_m3=1), telegram("warm water", total_m3=2))
    assert (site.meters, "guess" in site.text) == ({"hot_water": 2}, False)


def test_a_meter_that_changes_its_unit_is_rejected_by_name():
    site = Running(telegram("heat", total_kwh=100)).hear(telegram("heat", total_mj=59660))
    assert "reports MJ, but the site file says kWh" in site.latest.state("m_total", NOW).detail
    assert site.values == {}


def test_a_second_run_drafts_no_second_meter_for_a_register_in_a_new_unit():
    text = drafted([telegram("heat", total_mj=360)], drafted([telegram("heat", total_kwh=100)]))
    assert list(site_of(text).meters) == ["m"]


@pytest.mark.parametrize("key", ["current_alarms", "current_status", "error_flags"])
def test_a_meters_fault_under_any_of_its_names(key):
    site = Running(telegram("water", total_m3=3.488, status="OK", **{key: "meter_blocked"}))
    assert [alarm.id for alarm in site.decoder.presence.alarms()] == ["device.m:reports_fault"]
    site.hear(telegram("water", total_m3=3.5, **{key: "no_alarm"}))
    assert site.decoder.presence.alarms() == []
