"""Buses in the site file, and numbers in registers."""

import random
import struct

import pytest

from boilerhouse_models.site.register_values import NoSensorError, value_in, words_for
from boilerhouse_models.site.sections.buses import BusSource
from boilerhouse_models.site.yaml_file.document import DocumentError
from tests.support.sites import HEAD, site_of

BUSES = (
    "buses: {tcp: {modbus: 'tcp://127.0.0.1'}, rtu: {modbus: /dev/ttyS0}, m: {mbus: /dev/ttyS1}}\n"
)
POINT = BUSES + "points: {p: {unit: degC, %s}}"
NUMBER = BUSES + "actuators: {a: {kind: number, bus: tcp, address: 1, register: 4, %s}}"
NEXT = "bus: tcp, address: 1, register: 5"


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("buses: {b: {}}", "buses.b: give either"),
        ("buses: {b: {modbus: '192.0.2.1:502'}}", "buses.b.modbus: .* is neither"),
        ("buses: {b: {modbus: 'tcp://x:99999'}}", "buses.b.modbus"),
        ("buses: {b: {modbus: 'tcp://x', baud: 9600}}", "for a serial port"),
        ("buses: {a: {modbus: 'tcp://x'}, b: {modbus: 'tcp://x:502'}}", "one connection"),
        (POINT % "bus: tpc, address: 1, register: 1", "p.bus: .*'tcp'"),
        (POINT % "address: 1, register: 1", "needs a 'bus'"),
        (POINT % "bus: tcp, register: 1", "p.address"),
        (POINT % "bus: tcp, address: 1", "p.register"),
        (POINT % "bus: rtu, address: 0, register: 1", "p.address: .*every device"),
        (POINT % "bus: tcp, address: 1, register: 65535, type: int32", "beyond the last"),
        (POINT % "bus: tcp, address: 1, register: 1, topic: a", "'topic' is for"),
        (POINT % "bus: tcp, address: 1, register: 1, record: energy", "p.record: .*for M-Bus"),
        (POINT % "bus: tcp, address: 1, register: 1, scale: 0", "p.scale"),
        (POINT % "bus: tcp, address: 1, register: 1, table: coil", "p.unit"),
        (POINT % "bus: tcp, address: 1, register: 1, no_sensor: 70000", "p.no_sensor"),
        (POINT % "bus: m, address: 254, record: supply", "p.address"),
        (POINT % "bus: m, address: 1, record: supply, register: 1", "p.register: .*for Modbus"),
        (NUMBER % "min: 0, max: 400, scale: 0.01", "a.max: 400 .* does not fit in int16"),
        (NUMBER % "min: -1, max: 4, type: uint16", "a.min"),
        (NUMBER % "min: 0, max: 4, step: 0.5", "a.step"),
        (NUMBER % "min: 0, max: 4, safe: 1.5", "a.safe"),
        (NUMBER % "min: 0, max: 4, table: input", "a.table"),
        (NUMBER % "min: 0, max: 4, key_register: 144", "a.key_number"),
        (NUMBER.replace("tcp, address: 1", "rtu, address: 0") % "min: 0, max: 4", "a.address"),
        (NUMBER.replace("bus: tcp", "bus: m") % "min: 0, max: 4", "only read"),
        (
            NUMBER % f"min: 0, max: 4, type: int32}}, b: {{kind: switch, {NEXT}",
            "b.register: 'a' writes there",
        ),
    ],
)  # fmt: skip
def test_a_slip_is_refused_with_its_place(text, said):
    with pytest.raises(DocumentError, match=said):
        site_of(HEAD, text)


def test_an_actuator_is_read_back_and_a_slow_point_stays_fresh_between_polls():
    meter = "\npoints: {e: {unit: kWh, bus: m, address: 5, record: energy}}"
    site = site_of(HEAD, NUMBER % "min: 0, max: 4", meter)
    assert site.points[site.actuators["a"].feedback].first_register == 4
    assert site.actuators["a"].step == 1
    assert site.points["e"].max_age_s > 2 * site.buses["m"].every_s


@pytest.mark.parametrize(
    ("keys", "words", "value"),
    [
        ({"scale": 0.01}, [2153], 21.53),
        ({"type": "uint32"}, [0x1234, 0x5678], 0x12345678),
        ({"type": "uint32", "word_order": "low_first"}, [0x5678, 0x1234], 0x12345678),
        ({"type": "uint32", "byte_order": "low_first"}, [0x3412, 0x7856], 0x12345678),
        ({"type": "int64"}, [0xFFFF] * 3 + [0xFFFE], -2),
        ({"type": "float64"}, [0x4009, 0x21FB, 0x5444, 0x2D18], 3.141592653589793),
        ({"bit": 15}, [0x8000], 1),
        ({"no_sensor": "0x8000"}, [0x8000], None),
        ({"no_sensor": -32768}, [0x8000], None),
        ({"type": "float32"}, [0x7FC0, 0], None),
    ],
)
def test_registers_give_their_value(keys, words, value):
    source = BusSource.model_validate(keys)
    if value is None:
        with pytest.raises(NoSensorError):
            value_in(source, words)
    else:
        assert value_in(source, words) == value


@pytest.mark.parametrize("kind", ["int16", "uint16", "int32", "uint32", "float32", "float64"])
def test_any_words_give_a_value_that_is_written_as_the_same_words(kind):
    rng, orders = random.Random(kind), ("high_first", "low_first")
    for _ in range(500):
        scale = 1 if "float" in kind else rng.choice((1, 0.1, 0.01, 10, -0.5))
        source = BusSource(
            type=kind, scale=scale, word_order=rng.choice(orders), byte_order=rng.choice(orders)
        )
        count = len(source.registers)
        words = list(struct.unpack(f">{count}H", rng.randbytes(2 * count)))
        try:
            assert words_for(source, value_in(source, words)) == words
        except NoSensorError:
            assert "float" in kind
