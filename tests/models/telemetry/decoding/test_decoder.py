import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from boilerhouse_models.telemetry.decoding.decoder import Decoder
from boilerhouse_models.telemetry.decoding.encoder import encode
from boilerhouse_models.telemetry.quality.latest import Latest
from boilerhouse_models.telemetry.readings import Reading, Rejection
from tests.support.sites import HEAD, at, site_of

NOW = at("2026-01-14T05:35:00Z")
SITE = site_of(
    HEAD,
    """
points:
  bare: {unit: degC, topic: bare, invalid: [127, 99.9], max_age_s: 600}
  relay: {unit: bool, topic: relay}
  supply: {unit: degC, topic: heat, path: /t/0, time_path: /ts}
  total: {unit: MWh, topic: heat, path: /e~1x, time_path: /ts, min: 0}
  energy: {unit: kWh, topic: meter, path: /total_kwh}
  logged: {unit: GJ}
""",
)


def decode(topic, payload, retained=False, decoder=None, now_s=NOW):
    payload = json.dumps(payload) if isinstance(payload, dict) else payload
    results = (decoder or Decoder(SITE)).decode(topic, payload.encode(), now_s, retained)
    return {result.point: result for result in results}


@pytest.mark.parametrize(
    ("unit", "raw", "value"),
    [
        ("degF", "131", 55),
        ("degF", "32", 0),
        ("K", "293.15", 20),
        ("degC", " -7.3 °C\n", -7.3),
        ("W", "1500", 1.5),
        ("Wh", "2500", 2.5),
        ("MWh", "18159.535", 18159535),
        ("MJ", "36", 10),
        ("GJ", "3.6", 1000),
        ("l", "250", 0.25),
        ("m3/s", "1e-3", 3.6),
        ("l/h", "1240", 1.24),
        ("l/s", "0.5", 1.8),
        ("%", '"46.3"', 46.3),
        ("bool", "ON", 1),
        ("bool", "off", 0),
        ("bool", "true", 1),
        ("bool", "0", 0),
    ],
)
def test_values_arrive_in_the_canonical_unit(unit, raw, value):
    decoder = Decoder(site_of(f"points:\n  p: {{unit: '{unit}', topic: t}}\n"))
    assert decode("t", raw, decoder=decoder)["p"] == Reading("p", NOW, value)


@pytest.mark.parametrize(
    ("payload", "reason"),
    [
        *((text, "not_a_number") for text in ("nan", "inf", "None", "-", "1_0", "21,5", "1e999")),
        ('{"t": 1}', "not_a_number"),
        ("127", "sentinel"),
        ("99.90000000000001", "sentinel"),
        ("-127.00", "out_of_range"),
        ("888.8", "out_of_range"),
        ("70 °F", "wrong_unit"),
    ],
)
def test_bad_values_are_set_aside_with_their_reason(payload, reason):
    assert decode("bare", payload)["bare"].reason == reason


@pytest.mark.parametrize("bad", ["null", "NaN", '"x"', "true", "[1]", "999", "1" + "0" * 400])
def test_a_bad_field_keeps_its_siblings(bad):
    results = decode("heat", f'{{"t": [{bad}], "e/x": 1.5}}')
    assert isinstance(results["supply"], Rejection)
    assert results["total"] == Reading("total", NOW, 1500)


def test_a_missing_key_is_reported_only_until_it_has_been_seen():
    decoder = Decoder(SITE)
    assert decode("heat", {"e/x": 1}, decoder=decoder)["supply"].reason == "missing"
    decode("heat", {"t": [50]}, decoder=decoder)
    assert "supply" not in decode("heat", {"e/x": 1}, decoder=decoder)


@pytest.mark.parametrize("payload", [{"total_mj": 5}, {"total_kwh": 5, "unit": "MJ"}])
def test_a_unit_mismatch_is_named(payload):
    detail = decode("meter", payload)["energy"].detail
    assert detail == "the device reports MJ, but the site file says kWh"


@pytest.mark.parametrize(
    "stamp", ["2026-01-14T05:30:00Z", "2026-01-14T06:30:00", NOW - 300, int(NOW - 300) * 1000]
)
def test_device_timestamps(stamp):
    assert decode("heat", {"t": [50], "ts": stamp})["supply"].time_s == NOW - 300


