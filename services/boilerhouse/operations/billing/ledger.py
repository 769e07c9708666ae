"""`billing.sqlite`: issued bills, entered tariffs, tenancies and facts, and who did it."""

import json
from collections.abc import Iterator
from contextlib import closing
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel

from boilerhouse.infrastructure.bus.messages import AuditEntry, AuditQuery
from boilerhouse.infrastructure.files.database import Database, Durability
from boilerhouse.infrastructure.files.database_file import LostError
from boilerhouse.infrastructure.files.set_aside import folder_locked, marker_of, set_aside
from boilerhouse.infrastructure.files.sqlite_file import DamagedError, FileError
from boilerhouse.infrastructure.runtime.audit import AUDIT_TABLE_V1, append_audit, read_audit
from boilerhouse_models.accounting.billing.bill import BILL_FORMAT, Bill
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.site.sections.billing_terms import Tenancy
from boilerhouse_models.site.sections.flats import Rate

FILE_NAME = "billing.sqlite"
EntryKind = Literal["tariff", "tenant"]

_ENTRIES: dict[str, type[BaseModel]] = {"tariff": Rate, "tenant": Tenancy}
_FROZEN = "BEGIN SELECT RAISE(ABORT, 'an issued bill never changes'); END"
_MIGRATIONS = [
    [
        *AUDIT_TABLE_V1,
        "CREATE TABLE entries (kind TEXT NOT NULL, owner TEXT NOT NULL, since TEXT NOT NULL,"
        " json TEXT NOT NULL, PRIMARY KEY (kind, owner, since))",
        "CREATE TABLE bills (period TEXT NOT NULL, revision INTEGER NOT NULL,"
        " summary TEXT NOT NULL, facts TEXT NOT NULL, bill TEXT NOT NULL,"
        " PRIMARY KEY (period, revision))",
        f"CREATE TRIGGER bills_stay BEFORE UPDATE ON bills {_FROZEN}",
        f"CREATE TRIGGER bills_remain BEFORE DELETE ON bills {_FROZEN}",
    ]
]
_SAVED = "WHERE kind = 'facts' AND owner = ?"
_OF_REVISION = (
    "WHERE period = ? AND revision = coalesce(?, revision) ORDER BY revision DESC LIMIT 1"
)


class Issue(BaseModel):
    """An issued revision, in brief. Also a stored format: add fields only with defaults."""

    id: str
    revision: int
    start: date
    end: date
    issued: date
    reason: str | None
    total: Decimal
    currency: str
    statements: int


class Ledger:
    def __init__(self, path: Path) -> None:
        self._database = Database(path, _MIGRATIONS, Durability.IRREPLACEABLE, write_ahead=False)

    def entries(self, kind: EntryKind) -> Iterator[tuple[str, str]]:
        """Each one's tariff or flat, and its JSON."""
        yield from self._database.parsed(
            _entry, "kind, owner, json", "entries", "WHERE kind = ?", kind
        )

    def enter(self, audit: AuditEntry, since: date | None, entry: BaseModel | None) -> bool:
        """Sets or removes the target's entry of that day. False if there is none to remove."""
        key = (audit.kind, audit.target, str(since or ""))
        with self._database.transaction() as connection:
            if entry:
                stored = entry.model_dump_json(by_alias=True)
                connection.execute("REPLACE INTO entries VALUES (?, ?, ?, ?)", (*key, stored))
            elif not connection.execute(
                "DELETE FROM entries WHERE kind = ? AND owner = ? AND since = ?", key
            ).rowcount:
                return False
            append_audit(connection, [audit])
        return True

    def issues(self) -> list[Issue]:
        order = "ORDER BY period, revision"
        return self._database.parsed(Issue.model_validate_json, "summary", "bills", order)

    def bill(self, period: str, revision: int | None = None) -> Bill | None:
        """Without a revision, the newest."""
        found = self._database.parsed(
            _bill, "period, bill", "bills", _OF_REVISION, period, revision
        )
        return found[0] if found else None

    def facts(self, period: str) -> dict[str, Any]:
        """Those of the newest revision."""
        found = self._database.parsed(_facts, "facts", "bills", _OF_REVISION, period, None)
        return found[0] if found else {}

    def saved_facts(self, period: str) -> dict[str, Any] | None:
        """Those that were saved since the newest revision."""
        found = self._database.parsed(_facts, "json", "entries", _SAVED, period)
        return found[0] if found else None

    def save_facts(self, facts: dict[str, Any], audit: AuditEntry) -> None:
        with self._database.transaction() as connection:
            row = audit.target, json.dumps(facts)
            connection.execute("REPLACE INTO entries VALUES ('facts', ?, '', ?)", row)
            append_audit(connection, [audit])

    def check(self) -> None:
        """Raises `FileError` unless every entry and each bill's summary can be read."""
        self.issues()
        self._database.parsed(_entry, "kind, owner, json", "entries")

    def add(self, issue: Issue, facts: dict[str, Any], bill: Bill, audit: AuditEntry) -> None:
        # What cannot be changed later must be known to read back.
        Bill.model_validate_json(stored := bill.model_dump_json())
        row = (
            issue.id,
            issue.revision,
            issue.model_dump_json(),
            json.dumps(facts),
            stored,
        )
        with self._database.transaction() as connection:
            if not connection.execute(
                "INSERT OR IGNORE INTO bills VALUES (?, ?, ?, ?, ?)", row
            ).rowcount:
                raise BoilerhouseError(
                    f"Revision {issue.revision} has just been issued. Try again."
                )
            connection.execute(f"DELETE FROM entries {_SAVED}", (issue.id,))
            append_audit(connection, [audit])

    def note(self, audit: AuditEntry) -> None:
        with self._database.transaction() as connection:
            append_audit(connection, [audit])

    def audit(self, query: AuditQuery) -> list[AuditEntry]:
        """Empty while the file is lost, so that the plant's trail can still be read."""
        try:
            return read_audit(self._database, query)
        except FileError:
            return []

    def close(self) -> None:
        self._database.close()


def begin_again(path: Path) -> None:
    """Only in place of a ledger that is lost or damaged. What is left of it is set aside."""
    if not (path.exists() or marker_of(path).exists()):
        raise BoilerhouseError(f"There has been no {path}. Check --data-dir.")
    try:
        with closing(Ledger(path)) as ledger:
            ledger.check()
            for issue in ledger.issues():
                ledger.bill(issue.id, issue.revision)
                ledger.facts(issue.id)
    except (DamagedError, LostError):
        with folder_locked(path.parent):
            if path.exists():
                set_aside(path)
            marker_of(path).unlink(missing_ok=True)
        Ledger(path).close()
    else:
        raise BoilerhouseError(f"{path} is sound, and stays as it is.")


def _entry(kind: str, owner: str, stored: str) -> tuple[str, str]:
    if kind == "facts":
        _facts(stored)
    else:
        _ENTRIES[kind].model_validate_json(stored)
    return owner, stored


def _bill(period: str, stored: str) -> Bill:
    data = json.loads(stored)
    if data["format"] > BILL_FORMAT:
        raise BoilerhouseError(f"The bill for {period} is of a later release. Upgrade.")
    return Bill.model_validate(data)


def _facts(stored: str) -> dict[str, Any]:
    return dict(json.loads(stored))
