import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from boilerhouse_models.accounting.metering.consumption import consumption
from boilerhouse_models.accounting.metering.manual_readings import reading_error
from boilerhouse_models.accounting.metering.tree import meter_tree
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.simulation.evaluation.hot_water import compare_methods
from boilerhouse_models.simulation.plants.flats.taps import invented_households
from tests.support.history import local_s, put, stored
from tests.support.sites import HEAD, site_of

POINTS = """
points:
  e: {unit: kWh}
  e2: {unit: kWh}
  e3: {unit: MWh}
  v: {unit: m3}
  n: {unit: count}
  kept: {unit: count}
  flow: {unit: m3/h}
  a: {unit: degC}
  b: {unit: degC}
"""
START = local_s("2025-06-10")
LOOP = "flow: flow, supply: a, return: b"


def site_with(keys, more=""):
    return site_of(HEAD, POINTS, f"meters:\n  m: {{{keys}}}\n", more)


def used(keys, store, start="2020-01-01", end="2030-01-01", more=""):
    return consumption(site_with(keys, more), "m", store, (local_s(start), local_s(end)))


def hourly(values, first_s=START, step_s=3600):
    return {first_s + step_s * n: value for n, value in enumerate(values) if value is not None}


@pytest.mark.parametrize("swapped_h", [0, 1, 14, 23])
@pytest.mark.parametrize(("old", "new"), [(5000, 0), (5000, 40), (100, 9000)])
def test_a_swap_that_is_noted_by_its_day_loses_nothing(swapped_h, old, new):
    before = [old - 2 * hours for hours in range(30 + swapped_h, 0, -1)]
    values = [*before, *(new + 2 * hours for hours in range(1, 40))]
    keys = f"register: e, max_power_kw: 50, swaps: [{{at: 2025-06-10, old: {old}, new: {new}}}]"
    store = stored(e=hourly(values, START - 30 * 3600))
    assert used(keys, store).total == 2 * len(values)
    halves = used(keys, store, end="2025-06-10T12:00"), used(keys, store, start="2025-06-10T12:00")
    assert sum(half.total for half in halves) == pytest.approx(2 * len(values))


@pytest.mark.parametrize(
    ("noted", "stuck_h", "total"),
    [
        ("06-12", 72, 720),
        ("06-09", 0, 720),
        ("06-16", 0, 720),
        ("05-20", 0, 719),
        ("07-05", 0, 719),
    ],
)
def test_a_late_gateway_or_a_wrong_day_never_bills_the_old_register(noted, stuck_h, total):
    values = [*range(4266, 5275), *[5274] * stuck_h, *range(4 + stuck_h, 1200)]
    store = stored(e=hourly(values, local_s("2025-05-01")))
    keys = f"register: e, swaps: [{{at: 2025-{noted}, old: 5274, new: 3}}]"
    assert used(keys, store, "2025-06-01", "2025-07-01").total == total
    assert used(keys, store).total == total + 1484
    assert used(keys, store, "2025-06-08", "2025-06-10").total == 48


def test_a_swap_between_yearly_readings_is_in_the_points_unit():
    store = stored(e3={"2025-01-01": 8000, "2026-01-01": 6000})
    report = used(
        "register: e3, swaps: [{at: 2025-03-01, old: 11, new: 0.5}]",
        store,
        "2025-01-01",
        "2026-01-01",
    )
    assert (report.total, report.coverage) == (8500, 1)


def test_a_swap_without_the_old_reading_leaves_that_time_unknown():
    store = stored(e={"2025-01-01": 800, "2025-01-11": 900, "2025-01-31": 30})
    report = used("register: e, swaps: [{at: 2025-01-21}]", store, "2025-01-01", "2025-01-31")
    assert (report.total, report.coverage) == (130, pytest.approx(2 / 3, abs=1e-4))


HCA = "register: n, set_date: 12-31, factor: 1.5"
WINTER = {
    "2024-11-01": 300,
    "2024-12-30": 480,
    "2025-01-03": 12,
    "2025-12-29": 610,
    "2026-01-05": 20,
}


def test_an_allocator_restarts_on_its_set_date_and_keeps_that_days_value():
    store = stored(n=WINTER, kept={"2024-12-30": 777, "2025-01-03": 485, "2026-01-05": 618})
    keys = f"{HCA}, set_date_register: kept"
    years = [used(keys, store, f"{year}-01-01", f"{year + 1}-01-01") for year in (2024, 2025)]
    assert [(y.total, y.unit, y.coverage) for y in years] == [
        (1.5 * 485, "units", 1),
        (1.5 * 618, "units", 1),
    ]


