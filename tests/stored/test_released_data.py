"""A data folder and a backup that a release made give the answers that the release gave."""

import json
import tarfile
from pathlib import Path

import pytest

from tests.stored.release import answers_of, field_names, public_topics, set_clock, sign_in
from tests.support.waiting import eventually

RELEASES = pytest.mark.parametrize(
    "release", sorted(Path(__file__).parent.glob("release-*")), ids=lambda folder: folder.name
)


def cut_to(found, recorded):
    """Without the fields that have been added since."""
    if isinstance(found, dict) and isinstance(recorded, dict):
        return {key: cut_to(found[key], each) for key, each in recorded.items() if key in found}
    if isinstance(found, list) and isinstance(recorded, list) and len(found) == len(recorded):
        return list(map(cut_to, found, recorded))
    return found


def install(site, release, source):
    set_clock(site, "2026-01-02T13:00Z")
    if source == "backup":
        result = site.call("restore", release / "backup.zip")
        assert result.returncode == 0, result.stderr
    else:
        site.write_site((release / "site.yaml").read_text())
        with tarfile.open(release / "data.tar.xz") as archive:
            archive.extractall(site.directory, filter="data")
        del site.environment["BOILERHOUSE_ADMIN_TOKEN"]
        sign_in(site)
    return json.loads((release / "answers.json").read_text())


@RELEASES
@pytest.mark.parametrize("source", ["folder", "backup"])
def test_it_opens_whole(boilerhouse, mosquitto, probe, release, source):
    site = boilerhouse
    site.environment["BOILERHOUSE_MQTT_URL"] = f"mqtt://127.0.0.1:{mosquitto.port}"
    recorded = install(site, release, source)
    if source == "backup":  # A restored token holds for the restored site alone.
        for token in recorded["commands"]["token list"]:
            token["sites"] = ["test"]
    for line, answer in recorded["commands"].items():
        assert cut_to(site.json(*line.split()), answer) == answer, line
    site.run()
    # It was still in the spool.
    eventually(lambda: site.get("points/gas")["value"] == 83_500)
    eventually(lambda: site.get("points/gas/readings", **{"from": "2026-01-02T12:00Z"}))
    found = eventually(lambda: answers_of(site))
    for route, answer in recorded["routes"].items():
        assert cut_to(found[route], answer) == answer, route
    eventually(lambda: set(public_topics(probe)) >= set(recorded["topics"]))
    assert [each["id"] for each in site.get("alarms") if each["id"].startswith("file.")] == []

    def status(name, route):
        site.http.headers["Authorization"] = f"Bearer {recorded['tokens'][name]}"
        return site.request("GET", route).status_code

    assert (status("caretaker", "mode"), status("revoked", "mode")) == (200, 401)
    assert (status("tenant", "flats/1/statements"), status("tenant", "mode")) == (200, 403)


@RELEASES
def test_reports_have_all_their_fields(boilerhouse, release):
    for line, names in install(boilerhouse, release, "folder")["reports"].items():
        assert set(names) - field_names(boilerhouse.json(*line.split())) == set(), line
