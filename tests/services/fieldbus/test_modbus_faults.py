"""A device that answers late, short, wrongly or not at all never gives a wrong value."""

import random
from contextlib import contextmanager, suppress

import pytest

from boilerhouse.fieldbus.driver import LinkError, NoAnswerError
from boilerhouse.fieldbus.modbus import client
from boilerhouse_models.telemetry.decoding.bus_messages import Fault
from tests.support.modbus import ScriptedServer, driver_of, points_at
from tests.support.waiting import eventually

RIGHT = {"p1_10": 10, "p1_20": 20, "p1_30": 30}
BOTH = pytest.mark.parametrize("framing", ["tcp", "rtu"])


@contextmanager
def device(framing, timeout_s=0.1):
    """The server, and a poll that checks each value that it gives."""
    with ScriptedServer(framing == "rtu") as server:
        bus = f"modbus: '{server.link}', framing: {framing}, timeout_s: {timeout_s}"
        with driver_of(bus, points_at(10, 20, 30)) as (driver, _, (unit,)):

            def poll():
                values = {}
                with suppress(NoAnswerError, LinkError):
                    values = driver.read(unit).values
                values = {n: v for n, v in values.items() if not isinstance(v, Fault)}
                assert values.items() <= RIGHT.items()
                return values

            yield server, poll


@BOTH
@pytest.mark.parametrize(
    "fault", ["silent", "short", "dropped", "noise", "longer", "input", "busy"]
)
def test_a_faulty_answer_gives_no_value_and_the_next_polls_do(framing, fault):
    with device(framing) as (server, poll):
        server.script = [
            {
                "silent": lambda sound: b"",
                "short": lambda sound: sound[:-2],
                "dropped": lambda sound: None,
                "noise": lambda sound: b"\x01\x03\xfa\x00" * 5,
                "longer": lambda sound: server.framed(sound, b"\x03\x04\x00\x63\x00\x63"),
                "input": lambda sound: server.framed(sound, b"\x04\x02\x00\x63"),
                "busy": lambda sound: server.framed(sound, b"\x83\x06"),
            }[fault]
        ]
        assert poll() == {}
        eventually(lambda: poll() == RIGHT)


@BOTH
@pytest.mark.parametrize("with_the_true_one", [False, True])
def test_a_late_answer_is_not_taken_for_the_next_of_the_same_length(framing, with_the_true_one):
    late = []
    with device(framing) as (server, poll):
        server.script = [
            lambda sound: late.append(sound) or b"",
            lambda sound: late[0] + sound * with_the_true_one,
        ]
        assert poll() == {}
        eventually(lambda: poll() == RIGHT)


@BOTH
def test_a_register_that_gets_no_answer_does_not_hide_the_others(framing):
    with device(framing) as (server, poll):
        server.silent = {10}
        eventually(lambda: poll() == {"p1_20": 20, "p1_30": 30})


class FakePort:
    def __init__(self, answer):
        self.answer, self.chunks = answer, []

    def send(self, request):
        self.chunks = self.answer(request)

    def receive(self, wait_s):
        return self.chunks.pop(0) if self.chunks else b""

    def close(self):
        pass


@BOTH
def test_no_mangled_bytes_crash_it_or_give_a_wrong_value(framing, monkeypatch):
    """On TCP only the network guards the words themselves, so there they are left whole."""
    rng, server, read = random.Random(16), ScriptedServer(framing == "rtu"), 0

    def answer(request):
        data = bytearray(server._answer(request))
        match rng.randrange(6):
            case 0:
                data[rng.randrange(len(data) - 2 * (framing == "tcp"))] ^= 1 << rng.randrange(8)
            case 1:
                del data[rng.randrange(len(data)) :]
            case 2:
                data[:0] = rng.randbytes(rng.randrange(1, 12))
            case 3:
                data = rng.randbytes(rng.randrange(300))
        cut = rng.randrange(len(data) + 1)
        return [bytes(part) for part in (data[:cut], data[cut:]) if part]

    monkeypatch.setattr(client, "Port", lambda bus: FakePort(answer))
    monkeypatch.setattr(client.time, "sleep", lambda _: None)
    bus = f"modbus: '{server.link}', framing: {framing}, timeout_s: 5"
    with server, driver_of(bus, points_at(10, 20, 30)) as (driver, _, (unit,)):
        for _ in range(2000):
            with suppress(NoAnswerError):
                values = driver.read(unit).values
                values = {n: v for n, v in values.items() if not isinstance(v, Fault)}
                assert values.items() <= RIGHT.items()
                read += len(values)
    assert read > 100
