"""A disk that is full or read-only does not stop the heat."""

import pytest

from tests.support.disks import SmallDisk
from tests.support.heated_site import SITE, alarms, assert_it_works, set_up, start
from tests.support.processes import Boilerhouse
from tests.support.waiting import eventually

pytestmark = pytest.mark.long
UNWRITABLE = "data_folder:unwritable"


@pytest.fixture
def disk(tmp_path):
    with SmallDisk(tmp_path / "boilerhouse-data") as disk:
        yield disk


@pytest.fixture
def site(tmp_path, disk):
    with Boilerhouse(tmp_path, disk.command) as site:
        yield site


def test_a_full_disk_while_running_at_a_reload_and_at_a_restart(site, disk, mosquitto, probe):
    def stored():
        return {reading["value"] for reading in site.get("points/total/readings")}

    process, token = set_up(site, mosquitto, probe)
    disk.fill()
    assert_it_works(site, probe)
    eventually(lambda: {UNWRITABLE, "ingest:receiving"} <= alarms(site).keys())
    probe.publish("t/total", "101")
    site.put("setpoints/flats.setback_c", value=16.5)
    site.put("actuators/fan/override", value=True, reason="Airing")

    site.reload(process)
    eventually(lambda: site.by_id("actuators")["fan"]["override"]["reason"] == "Airing")
    site.stop(process)
    disk.fill()
    process = start(site)
    assert_it_works(site, probe)
    assert site.get("setpoints/flats.setback_c")["value"] == 16.5
    assert site.http.get("/api/v1/me", headers={"Authorization": f"Bearer {token}"}).is_success
    site.put("actuators/fan/override", value=True, reason="Drying")

    disk.make_room()
    eventually(lambda: UNWRITABLE not in alarms(site))
    eventually(lambda: 101 in stored())  # It was not acknowledged, so the broker kept it.
    process.kill()
    process.wait()
    probe.publish("boilerhouse/_/test/settings", "", retain=True)
    start(site)
    assert site.get("setpoints/flats.setback_c")["value"] == 16.5
    assert site.by_id("actuators")["fan"]["override"]["reason"] == "Drying"
    assert not [name for name in alarms(site) if name.startswith("file.")]


def test_a_read_only_folder(site, disk, mosquitto, probe):
    process, _ = set_up(site, mosquitto, probe)
    site.stop(process)
    disk.remount("ro")
    start(site)
    assert_it_works(site, probe)
    assert UNWRITABLE in alarms(site)
    assert site.get("tariffs/heat")
    refusal = site.request("POST", "tariffs/heat", {"from": "2021-01-01", "per_kwh": 0.2})
    assert refusal.status_code == 503
    disk.remount("rw")
    eventually(lambda: not {UNWRITABLE, "ingest:receiving"} & alarms(site).keys())


def test_a_folder_that_cannot_be_made_with_the_embedded_broker(boilerhouse, tmp_path):
    (tmp_path / "boilerhouse-data").write_text("A file is in the way.")
    boilerhouse.write_site(SITE)
    start(boilerhouse)
    boilerhouse.put("mode", mode="auto")
    assert boilerhouse.put("actuators/fan/override", value=True)["override"]["value"] == 1
    assert UNWRITABLE in alarms(boilerhouse)
    (tmp_path / "boilerhouse-data").unlink()
    eventually(lambda: UNWRITABLE not in alarms(boilerhouse))
    eventually(lambda: boilerhouse.call("health").returncode == 0)
    assert "runs in auto mode" in boilerhouse.call("check").stdout
