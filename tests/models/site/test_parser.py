import codecs

import pytest
from hypothesis import given
from hypothesis import strategies as st

from boilerhouse_models.site.parser import parse_site
from boilerhouse_models.site.yaml_file.document import DocumentError
from tests.support.sites import HEAD, SIMULATED, SOLAR, site_of

POINT = "points:\n  supply: {unit: degC, topic: a}\n"


def problems(text, **environment):
    with pytest.raises(DocumentError) as raised:
        site_of(text, **environment)
    return raised.value.problems


def test_every_fixed_key_is_accepted():
    site = site_of(
        """
site: {id: elm-court, timezone: Europe/Prague}
mqtt: {url: "mqtt://127.0.0.1:1883"}
store: {url: "http://127.0.0.1:8086", bucket: plant, token: ${INFLUX_TOKEN}}
points:
  supply: {unit: degC, topic: plant/heat, path: /t1, time_path: /ts, column: t_sup}
  heat_total: {unit: MWh, column: e}
  collector: {unit: degC, column: "Sensor 1", invalid: [888.8, -88.8]}
  flow: {unit: l/s}
  power: {unit: W}
  ret: &temperature {unit: K}
  flat_1: *temperature
  outdoor: {<<: *temperature, min: 230}
  tank: {unit: degF}
meters:
  main: {register: heat_total, max_power_kw: 3000}
  loop: {flow: flow, supply: supply, return: ret, flow_sensor_at: supply, fluid: water}
zones:
  flats: {temperature: [flat_1], outdoor: outdoor, heat: power}
actuators:
  solar_pump: {kind: switch, topic: cmnd/solar/POWER, safe: false}
solar:
  roof: {scheme: differential, collector: collector, tank: tank, pump: solar_pump}
""",
        INFLUX_TOKEN="s3cret",
    )
    assert site.site.mode == "shadow"
    assert site.store.token.get_secret_value() == "s3cret"
    assert "s3cret" not in repr(site)
    assert site.meters["loop"].points == ("flow", "supply", "ret")
    assert (site.points["outdoor"].unit, site.points["outdoor"].min) == ("K", 230)


@pytest.mark.parametrize(
    ("text", "line", "key", "fix"),
    [
        ("pionts:\n  a: {unit: degC}\n", 1, "pionts", "Did you mean 'points'?"),
        ("points:\n  a:\n    unit: degC\n    topik: x\n", 4, "points.a.topik", "mean 'topic'?"),
        ("points:\n  a:\n    unti: degC\n", 3, "points.a.unti", "Did you mean 'unit'?"),
        ("points:\n  a:\n    unit: °C\n", 3, "points.a.unit", "Did you mean 'degC'?"),
        ("points:\n  a:\n    topic: x\n", 2, "points.a.unit", "Add 'unit'"),
        ("points:\n  a b: {unit: K}\n", 2, "points.a b", "letters, digits"),
        ("points:\n  a: {unit: K, topic: x/#}\n", 2, "points.a.topic", "full topic"),
        ("points:\n  a: {unit: K, topic: x, path: a.b}\n", 2, "points.a.path", "'/a/b'"),
        ("points:\n  a: {unit: K, max: hot}\n", 2, "points.a.max", "expected a number"),
        ("points:\n  a: {unit: K, max: nan}\n", 2, "points.a.max", "finite"),
        ("points:\n  a: {unit: kWh, topic: x, path: /total_mj}\n", 2, "points.a.unit", "'MJ'"),
        (POINT + "  supply: {unit: K}\n", 3, "points.supply", "already on line 2"),
        (POINT + "meters:\n  m:\n    register: suply\n", 5, "meters.m.register", "'supply'?"),
        (POINT + "meters:\n  m: {register: supply}\n", 4, "meters.m.register", "Use one in kWh"),
        (POINT + "meters:\n  m: {supply: supply}\n", 4, "meters.m", "all of 'flow'"),
        (
            POINT + "zones:\n  z:\n    outdoor: supply\n    temperature:\n    - supply\n    - x\n",
            8,
            "zones.z.temperature.1",
            "Choose from: supply",
        ),
        (
            POINT + "zones:\n  z:\n    outdoor: supply\n    schedule:\n    - form: 06:00\n"
            "      to: 22:00\n",
            7,
            "zones.z.schedule.0.form",
            "Did you mean 'from'?",
        ),
        (
            "actuators:\n  a:\n    kind: switch\n    topic: x\n    min_on: 3\n",
            5,
            "actuators.a.min_on",
            "Did you mean 'min_on_s'?",
        ),
        ("actuators:\n  a: {kind: relay, topic: x}\n", 2, "actuators.a.kind", "kind: switch"),
        ("site: {timezone: Prague}\n", 1, "site.timezone", "'Europe/Prague'"),
        ("site:\n  mode: automatic\n", 2, "site.mode", "Did you mean 'auto'?"),
        ("store:\n  url: http://x\n  token: ${NOT_SET}\n", 3, "store.token", "NOT_SET is not set"),
        ("site:\n  mode:\n", 2, "site.mode", "there is no value"),
        ("version: 2\n", 1, "version", "Upgrade"),
        ("site:\n\tid: a\n", 2, "", "spaces, not tabs"),
        ("a: &a [*a]\n", 1, "", "refers to itself"),
        ("# nothing\n", 1, "", "boilerhouse init"),
    ],
)
def test_an_error_names_line_key_and_fix(text, line, key, fix):
    (problem,) = problems(text)
    assert (problem.line, problem.key) == (line, key)
    assert fix in problem.message


