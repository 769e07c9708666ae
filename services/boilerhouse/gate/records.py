"""What the gate keeps on disk: manual overrides and the audit trail."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from boilerhouse.bus.messages import AuditEntry, AuditQuery, Override
from boilerhouse.runtime.audit import AUDIT_TABLE_V1, append_audit, read_audit
from boilerhouse.runtime.database import Database
from boilerhouse_models.control import Priority, Request
from boilerhouse_models.gate.cycle import States
from boilerhouse_models.gate.state import ActuatorState
from boilerhouse_models.site.schema import Site
from boilerhouse_models.times import format_time

_MIGRATIONS = [
    [
        *AUDIT_TABLE_V1,
        "CREATE TABLE overrides (actuator TEXT PRIMARY KEY, value REAL NOT NULL,"
        " source TEXT NOT NULL, reason TEXT NOT NULL, expires_s REAL NOT NULL)",
    ]
]


class GateRecords:
    def __init__(self, path: Path) -> None:
        self._database = Database(path, _MIGRATIONS)

    def overrides(self) -> dict[str, Request]:
        rows = self._database.execute(
            "SELECT actuator, value, source, reason, expires_s FROM overrides"
        )
        return {
            actuator: Request(actuator, value, Priority.MANUAL, source, reason, expires_s)
            for actuator, value, source, reason, expires_s in rows
        }

    def set_override(self, override: Override, now_s: float) -> None:
        actuator, reason = override.actuator, override.reason
        with self._database.transaction() as connection:
            if override.value is None:
                connection.execute("DELETE FROM overrides WHERE actuator = ?", (actuator,))
            else:
                row = (actuator, override.value, override.source, reason, override.expires_s)
                connection.execute("REPLACE INTO overrides VALUES (?, ?, ?, ?, ?)", row)
                reason += f" (until {format_time(round(override.expires_s))})"
            entry = AuditEntry(
                time_s=now_s,
                kind="override",
                target=actuator,
                source=override.source,
                reason=reason,
                value=override.value,
            )
            append_audit(connection, [entry])

    def append(self, entries: Sequence[AuditEntry]) -> None:
        with self._database.transaction() as connection:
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
