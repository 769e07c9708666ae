import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.telemetry.decoding.decoder import Decoder
from boilerhouse_models.telemetry.decoding.thermometers import sensed_c
from boilerhouse_models.telemetry.readings import Reading
from tests.support.sites import HEAD, at, site_of

NOW = at("2026-01-14T12:00Z")


def site_with(rest="", **points):
    """Each measured point is a key of one topic's messages."""
    lines = (
        f"  {name}: {{{keys}}}\n"
        if name == "d"
        else f"  {name}: {{topic: t, path: /{name}, {keys}}}\n"
        for name, keys in points.items()
    )
    return site_of(HEAD, "points:\n", *lines, rest)


def decoded(decoder, later_s=0, **values):
    results = decoder.decode("t", json.dumps(values).encode(), NOW + later_s)
    return {r.point: r.value if isinstance(r, Reading) else r.reason for r in results}


@pytest.mark.parametrize(
    ("keys", "raw", "expected_c"),
    [
        ("unit: ohm, sensor: pt100", 138.5055, 100),
        ("unit: ohm, sensor: pt100", 84.2707, -40),
        ("unit: ohm, sensor: pt1000, offset: -0.4", 1193.971, 49.6),
        ("unit: ohm, sensor: pt100", 9999, "out_of_range"),
        ("unit: ohm, sensor: pt100", 0.2, "out_of_range"),
        ("unit: ohm, sensor: pt100, max: 90", 138.5, "out_of_range"),
        ("unit: mV, sensor: type_k, terminals_c: 0", 4.096, 100),
        ("unit: mV, sensor: type_j, terminals_c: 0", 5.269, 100),
        ("unit: mV, sensor: type_t, terminals_c: 0", 4.279, 100),
        ("unit: mV, sensor: type_k, terminals_c: 25", 3.096, 100),
        ("unit: mV, sensor: type_k, terminals: air", 3.096, 100),
        ("unit: mV, sensor: type_k, terminals_c: 0", 99, "out_of_range"),
        ("unit: mV, sensor: type_k, terminals_c: 25, min: 0", -0.202, 20),
        ("unit: mV, sensor: type_k, terminals_c: 25, max: 100", 3.92, "out_of_range"),
        ("unit: degF, offset: 1.8", 212, 101),
        ("unit: degC, mounting: {fraction: 0.1}", 74, 80),
        ("unit: degC, mounting: {fraction: 0.1, ambient: air}", 74.5, 80),
    ],
)
def test_a_point_is_corrected_and_its_raw_value_kept(keys, raw, expected_c):
    decoder = Decoder(site_with(p=keys, air="unit: degC"), ["p"])
    assert decoded(decoder, p=raw, air=25, TempUnit="F" if "degF" in keys else "C")[
        "p"
    ] == pytest.approx(expected_c, abs=0.03)
    result = decoder.decode("t", json.dumps({"p": raw}).encode(), NOW)[0]
    assert getattr(result, "raw", raw) == raw


def test_chyskys_probe_reads_a_tenth_of_a_kelvin_low():
    probe = "depth_mm: 50, diameter_mm: 1, conductivity: 384, liquid_w_m2_k: 698"
    mounting = site_with(p=f"unit: degC, mounting: {{{probe}}}").points["p"].mounting
    assert 25 * mounting.share == pytest.approx(0.109, abs=0.001)


@given(st.floats(-199, 849))
def test_a_resistance_gives_back_its_temperature(t):
    ratio = 1 + 3.9083e-3 * t - 5.775e-7 * t**2 - (t < 0) * 4.183e-12 * (t - 100) * t**3
    assert sensed_c("pt1000", 1000 * ratio) == pytest.approx(t, abs=0.001)


@pytest.mark.parametrize(
    ("formula", "units", "values", "expected"),
    [
        ("unit: degC, operative: {air: a, radiant: b}", "degC degC", (18, 24), 21),
        ("unit: ratio, cop: {heat: a, electricity: b}", "kW kW", (2300, 647.1), 3.554),
        ("unit: ratio, cop: {heat: a, electricity: b}", "kW kW", (5, 0), None),
        (
            "unit: '%', heat_recovery: {outdoor: a, supply: b, extract: c}",
            "degC " * 3,
            (0, 14, 20),
            70,
        ),
        (
            "unit: '%', heat_recovery: {outdoor: a, supply: b, extract: c}",
            "degC " * 3,
            (19, 20, 20),
            None,
        ),
        (
            "unit: '%', humidifier: {inlet: a, outlet: b, wet_bulb: c}",
            "degC " * 3,
            (30, 23.5, 20),
            65,
        ),
        (
            "unit: '%', humidifier: {inlet: a, outlet: b, humidity: c}",
            "degC degC '%'",
            (20, 15.9, 50),
            65.07,
        ),
    ],
)
def test_derived_points(formula, units, values, expected):
    inputs = {name: f"unit: {unit}" for name, unit in zip("abc", units.split(), strict=False)}
    found = decoded(
        Decoder(site_with(d=formula, **inputs), ["d"]), **dict(zip("abc", values, strict=False))
    )
    assert found.get("d") == (expected and pytest.approx(expected, rel=0.001))


def test_a_derived_point_takes_corrected_inputs_and_ends_with_them():
    site = site_with(
        "zones: {hall: {temperature: d, outdoor: a}}",
        d="unit: degC, operative: {air: a, radiant: b}",
        a="unit: degC, offset: 2",
        b="unit: degC",
    )
    decoder = Decoder(site, site.zones["hall"].temperature)
    assert decoded(decoder, a=18, b=24)["d"] == 22
    assert decoded(decoder, 900, a=20)["d"] == 23
    assert "d" not in decoded(decoder, 901, a=20)
    assert decoded(decoder, 902, b=-127)["d"] == "out_of_range"


@pytest.mark.parametrize(
    ("points", "said"),
    [
        ({"p": "unit: ohm"}, "needs a 'sensor'"),
        ({"p": "unit: degC, sensor: pt100"}, "Write 'unit: ohm'"),
        ({"p": "unit: mV, sensor: type_k"}, "cold junction"),
        ({"p": "unit: kWh, offset: 3"}, "no 'offset'"),
        ({"p": "unit: degC, mounting: {fraction: 0.1, ambient: p}"}, "depends on other points"),
        ({"d": "unit: degC, operative: {air: d, radiant: d}"}, "depends on other points"),
        ({"d": "unit: kW, cop: {heat: a, electricity: a}", "a": "unit: kW"}, "must be 'ratio'"),
        ({"d": "unit: ratio, cop: {heat: a, electricity: a}", "a": "unit: kWh"}, "is in kWh"),
    ],
)
def test_corrections_that_cannot_work_are_refused(points, said):
    with pytest.raises(BoilerhouseError, match=said):
        site_with(**points)
