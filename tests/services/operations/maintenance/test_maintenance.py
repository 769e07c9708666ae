"""`backup`, `restore`, `migrate` and `doctor`."""

import shutil
import zipfile
from contextlib import closing

import pytest

from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.store.spool import Spool
from boilerhouse.operations.maintenance.backup import back_up, opened
from boilerhouse_models.basics.errors import BoilerhouseError
from tests.support.sites import HEAD, site_of
from tests.support.waiting import eventually

SITE = """
points:
  gas: {unit: kWh, column: gas}
  heat: {unit: kWh, column: heat, topic: heat}
  outdoor: {unit: degC, topic: outdoor}
meters:
  gas: {kind: gas, register: gas, tariff: gas}
  heat: {register: heat}
zones:
  flats: {outdoor: outdoor}
building: {fuel: gas}
billing: {rules: de-heizkostenv}
tariffs: {gas: [{from: 2024-01-01, per_kwh: 1}]}
flats:
  1: {area_m2: 20, heating: heat}
"""
LOG = "time,gas,heat\n" + "".join(
    f"2024-01-{day:02} 00:00,{100 * day},{80 * day}\n" for day in range(1, 32)
)
JANUARY = {"from": "2024-01-01", "to": "2024-01-31", "step": "day"}


def with_history(site, *sections):
    site.write_site(HEAD, *sections, SITE)
    (site.directory / "log.csv").write_text(LOG)
    site.json("import", "log.csv")
    return site


def all_that_is_kept(site):
    routes = ("setpoints", "bills/2024-01", "audit", "meters/gas/readings")
    return [*map(site.get, routes), site.get("meters/heat/consumption", **JANUARY)]


def test_a_backup_of_a_running_site_is_restored_on_a_new_computer_into_the_other_store(
    boilerhouse, influxd
):
    site = with_history(boilerhouse)
    process = site.run()
    site.put("setpoints/flats.comfort_c", value=22.5)
    for meter, value in (("gas", 3200), ("heat", 2560)):
        body = {"value": value, "time": "2024-02-01"}
        site.request("POST", f"meters/{meter}/readings", body).raise_for_status()
    site.request("POST", "bills/2024-01").raise_for_status()
    token = site.http.post("/api/v1/tokens", json={"name": "me", "role": "admin"}).json()["token"]
    before = all_that_is_kept(site)
    assert site.call("backup", "--out", "copy.zip").returncode == 0
    assert "Stop them first" in site.call("restore", "copy.zip").stderr
    site.stop(process)
    assert "--replace" in site.call("restore", "copy.zip").stderr

    shutil.rmtree(site.directory / "boilerhouse-data")
    (site.directory / "site.yaml").unlink()
    site.environment |= {"BOILERHOUSE_STORE_URL": influxd.url, "BOILERHOUSE_STORE_BUCKET": "plant"}
    assert site.call("restore", "copy.zip").returncode == 0
    site.run()
    site.http.headers["Authorization"] = f"Bearer {token}"
    assert all_that_is_kept(site) == before
    assert (before[-1]["total"], len(influxd.values("heat"))) == (2400, 31)


def test_a_restore_over_a_site_keeps_what_still_waited_in_its_spool(tmp_path):
    context, waiting = Context(site_of(HEAD), tmp_path), [["reading", "p", 1, 1.5]]
    (tmp_path / "site.yaml").write_text(HEAD)
    back_up(context, tmp_path / "site.yaml", tmp_path / "copy.zip", lambda _: None)
    with closing(Spool(context.path("spool.sqlite"))) as spool:
        spool.append(waiting, [])
    with opened(tmp_path / "copy.zip") as backup:
        assert backup.restore(context, True, lambda _: None).is_dir()
    assert Spool(context.path("spool.sqlite")).take(9).samples == waiting


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ({"manifest.json": "{}"}, "not a backup"),
        ({"files/../../gate.sqlite": ""}, "does not belong"),
        ({"series/reading/heat": "odd"}, "does not belong"),
        ({"manifest.json": '{"format":9,"site":"a","made":"","samples":0}'}, "later release"),
    ],
)
def test_a_faulty_backup_is_refused_before_anything_is_touched(tmp_path, entries, message):
    manifest = '{"format":1,"site":"a","made":"","samples":0}'
    with zipfile.ZipFile(path := tmp_path / "copy.zip", "w") as archive:
        sound = {"manifest.json": manifest, "site.yaml": "", "tokens.json": "{}"}
        for name, text in (sound | entries).items():
            archive.writestr(name, text)
    with pytest.raises(BoilerhouseError, match=message), opened(path):
        pass
    path.write_bytes(path.read_bytes()[:-30])
    with pytest.raises(BoilerhouseError, match="not a whole backup"), opened(path):
        pass


def test_a_running_site_moves_from_sqlite_to_influxdb(boilerhouse, mosquitto, probe, influxd):
    site = with_history(boilerhouse, mosquitto.section)
    process = site.run()
    probe.publish("outdoor", "1")
    eventually(lambda: site.get("points/outdoor/readings"))
    before = site.get("meters/heat/consumption", **JANUARY)
    site.write_site(HEAD, mosquitto.section, influxd.section, SITE)
    assert "Reload or restart it first" in site.call("migrate").stderr
    site.reload(process)
    probe.publish("outdoor", "2")
    assert site.call("migrate").returncode == 0
    eventually(lambda: influxd.values("outdoor") == [1, 2])
    assert eventually(lambda: site.get("meters/heat/consumption", **JANUARY)) == before
    assert "Copied 0 samples" in site.call("migrate").stdout


def test_the_doctor_says_what_is_wrong_and_what_to_do(boilerhouse, mosquitto, probe, influxd):
    def findings():
        result = site.call("doctor")
        lines = [" ".join(line.split()) for line in result.stdout.splitlines()]
        return result.returncode, "\n".join(lines)

    site = with_history(boilerhouse, mosquitto.section, influxd.section)
    process = site.run()
    status, said = findings()
    assert status == 0, said
    for expected in ("ok broker", "ok store", "Never heard: outdoor.\nCompare", "Silent: heat."):
        assert expected in said
    site.stop(process)

    influxd.query("ALTER RETENTION POLICY autogen ON plant DURATION 7000d")
    (site.directory / "boilerhouse-data/test/gate.sqlite").write_text("Not SQLite." * 99)
    site.environment["BOILERHOUSE_SIMULATED_CLOCK"] = "0,-1e9,1"
    status, said = findings()
    for expected in ("Not running: ingest", "drops all after 7000 days", "failed clock", "restore"):
        assert (status, expected in said) == (1, True), said
    mosquitto.kill()
    influxd.kill()
    assert {"failed broker", "failed store"} <= {s.split(":")[0] for s in findings()[1].split("\n")}
