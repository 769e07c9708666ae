"""What is particular to InfluxDB: its layout, its versions and its refusals."""

import json
import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl, urlsplit

import httpx
import pytest

from boilerhouse.infrastructure.store.influx import InfluxStore
from boilerhouse.infrastructure.store.interface import StoreError
from boilerhouse_models.site.sections.connections import Influx
from tests.support.servers import Influxd, VictoriaMetrics
from tests.support.waiting import eventually

SAMPLE = ("reading", "supply", 1_700_000_000_000_000, 61.0)


def store_at(url, bucket="plant", **keys):
    return InfluxStore(Influx(url=url, bucket=bucket, **keys), "test")


def test_a_reading_has_the_documented_layout(influxd):
    store = store_at(influxd.url)
    store.prepare()
    store.write([SAMPLE])
    (series,) = influxd.query("SELECT * FROM reading GROUP BY *")
    assert series["tags"] == {"site": "test", "point": "supply"}
    assert series["values"] == [[1_700_000_000, 61]]
    assert influxd.query("SHOW FIELD KEYS FROM reading")[0]["values"] == [["value", "float"]]


def test_a_newer_format_is_refused(influxd):
    store_at(influxd.url).prepare()
    httpx.post(f"{influxd.url}/write?db=plant", content="format,site=test value=2")
    with pytest.raises(StoreError, match="has format 2"):
        store_at(influxd.url).prepare()


def test_a_bucket_name_is_never_query_text(influxd):
    name = 'a b"; DROP DATABASE "x'
    store_at(influxd.url, name).prepare()
    assert influxd.query("SHOW DATABASES")[0]["values"] == [[name]]


def test_a_batch_that_is_too_large_is_split():
    with Influxd("max-body-size = 2000") as server:
        store = store_at(server.url)
        store.prepare()
        assert store.write([(*SAMPLE[:2], SAMPLE[2] + n, 1.0) for n in range(500)]) == []
        assert len(server.values("supply")) == 500


def test_an_answer_that_the_server_cuts_short_is_read_to_its_end():
    with Influxd("max-row-limit = 50") as server:
        store = store_at(server.url)
        store.prepare()
        store.write([(*SAMPLE[:2], SAMPLE[2] + n, float(n)) for n in range(520)])
        assert store.readings("supply", 0, 2e9).values.tolist() == list(range(520))
        store.write([("reading", f"p{n}", SAMPLE[2], 1.0) for n in range(120)])
        assert len(store.latest()) == len(store.names("reading")) == 121


def test_user_and_password_on_version_1():
    with Influxd("auth-enabled = true") as server:
        create = "CREATE USER me WITH PASSWORD 'hunter2' WITH ALL PRIVILEGES"
        httpx.post(f"{server.url}/query", params={"q": create}).raise_for_status()
        with pytest.raises(StoreError, match=r"401.*store\.token") as raised:
            store_at(server.url, token="me:hunter3").prepare()
        assert "hunter3" not in str(raised.value)
        store = store_at(server.url, token="me:hunter2")
        store.prepare()
        store.write([SAMPLE])
        assert store.latest() == {"supply": (1_700_000_000, 61)}


