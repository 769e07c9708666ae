"""The alarms as people see them: the services' own at once, and the diagnostics' once raised."""

from decimal import Decimal
from fnmatch import fnmatchcase

from pydantic import BaseModel

from boilerhouse.api.backend import Backend
from boilerhouse.infrastructure.bus.messages import Status
from boilerhouse_models.diagnostics.alarms.catalogue import SEVERITIES, is_outcome, kind_of
from boilerhouse_models.diagnostics.alarms.states import CurrentAlarm
from boilerhouse_models.site.sections.diagnostics import Severity


class Acknowledgement(BaseModel):
    time: str
    by: str | None
    note: str | None


class ShelfView(BaseModel):
    id: str
    until: str
    by: str
    reason: str


class AlarmView(BaseModel):
    id: str
    message: str
    severity: Severity
    evidence: str
    cause: str
    action: str
    cost_per_day: Decimal | None = None
    since: str | None = None
    acknowledged: Acknowledgement | None = None
    shelved: ShelfView | None = None
    covers: tuple[str, ...] = ()


def alarm_list(backend: Backend, hidden_too: bool = False) -> list[AlarmView]:
    """The gravest first. Hidden are those that are shelved, turned off or covered by another."""
    status = backend.status_of("diagnostics") or Status()
    standing, shelves = {alarm.id: alarm for alarm in status.standing}, shelf_list(backend)
    views = {n: view_of(backend, alarm) for n, alarm in standing.items() if not alarm.reported}
    for alarm in backend.statuses.alarms():
        kind = kind_of(backend.site, alarm.id)
        texts = {"message": alarm.message, "cause": kind.cause, "action": kind.action}
        view = AlarmView.model_validate(
            texts | {"id": alarm.id, "severity": kind.severity, "evidence": ""}
        )
        if alarm.id in standing:
            view = view_of(backend, standing[alarm.id]).model_copy(
                update={"message": alarm.message}
            )
        if kind.enabled or hidden_too:
            views[alarm.id] = view
    covered, shown = {name for view in views.values() for name in view.covers}, []
    for name, view in views.items():
        view.shelved = next((each for each in shelves.values() if fnmatchcase(name, each.id)), None)
        if hidden_too or not (view.shelved or name in covered):
            shown.append(view)
    return sorted(shown, key=lambda view: -SEVERITIES.index(view.severity))


def outcome_alarms(backend: Backend, shelved_too: bool = False) -> list[AlarmView]:
    """Those of cold rooms, a wrong supply and scalding water, acknowledged or not."""
    return [alarm for alarm in alarm_list(backend, shelved_too) if is_outcome(alarm.id)]


def headline(backend: Backend, reason: str) -> str:
    """What the controller means to do, led by what has come of it if that is wrong."""
    alarms = outcome_alarms(backend, shelved_too=True)
    if not alarms:
        return reason
    intention = f" Intended: {reason}" if reason else ""
    return f"{alarms[0].message} {alarms[0].evidence}{intention}"


def shelf_list(backend: Backend) -> dict[str, ShelfView]:
    shelves = (backend.status_of("diagnostics") or Status()).shelves
    return {
        name: ShelfView(
            id=name, until=backend.local(round(each.until_s)), by=each.by, reason=each.reason
        )
        for name, each in shelves.items()
    }


def view_of(backend: Backend, alarm: CurrentAlarm) -> AlarmView:
    seen_s, by = alarm.acknowledged_s, alarm.acknowledged_by
    return AlarmView(
        id=alarm.id,
        message=alarm.message,
        severity=alarm.severity,
        evidence=alarm.evidence,
        cause=alarm.cause,
        action=alarm.action,
        cost_per_day=alarm.cost_per_day,
        since=backend.local(round(alarm.since_s)),
        acknowledged=Acknowledgement(time=backend.local(round(seen_s)), by=by, note=alarm.note)
        if seen_s
        else None,
        covers=alarm.covers,
    )
