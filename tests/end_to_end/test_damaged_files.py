"""No file in the data folder stops the heat."""

import os
import shutil
import signal
from contextlib import suppress

import pytest

from tests.support import disks
from tests.support.heated_site import alarms, assert_it_works, set_up, start
from tests.support.waiting import eventually

long = pytest.mark.long


@pytest.fixture
def data(boilerhouse):
    return boilerhouse.directory / "boilerhouse-data"


def files_in(folder):
    return sorted(path for path in folder.rglob("*") if path.is_file())


def wait_for_losses(site, paths):
    expected = {f"file.{path.stem}:lost" for path in paths}
    with suppress(AssertionError):
        eventually(lambda: expected <= alarms(site).keys())
    assert not expected - alarms(site).keys()


def forget_settings(probe):
    probe.publish("boilerhouse/_/test/settings", "", retain=True)


def test_files_cut_in_half_are_set_aside_and_the_heat_goes_on(boilerhouse, mosquitto, probe, data):
    process, _ = set_up(boilerhouse, mosquitto, probe)
    boilerhouse.stop(process)
    paths = [data / f"test/{n}.sqlite" for n in ("solar-memory", "diagnostics", "spool", "billing")]
    for path in paths:
        disks.cut_short(path)
    left = [path.read_bytes() for path in paths]
    refused = boilerhouse.call("tariff", "heat", "--from", "2021-01-01", "--per-kwh", "1")
    assert (refused.returncode, "reset-billing" in refused.stderr) == (1, True)
    assert not list(data.rglob("*.damaged-*"))  # A command moves nothing.

    start(boilerhouse)
    assert_it_works(boilerhouse, probe)
    wait_for_losses(boilerhouse, paths)
    assert "issued bills" in alarms(boilerhouse)["file.billing:lost"]
    assert [next(data.rglob(f"{path.name}.damaged-*Z")).read_bytes() for path in paths] == left
    refusal = boilerhouse.request("GET", "bills")
    assert (refusal.status_code, "Restore a backup" in refusal.text) == (503, True)
    assert boilerhouse.get("audit")

    assert boilerhouse.call("reset-billing").returncode == 0
    eventually(lambda: boilerhouse.get("bills") == [])
    assert "is sound" in boilerhouse.call("reset-billing").stderr


def test_auto_holds_when_the_settings_file_is_empty(boilerhouse, mosquitto, probe, data):
    process, _ = set_up(boilerhouse, mosquitto, probe)
    boilerhouse.stop(process)
    disks.emptied(data / "test/api.sqlite")
    forget_settings(probe)
    assert "runs in auto mode" in boilerhouse.call("check").stdout
    start(boilerhouse)
    assert_it_works(boilerhouse, probe)
    eventually(lambda: {"file.api:lost", "api:settings_restored"} <= alarms(boilerhouse).keys())


@long
def test_settings_come_from_the_broker_or_are_said_to_be_lost(boilerhouse, mosquitto, probe, data):
    process, _ = set_up(boilerhouse, mosquitto, probe)
    boilerhouse.stop(process)
    shutil.rmtree(data)
    process = start(boilerhouse)
    assert boilerhouse.get("mode")["mode"] == "auto"
    eventually(lambda: "broker" in alarms(boilerhouse)["api:settings_restored"])

    boilerhouse.stop(process)
    for path in data.rglob("*.sqlite"):
        disks.emptied(path)
    forget_settings(probe)
    start(boilerhouse)
    eventually(lambda: "api:settings_lost" in alarms(boilerhouse))
    boilerhouse.put("mode", mode="auto")
    eventually(lambda: "api:settings_lost" not in alarms(boilerhouse))


@long
def test_every_file_may_suffer_every_damage(boilerhouse, mosquitto, probe, data, tmp_path):
    """All at once, which is harder than one at a time. The broker then has the only settings."""
    del boilerhouse.environment["BOILERHOUSE_ADMIN_TOKEN"]
    process, token = set_up(boilerhouse, mosquitto, probe)
    process.kill()  # This leaves the -wal, -shm and alive files too.
    process.wait()
    shutil.copytree(data, tmp_path / "crashed")
    assert {"-wal", "-shm", "live", "lock", "oken"} <= {path.name[-4:] for path in files_in(data)}
    boilerhouse.stop(start(boilerhouse))
    shutil.copytree(data, tmp_path / "stopped")

    for damage in disks.DAMAGES:
        shutil.rmtree(data)
        inside = damage in (disks.rows_garbled, disks.overwritten_inside)
        shutil.copytree(tmp_path / ("stopped" if inside else "crashed"), data)
        databases = sorted(data.rglob("*.sqlite"))
        for path in files_in(data):
            # Without any trace of a file, the folder is a new one.
            if path.exists() and not (damage is disks.removed and path.suffix == ".made"):
                damage(path)
        process = start(boilerhouse)
        assert_it_works(boilerhouse, probe)
        answer = boilerhouse.http.get("/api/v1/me", headers={"Authorization": f"Bearer {token}"})
        assert (answer.status_code, "were lost" in answer.text) == (401, True), damage
        assert boilerhouse.request("GET", "tariffs").status_code == 503, damage
        if damage is disks.rows_garbled:  # The others may have no rows that are ever parsed.
            names = ("api", "diagnostics", "gate", "gate-memory", "solar-memory", "tokens")
            databases = [path for path in databases if path.stem in names]
        wait_for_losses(boilerhouse, databases)
        boilerhouse.stop(process)


@long
@pytest.mark.parametrize("damage", [disks.overwritten, disks.removed])
def test_files_may_be_lost_while_it_runs(boilerhouse, mosquitto, probe, data, damage):
    process, _ = set_up(boilerhouse, mosquitto, probe)
    databases = sorted(data.rglob("*.sqlite"))
    os.kill(process.pid, signal.SIGSTOP)  # Or it sets files aside that are still on the list.
    try:
        for path in files_in(data):
            if not path.name.endswith(("-shm", ".made")):
                damage(path)
    finally:
        os.kill(process.pid, signal.SIGCONT)
    wait_for_losses(boilerhouse, databases)
    assert_it_works(boilerhouse, probe)
    eventually(lambda: boilerhouse.get("points/total/readings"))
    eventually(lambda: boilerhouse.call("health").returncode == 0)
    boilerhouse.reload(process)
    eventually(lambda: boilerhouse.get("actuators"))
    assert_it_works(boilerhouse, probe)


@long
def test_files_of_a_later_release_are_left_alone(boilerhouse, mosquitto, probe, data):
    process, _ = set_up(boilerhouse, mosquitto, probe)
    boilerhouse.stop(process)
    for path in (databases := sorted(data.rglob("*.sqlite"))):
        disks.of_a_later_release(path)
    before = [path.read_bytes() for path in databases]
    process = start(boilerhouse)
    assert_it_works(boilerhouse, probe)
    assert {f"file.{path.stem}:newer" for path in databases} <= alarms(boilerhouse).keys()
    boilerhouse.stop(process)
    assert [path.read_bytes() for path in databases] == before
