"""Frames against libmbus's decodings of real meters, and against the standard's codes."""

from contextlib import suppress
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from boilerhouse_models.site.sections.mbus_records import RECORDS
from boilerhouse_models.telemetry.mbus.answers import read_answer
from boilerhouse_models.telemetry.mbus.frames import FrameError, LongFrame, long_frame
from boilerhouse_models.telemetry.mbus.selection import Wanted, faults, shown, value_of
from boilerhouse_models.telemetry.readings import BadValueError
from tests.support.sites import shared_data

NAMES = {"Energy": "energy", "Volume": "volume", "Power": "power", "Volume flow": "flow"}
NAMES |= {"Flow temperature": "supply", "Return temperature": "return"}
NAMES |= {"External temperature": "temperature", "Temperature difference": "temperature difference"}
SCALES = {"Wh": 1e-3, "W": 1e-3, "J": 1 / 3.6e6, "m^3": 1, "m^3/h": 1, "°C": 1, "K": 1}


def frame_of(records, status=0, signature="0000"):
    data = bytes.fromhex(f"78563412 2440 01 04 55 {status:02x} {signature} {records}")
    return LongFrame(8, 5, 0x72, data)


def value(records, record, status=0, **place):
    return value_of([read_answer(frame_of(records, status))], Wanted(record, **place))


def real_answer(path):
    return read_answer(long_frame(bytes.fromhex(path.read_text())))


def test_real_meters_agree_with_libmbus():
    compared, other_things = 0, 0
    for path in shared_data("mbus-frames").glob("*.hex"):
        records = real_answer(path).records
        for entry in ElementTree.parse(path.with_suffix(".norm.xml")).iter("DataRecord"):
            if name := NAMES.get(entry.findtext("Quantity")):
                record = records[int(entry.get("id"))]
                place = [
                    int(entry.findtext(key, "0")) for key in ("StorageNumber", "Tariff", "Device")
                ]
                assert record.meaning.name == name, path.name
                assert [record.storage, record.tariff, record.subdevice] == place, path.name
                if not record.meaning.unit:  # libmbus gives dates and durations as the quantity.
                    other_things += 1
                    continue
                expected = (
                    float(entry.findtext("Value")) * SCALES[entry.findtext("Unit").lstrip("Â")]
                )
                assert record.value == pytest.approx(expected, abs=1e-6), path.name
                compared += 1
    assert (compared, other_things) == (235, 8)


def test_a_real_meter_with_the_fixed_structure():
    answer = real_answer(shared_data("mbus-frames") / "sen_pollusonic_2.hex")
    assert [value_of([answer], Wanted(name)) for name in ("energy", "volume")] == [6531, 0.069]


@pytest.mark.parametrize(
    ("records", "record", "expected"),
    [
        ("4406 09000000 1406 08000000 841006 07000000 844006 06000000 0406 05000000", "energy", 5),
        ("04863c 09000000 04863b 05000000", "energy", 5),
        ("04863b 05000000 04863c 09000000", "backward_energy", 9),
        ("049028 08000000 04937f 09000000 0c13 67452301", "volume", 1234.567),
        ("04fb09 24000000", "energy", 10_000),
        ("040e 24000000", "energy", 10),
        ("02fb0d e803", "energy", 1163),
        ("02867d 0200", "energy", 2000),
        ("029674 fa00", "volume", 2.5),
        ("0a5a 25f0", "supply", -2.5),
        ("02fb5b d400", "supply", 100),
        ("0244 e803", "flow", 60),
        ("0d13 c23412", "volume", 1.234),
        ("0d2e d112", "power", -12),
        ("02fc0348522574 2215", "humidity", 54.1),
        ("02fc7403485225 2215", "humidity", 54.1),
        ("2f2f 0c7b 02030000 052e 0000c03f 0f 0102", "power", 1.5),
    ],
)
def test_the_present_value_is_picked_and_converted(records, record, expected):
    assert value(records, record) == pytest.approx(expected)


def test_another_storage_number_tariff_and_subdevice():
    assert value("0406 01000000 c4e14006 02000000", "energy", storage=3, tariff=2, subdevice=3) == 2


@pytest.mark.parametrize(
    ("records", "said"),
    [
        (
            "4406 01000000 02ab6f 0101",
            r"no energy .* It has: energy \(storage: 1\); power \(a date",
        ),
        ("0406 01000000 0406 02000000", "more than one energy .* 1 kWh, 2 kWh"),
        ("3406 01000000", "during an error"),
        ("0c06 bdebdddd", "error digits 'DDDDEBBD'"),
        ("0406 00000080", "invalid"),
        ("0506 0000c07f", "invalid"),
        ("048616 01000000", "overflow"),
        ("04863d 01000000", "non-metric"),
    ],
)
def test_what_is_no_present_value_is_refused_by_name(records, said):
    with pytest.raises(BadValueError, match=said):
        value(records, "energy")


def test_an_error_spoils_temperatures_but_no_register_and_a_low_battery_only_warns():
    records = "0406 05000000 025b 3c00 01fd17 80"
    assert value(records, "supply", status=0x04) == 60
    assert value(records, "energy", status=0x10) == 5
    with pytest.raises(BadValueError, match="temporary error"):
        value(records, "supply", status=0x10)
    assert faults([read_answer(frame_of(records, 0x04))]) == [
        "a low battery",
        "the maker's error flags 0x80",
    ]


@pytest.mark.parametrize(
    ("frame", "said"),
    [
        (frame_of("0406 05000000", signature="1005"), "encrypted"),
        (frame_of("0406 0500"), "middle of a record"),
        (LongFrame(8, 5, 0x70, b"\x09"), "read too often"),
        (LongFrame(8, 5, 0x76, bytes(12)), "CI field 76"),
    ],
)
def test_a_frame_is_refused_by_name(frame, said):
    with pytest.raises(FrameError, match=said):
        read_answer(frame)


@given(st.binary(max_size=40), st.binary(min_size=16, max_size=16))
def test_any_bytes_are_read_or_refused(records, fixed):
    for frame in (frame_of(records.hex()), LongFrame(8, 5, 0x73, fixed)):
        with suppress(FrameError):
            answer = read_answer(long_frame(bytes(frame)))
            assert all((each.label + shown(each)).isprintable() for each in answer.records)
            for name in RECORDS:
                with suppress(BadValueError):
                    assert abs(value_of([answer], Wanted(name))) < float("inf")


@given(st.binary(max_size=40), st.integers(0, 999), st.integers(1, 255))
def test_a_changed_byte_or_a_cut_gives_no_frame(records, place, change):
    raw = bytearray(bytes(frame_of(records.hex())))
    place %= len(raw)
    cut = raw[:place]
    raw[place] ^= change
    for damaged in (raw, cut):
        with pytest.raises(FrameError):
            long_frame(bytes(damaged))
