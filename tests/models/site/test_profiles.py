"""Reading and commanding devices by their profiles."""

import json

import pytest

from boilerhouse_models.control.gate.cycle import gate_step
from boilerhouse_models.control.requests import Priority, Request, Snapshot
from boilerhouse_models.diagnostics.check import Moment
from boilerhouse_models.diagnostics.checks.silence import Silence
from boilerhouse_models.site.parser import parse_site
from boilerhouse_models.site.sections.profiles import built_in
from boilerhouse_models.site.yaml_file.document import DocumentError
from boilerhouse_models.telemetry.decoding.decoder import Decoder
from boilerhouse_models.telemetry.quality.latest import Latest
from boilerhouse_models.telemetry.readings import Reading
from tests.support.devices import (
    COMMANDED,
    SAMPLES,
    SAMPLES_SITE,
    WANTED,
    WITHOUT_DEAD_MAN,
    answers,
    emulators,
)
from tests.support.sites import HEAD, ROOT, at, site_of

SITE = site_of(SAMPLES_SITE)
NOW = at("2026-01-14T05:35:20Z")
# Why a sample must give control nothing: its points, and their quality or reason.
REJECTED = {
    "power_on_sentinel": {"wall": "power_on"},
    "malformed_json": {"flow": "malformed", "ret": "malformed"},
    "invalid_probe_sentinel": {"gen1_first": "sentinel"},
    "sensor_error": {"gen2_b": "not_a_number"},
    "stale": {"trv": "stale"},
    "not_finite": {"buffer_top": "not_a_number"},
    "retained_unknown_age": {"buffer_bottom": "stale"},
    "disconnected_sentinel": {"cellar": "out_of_range"},
    "sensor_status_not_ok": {"bai_storage": "sentinel"},
    "open_sensor_sentinel": {"tank_bottom": "sentinel"},
    "unknown_must_understand_field": dict.fromkeys(
        ("sub_flow", "sub_heat", "sub_pump", "sub_return"), "malformed"
    ),
    **{name: {} for name in ("not_telemetry", "command_not_telemetry", "metadata_not_telemetry")},
    "empty_payload": {},
}


class Listener:
    def __init__(self, site=SITE):
        self.decoder, self.latest = Decoder(site), Latest(site)

    def hear(self, topic, payload, now_s=NOW, retained=False):
        payload = payload if isinstance(payload, str) else json.dumps(payload)
        results = self.decoder.decode(topic, payload.encode(), now_s, retained)
        self.latest.update(results, now_s)
        return results

    def sample(self, number):
        sample = SAMPLES[number - 1]
        return self.hear(sample["topic"], sample["payload"], NOW, sample["retain"])


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample["topic"])
def test_each_sample_message(sample):
    listener, now_s = Listener(), at(sample["time"]) + 10 if "time" in sample else NOW
    # One sample's 85.0 is real, after this.
    listener.hear("tele/solar_probe/SENSOR", {"DS": {"Id": "09F04C7733A8", "Temperature": 84.6}})
    results = listener.hear(sample["topic"], sample["payload"], now_s, sample["retain"])
    good = [result for result in results if isinstance(result, Reading)]
    if "rejected" in sample:
        stale = {r.point: listener.latest.state(r.point, now_s).quality for r in good}
        assert {r.point: r.reason for r in results if r not in good} | stale == REJECTED[
            sample["rejected"]
        ]
    for point, online in sample.get("online", {}).items():
        assert listener.decoder.presence.is_offline(SITE.points[point].device) is not online
        assert (point in listener.latest.offline()) is not online
    if "readings" in sample:
        found = {(r.point, r.value, SITE.points[r.point].quantity) for r in good}
        units = {"K": "degC", "hca": "count"}
        assert found >= {(p, value, units.get(unit, unit)) for p, value, unit in sample["readings"]}
        assert not {r.point for r in good} & {"makeup_c", "vbus_2", "s_outdoor"}
        assert max(r.time_s for r in good) == (
            at(sample["time"]) if "time" in sample else now_s - 30 * ("-30" in sample["payload"])
        )


def test_a_lost_probe_leaves_its_point_alone_and_is_not_taken_for_another():
    assert [(r.point, r.value) for r in Listener().sample(2)] == [("ret", 48.1)]


def test_senml_gives_each_record_its_own_time_and_a_retained_relative_one_none():
    listener = Listener()
    flows = [(r.time_s, r.value) for r in listener.sample(45) if r.point == "sub_flow"]
    assert flows == [(1768368840, 65.7), (1768368900, 66.2)]
    (old,) = listener.hear("senml/substation", SAMPLES[45]["payload"], retained=True)
    assert old.time_s is None


