import pytest

from boilerhouse.infrastructure.files.database import Database
from boilerhouse_models.basics.errors import BoilerhouseError

FIRST = ["CREATE TABLE t (a)"]
SECOND = ["ALTER TABLE t ADD COLUMN b DEFAULT 2"]


@pytest.fixture
def path(tmp_path):
    database = Database(tmp_path / "x.sqlite", [FIRST])
    database.execute("INSERT INTO t VALUES (1)")
    database.close()
    return database.path


def test_a_migration_keeps_the_data(path):
    assert Database(path, [FIRST, SECOND]).execute("SELECT * FROM t") == [(1, 2)]


def test_a_failed_migration_leaves_the_old_format(path):
    with pytest.raises(BoilerhouseError):
        Database(path, [FIRST, [*SECOND, "NONSENSE"]])
    assert Database(path, [FIRST]).execute("SELECT * FROM t") == [(1,)]


def test_a_newer_format_is_refused(path):
    Database(path, [FIRST, SECOND]).close()
    with pytest.raises(BoilerhouseError, match=r"has format 2.*Upgrade"):
        Database(path, [FIRST])


def test_a_damaged_file_is_named(tmp_path):
    (tmp_path / "bad.sqlite").write_text("not a database" * 100)
    with pytest.raises(BoilerhouseError, match=r"bad\.sqlite"):
        Database(tmp_path / "bad.sqlite", [FIRST])
