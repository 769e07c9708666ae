"""`cosimulate`, as a simulator meets it."""

import json
import subprocess
import sys
from contextlib import closing

import pytest

from boilerhouse.cosimulation.history import RunHistory
from boilerhouse.cosimulation.run import Cosimulation
from boilerhouse.infrastructure.context import Context, load_site
from boilerhouse.infrastructure.measurements import READING
from boilerhouse.infrastructure.store.sqlite import SqliteStore

START_S = 1799830800
SITE = """
version: 1
site: {id: house, timezone: Europe/Prague, mode: auto}
points:
  outdoor: {unit: degF, topic: outdoor}
  room: {unit: degC, topic: room}
actuators:
  setpoint: {kind: number, topic: setpoint, min: 20, max: 70, step: 0.5, max_change_per_min: 1}
  pump: {kind: switch, topic: pump}
zones:
  house:
    {temperature: room, outdoor: outdoor, supply_setpoint: setpoint, pump: pump, control: curve}
"""


def line(minute, **readings):
    return json.dumps({"time": START_S + 60 * minute, "readings": readings}).encode()


@pytest.fixture
def site_file(tmp_path):
    (path := tmp_path / "site.yaml").write_text(SITE)
    return path


@pytest.fixture
def run(site_file):
    with closing(Cosimulation(Context(load_site(site_file)[0], site_file.parent / "data"))) as run:
        yield run


def test_each_line_is_answered_before_the_next_and_nothing_is_stored(site_file):
    command = [sys.executable, "-m", "boilerhouse", "cosimulate"]
    pipe, answers = subprocess.PIPE, []
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, cwd=site_file.parent) as process:
        for text in (line(0, outdoor=32, room=21), b"x" * 2_500_000, line(5, outdoor=32)):
            process.stdin.write(text + b"\n")
            process.stdin.flush()
            answers.append(process.stdout.readline())
        assert process.communicate()[0] == b""
    assert process.returncode == 0
    # The default curve at 0 °C: 21 + 50 · (21 / 32) ^ (1 / 1.3).
    assert (
        answers[0] == answers[2] == b'{"commands": {"setpoint": 57.0, "pump": 1}, "alarms": []}\n'
    )
    assert json.loads(answers[1])["error"] == "Line 2: it is over 1 MB."
    assert [path.name for path in site_file.parent.iterdir()] == ["site.yaml"]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (b"", "not JSON"),
        (b"\xff\xfe\xfd", "not JSON"),
        (b"[" * 100_000, "not JSON"),
        (b"[1]", "JSON object"),
        (b'{"time": NaN}', "epoch seconds"),
        (b'{"time": true}', "epoch seconds"),
        (b'{"time": 1799831100000}', "epoch seconds"),
        (b'{"time": 1899831100}', "over 7 days"),
        (b'{"time": 1799830800}', "later than"),
        (b'{"time": 1799830860, "readings": [1]}', "'readings'"),
        (b'{"time": 1799830860, "readings": {"attic": 1}}', "no point 'attic'"),
        (b'{"time": 1799830860, "reading": {}}', "no key 'reading'"),
        (b'{"time": 1799830860, "weather": {"steps": []}}', "weather.steps"),
        (b'{"time": 1799830860, "weather": []}', "'weather': it must be a JSON object."),
        (b'{"time": 1799830860,}', "character 21"),
        pytest.param(b'{"time": ' + b"9" * 5000 + b"}", "length of numbers.", id="long number"),
        pytest.param(line(1, **{f"p{n}": 1 for n in range(999)}), "'p9'; and 989 more.", id="many"),
    ],
)
def test_a_bad_line_is_named_and_the_run_goes_on(run, text, said):
    good = run.answer(line(0, outdoor=32, room=21))
    bad = run.answer(text)
    assert bad["error"].startswith("Line 2: ")
    assert said in bad["error"]
    assert bad["commands"] == good["commands"]
    assert run.answer(line(5, outdoor=32, room=21)) == good


def test_a_faulty_reading_is_rejected_as_it_would_be_live(run):
    run.answer(line(0, outdoor=32, room=21))
    answer = run.answer(line(5, outdoor=32.0, room=float("nan")))
    assert answer["rejected"].keys() == {"room"}
    assert "zone.house:sensor.room" in answer["alarms"]


@pytest.mark.parametrize(
    "value",
    ["x" * 300_000, [0] * 100_000, json.loads('{"a":' * 300 + "1" + "}" * 300), 10**400],
    ids=["long text", "long list", "deep object", "long number"],
)
def test_one_huge_reading_does_not_cost_the_others(run, value):
    answer = run.answer(line(0, outdoor=20, room=value))
    assert answer["rejected"].keys() == {"room"}
    assert answer["commands"]["setpoint"] == 65.5


def test_a_rate_of_change_is_by_the_minute(run):
    weather = ((10, 32), (15, 20), (20, 20))
    sent = [run.answer(line(m, outdoor=f, room=21))["commands"]["setpoint"] for m, f in weather]
    assert sent == [57, 58, 63]


def test_the_diagnostics_raise_their_alarms(run):
    for minute in range(0, 600, 5):
        answer = run.answer(line(minute, outdoor=32 + minute % 3, room=15 + minute % 3 / 10))
    assert "zone.house:cold" in answer["alarms"]


def test_stored_readings_from_after_the_start_are_not_its_past(tmp_path):
    with closing(SqliteStore(tmp_path / "store")) as store:
        store.put([(READING, "room", time_s * 10**6, 20.0) for time_s in (10, 20, 30, 40)])
        history = RunHistory(store, 30)
        history.add(READING, "room", 35, 22.0)
        assert history.readings("room", 0, 100).pairs() == [(10, 20), (20, 20), (35, 22)]
        assert history.nonzero_times("room", 100, -2) == [35, 20]
        assert history.nonzero_times("room", 15, 3) == [20, 35]
        assert history.latest() == {"room": (35, 22)}