@pytest.mark.parametrize("utc", ["2026-10-25T00:30:00Z", "2026-10-25T01:30:00Z"])
def test_a_local_time_in_the_repeated_hour_is_the_one_nearest_to_arrival(utc):
    results = decode("heat", {"t": [50], "ts": "2026-10-25T02:30:00"}, now_s=at(utc) + 2)
    assert results["supply"].time_s == at(utc)


@pytest.mark.parametrize("stamp", ["1970-01-01T00:00:12", NOW + 3600, "soon", True, 10**400])
def test_an_unset_or_fast_clock_is_set_aside(stamp):
    assert decode("heat", {"t": [50], "ts": stamp})["supply"].reason == "bad_time"


@pytest.mark.parametrize(("before", "accepted"), [("21", False), ("84.6", True)])
def test_85_degrees_is_judged_by_the_jump(before, accepted):
    decoder = Decoder(SITE)
    decode("bare", before, decoder=decoder)
    assert isinstance(decode("bare", "85.0", decoder=decoder)["bare"], Reading) is accepted


def latest_after(*messages):
    latest = Latest(SITE)
    for message in messages:
        latest.update(decode(*message).values(), NOW)
    return latest


def test_a_value_goes_stale_just_after_its_maximum_age():
    latest = latest_after(("bare", "21"))
    assert latest.fresh(NOW + 600) == {"bare": 21}
    assert latest.fresh(NOW + 601) == {}
    assert latest.state("bare", NOW + 601).quality == "stale"


def test_a_retained_value_is_fresh_only_if_it_is_dated():
    latest = latest_after(("bare", "21", True), ("heat", {"t": [50], "ts": NOW - 5}, True))
    assert latest.fresh(NOW) == {"supply": 50}
    assert latest.state("bare", NOW).quality == "stale"


def test_history_neither_controls_nor_displaces_the_present():
    old, old_fault = ({"t": [value], "ts": NOW - 86400} for value in (30, None))
    assert latest_after(("heat", old)).fresh(NOW) == {}
    latest = latest_after(("heat", {"t": [50]}), ("heat", old), ("heat", old_fault))
    assert latest.fresh(NOW) == {"supply": 50}


def test_a_sensor_fault_withdraws_the_last_value_until_a_good_one_comes():
    assert latest_after(("bare", "21"), ("bare", "-127")).fresh(NOW) == {}
    assert latest_after(("bare", "-127"), ("bare", "22")).fresh(NOW) == {"bare": 22}


def test_readings_go_on_after_our_clock_is_set_back():
    latest = latest_after(("bare", "21"))
    assert latest.fresh(NOW - 3600) == {}
    latest.update([Reading("bare", NOW - 3600, 22)], NOW - 3600)
    assert latest.fresh(NOW - 3600) == {"bare": 22}


def test_what_is_encoded_decodes_with_its_time():
    then_s = NOW - 86400
    messages = encode(SITE, then_s, {"bare": 21.5, "supply": 50.0, "total": 2.0, "logged": 3.6})
    assert [topic for topic, _ in messages] == ["heat", "boilerhouse/_/test/log"]
    decoded = [result for message in messages for result in decode(*message).values()]
    expected = {"supply": 50, "total": 2000, "bare": 21.5, "logged": 1000}
    assert decoded == [Reading(point, then_s, value) for point, value in expected.items()]


KEYS = st.sampled_from(["t", "ts", "e/x", "total_kwh", "unit", "time", "values", "bare", "0"])
DOCUMENTS = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=12),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(KEYS, inner),
)


@given(
    st.sampled_from(Decoder(SITE).topics),
    st.binary() | DOCUMENTS.map(lambda d: json.dumps(d).encode()) | st.just(b"[" * 100_000),
)
def test_any_payload_gives_only_storable_readings(topic, payload):
    for result in Decoder(SITE).decode(topic, payload, NOW):
        if isinstance(result, Reading):
            assert abs(result.value) <= 1e15
            assert 0 < result.time_s <= NOW + 300
        else:
            assert 0 < len(result.detail.encode()) < 500
