"""`dashboards --push` with the real grafana-client, against a stand-in for Grafana."""

import os
import subprocess
import sys

import pytest

from tests.support.grafana import boards_in
from tests.support.grafana_server import TOKEN, GrafanaServer
from tests.support.servers import free_port
from tests.support.sites import HEAD, ROOT, SOLAR


@pytest.fixture(scope="module")
def client_folder(tmp_path_factory):
    """In a folder of its own, the urllib3 that it brings reaches only the command under test."""
    folder = tmp_path_factory.mktemp("grafana-client")
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-compile", "--target", folder]
    subprocess.check_call([*pip, "--constraint", ROOT / "constraints.txt", "grafana-client"])
    return folder


@pytest.fixture
def grafana(boilerhouse, client_folder):
    path = [str(client_folder), *filter(None, [os.environ.get("PYTHONPATH")])]
    boilerhouse.forks = False
    boilerhouse.environment |= {"PYTHONPATH": os.pathsep.join(path), "GRAFANA_TOKEN": TOKEN}
    boilerhouse.write_site(HEAD, SOLAR)
    with GrafanaServer() as server:
        yield server


def failure_of(boilerhouse, *arguments):
    result = boilerhouse.call("dashboards", *arguments)
    assert result.returncode == 1
    assert "Traceback" not in result.stderr
    assert "glsa_" not in result.stdout + result.stderr
    return result.stderr


@pytest.mark.install
def test_a_push_saves_what_out_writes_and_removes_only_what_the_site_has_lost(grafana, boilerhouse):
    result = boilerhouse.call("dashboards", "--push", grafana.url, "--out", "out")
    assert result.returncode == 0, result.stderr
    written = boards_in(boilerhouse.directory / "out").values()
    assert grafana.dashboards == {board["uid"]: ("boilerhouse", board) for board in written}
    assert f"{grafana.url}/d/boilerhouse-test" in result.stdout

    others = {"bh-solar-other": ("boilerhouse", {}), "bh-losses-test": ("moved", {})}
    grafana.dashboards |= others
    # A token that may not look at data sources can still push.
    grafana.answers["GET", "datasources/uid/mine"] = 403, {"message": "Access denied"}
    boilerhouse.write_site(HEAD)
    result = boilerhouse.call("dashboards", "--push", f"{grafana.url}/", "--data-source", "mine")
    assert result.returncode == 0, result.stderr
    assert grafana.dashboards.keys() == {
        "boilerhouse-test",
        "bh-alarms-test",
        "bh-health-test",
        *others,
    }
    assert grafana.dashboards["bh-alarms-test"][1]["panels"][0]["datasource"]["uid"] == "mine"


@pytest.mark.install
@pytest.mark.parametrize(
    ("method", "route", "answer", "message"),
    [
        ("GET", "folders", (200, "<p>Log in</p>"), "does not answer like Grafana"),
        ("GET", "datasources/uid/boilerhouse", (404, {}), "name yours with --data-source"),
        (
            "GET",
            "datasources/uid/boilerhouse",
            (200, {"type": "influxdb", "jsonData": {"version": "Flux"}}),
            "no InfluxQL data source",
        ),
        ("GET", "folders", (401, {"message": f"{TOKEN} has expired"}), "Check GRAFANA_TOKEN"),
        ("POST", "folders", (403, {"message": "Access denied"}), "the role Editor"),
        (
            "POST",
            "dashboards/db",
            (400, {"message": "It is provisioned"}),
            "400: It is provisioned",
        ),
    ],
)
def test_a_refusal_is_explained(grafana, boilerhouse, method, route, answer, message):
    grafana.answers[method, route] = answer
    assert message in failure_of(boilerhouse, "--push", grafana.url)
    assert not grafana.dashboards


@pytest.mark.install
def test_a_folder_of_that_title_is_used_whatever_its_uid(grafana, boilerhouse):
    grafana.folders["f00"] = "Boilerhouse"
    assert boilerhouse.call("dashboards", "--push", grafana.url).returncode == 0
    assert (
        {folder for folder, _ in grafana.dashboards.values()} == grafana.folders.keys() == {"f00"}
    )


@pytest.mark.install
def test_a_grafana_that_is_down_is_named(grafana, boilerhouse):
    url = f"http://127.0.0.1:{free_port()}"
    assert f"Cannot reach Grafana at {url}" in failure_of(boilerhouse, "--push", url)


@pytest.mark.parametrize(
    ("login", "token", "message"),
    [
        ("admin:glsa_secret@", TOKEN, "with no login"),
        ("", "", "token in GRAFANA_TOKEN"),
        ("", "glsa_two\nlines", "token in GRAFANA_TOKEN"),
        ("", TOKEN, "make .venv-grafana"),
    ],
)
def test_what_a_push_lacks_is_named_before_any_request(boilerhouse, login, token, message):
    # The working folder comes first on the path, so this hides a client that is installed.
    (boilerhouse.directory / "grafana_client.py").write_text("raise ImportError")
    boilerhouse.environment["GRAFANA_TOKEN"] = token
    assert message in failure_of(boilerhouse, "--push", f"http://{login}127.0.0.1:{free_port()}")