@pytest.mark.parametrize(
    ("shown", "kept", "total"),
    [
        ({"2026-01-02T10:00": 2}, {"2026-01-02T10:00": 1000}, 1000),
        ({"2025-02-01": 50, "2026-01-01T10:00": 1}, {"2026-01-01T10:00": 1000}, 1000),
        ({"2025-01-15": 0, "2026-02-10": 0}, {"2026-02-10": 0}, 0),
        (WINTER, {"2026-01-02T10:00": 1200, "2026-01-03": 1200, "2026-01-04": 1000}, 1000),
    ],
    ids=["first year", "on the day", "unused", "last year's lingers"],
)
def test_the_stored_value_closes_the_year(shown, kept, total):
    report = used(
        f"{HCA}, set_date_register: kept", stored(n=shown, kept=kept), "2025-01-01", "2026-01-01"
    )
    assert (report.total, report.coverage) == (1.5 * total, 1)


def test_a_value_at_the_very_restart_belongs_to_one_year_only():
    store = stored(n={"2025-11-01": 200, "2025-12-01": 248, "2026-01-01": 30, "2026-02-01": 60})
    years = [used(HCA, store, f"{year}-01-01", f"{year + 1}-01-01").total for year in (2025, 2026)]
    assert years == [1.5 * 248, 1.5 * 60]


def test_a_swap_on_the_set_date_counts_the_year_once():
    store = put(stored(), "manual_reading", n={"2025-12-31": 1000, "2025-06-01": 600})
    keys = f"{HCA}, swaps: [{{at: 2025-12-31, old: 1000}}]"
    assert used(keys, store, "2025-01-01", "2026-01-01").total == 1500


def test_without_that_value_only_the_last_days_are_unknown():
    report = used(HCA, stored(n=WINTER), "2025-01-01", "2026-01-01")
    assert (report.total, report.coverage) == (1.5 * 610, pytest.approx(362 / 365, abs=1e-4))


@pytest.mark.parametrize("clock_h", [-2, 0, 3])
def test_an_allocators_clock_may_be_off(clock_h):
    values = [*range(900, 950), *range(50)]
    store = stored(n=hourly(values, local_s("2026-01-01") + (clock_h - 50) * 3600))
    assert used(HCA, store, "2025-01-01", "2027-01-01").total == 1.5 * (949 + 49)


def test_an_allocator_that_is_read_once_a_year():
    store = put(
        stored(), "manual_reading", n={"2024-12-31": 400, "2026-01-01": 650, "2026-12-31": 0}
    )
    years = [used(HCA, store, f"{year}-01-01", f"{year + 1}-01-01") for year in (2024, 2025, 2026)]
    assert [(year.total, year.coverage) for year in years] == [(600, 1), (975, 1), (0, 1)]


@pytest.mark.parametrize(
    ("keys", "values", "total", "unit"),
    [
        ("per_pulse: 10, unit: l", [100, 120, 150], 0.5, "m3"),
        ("per_pulse: 10, unit: l", [9000, 9020, 5, 10, 30], 0.5, "m3"),
        (
            "per_pulse: 1, unit: Wh, kind: electricity, modulus: 65536",
            [65000, 65500, 464],
            1,
            "kWh",
        ),
        ("per_pulse: 10, unit: l, max_flow_m3h: 1", [100, 120, 90_000, 150], 0.5, "m3"),
        ("per_pulse: 10, unit: l", [500, 510, 520, 5, 5, 5, 100, 100, 120, 10, 15, 30], 1.7, "m3"),
    ],
    ids=["plain", "reboot", "wrap", "spike", "two reboots"],
)
def test_pulse_counters(keys, values, total, unit):
    report = used(f"register: n, {keys}", stored(n=hourly(values)))
    assert (report.total, report.unit) == (total, unit)


def test_gas_takes_the_calorific_value_of_its_day():
    values = (
        "[{from: 2025-02-01, kwh_per_m3: 11, correction: 0.9}, {from: 2025-01-15, kwh_per_m3: 10}]"
    )
    store = stored(v={"2025-01-01": 100, "2025-02-01": 300, "2025-03-01": 400})
    report = used(f"kind: gas, register: v, calorific: {values}, calorific_basis: gross", store)
    assert (report.total, report.energy_kwh, report.calorific_basis) == (300, 2990, "gross")


def one_cubic_metre(keys, a, b, more=""):
    return used(
        keys, stored(flow=hourly([1, 1]), a=hourly([a, a]), b=hourly([b, b])), more=more
    ).total