def test_two_controllers_cannot_share_an_actuator():
    second = "  wall: {scheme: differential, collector: collector, tank: tank, pump: pump}\n"
    (problem,) = problems(SOLAR + second)
    assert "already moved by solar.roof.pump" in problem.message


@pytest.mark.parametrize(
    ("right", "slip", "message"),
    [
        ("cmnd/solar/POWER2", "plant/boiler/supply_setpoint/set", "sends its commands there"),
        ("safe: false, feedback: solar_pump_state", "payload_on: 1, payload_off: 1", "must differ"),
        ("tank: tank_bottom", "tank: collector", "named twice"),
    ],
)
def test_slips_that_would_misdirect_equipment_are_errors(right, slip, message):
    (problem,) = problems(SIMULATED.replace(right, slip))
    assert message in problem.message


@pytest.mark.parametrize(
    ("right", "slip", "message"),
    [
        ("/Node/Temperature", "/Collector/Temperature", "same value as 'collector'"),
        (", topic: plant/outdoor/temperature", "", "has no 'topic'"),
    ],
)
def test_likely_slips_draw_a_warning(right, slip, message):
    _, (warning,) = parse_site(SIMULATED.replace(right, slip).encode(), {})
    assert message in warning.message


def test_a_password_is_never_echoed():
    (problem,) = problems('mqtt: {url: "mqtt://me:hunter2@host"}\n')
    assert "hunter2" not in problem.message


def test_a_secret_in_the_file_draws_a_warning():
    _, warnings = parse_site(f"{HEAD}store: {{url: http://x, token: abc}}\n".encode(), {})
    assert [(w.line, w.key) for w in warnings] == [(2, "store.token")]


def test_a_variable_is_a_value_and_never_yaml():
    site = site_of("mqtt: {url: mqtt://x, password: ${P}}\n", P="a}, b: #c")
    assert site.mqtt.password.get_secret_value() == "a}, b: #c"


def test_the_environment_fills_in_only_sections_that_are_left_out():
    variables = {"BOILERHOUSE_MQTT_URL": "mqtt://a", "BOILERHOUSE_STORE_URL": "http://b"}
    site = site_of("mqtt: {url: mqtt://mine}\n", **variables)
    assert (site.mqtt.url, site.store.url) == ("mqtt://mine", "http://b")


def test_words_and_times_stay_text():
    site = site_of(
        "points:\n  no: {unit: K, column: 007}\n"
        "actuators:\n  a: {kind: switch, topic: x, payload_on: on, payload_off: 0}\n"
        "zones:\n  z: {outdoor: no, schedule: [{from: 6:30, to: 22:00}]}\n"
    )
    assert site.points["no"].column == "007"
    assert (site.actuators["a"].payload_on, site.actuators["a"].payload_off) == ("on", "0")
    assert site.zones["z"].schedule[0].start == "06:30"


@pytest.mark.parametrize(
    "encode",
    [
        lambda text: codecs.BOM_UTF8 + text.encode(),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("\n", "\r\n").encode(),
    ],
)
def test_files_saved_on_windows_read_the_same(encode):
    assert parse_site(encode(SIMULATED), {})[0] == site_of(SIMULATED)


@given(
    st.integers(0, len(SIMULATED)),
    st.integers(0, 30),
    st.text("{}[]:,-&*!'\"#$ \n\tab1.", max_size=6),
)
def test_a_damaged_file_parses_or_names_one_of_its_lines(position, removed, inserted):
    text = SIMULATED[:position] + inserted + SIMULATED[position + removed :]
    try:
        lines = [warning.line for warning in parse_site(text.encode(), {})[1]]
    except DocumentError as error:
        lines = [problem.line for problem in error.problems]
    assert all(1 <= line <= text.count("\n") + 1 for line in lines)
