"""Every kind of alarm, from the checks and the services, and how the site file tunes it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import cache

from boilerhouse_models.diagnostics.alarm_kind import AlarmKind
from boilerhouse_models.diagnostics.alarms.service_kinds import SERVICE_KINDS
from boilerhouse_models.diagnostics.checks import check_groups
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.diagnostics import Severity

SEVERITIES: tuple[Severity, ...] = ("info", "warning", "critical")
_UNDECLARED = AlarmKind("")


@dataclass(frozen=True)
class Kind:
    """A kind as it holds for one alarm of one site."""

    severity: Severity
    delay_s: float
    clear_s: float
    message: str
    cause: str
    action: str
    enabled: bool = True


@cache
def declared_kinds() -> Mapping[str, AlarmKind]:
    kinds: dict[str, AlarmKind] = {}
    for group in (*(group.kinds for group in check_groups()), *SERVICE_KINDS.values()):
        for kind in group:
            if kind.id in kinds:
                raise ValueError(f"The kind of alarm '{kind.id}' is declared twice.")
            kinds[kind.id] = kind
    return kinds


def declared_kind(alarm_id: str) -> AlarmKind:
    """That of its own subject, or else the one for any subject."""
    owner, _, fault = alarm_id.partition(":")
    subject, fault, kinds = owner.partition(".")[0], fault.partition(".")[0], declared_kinds()
    return kinds.get(f"{subject}:{fault}") or kinds.get(fault, _UNDECLARED)


def is_outcome(alarm_id: str) -> bool:
    """Whether it says that rooms or water are not as they should be, whatever the cause."""
    kind = declared_kind(alarm_id)
    return any(kind in group.kinds for group in check_groups() if group.stage == "outcome")


def known_faults() -> list[str]:
    return list(dict.fromkeys(kind.fault for kind in declared_kinds().values()))


def kind_of(site: Site, alarm_id: str, critical: bool = False) -> Kind:
    """Of the site's tunings that match, the later wins."""
    subject, _, name = alarm_id.partition(":")[0].partition(".")
    declared = declared_kind(alarm_id)
    label = f"{subject.replace('_', ' ').capitalize()} '{name}'"
    if subject == "boiler_room":
        label = f"The boiler room's {name}"
    kind = Kind(
        "critical" if critical else declared.severity,
        60 * declared.delay_min,
        60 * declared.clear_min,
        declared.title.format(subject=label, name=name),
        declared.cause,
        declared.action,
    )
    if subject == "rule" and (rule := site.rules.get(name)):
        kind = replace(kind, severity=rule.severity, delay_s=60 * rule.for_min)
        kind = replace(kind, cause=rule.cause or kind.cause, action=rule.action or kind.action)
    for pattern, tuning in site.alarms.items():
        if fnmatchcase(alarm_id, pattern):
            kind = replace(
                kind,
                enabled=tuning.enabled if "enabled" in tuning.model_fields_set else kind.enabled,
                severity=tuning.severity or kind.severity,
                delay_s=kind.delay_s if tuning.delay_min is None else 60 * tuning.delay_min,
                clear_s=kind.clear_s if tuning.clear_min is None else 60 * tuning.clear_min,
            )
    return kind
