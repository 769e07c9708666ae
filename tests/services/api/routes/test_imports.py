"""Uploading a log, and the names of what is downloaded."""

import gzip
import io
import socket
import zipfile

import pytest

from boilerhouse.operations.imports.upload import MOST_UNPACKED_BYTES, MOST_UPLOAD_BYTES
from tests.support.processes import TOKEN, Boilerhouse
from tests.support.sites import HEAD

ROUTE = "/api/v1/sites/test/imports"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with Boilerhouse(tmp_path_factory.mktemp("imports"), forks=True) as site:
        site.write_site(HEAD, "points: {room: {unit: degC, column: room}}\n")
        site.run()
        yield site


def upload(site, content, **options):
    return site.http.post(ROUTE, content=content, params={"name": "../a b.csv", **options})


def test_an_ambiguous_log_is_refused_by_its_name_and_read_with_an_option(site):
    log = gzip.compress(b"time,room\n01/02/2025 10:00,20.5\n01/02/2025 11:00,warm\n")
    refused = upload(site, log)
    assert (refused.status_code, refused.json()["detail"][:10]) == (422, "../a b.csv")
    report = upload(site, log, date_order="dmy").json()
    assert (report["file"], report["readings"]) == ("../a b.csv", 1)
    assert report["rejected_values"]["examples"][0].startswith("line 3: room")
    stored = site.get("points/room/readings", **{"from": "2025-01-01", "to": "2025-03-01"})
    assert stored == [{"time": "2025-02-01T10:00:00+01:00", "value": 20.5}]
    assert site.get("audit", by_people=True)[0]["target"] == "../a b.csv"


def test_a_log_is_not_held_to_the_limits_of_json(site):
    wide = "," * 100
    assert upload(site, f"time,room{wide}\n" + f"2025-03-01 10:00,20{wide}\n" * 400).is_success


@pytest.mark.parametrize("content", [b"", b"\x1f\x8bcut", b"PK\x03\x04cut", bytes(range(256))])
def test_what_is_no_log_is_refused_without_naming_the_servers_folders(site, content):
    answer = upload(site, content)
    assert (answer.status_code, "boilerhouse-upload" in answer.text) == (422, False)


def test_too_large_an_upload_is_refused_before_any_of_it_is_sent(site):
    with socket.create_connection(("127.0.0.1", site.port), timeout=20) as connection:
        head = (
            f"Host: x\r\nAuthorization: Bearer {TOKEN}\r\nContent-Length: {MOST_UPLOAD_BYTES + 1}"
        )
        connection.sendall(f"POST {ROUTE} HTTP/1.1\r\n{head}\r\n\r\n".encode())
        assert connection.recv(12) == b"HTTP/1.1 413"


def test_an_upload_of_no_stated_length_and_one_that_unpacks_too_far_are_refused(site):
    megabyte = bytes(10**6)
    assert upload(site, (megabyte for _ in range(21))).status_code == 413
    packed = gzip.compress(megabyte) * (MOST_UNPACKED_BYTES // 10**6 + 1)
    assert "unpacks to over 100 MB" in upload(site, packed).json()["detail"]


def test_a_flats_name_is_no_path_in_an_archive_and_no_syntax_in_a_header(site):
    names = ['../<b>"č', "a/b", "a\\b", "a_b"]
    flats = [{"id": name, "area_m2": 50, "heating_units": 1} for name in names]
    facts = {"rules": "proportional", "heating": {"cost": 100}, "flats": flats}
    site.request("POST", "bills/2024", {"facts": facts}).raise_for_status()
    files = zipfile.ZipFile(io.BytesIO(site.request("GET", "bills/2024/archive").content))
    one = site.request("GET", "bills/2024", format="pdf", flat=names[0])
    assert len({*files.namelist()}) == len(names) + 3
    assert not set('/\\<>"') & set("".join(files.namelist()))
    assert one.headers["Content-Disposition"].count('"') == 2
