"""Ways to damage a file, and a small disk that really fills up or turns read-only."""

import os
import random
import sqlite3
import subprocess
import sys
from contextlib import closing, suppress
from pathlib import Path

import pytest

PAGE_BYTES = 4096


def cut_short(path):
    with path.open("r+b") as file:
        file.truncate(path.stat().st_size // 2)


def overwritten(path):
    path.write_bytes(random.Random(path.name).randbytes(max(path.stat().st_size, 100)))


def overwritten_inside(path):
    """The first page, with the header and the schema, stays."""
    with path.open("r+b") as file:
        file.seek(PAGE_BYTES if path.stat().st_size > PAGE_BYTES else 0)
        file.write(random.Random(path.name).randbytes(max(path.stat().st_size - PAGE_BYTES, 100)))


def emptied(path):
    path.write_bytes(b"")


def removed(path):
    path.unlink()


def rows_garbled(path):
    """It stays valid SQLite."""
    if path.suffix != ".sqlite":
        return overwritten(path)
    with closing(sqlite3.connect(path)) as database, database:
        query = (
            "SELECT t.name, c.name FROM sqlite_master t, pragma_table_info(t.name) c"
            " WHERE t.type = 'table' AND c.name IN ('json', 'deflated_json', 'expires_s')"
        )
        for table, column in database.execute(query).fetchall():
            database.execute(f"UPDATE {table} SET {column} = '{{\"cut'")
    return None


def of_a_later_release(path):
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA user_version = 99")


DAMAGES = (cut_short, overwritten, overwritten_inside, emptied, removed, rows_garbled)


class SmallDisk:
    """A tmpfs in a namespace of its own, which binds root too and needs no privilege.

    `command` runs Boilerhouse in there. The test sees the disk at `path`.
    """

    def __init__(self, mount_point):
        self._mount_point = mount_point

    def __enter__(self):
        self._mount_point.mkdir()
        script = 'mount -t tmpfs -o size=16m disk "$0" && echo mounted && exec cat'
        self._holder = subprocess.Popen(
            ["unshare", "-rm", "sh", "-c", script, self._mount_point],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        if not self._holder.stdout.readline():
            self.__exit__()
            give_up = pytest.fail if os.environ.get("CI") else pytest.skip
            give_up("this system allows no user namespace with a tmpfs")
        pid, folder = self._holder.pid, self._mount_point.parent
        self._enter = ["nsenter", f"-t{pid}", "-U", "-m", "--preserve-credentials"]
        self.command = [*self._enter, "env", "-C", folder, sys.executable, "-m", "boilerhouse"]
        self.path = Path(f"/proc/{pid}/root{self._mount_point}")
        return self

    def __exit__(self, *_):
        self._holder.communicate()

    def fill(self):
        with suppress(OSError), (self.path / "filler").open("ab", buffering=0) as file:
            while True:
                file.write(bytes(PAGE_BYTES))

    def make_room(self):
        (self.path / "filler").unlink()

    def remount(self, how):
        command = ["mount", "-o", f"remount,bind,{how}", self._mount_point]
        subprocess.run([*self._enter, *command], check=True)
