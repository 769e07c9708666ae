"""The M-Bus driver against meters on loopback and on a pair of serial ports."""

import os
import shutil
import subprocess
import threading
import time
from contextlib import closing
from functools import partial

import pytest

from boilerhouse.fieldbus.driver import NoAnswerError, driver_for
from boilerhouse.infrastructure.runtime.saved_state import remembered
from boilerhouse.simulator.mbus_meters import MbusMeters, SimulatedMeter
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.site.bus_units import bus_units
from tests.support.sites import HEAD, site_of
from tests.support.waiting import eventually

PAGES = tuple(map(bytes.fromhex, ("0406 dc050000 1f", "025b 3c00 1f", "4406 01000000")))
VALUES = {"heat": 1.5, "supply": 60}


def site_text(link, address="address: 5", keys="timeout_s: 0.5"):
    return f"""
buses:
  meters: {{mbus: "{link}", {keys}}}
points:
  heat: {{unit: MWh, bus: meters, {address}, record: energy}}
  supply: {{unit: degC, bus: meters, {address}, record: supply}}
"""


def opened(link, *arguments):
    site = site_of(HEAD, site_text(link, *arguments))
    (unit,) = bus_units(site.buses, site.points)
    return closing(driver_for(site.buses["meters"])), unit


def read(line, *arguments):
    opening, unit = opened(line.link, *arguments)
    with opening as driver:
        return driver.read(unit)


class Line(MbusMeters):
    def __init__(self):
        super().__init__()
        self.meters[5] = SimulatedMeter("12345678", pages=PAGES)
        self.meters[6] = SimulatedMeter("00000006", {"energy": 9, "supply": 9})
        self.requests, self.spoil = [], lambda request, reply: reply

    @property
    def link(self):
        return f"tcp://127.0.0.1:{self.port}"

    def reply(self, request):
        self.requests.append(request.hex())
        return self.spoil(request, super().reply(request))


@pytest.fixture
def line():
    with Line() as line:
        yield line


def test_only_the_frames_that_the_points_need_are_requested(line):
    assert read(line).values == VALUES
    assert line.requests == ["1040054516", "107b058016", "105b056016"]


@pytest.mark.parametrize("address", ["12345678", "1234567800000104"])
def test_a_secondary_address(line, address):
    for _ in range(2):
        assert read(line, f'secondary_address: "{address}"').values == VALUES
    assert line.requests[0].startswith("680b0b6873fd5278563412")


def test_an_echo_and_a_late_answer_of_another_meter_are_passed_over(line):
    line.spoil = lambda request, reply: request + line.meters[6].answer(6, 0) + reply
    assert read(line).values == read(line, 'secondary_address: "12345678"').values == VALUES


@pytest.mark.parametrize("spoilt", [b"", b"\x68\x15\x15\x68\x08", b"\x12\x34" * 40])
def test_a_lost_frame_is_requested_again_with_the_same_count_bit(line, spoilt):
    line.spoil = lambda request, reply: spoilt if len(line.requests) == 3 else reply
    assert read(line).values == VALUES
    assert line.requests[2:] == ["105b056016"] * 2


def test_the_repeat_of_a_late_frame_is_not_taken_for_the_next(line):
    line.spoil = lambda _, reply: time.sleep({2: 0.7, 3: 0.1}.get(len(line.requests), 0)) or reply
    assert read(line).values == VALUES


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [("record: energy", "record: enrgy", "no such record"), ("MWh", "m3", "a unit such as kWh")],
)
def test_a_wrong_record_or_unit_is_found_in_the_site_file(old, new, said):
    with pytest.raises(BoilerhouseError, match=said):
        site_of(HEAD, site_text("/dev/ttyUSB0").replace(old, new))


def test_a_collision_and_a_wrong_address_give_no_value(line):
    other = line.meters[6].answer(5, 0)
    line.spoil = lambda _, reply: bytes(a & b for a, b in zip(reply, other, strict=False))
    with pytest.raises(NoAnswerError, match="two meters may share the address"):
        read(line)
    line.spoil = lambda _, reply: line.meters[6].answer(6, 0)
    with pytest.raises(NoAnswerError, match="only the meter at address 6"):
        read(line)


def test_a_dead_meter_costs_two_time_outs(line):
    with pytest.raises(NoAnswerError, match="no answer"):
        read(line, "address: 7")
    assert len(line.requests) == 2


def test_a_meter_that_always_has_more_is_not_read_for_ever(line):
    line.meters[5].pages = PAGES[:1]
    values = read(line).values
    assert values["heat"] == 1.5
    assert "It has: energy." in values["supply"].detail
    assert len(line.requests) == 3


def test_another_meter_at_the_address_and_a_low_battery_warn(line):
    opening, unit = opened(line.link)
    with opening as driver:
        assert driver.read(unit).warnings == ()
        line.meters[5] = SimulatedMeter("87654321", status=0x04, pages=PAGES)
        answer = driver.read(unit)
    assert answer.values == VALUES
    assert answer.warnings == (
        "it reports a low battery",
        "meter 87654321 now answers in place of meter 12345678",
    )


@pytest.mark.skipif(not shutil.which("socat"), reason="socat is not installed")
def test_over_a_serial_port(tmp_path):
    ends = tmp_path / "master", tmp_path / "meters"
    with subprocess.Popen(["socat", *(f"pty,raw,echo=0,link={end}" for end in ends)]) as socat:
        try:
            eventually(lambda: all(end.exists() for end in ends))
            port = os.open(ends[1], os.O_RDWR | os.O_NOCTTY)
            calls = partial(os.read, port), partial(os.write, port)
            threading.Thread(target=Line().serve, args=calls, daemon=True).start()
            # A pseudo-terminal has no parity.
            opening, unit = opened(ends[0], "address: 5", "parity: none")
            with opening as driver:
                assert driver.read(unit).values == VALUES
        finally:
            socat.terminate()
    os.close(port)


@pytest.mark.long
def test_a_crash_forgets_no_waiting_readout_no_warning_and_no_meters_number(
    boilerhouse, mosquitto, line
):
    def saved(key, kind):
        return remembered(site.directory / "boilerhouse-data/test", "fieldbus", key, kind)

    site = boilerhouse
    site.write_site(HEAD, mosquitto.section, site_text(line.link, keys="every_s: 21600"))
    line.meters[5] = SimulatedMeter("12345678", status=0x04, pages=PAGES)
    mosquitto.stop()
    process = site.start("run", "fieldbus")
    eventually(lambda: saved("polled", dict))
    process.kill()
    process.wait(30)
    requests = len(line.requests)
    mosquitto.start()
    site.run("ingest", "api")
    process = site.run("fieldbus")
    eventually(lambda: [each["value"] for each in site.get("points/heat/readings")] == [1500])
    eventually(lambda: "a low battery" in str(site.get("alarms")))
    site.stop(process)
    assert len(line.requests) == requests
    assert saved("unsent", list) == []

    line.meters[5] = SimulatedMeter("87654321", pages=PAGES)
    site.write_site(HEAD, mosquitto.section, site_text(line.link, keys="every_s: 1"))
    site.run("fieldbus")
    said = "meter 87654321 now answers in place of meter 12345678"
    eventually(lambda: said in str(site.get("alarms")))