@pytest.mark.parametrize(
    ("stamp", "expected_s"),
    [
        ("2026-01-14T06:35:10", NOW - 10),
        ("2026-01-14T05:35:10", NOW),  # A zone that was never set.
        ("2026-01-14T07:35:10", NOW),
        ("1970-01-01T00:00:12", NOW),
        ("2026-01-14T03:00:00+01:00", at("2026-01-14T02:00Z")),
    ],
)
def test_tasmotas_clock_counts_only_where_it_cannot_be_wrong(stamp, expected_s):
    (reading,) = Listener().hear("tele/gas_pulse/SENSOR", {"Time": stamp, "COUNTER": {"C1": 7}})
    assert reading.time_s == expected_s


@pytest.mark.parametrize(("fahrenheit", "reason"), [(185.0, "power_on"), (-196.6, "out_of_range")])
def test_a_probes_fault_values_are_known_in_fahrenheit(fahrenheit, reason):
    message = {"DS18B20": {"Id": "05E1660B2D94", "Temperature": fahrenheit}, "TempUnit": "F"}
    assert [r.reason for r in Listener().hear("tele/tank_probe/SENSOR", message)] == [reason]


@pytest.mark.parametrize("on", ["on", "ON", "true", True, "1", 1])
def test_ems_esps_six_ways_to_say_yes(on):
    assert [r.value for r in Listener().hear("ems-esp/boiler_data", {"burngas": on})] == [1]


@pytest.mark.parametrize(
    ("topic", "payload", "point"),
    [
        ("ems-esp/boiler_data", {"wwcurtemp": 50}, "dhw"),
        ("ems-esp/boiler_data_dhw", {"curtemp": 50}, "dhw"),
        ("ebusd/bai/FlowTemp", {"temp": 50, "sensor": "ok"}, "bai_flow"),
    ],
)
def test_other_layouts(topic, payload, point):
    assert [(r.point, r.value) for r in Listener().hear(topic, payload)] == [(point, 50)]


def test_another_meter_on_the_same_topic_is_not_ours():
    assert Listener().hear("wmbusmeters/70431958", {"id": "1", "total_volume_m3": 5}) == []


def test_a_devices_own_fault_is_an_alarm_until_it_ends():
    listener = Listener()
    listener.sample(13)
    listener.sample(28)
    assert [alarm.message for alarm in listener.decoder.presence.alarms()] == [
        "Device 'gen1' reports 'overpower'.",
        "Device 'makeup' reports 'DRY'.",
    ]
    listener.hear("shellies/shelly1pm-7B20E4C1D95A/relay/0", "on")
    listener.hear("wmbusmeters/00917342", {"id": "00917342", "total_m3": 38, "status": "OK"})
    assert listener.decoder.presence.alarms() == []


def test_an_offline_device_is_one_alarm_at_once_and_its_values_wait_for_new_ones():
    listener = Listener()
    listener.sample(21)
    listener.hear("plantroom/status", "offline")
    latest = listener.latest
    moment = Moment(NOW, 10, {}, latest.heard_s(), latest.invalid(NOW), offline=latest.offline())
    verdicts = Silence(SITE, live=True).verdicts(moment, {}, NOW)
    assert ([name for name in verdicts if verdicts[name]], moment.invalid) == (
        ["gateway.plantroom:silent"],
        {},
    )
    listener.hear("plantroom/status", "online")
    assert latest.fresh(NOW) == {}
    listener.sample(21)
    assert latest.fresh(NOW) == {"outdoor": -7.3}


@pytest.mark.parametrize(("status", "fresh"), [("online", {"esphome_state": 1}), ("offline", {})])
def test_a_retained_state_that_is_sent_on_change_holds_while_its_device_is_online(status, fresh):
    messages = [("node/status", status), ("node/switch/pump/state", "ON")]
    for order in (messages, messages[::-1]):
        listener = Listener(site_of(HEAD, COMMANDED))
        for message in order:
            listener.hear(*message, retained=True)
        assert listener.latest.fresh(NOW + 86400) == fresh


def test_commands_hold_for_two_hours_and_are_confirmed_throughout():
    site, devices, states = site_of(HEAD, COMMANDED), emulators(), {}
    listener = Listener(site)
    requests = [Request(n, v, Priority.MANUAL, "test", "", NOW + 9999) for n, v in WANTED.items()]
    polls = {point.poll for point in site.points.values() if point.poll}
    for now_s in range(int(NOW), int(NOW) + 7200, 10):
        assert [sent for device in devices.values() for sent in device.advance_to(now_s)] == []
        snapshot = Snapshot(site, listener.latest.fresh(now_s))
        commands, states = gate_step(snapshot, requests, states, now_s)
        for each in (*commands, *(polls if now_s % 60 == 0 else ())):
            for answer in answers(devices, each.topic, each.payload):
                listener.hear(*answer, now_s)
        assert {name: device.value for name, device in devices.items()} == WANTED
        assert now_s == NOW or {name: state.reported for name, state in states.items()} == WANTED
    assert devices["ebusd"].writes == 1


