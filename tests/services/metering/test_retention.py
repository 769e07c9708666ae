from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.runtime.saved_state import SavedState
from boilerhouse.infrastructure.store.thinned import history_of
from boilerhouse.metering.store_maintenance import StoreMaintenance
from tests.support.history import put, stored
from tests.support.sites import HEAD, at, site_of

SITE = site_of(
    HEAD,
    """
retention: {readings_days: 90}
points:
  total: {unit: kWh}
  former_meter: {unit: m3}
  flow: {unit: m3/h}
  supply: {unit: degC}
  ret: {unit: degC}
  outdoor: {unit: degC}
  flue: {unit: degC}
  collector: {unit: degC}
  pumping: {unit: bool}
actuators: {pump: {kind: switch, topic: pump, feedback: pumping}}
solar: {roof: {scheme: differential, collector: collector, tank: ret, pump: pump}}
meters:
  main: {register: total}
  loop: {flow: flow, supply: supply, return: ret}
building: {outdoor: outdoor}
""",
)
START, DAY = at("2025-01-01T00:00Z"), 86400
HALF_HOURS = {START + 1800 * n: n for n in range(48 * 100)}


def kept_up(tmp_path, now_s):
    store = stored(**dict.fromkeys([*SITE.points, "no_longer_in_the_file"], HALF_HOURS))
    upkeep = StoreMaintenance(SITE, store, SavedState(Context(SITE, tmp_path), "metering"))
    upkeep.run(now_s)
    return store, upkeep


def thinned(store):
    return [n for n in store.names("reading") if store.readings(n, 0, 2e9).times_s[0] > START]


def test_only_what_no_bill_can_need_is_thinned_and_its_means_stay(tmp_path):
    def first_hours():
        return [p for page in history_of(store, "flue", START, START + 7200) for p in page.pairs()]

    store, upkeep = kept_up(tmp_path, START + 100 * DAY)
    assert thinned(store) == ["flue"]
    assert store.readings("flue", 0, 2e9).times_s[0] == START + 10 * DAY
    assert first_hours() == [(START, 0.5), (START + 3600, 2.5)]
    put(store, flue={START + 60: 99})
    upkeep.run(START + 101 * DAY)
    assert first_hours() == [(START, 0.5), (START + 3600, 2.5)]


def test_a_clock_that_is_years_ahead_removes_nothing(tmp_path):
    assert thinned(kept_up(tmp_path, START + 1000 * DAY)[0]) == []


def test_a_clock_that_is_weeks_ahead_ages_nothing(tmp_path):
    store, _ = kept_up(tmp_path, START + 150 * DAY)
    assert store.readings("flue", 0, 2e9).times_s[0] <= START + 11 * DAY
