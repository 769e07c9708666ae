"""Ingest between a real Mosquitto, with its default limits, and a real InfluxDB."""

import signal
import sqlite3
import time
from contextlib import closing

import pytest

from tests.support.mqtt import Probe
from tests.support.sites import HEAD
from tests.support.waiting import eventually

POINTS = """
points:
  supply: {unit: degF, topic: plant/heat, path: /t, time_path: /ts}
  total: {unit: kWh, topic: plant/heat, path: /e, time_path: /ts}
  bare: {unit: kWh, topic: plant/bare}
meters:
  main: {register: total}
"""
THEN = 1_700_000_000 // 86400 * 86400


@pytest.fixture
def site(boilerhouse, mosquitto, influxd):
    boilerhouse.write_site(HEAD, mosquitto.section, influxd.section, POINTS)
    return boilerhouse


def publish_totals(probe, numbers):
    probe.publish_all("plant/heat", [{"t": 122, "e": n, "ts": THEN + n * 60} for n in numbers])


def alarm_ids(site):
    return {alarm["id"] for alarm in site.get("alarms")}


def test_a_bad_field_is_set_aside_and_its_siblings_are_stored(site, probe, influxd):
    site.run()
    probe.publish("plant/heat", {"t": 131, "e": 1})
    probe.publish("plant/heat", {"t": None, "e": 2})
    eventually(lambda: influxd.values("total") == [1, 2])
    assert influxd.values("supply") == [55]
    assert [(r["point"], r["reason"]) for r in site.get("rejected")] == [("supply", "not_a_number")]
    qualities = {name: point["quality"] for name, point in site.by_id("points").items()}
    assert qualities == {"supply": "invalid", "total": "good", "bare": "missing"}


def test_a_stream_of_rubbish_is_counted_and_sampled_and_ingest_goes_on(site, probe, influxd):
    site.run()
    probe.publish_all("plant/heat", [b'{"t": \xff%d' % number for number in range(300)])
    probe.publish("plant/bare", "7")
    eventually(lambda: influxd.values("bare") == [7])
    eventually(lambda: site.metric("boilerhouse_ingest_rejected_total") == 600)
    assert 0 < len(site.get("rejected")) < 100


def test_retained_messages_are_stored_once_if_dated_and_never_fresh_if_not(site, probe, influxd):
    probe.publish("plant/heat", {"t": 122, "e": 5, "ts": THEN}, retain=True)
    probe.publish("plant/bare", "9", retain=True)
    for _ in range(2):
        process = site.run()
        eventually(lambda: site.by_id("points")["bare"]["value"] == 9)
        assert site.by_id("points")["bare"]["quality"] == "stale"
        site.stop(process)
    assert (influxd.values("total"), influxd.values("bare")) == ([5], [])


def test_the_broker_keeps_messages_while_ingest_is_stopped(site, probe, influxd):
    process = site.run("ingest")
    publish_totals(probe, range(200))
    site.stop(process)
    publish_totals(probe, range(200, 400))
    probe.publish_all("plant/bare", map(str, range(300)))
    site.run("ingest")
    eventually(lambda: influxd.values("bare") == list(range(300)))
    assert influxd.values("total") == list(range(400))


def test_nothing_is_acknowledged_before_it_is_on_disk(site, probe, influxd):
    process = site.run("ingest")
    spool = site.directory / "boilerhouse-data/test/spool.sqlite"
    with closing(sqlite3.connect(spool, isolation_level=None)) as blocker:
        blocker.execute("BEGIN IMMEDIATE")
        publish_totals(probe, range(10))
        time.sleep(1)  # Time enough to acknowledge them wrongly.
        process.kill()
        process.wait()
    assert influxd.values("total") == []
    site.run("ingest")
    eventually(lambda: influxd.values("total") == list(range(10)))


def test_a_store_outage_with_a_crash_in_it_leaves_no_hole(site, probe, influxd):
    site.run("api")
    ingest = site.run("ingest")
    influxd.stop()
    publish_totals(probe, range(500))
    eventually(lambda: site.metric("boilerhouse_ingest_spool_readings") == 1000)
    eventually(lambda: "ingest:store" in alarm_ids(site))
    assert site.http.get("/healthz").json() == {"status": "degraded"}
    assert site.by_id("points")["total"]["value"] == 499
    assert site.request("GET", "meters/main/consumption").status_code == 503
    ingest.kill()
    ingest.wait()
    site.run("ingest")
    influxd.start()
    eventually(lambda: influxd.values("total") == list(range(500)))
    eventually(lambda: "ingest:store" not in alarm_ids(site))


def test_readings_that_the_store_refuses_raise_an_alarm_and_the_rest_go_on(site, probe, influxd):
    site.run()
    influxd.query("ALTER RETENTION POLICY autogen ON plant DURATION 7d SHARD DURATION 1d")
    publish_totals(probe, [1])
    probe.publish("plant/bare", "7")
    eventually(lambda: influxd.values("bare") == [7])
    eventually(lambda: "ingest:refused" in alarm_ids(site))
    assert {r["reason"] for r in site.get("rejected")} == {"refused_by_store"}


def test_the_embedded_broker_keeps_messages_while_ingest_is_stopped(boilerhouse):
    boilerhouse.write_site(HEAD, POINTS)
    boilerhouse.run("api")
    boilerhouse.stop(boilerhouse.run("ingest"))
    port = int((boilerhouse.directory / "boilerhouse-data/test/broker.port").read_text())
    with Probe(port) as device:
        device.publish_all("plant/bare", "12345")
    boilerhouse.run("ingest")
    eventually(
        lambda: [r["value"] for r in boilerhouse.get("points/bare/readings")] == [1, 2, 3, 4, 5]
    )


def test_a_hanging_store_does_not_hold_up_a_stop(site, probe, influxd):
    process = site.run()
    influxd.process.send_signal(signal.SIGSTOP)
    publish_totals(probe, range(10))
    eventually(lambda: site.metric("boilerhouse_ingest_spool_readings") == 20)
    site.stop(process)
    influxd.process.send_signal(signal.SIGCONT)
    site.run()
    eventually(lambda: influxd.values("total") == list(range(10)))


def test_a_filling_spool_warns_and_a_full_one_leaves_messages_with_the_broker(
    site, mosquitto, probe, influxd
):
    site.write_site(
        HEAD, mosquitto.section, influxd.section, POINTS, "ingest: {spool_max_mb: 0.02}"
    )
    site.run()
    influxd.stop()
    publish_totals(probe, range(150))
    eventually(lambda: "ingest:spool_filling" in alarm_ids(site))
    publish_totals(probe, range(150, 600))
    eventually(lambda: "ingest:spool_full" in alarm_ids(site))
    assert site.metric("boilerhouse_ingest_spool_readings") < 1200
    influxd.start()
    eventually(lambda: influxd.values("total") == list(range(600)))


def test_late_data_redoes_the_daily_rollups_in_local_days(site, probe, influxd):
    def days():
        return influxd.query("SELECT value FROM consumption_day")[0]["values"]

    site.run("ingest")
    site.stop(site.run("metering"))
    publish_totals(probe, range(0, 48 * 60 + 1, 60))
    eventually(lambda: len(influxd.values("total")) == 49)
    site.run("metering")
    midnight_s = THEN - 3600
    expected = [[midnight_s, 23 * 60], [midnight_s + 86400, 24 * 60], [midnight_s + 172800, 60]]
    eventually(lambda: days() == expected)