def test_an_emulator_takes_every_command_of_its_profile():
    site = site_of(HEAD, COMMANDED)
    used = {(site.devices[each.device].profile, each.command) for each in site.actuators.values()}
    assert used == {(name, each) for name, _ in used for each in built_in(name).commands}


def warned_of(text):
    _, warnings = parse_site((HEAD + text).encode(), {})
    return {warning.key.partition(".")[2] for warning in warnings if "dead-man" in warning.message}


def test_check_warns_where_no_timer_leads_to_the_safe_state():
    assert warned_of(COMMANDED) == WITHOUT_DEAD_MAN
    safe_on = COMMANDED.replace("board, command: relay", "board, command: relay, safe: true")
    assert warned_of(safe_on) == WITHOUT_DEAD_MAN | {"tasmota"}
    # Its timer would lead away from the safe state, so one that was set earlier is cleared.
    assert [each.payload for each in site_of(HEAD, safe_on).actuators["tasmota"].before] == ["0"]
    stated = COMMANDED.replace("old, command: relay", "old, command: relay, dead_man_s: 120")
    assert warned_of(stated) == WITHOUT_DEAD_MAN - {"shelly_gen1"}


def test_a_profile_of_ones_own():
    site = site_of(
        HEAD,
        """
profiles:
  acme:
    availability: {topic: "acme/{name}/link", online: up, offline: down}
    readings:
      sensor: {unit: degF, topic: "acme/{name}", path: "/s/{channel}", invalid: -999}
devices:
  cellar: {profile: acme}
points:
  a: {device: cellar, reading: sensor, channel: a/b}
  b: {device: cellar, reading: sensor, channel: c, unit: degC}
""",
    )
    listener = Listener(site)
    listener.hear("acme/cellar", {"s": {"a/b": 212, "c": 5}})
    assert listener.latest.fresh(NOW) == {"a": 100, "b": 5}
    listener.hear("acme/cellar/link", "DOWN")
    assert listener.latest.fresh(NOW) == {}


def test_a_name_stays_text_in_a_command():
    site = site_of(HEAD, COMMANDED.replace("shellyplus1-b2", """'a"b'"""))
    assert json.loads(site.actuators["shelly_gen2"].payload_on)["src"] == 'a"b/boilerhouse'


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("profile: tasmota", "profile: tasmot", "devices.board.profile: .*mean 'tasmota'"),
        ("profile: tasmota", "profil: tasmota", "devices.board.profil: .*mean 'profile'"),
        ("device: board", "device: bord", "actuators.tasmota.device: .*mean 'board'"),
        ("board, command: relay", "board, command: rely", "tasmota.command: .*mean 'relay'"),
        ("board, command: relay", "board", "'command' is missing"),
        (", channel: pump", "", "actuators.esphome.channel: .*needs 'channel'"),
        ("otgw, command: flow_temperature", "otgw, command: flow_temperature, min: 5", "than 8"),
        ("board, command: relay", "board, command: relay, repeat_s: 300", "after 300 s"),
        ("board, command: relay", "board, command: relay, dead_man_s: soon", "a number"),
        ("name: otgw-1", "name: a/#", "wildcards"),
    ],
)
def test_a_mistake_is_named(old, new, said):
    with pytest.raises(DocumentError, match=said):
        site_of(HEAD, COMMANDED.replace(old, new))


@pytest.mark.parametrize("path", sorted((ROOT / "deploy/examples").iterdir()), ids=lambda p: p.stem)
def test_the_example_sites_are_valid_and_draw_no_warning(path):
    site, warnings = parse_site(path.read_bytes(), {})
    assert (site.site.mode, warnings) == ("shadow", [])


def test_a_topic_of_ones_own_takes_the_profiles_timer_away():
    board = "devices: {d: {profile: tasmota}}\nactuators: {p: {device: d, command: relay%s}}"
    usual, moved = (site_of(board % keys).actuators["p"] for keys in ("", ", topic: other"))
    assert (usual.dead_man_s, moved.dead_man_s, moved.topics) == (300, None, ("other",))


def test_a_poll_cannot_be_a_command():
    point = "points: {s: {unit: bool, topic: s, poll: {topic: cmnd, payload: ON}}}\n"
    with pytest.raises(DocumentError, match="would be a command"):
        site_of(point, "actuators: {p: {kind: switch, topic: cmnd}}")


def test_a_collector_that_may_be_long_silent_draws_a_warning():
    example = (ROOT / "deploy/examples/house-with-solar.yaml").read_bytes()
    (warning,) = parse_site(example.replace(b", max_age_s: 60", b""), {})[1]
    assert (warning.key, "for 15 minutes" in warning.message) == ("points.collector", True)
