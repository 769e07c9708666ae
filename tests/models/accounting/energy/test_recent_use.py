"""Today and this month against the past, in a building whose use is known exactly."""

from decimal import Decimal

import numpy as np
import pytest

from boilerhouse.infrastructure.store.daily_records import StoredRecords
from boilerhouse_models.accounting.energy.recent_use import recent_use
from tests.support.history import local_s, stored
from tests.support.sites import HEAD, site_of

SITE = site_of(
    HEAD
    + """
points: {gas: {unit: kWh}, outdoor: {unit: degC}}
meters: {gas: {kind: gas, register: gas, tariff: gas}}
building: {fuel: gas, outdoor: outdoor}
tariffs: {gas: [{from: 2025-01-01, per_kwh: 0.1, per_year: 365}]}
"""
)
NOW = "2026-02-11T08:00"


def use_of(since="2025-12-01", share=1.0, changed="2026-02-01", colder_k=0.0, now=NOW):
    """The building takes 1 kW a kelvin below 16 °C by day, and half of that by night."""
    times_s = np.arange(local_s(since), local_s(now) + 1, 3600)
    hours, is_changed = np.arange(len(times_s)), times_s >= local_s(changed)
    outdoor_c = 2 + 5 * np.sin(hours // 24) - colder_k * is_changed
    used_kwh = (16 - outdoor_c) * np.where(hours % 24 < 6, 0.5, 1) * np.where(is_changed, share, 1)
    used_kwh *= np.random.default_rng(1).normal(1, 0.02, len(hours))
    register = 1000 + used_kwh.cumsum() - used_kwh
    store = stored(
        gas=dict(zip(times_s.tolist(), register, strict=True)),
        outdoor=dict(zip(times_s.tolist(), outdoor_c, strict=True)),
    )
    return recent_use(SITE, local_s(now), StoredRecords(SITE, store), store)


def test_colder_weather_and_a_night_setback_are_no_change():
    use = use_of(colder_k=2)
    for each in (use.today, use.month):
        assert each.compared.used_kwh == pytest.approx(each.compared.expected_kwh, rel=0.02)
    assert float(use.month.cost) == pytest.approx(0.1 * use.month.kwh + 11, abs=0.02)
    assert (len(use.today.steps), len(use.month.steps)) == (24, 28)


@pytest.mark.parametrize(("which", "changed"), [("month", "2026-02-01"), ("today", "2026-02-11")])
def test_a_fifth_less_is_found_and_priced(which, changed):
    compared = getattr(use_of(share=0.8, changed=changed), which).compared
    assert compared.significant
    assert compared.used_kwh / compared.expected_kwh == pytest.approx(0.8, abs=0.02)
    saved_kwh = Decimal(compared.expected_kwh - compared.used_kwh)
    assert compared.extra_cost == pytest.approx(-saved_kwh / 10, abs=Decimal("0.02"))


def test_it_says_why_there_is_no_comparison():
    young = use_of(since="2026-02-07")
    assert (young.today.lacks, young.month.lacks, young.month.has_gaps) == ("past", "past", True)
    assert use_of(colder_k=12).month.lacks == "weather"
    first_hour = use_of(now="2026-02-01T00:30")
    assert (first_hour.today.lacks, first_hour.month.lacks) == ("present", "present")
