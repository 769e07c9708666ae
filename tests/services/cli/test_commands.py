import json
import re
import subprocess
import sys

import pytest
import typer

from boilerhouse.cli.commands import app_for
from boilerhouse.cli.site_file import STARTER
from tests.support.servers import free_port
from tests.support.sites import HEAD, site_of

METER = "points:\n  e: {unit: MWh, column: energy}\nmeters:\n  main: {register: e}\n"
LOG = "time,energy\n2026-01-31 23:00,1.0\n2026-02-01 00:00,1.1\n2026-02-01 01:00,0\n"
LOG += "2026-02-01 02:00,1.4\n2026-02-01 03:00,broken\nnonsense,1\n"


@pytest.fixture(autouse=True)
def fresh_interpreters(boilerhouse):
    boilerhouse.forks = False


def test_init_writes_a_valid_starter_and_never_overwrites(boilerhouse):
    assert boilerhouse.call("init").returncode == 0
    assert boilerhouse.json("check")["mode"] == "shadow"
    again = boilerhouse.call("init", "--simulated")
    assert (again.returncode, "already exists" in again.stderr) == (1, True)
    assert (boilerhouse.directory / "site.yaml").read_text() == STARTER.read_text()


def test_the_starter_is_valid_with_its_examples_switched_on():
    text = re.sub(r"(?m)^( *)# ( *[a-z_]+:)", r"\1\2", STARTER.read_text())
    site = site_of(
        text,
        MQTT_PASSWORD="x",
        INFLUX_TOKEN="y",
        NOTIFY_URL="z",
        HEARTBEAT_URL="http://127.0.0.1/z",
    )
    assert site.zones["flats"].supply_setpoint == "boiler_supply"
    assert (list(site.solar), site.store.org) == (["roof"], "boilerhouse")


def test_check_reports_every_problem_as_text_and_as_json(boilerhouse):
    boilerhouse.write_site("points:\n  a: {unit: degc}\n  b: {unit: K, topik: x}\n")
    result = boilerhouse.call("check", "--json")
    assert result.returncode == 1
    assert [error["line"] for error in json.loads(result.stdout)["errors"]] == [2, 3]
    assert "site.yaml, line 3, points.b.topik: unknown key. Did you mean 'topic'?" in result.stderr


def test_import_twice_then_consumption(boilerhouse):
    boilerhouse.write_site(HEAD, METER)
    (boilerhouse.directory / "log.csv").write_text(LOG)
    for _ in range(2):
        (report,) = boilerhouse.json("import", "log.csv")["files"]
        assert report["rejected_values"]["examples"] == ["line 6: e: 'broken' is not a number"]
        assert report["skipped_rows"]["examples"] == ["line 7: 'nonsense' is not a time"]
        span = ("consumption", "main", "--from", "2026-01-01", "--to", "2026-03-01")
        result = boilerhouse.json(*span, "--by", "month")
        assert (result["total"], result["unit"]) == (400, "kWh")
        assert [period["value"] for period in result["periods"]] == [100, 300]
    boilerhouse.json("import", "log.csv", "--problems", "problems.txt")
    assert (boilerhouse.directory / "problems.txt").read_text().count("log.csv, line ") == 2
    assert re.search(r"Total.* 400\.0", boilerhouse.call(*span).stdout)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("check --site absent.yaml", "boilerhouse init"),
        ("consumption mian --from 2026-01-01 --to 2026-02-01", "Did you mean 'main'?"),
        ("consumption main --from 1.1.2026", "Write 2026-01-31"),
        ("consumption main --from 2026-02-01 --to 2026-01-01", "must be before"),
        ("import absent.csv", "absent.csv: No such file"),
        ("import log.csv --timezone Mars", "--timezone: unknown time zone"),
        ("import log.csv --data-dir log.csv", "Choose another with --data-dir"),
        ("replay log.csv", "start 'boilerhouse run'"),
        ("consumption main --from 2026-01-01 --data-dir typo", "no data folder typo"),
        ("dashboards --out log.csv", "Cannot use log.csv"),
        ("import log.csv --problems log.csv", "log.csv: File exists"),
        ("allocate absent.yaml", "absent.yaml: No such file"),
        ("allocate log.csv --format pdf", "Add --out"),
        ("bill 25", "A year, a month"),
        ("bill 2025 --facts site.yaml", "no flats to bill"),
        ("reading main 5 --at 2150-01-01", "in the future"),
        ("tariff gas --from 2025-01-01 --per-kwh 1,5", "--per-kwh: found '1,5'"),
        ("calc hot-water", "Give the number of persons"),
        ("run ingets", "Did you mean 'ingest'?"),
        ("health gate", "Not running"),
    ],
)
def test_a_mistake_gets_one_clear_line(boilerhouse, arguments, message):
    boilerhouse.write_site(HEAD, METER)
    (boilerhouse.directory / "log.csv").write_text(LOG)
    result = boilerhouse.call(*arguments.split())
    assert (result.returncode, result.stdout, len(result.stderr.splitlines())) == (1, "", 1)
    assert message in result.stderr


def test_a_store_that_is_down_is_an_error_and_never_a_zero(boilerhouse):
    boilerhouse.write_site(HEAD, METER, f"store: {{url: 'http://127.0.0.1:{free_port()}'}}")
    result = boilerhouse.call("consumption", "main", "--from", "2026-01-01", "--json")
    assert (result.returncode, result.stdout) == (1, "")
    assert "Cannot reach InfluxDB" in result.stderr


def test_the_command_line_starts_without_the_heavy_libraries():
    script = "import sys, boilerhouse.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"cvxpy", "scipy", "fastapi", "influxdb_client", "reportlab", "openpyxl"} & set(
        loaded
    )


def test_every_listed_command_exists():
    def command_of(*arguments):
        return typer.main.get_command(app_for([*arguments]))

    names = list(command_of("--help").commands)
    assert len(names) > 30
    assert [name for name in names if not command_of(name).commands[name].help] == []