@pytest.mark.parametrize(
    ("keys", "supply_c", "return_c", "kwh"),
    [
        ("fluid: propylene_glycol, glycol_percent: 40", 70, 50, 21.5813),
        ("fluid: ethylene_glycol, glycol_percent: 30", 70, 50, 21.7639),
        (
            "fluid: ethylene_glycol, glycol_percent: 30, kind: cooling, flow_sensor_at: supply",
            6,
            12,
            6.4067,
        ),
        ("kind: cooling", 12, 6, 0),
    ],
)
def test_glycols_agree_with_coolprop(keys, supply_c, return_c, kwh):
    assert one_cubic_metre(f"{LOOP}, {keys}", supply_c, return_c) == pytest.approx(kwh, rel=2e-3)


def test_a_users_own_fluid():
    table = """fluids:
  brine: {density_kg_m3: {60: 1000, 40: 1200}, heat_capacity_kj_kg_k: {50: 3, 70: 4.2}}
"""
    assert one_cubic_metre(f"{LOOP}, fluid: brine", 70, 50, table) == pytest.approx(
        1100 * 3.6 * 20 / 3600
    )


def test_the_usual_constant_reads_high():
    assert 1.163 * 20 / one_cubic_metre(f"{LOOP}, flow_sensor_at: supply", 70, 50) == pytest.approx(
        1.024, abs=5e-4
    )


@pytest.mark.parametrize(
    ("keys", "method", "uncertainty", "kwh"),
    [
        ("flow: flow, supply: a", "calorimetric", 5, 51.5),
        ("register: v", "volume", 50.2, 51.5),
        ("register: v, hot_c: 45, accuracy_percent: 3, spread_percent: 4", "volume", 5, 40.2),
        ("pipe: a", "proportional", 20.6, None),
    ],
)
def test_each_hot_water_method_has_its_uncertainty(keys, method, uncertainty, kwh):
    report = used(
        f"kind: hot_water, {keys}",
        stored(flow=hourly([1, 1]), a=hourly([55, 55]), v=hourly([7, 8])),
    )
    assert (report.method, report.uncertainty_percent) == (method, uncertainty)
    assert report.energy_kwh == pytest.approx(kwh, abs=0.1)


def test_on_a_pipe_only_the_draw_counts():
    cooling = 20 + 35 * np.exp(-np.arange(1, 700) / 120)
    warmed_by_the_riser = np.round(2 * np.linspace(20, 38, 400)) / 2
    pipe_c = [*[20] * 50, *[55] * 36, *cooling, *warmed_by_the_riser, *[38] * 200]
    assert used("pipe: a", stored(a=hourly(pipe_c, step_s=10))).total == pytest.approx(45 * 0.1)


def test_an_optical_indicator_counts_initial_minus_final_density():
    densities = {"2024-01-01": 1.8, "2024-12-31T23:00": 0.9, "2025-01-01": 1.8, "2026-01-01": 0.7}
    store = put(stored(), "manual_reading", n=densities)
    years = [
        used("register: n, counts_down: true", store, f"{y}-01-01", f"{y + 1}-01-01")
        for y in (2024, 2025)
    ]
    assert [(year.total, year.method) for year in years] == [
        (0.9, "proportional"),
        (1.1, "proportional"),
    ]


def test_the_methods_stay_within_their_stated_uncertainty_on_the_simulated_block():
    trial = compare_methods(invented_households(2), 3, 2, lambda _: None)
    errors = {
        method: np.sqrt(np.mean(trial.errors_percent(method) ** 2)) for method in trial.found_kwh
    }
    assert errors["calorimetric"] < 5 < errors["volume"] < 50.2
    assert errors["proportional"] < min(20.6, errors["indicator"])


def test_children_leave_a_remainder():
    site = site_with(
        "register: e", "  x: {register: e2, parent: m}\n  y: {register: e3, parent: m}\n"
    )
    (root,) = meter_tree(site, stored(e=hourly([5, 105]), e2=hourly([1, 61])), START, START + 3600)
    assert (root.total, root.remainder, [child.total for child in root.children]) == (
        100,
        40,
        [60, None],
    )


