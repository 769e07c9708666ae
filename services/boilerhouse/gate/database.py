"""What the gate keeps on disk: manual overrides and the audit trail."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from boilerhouse.infrastructure.bus.messages import AuditEntry, AuditQuery, Override
from boilerhouse.infrastructure.files.database import Database
from boilerhouse.infrastructure.runtime.audit import AUDIT_TABLE_V1, append_audit, read_audit
from boilerhouse_models.basics.times import LATEST_S
from boilerhouse_models.control.gate.cycle import States
from boilerhouse_models.control.gate.state import ActuatorState
from boilerhouse_models.control.requests import Priority, Request
from boilerhouse_models.site.schema import Site

_MIGRATIONS = [
    [
        *AUDIT_TABLE_V1,
        "CREATE TABLE overrides (actuator TEXT PRIMARY KEY, value REAL NOT NULL,"
        " source TEXT NOT NULL, reason TEXT NOT NULL, expires_s REAL NOT NULL)",
    ]
]


def _override(actuator: str, value: float, source: str, reason: str, expires_s: float) -> Request:
    row = Override(
        actuator=actuator, value=value, source=source, reason=reason, expires_s=expires_s
    )
    if row.value is None or not 0 <= row.expires_s < LATEST_S:
        raise ValueError("not an override")
    return Request(row.actuator, row.value, Priority.MANUAL, row.source, row.reason, row.expires_s)


class GateDatabase:
    def __init__(self, path: Path) -> None:
        self._database = Database(path, _MIGRATIONS)

    def overrides(self) -> dict[str, Request]:
        columns = "actuator, value, source, reason, expires_s"
        return {o.actuator: o for o in self._database.parsed(_override, columns, "overrides")}

    @property
    def generation(self) -> int:
        """It rises when rows may have been lost."""
        return self._database.generation

    def last_time_s(self) -> float:
        times_s = self._database.parsed(float, "time_s", "audit", "ORDER BY id DESC LIMIT 1")
        return times_s[0] if times_s else 0.0

    def write(self, overrides: Mapping[str, Request] | None, entries: Sequence[AuditEntry]) -> None:
        """`overrides` replace all that are stored."""
        with self._database.transaction() as connection:
            if overrides is not None:
                connection.execute("DELETE FROM overrides")
                connection.executemany(
                    "INSERT INTO overrides VALUES (?, ?, ?, ?, ?)",
                    [(n, o.value, o.source, o.reason, o.expires_s) for n, o in overrides.items()],
                )
            append_audit(connection, entries)

    def audit(self, query: AuditQuery) -> list[AuditEntry]:
        return read_audit(self._database, query)

    def close(self) -> None:
        self._database.close()


def audit_entries(site: Site, before: States, after: States, now_s: float) -> Iterator[AuditEntry]:
    """What changed in one cycle."""
    for name, state in after.items():
        old, decision = before.get(name) or ActuatorState(), state.decision
        if decision.differs_from(old.decision):
            yield AuditEntry(
                time_s=now_s, kind="decision", target=name, mode=site.site.mode, **vars(decision)
            )
        if state.disobeying != old.disobeying and state.sent_value is not None:
            yield AuditEntry(
                time_s=now_s,
                kind="readback",
                target=name,
                source="device",
                reason=f"The device {'does not confirm' if state.disobeying else 'confirms'} it",
                value=state.reported,
                requested=decision.value,
            )
