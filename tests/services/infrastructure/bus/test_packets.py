"""Ingest's own MQTT reader, against streams cut at any place."""

from contextlib import suppress

from hypothesis import given
from hypothesis import strategies as st

from boilerhouse.infrastructure.bus.packets import PacketSplitter
from boilerhouse_models.telemetry.decoding.payloads import MAX_PAYLOAD_BYTES

VERSIONS = st.sampled_from([4, 5])
PAYLOADS = st.binary(max_size=20) | st.sampled_from([100, 127, 20_000]).map(bytes)
MESSAGES = st.tuples(st.text(min_size=1, max_size=9), PAYLOADS, st.integers(0, 65_535))
CUTS = st.lists(st.integers(0, 300), max_size=30)


def length(number):
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + length(number >> 7)


def packet(topic, payload, number, version, properties=b""):
    body = len(topic.encode()).to_bytes(2) + topic.encode() + number.to_bytes(2) * bool(number)
    body += (length(len(properties)) + properties) * (version == 5) + payload
    return bytes([0x32 if number else 0x30]) + length(len(body)) + body


def read(stream, version, cuts):
    splitter, messages = PacketSplitter(version), []
    for size in (*cuts, len(stream)):
        messages += splitter.messages_in(stream[:size])
        stream = stream[size:]
    return [(topic, payload, number) for topic, payload, _, number in messages]


@given(st.lists(MESSAGES, max_size=6), VERSIONS, st.sampled_from([0, 2, 200]).map(bytes), CUTS)
def test_messages_come_out_as_they_went_in(messages, version, properties, cuts):
    ping_answer = b"\xd0\x00"
    stream = ping_answer.join(packet(*message, version, properties) for message in messages)
    assert read(stream, version, cuts) == messages


@given(st.lists(st.integers(1, 400_000), max_size=12))
def test_of_a_huge_message_only_the_start_is_kept_and_the_next_is_whole(cuts):
    stream = packet("a", bytes(1_000_000), 1, 5) + packet("b", b"1", 2, 5)
    (_, start, number), following = read(stream, 5, cuts)
    assert (number, following) == (1, ("b", b"1", 2))
    assert MAX_PAYLOAD_BYTES < len(start) < 400_000


@given(st.binary(max_size=60), VERSIONS, CUTS)
def test_rubbish_ends_the_connection_at_worst(stream, version, cuts):
    with suppress(ConnectionError):
        assert len(read(b"\x32" + stream, version, cuts)) <= len(stream)