@pytest.mark.parametrize(
    ("time", "value", "fits"),
    [
        ("2024-06-01", 50, True),
        ("2024-06-01", 0, True),
        ("2025-03-01", 150, True),
        ("2025-07-01", 220, True),
        ("2026-01-01", 200, True),
        ("2024-06-01", 500, False),
        ("2025-03-01", 15, False),
        ("2025-03-01", 1500, False),
        ("2026-01-01", 30, False),
        ("2026-01-01", 3e6, False),
    ],
)
def test_a_manual_reading_must_fit_between_the_others(time, value, fits):
    store = put(stored(v={"2025-01-01": 100}), "manual_reading", v={"2025-07-01": 200})
    objection = reading_error(
        site_with("register: v, max_flow_m3h: 2"), "m", store, local_s(time), value
    )
    assert (objection is None) == fits


@pytest.mark.parametrize(
    ("keys", "time", "value", "fits"),
    [
        (HCA, "2025-12-31", 700, True),
        (HCA, "2026-01-05", 9, True),
        (HCA, "2025-12-31", 100, False),
        (HCA, "2025-06-01", 49, False),
        (HCA, "2025-06-01", 5800, False),
        ("register: n, swaps: [{at: 2025-11-12}]", "2025-11-12T10:00", 650, True),
        ("register: n, swaps: [{at: 2025-11-12, old: 650}]", "2025-11-12T10:00", 650, True),
        ("register: n, swaps: [{at: 2025-11-12, old: 650}]", "2025-12-01", 20, True),
        ("register: n, kind: hot_water, per_pulse: 1, unit: m3", "2026-10-01", 650, True),
        ("register: n, kind: hot_water, per_pulse: 1, unit: m3", "2026-10-01", 650_123, False),
    ],
)
def test_manual_readings_at_breaks_and_on_a_flats_meter(keys, time, value, fits):
    store = put(stored(), "manual_reading", n={"2025-04-01": 400, "2025-10-01": 600})
    site = site_with(keys, "flats:\n  1: {area_m2: 50, hot_water: m}\n")
    assert (reading_error(site, "m", store, local_s(time), value) is None) == fits


@given(
    st.lists(st.tuples(st.integers(0, 40), st.booleans()), min_size=2, max_size=60),
    st.randoms(use_true_random=False),
)
def test_order_repeats_and_who_read_it_never_change_a_total(steps, rng):
    values = np.cumsum([1, *(rise for rise, _ in steps)]).tolist()
    readings = [
        *zip(hourly(values).items(), [False, *(by_hand for _, by_hand in steps)], strict=True)
    ]
    store = stored()
    for (time_s, value), by_hand in rng.sample(readings * 2, 2 * len(readings)):
        put(store, "manual_reading" if by_hand else "reading", e={time_s: value})
    assert used("register: e", store).total == values[-1] - 1


FLAT = "flats:\n  1: {area_m2: 50, heating: m}\n"


@pytest.mark.parametrize(
    ("keys", "more", "message"),
    [
        ("register: e, kind: water", "", "a meter in kWh is one of heat"),
        ("register: n, kind: gas", "", "add 'per_pulse'"),
        ("register: e, per_pulse: 1, unit: Wh", "", "whose unit is count"),
        ("register: v, calorific: [{from: 2025-01-01, kwh_per_m3: 10}]", "", "'calorific_basis'"),
        ("register: n, set_date: 31-12", "", "Write it as 12-31"),
        ("register: e, swaps: [{at: 1.6.2025}]", "", r"swaps\.0\.at: .* is not a time"),
        (f"{LOOP}, fluid: glycol", "", "Did you mean 'ethylene_glycol'|Choose from"),
        (f"{LOOP}, fluid: propylene_glycol", "", "glycol_percent"),
        ("register: e, parent: x", "  x: {register: e2, parent: m}\n", "form a ring"),
        ("register: e, parent: x", "  x: {register: v}\n", "counts m3"),
        (
            "register: v, tariff: t",
            "tariffs: {t: [{from: 2025-01-01, per_kwh: 1}]}\n",
            "Use 'per_m3'",
        ),
        ("register: v", "tariffs: {t: [{form: 2025-01-01, per_kwh: 1}]}\n", "Did you mean 'from'"),
        ("register: v", "building: {fuel: m}\n", "Give it 'calorific'"),
        ("register: e", FLAT + "  2: {area_m2: 50, heating: m}\n", "already counts for flats.1"),
        (
            "register: e",
            "  x: {register: n}\n" + FLAT + "  2: {area_m2: 9, heating: x}\n",
            "the same kind",
        ),
        (LOOP, FLAT + "zones: {z: {outdoor: b}}\n", "serves billing only"),
    ],
)
def test_a_slip_in_the_site_file_says_why(keys, more, message):
    with pytest.raises(BoilerhouseError, match=message):
        site_with(keys, more)