def test_the_version_2_write_route_against_an_independent_server():
    with VictoriaMetrics() as server:
        now_us = int(time.time()) * 10**6
        assert store_at(server.url, org="home").write([(*SAMPLE[:2], now_us, 61.0)]) == []
        export = f"{server.url}/api/v1/export?match[]=reading_value"
        series = json.loads(eventually(lambda: httpx.get(export).text))
    assert series["metric"] == {"__name__": "reading_value", "point": "supply", "site": "test"}
    assert (series["timestamps"], series["values"]) == ([now_us // 1000], [61])


class Version2(BaseHTTPRequestHandler):
    """The routes of InfluxDB 2 that we use, as its API reference gives them."""

    def do_GET(self):
        url, server = urlsplit(self.path), self.server
        query = dict(parse_qsl(url.query))
        body = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        if url.path == "/ping":
            return self.answer(204)
        if self.headers["Authorization"] != "Token secret":
            return self.answer(401, code="unauthorized", message="unauthorized access")
        match self.command, url.path:
            case "GET", "/api/v2/orgs" | "/api/v2/buckets" if server.may_only_write:
                return self.answer(200, orgs=[], buckets=[])
            case "GET", "/query" if server.may_only_write:
                return self.answer(200, results=[{"error": "database not found: plant"}])
            case "GET", "/api/v2/dbrps":
                return self.answer(200, content=server.posts.get(url.path, []))
            case "POST", "/api/v2/dbrps" | "/api/v2/delete":
                server.posts.setdefault(url.path, []).append(json.loads(body))
                return self.answer(201, id="1")
            case "GET", "/api/v2/orgs":
                return self.answer(200, orgs=[{"id": "0123456789abcdef", "name": query["org"]}])
            case "GET", "/api/v2/buckets" if server.buckets:
                return self.answer(200, buckets=server.buckets)
            case "POST", "/api/v2/buckets":
                server.buckets.append(json.loads(body) | {"id": "fedcba9876543210"})
                return self.answer(201, **server.buckets[-1])
            case "POST", "/api/v2/write" if server.buckets:
                server.writes.append((query, body))
                return self.answer(server.write_status)
            case "GET", "/query":
                return self.answer(200, results=[{"statement_id": 0}])
        return self.answer(404, code="not found", message='bucket "plant" not found')

    do_POST = do_GET  # noqa: N815

    def answer(self, status, **body):
        self.send_response(status)
        self.send_header("X-Influxdb-Version", self.server.version)
        self.send_header("Retry-After", "7")
        self.end_headers()
        self.wfile.write(json.dumps(body).encode() if body else b"")

    def log_message(self, *_):
        pass


@pytest.fixture
def version_2():
    with HTTPServer(("127.0.0.1", 0), Version2) as server:
        server.buckets, server.writes, server.write_status = [], [], 204
        server.posts, server.version, server.may_only_write = {}, "v2.7.12", False
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def test_version_2_gets_its_bucket_once_and_is_written_by_organisation(version_2):
    store = store_at(version_2.url, org="home", token="secret")
    store.prepare()
    store.prepare()
    store.put([SAMPLE])
    assert [(b["orgID"], b["name"]) for b in version_2.buckets] == [("0123456789abcdef", "plant")]
    assert version_2.writes[-1] == (
        {"bucket": "plant", "org": "home"},
        "reading,point=supply,site=test value=61.0 1700000000000000000",
    )


def test_version_2_without_an_organisation_says_so(version_2):
    with pytest.raises(StoreError, match=r"needs store\.org"):
        store_at(version_2.url, token="secret").write([SAMPLE])


@pytest.mark.parametrize("status", [401, 404, 429, 500, 503])
def test_a_fault_of_the_server_never_sets_readings_aside(version_2, status):
    store = store_at(version_2.url, org="home", token="secret")
    store.prepare()
    version_2.write_status = status
    with pytest.raises(StoreError, match=str(status)) as raised:
        store.write([SAMPLE])
    assert raised.value.retry_after_s == 7


def test_a_token_that_may_only_write_is_enough_for_ingest(version_2):
    version_2.buckets, version_2.may_only_write = [{"name": "plant"}], True
    store = store_at(version_2.url, org="home", token="secret")
    store.prepare()
    assert (store.put([SAMPLE]), len(version_2.buckets)) == ([], 1)


def test_the_cloud_gets_one_mapping_for_influxql(version_2):
    version_2.version = "cloud2"
    for _ in range(2):
        store_at(version_2.url, org="home", token="secret").prepare()
    (mapping,) = version_2.posts["/api/v2/dbrps"]
    assert (mapping["database"], mapping["bucketID"]) == ("plant", "fedcba9876543210")


def test_version_2_deletes_by_predicate_and_version_3_says_that_it_cannot(version_2):
    store_at(version_2.url, org="home", token="secret").delete("reading", "flue", 86_400)
    assert version_2.posts["/api/v2/delete"] == [
        {
            "start": "1970-01-01T00:00:00+00:00",
            "stop": "1970-01-01T23:59:59.999999+00:00",
            "predicate": '_measurement="reading" AND site="test" AND point="flue"',
        }
    ]
    version_2.version = "3.4.0"
    with pytest.raises(StoreError, match="cannot delete"):
        store_at(version_2.url, token="secret").delete("reading", "flue", 86_400)
