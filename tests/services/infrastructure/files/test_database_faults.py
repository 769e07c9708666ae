"""What a running service's database does when its file fails."""

import resource
import shutil
import sqlite3
from contextlib import contextmanager

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from boilerhouse.infrastructure.files.data_folder import serve, served
from boilerhouse.infrastructure.files.database import Database, Durability
from boilerhouse.infrastructure.files.sqlite_file import FileError
from boilerhouse.infrastructure.store.interface import StoreError
from boilerhouse.infrastructure.store.spool import Spool
from boilerhouse.infrastructure.store.sqlite import SqliteStore
from boilerhouse.operations.billing.ledger import Ledger, begin_again
from tests.support import disks

TABLES = [
    [
        "CREATE TABLE t (key TEXT PRIMARY KEY, json TEXT)",
        "CREATE TABLE log (id INTEGER PRIMARY KEY, text TEXT)",
    ]
]
SAMPLE = ["reading", "p", 1, 1.5]


@pytest.fixture
def path(tmp_path):
    serve(tmp_path)
    return filled(tmp_path / "x.sqlite")


def filled(path):
    database = Database(path, TABLES)
    database.execute("INSERT INTO t VALUES ('a', '1'), ('b', '2')")
    database.execute("INSERT INTO log VALUES (NULL, 'old')")
    database.close()
    return path


def alarms(path):
    return [alarm.id for alarm in served(path.parent).alarms()]


@contextmanager
def no_writes():
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (0, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@pytest.mark.parametrize("damage", disks.DAMAGES)
def test_a_damaged_file_is_kept_and_begun_again(path, damage):
    damage(path)
    database = Database(path, TABLES)
    assert database.parsed(int, "json", "t") == []
    database.execute("INSERT INTO t VALUES ('c', '3')")
    database.close()
    assert Database(path, TABLES).parsed(int, "json", "t") == [3]
    assert alarms(path) == ["file.x:lost"]
    (kept,) = path.parent.glob("x.sqlite.*Z")
    kept.unlink()
    served(path.parent).check()
    assert alarms(path) == []


@settings(max_examples=60)
@given(st.integers(0, 110) | st.integers(3700, 16383), st.binary(min_size=1, max_size=40))
def test_no_bytes_anywhere_stop_a_service(tmp_path_factory, offset, content):
    serve(folder := tmp_path_factory.mktemp("bytes"))
    with filled(folder / "x.sqlite").open("r+b") as file:
        file.seek(offset)
        file.write(content)
    database = Database(folder / "x.sqlite", TABLES)
    database.parsed(int, "json", "t")
    database.execute("REPLACE INTO t VALUES ('c', '3')")
    assert database.parsed(int, "json", "t", "WHERE key = 'c'") == [3]
    database.close()


@pytest.mark.parametrize("write_ahead", [True, False])
def test_what_the_disk_refuses_outlives_a_reload_and_is_saved_later(path, write_ahead):
    database = Database(path, TABLES, write_ahead=write_ahead)
    with no_writes():
        with database.transaction() as transaction:
            transaction.execute("DELETE FROM t WHERE key = 'a'")
            transaction.executemany("INSERT INTO t VALUES (?, ?)", (row for row in [("c", "3")]))
            transaction.execute("INSERT INTO log VALUES (NULL, 'new')")
        database.close()
        database = Database(path, TABLES, write_ahead=write_ahead)
        meanwhile = database.parsed(int, "json", "t"), alarms(path)
    assert meanwhile == ([2, 3], ["data_folder:unwritable"])
    served(path.parent).check()
    file = sqlite3.connect(path)
    assert file.execute("SELECT key FROM t ORDER BY key").fetchall() == [("b",), ("c",)]
    assert file.execute("SELECT text FROM log").fetchall() == [("old",), ("new",)]
    assert alarms(path) == []


def test_the_spool_never_takes_what_is_not_on_disk(path):
    with no_writes():
        spool = Spool(path.with_name("spool.sqlite"))
        with pytest.raises(sqlite3.Error):
            spool.append([SAMPLE], [])
    served(path.parent).check()
    spool.append([SAMPLE], [])
    assert (spool.readings, spool.take(9).samples, alarms(path)) == (1, [SAMPLE], [])


def test_a_bad_batch_does_not_block_the_spool(path):
    spool = Spool(path := path.with_name("spool.sqlite"))
    spool.append([SAMPLE], [])
    disks.rows_garbled(path)
    spool.append([SAMPLE], [])
    spool.remove(taken := spool.take(9), [])
    assert (taken.samples, spool.readings, alarms(path)) == ([SAMPLE], 0, ["file.spool:lost"])


@pytest.mark.parametrize("damage", [disks.cut_short, disks.overwritten, disks.removed])
def test_a_log_that_was_damaged_after_a_crash_is_reported(path, damage):
    running = Database(path, TABLES)
    running.execute("INSERT INTO t VALUES ('c', '3')")
    (crashed := path.parent / "crashed").mkdir()
    for each in path.parent.glob("x.sqlite*"):
        shutil.copy(each, crashed)
    damage(crashed / "x.sqlite-wal")
    assert Database(crashed / "x.sqlite", TABLES).parsed(int, "json", "t") == [1, 2]
    assert alarms(crashed / "x.sqlite") == ["file.x:lost"]


def test_a_second_user_follows_to_the_new_file(path):
    first, second = (Database(path, TABLES, Durability.DURABLE) for _ in range(2))
    disks.emptied(path)
    served(path.parent).check()
    first.execute("INSERT INTO t VALUES ('c', '3')")
    assert second.parsed(int, "json", "t") == [3]
    assert len(list(path.parent.glob("x.sqlite.*Z*"))) == 3  # With its -wal and -shm.


def test_a_large_store_is_not_scanned_and_one_bad_page_does_not_cost_the_rest(path, monkeypatch):
    monkeypatch.setattr("boilerhouse.infrastructure.files.sqlite_file._MOST_SCANNED_BYTES", 100_000)
    store = SqliteStore(path := path.with_name("readings.sqlite"))
    for name in "ab":
        store.put([("reading", name, second * 10**6, 0.5) for second in range(10_000)])
    store.close()
    with path.open("r+b") as file:
        file.seek(10 * disks.PAGE_BYTES)
        file.write(b"x" * disks.PAGE_BYTES)
    store = SqliteStore(path)
    assert alarms(path) == []
    with pytest.raises(StoreError):
        store.readings("a", 0, 1e4)
    store.put([("reading", "b", 10**10, 0.5)])
    assert len(store.readings("b", 0, 1e5).values) == 10_001
    assert alarms(path) == ["file.readings:damaged"]


@pytest.mark.parametrize("damage", [disks.emptied, disks.removed])
@pytest.mark.parametrize("is_served", [True, False])
def test_a_lost_ledger_is_never_taken_for_a_new_one(tmp_path, damage, is_served):
    Ledger(path := tmp_path / "billing.sqlite").close()
    damage(path)
    if is_served:
        serve(tmp_path)
    for _ in range(2):
        with pytest.raises(FileError, match="reset-billing"):
            Ledger(path).bill("2025")
    begin_again(path)
    assert Ledger(path).bill("2025") is None
