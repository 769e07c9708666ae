"""The driver against pymodbus's server and against libmodbus's `mbpoll`, on TCP and on RTU."""

import re
import subprocess
from contextlib import ExitStack

import pytest

from boilerhouse.fieldbus.driver import LinkError, NoAnswerError, RefusedError
from boilerhouse_models.telemetry.decoding.bus_messages import Fault
from tests.support.modbus import RealServer, driver_of, points_at, serial_pair
from tests.support.servers import program

WORDS = {0: 0xFEBB, 1: 0x0001, 2: 0x86A0, 3: 0x41AA, 4: 0x6666, 5: 0xFFFE, 6: 0x7960, 20: 210}
# Keys of a point, the same for mbpoll, and the value.
READS = [
    ("register: 0, type: uint16", "-t 4 -r 0", 65211),
    ("register: 1, type: int32", "-t 4:int -B -r 1", 100_000),
    ("register: 5, type: int32", "-t 4:int -B -r 5", -100_000),
    ("register: 1, type: int32, word_order: low_first", "-t 4:int -r 1", -2036334591),
    ("register: 3, type: float32", "-t 4:float -B -r 3", 21.3),
    ("register: 8, table: input", "-t 3 -r 8", 523),
    ("register: 9, table: input, type: float32, word_order: low_first", "-t 3:float -r 9", -2.5),
    ("register: 1, table: coil", "-t 0 -r 1", 1),
    ("register: 2, table: coil", "-t 0 -r 2", 0),
    ("register: 2, table: discrete", "-t 1 -r 2", 1),
]


@pytest.fixture(params=["tcp", "rtu"])
def line(request, tmp_path):
    """The server, the bus's keys, and mbpoll with its arguments."""
    tables = {"holding": dict(WORDS), "input": {8: 523, 9: 0, 10: 0xC020}}
    units = {7: tables | {"coil": [False, True, False], "discrete": [False, False, True]}}
    with ExitStack() as stack:
        if request.param == "tcp":
            server = stack.enter_context(RealServer(units))
            bus, where = f"modbus: '{server.link}'", ["-p", str(server.port), "127.0.0.1"]
        else:
            ours, theirs = stack.enter_context(serial_pair(tmp_path))
            server = stack.enter_context(RealServer(units, theirs))
            bus, where = f"modbus: {ours}, parity: none", ["-m", "rtu", "-P", "none", str(ours)]

        def mbpoll(arguments):
            command = [program("mbpoll", "mbpoll"), "-a7", "-0", "-1", "-o5", *arguments.split()]
            printed = subprocess.check_output([*command, *where], text=True)
            return float(re.search(r"\[\d+\]:\s+(\S+)", printed)[1])

        yield server, f"{bus}, timeout_s: 5", mbpoll


def test_all_tables_types_and_orders_agree_with_mbpoll(line):
    _, bus, mbpoll = line
    points = "".join(
        f"  p{n}: {{unit: {'bool' if value in (0, 1) else 'count'}, bus: b, address: 7, {keys}}}\n"
        for n, (keys, _, value) in enumerate(READS)
    )
    with driver_of(bus, points) as (driver, _, (unit,)):
        values = driver.read(unit).values
    ours = [values[name] for name in unit.points]
    assert ours == [mbpoll(arguments) for _, arguments, _ in READS] == [r[2] for r in READS]


@pytest.mark.parametrize(
    ("keys", "value", "arguments", "shown"),
    [
        ("kind: number, register: 20, scale: 0.1, min: 5, max: 30", 22.3, "-t 4 -r 20", 223),
        (
            "kind: number, register: 3, type: float32, min: -9, max: 9",
            -4.5,
            "-t 4:float -B -r 3",
            -4.5,
        ),
        ("kind: switch, register: 2, table: coil", 1, "-t 0 -r 2", 1),
        ("kind: switch, register: 1, table: coil, write_multiple: true", 0, "-t 0 -r 1", 0),
    ],
)
def test_mbpoll_reads_what_was_written(line, keys, value, arguments, shown):
    _, bus, mbpoll = line
    actuator = f"  a: {{bus: b, address: 7, {keys}}}"
    with driver_of(bus, "", actuator) as (driver, site, _):
        assert not driver.holds(site.actuators["a"], value)
        driver.write(site.actuators["a"], value)
        assert driver.holds(site.actuators["a"], value)
    assert mbpoll(arguments) == shown


def test_neighbours_are_one_read_and_no_gap_is_spanned():
    with RealServer({1: {"holding": {at: at for at in (1, 2, 3, 5, 6, 7, 8, 9)}}}) as server:
        bus = f"modbus: '{server.link}', max_registers: 4, timeout_s: 5"
        with driver_of(bus, points_at(9, 1, 2, 3, 5, 6, 7, 8)) as (driver, _, (unit,)):
            for _ in range(2):
                assert driver.read(unit).values == {n: int(n[3:]) for n in unit.points}
        assert server.requests == [(3, 1, 3), (3, 5, 4), (3, 9, 1)] * 2
        assert server.connections == 1


def test_a_register_that_is_refused_costs_only_its_own_point(line):
    server, bus, _ = line
    with driver_of(bus, points_at(5, 6, 7, 20, address=7)) as (driver, _, (unit,)):
        values = dict(driver.read(unit).values)
        assert "holding 7, it answers with exception 2" in values.pop("p7_7").detail
        assert values == {"p7_5": -2, "p7_6": 0x7960, "p7_20": 210}
        server.requests.clear()
        assert isinstance(driver.read(unit).values["p7_7"], Fault)
        assert (3, 5, 3) not in server.requests


def test_a_refused_write_says_why(line):
    actuator = "  a: {kind: switch, bus: b, address: 7, register: 99}"
    with (
        driver_of(line[1], "", actuator) as (driver, site, _),
        pytest.raises(RefusedError, match="illegal address"),
    ):
        driver.write(site.actuators["a"], 1)


def test_a_device_that_refuses_everything_is_one_fault(line):
    with (
        driver_of(line[1], points_at(100, 200, address=7)) as (driver, _, (unit,)),
        pytest.raises(NoAnswerError, match="refuses every read"),
    ):
        driver.read(unit)


def test_a_restart_between_polls_loses_none_and_an_absence_says_why():
    with RealServer({1: {"holding": {1: 11}}}) as server:
        bus = f"modbus: '{server.link}', timeout_s: 5"
        with driver_of(bus, points_at(1)) as (driver, _, (unit,)):
            assert driver.read(unit).values == {"p1_1": 11}
            server.stop()
            server.start()
            assert driver.read(unit).values == {"p1_1": 11}
            server.stop()
            with pytest.raises(LinkError, match="connection refused"):
                driver.read(unit)
            server.start()
            assert driver.read(unit).values == {"p1_1": 11}


def test_a_serial_port_that_is_missing_or_taken_says_so(tmp_path):
    bus = f"modbus: {tmp_path}/ours, parity: none, timeout_s: 0.05"
    with driver_of(bus, points_at(1)) as (first, _, (unit,)), driver_of(bus, "") as (second, _, _):
        with pytest.raises(LinkError, match="no such file"):
            first.read(unit)
        with serial_pair(tmp_path):
            with pytest.raises(NoAnswerError):
                first.read(unit)
            with pytest.raises(LinkError, match="another program holds the port"):
                second.read(unit)
