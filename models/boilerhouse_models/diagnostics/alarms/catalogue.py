"""What is known about each kind of alarm, and how the site file tunes it."""

from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import cache
from importlib.resources import files
from typing import Any

import yaml

from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.diagnostics import Severity

SEVERITIES: tuple[Severity, ...] = ("info", "warning", "critical")
_OUTCOMES = ("zone.*:cold", "zone.*:overheated", "zone.*:supply_*", "*:scalding")


@dataclass(frozen=True)
class Kind:
    severity: Severity
    delay_s: float
    clear_s: float
    message: str
    cause: str
    action: str
    enabled: bool = True


@cache
def _entries() -> dict[str, dict[str, Any]]:
    entries: dict[str, dict[str, Any]] = {}
    for file in sorted(files("boilerhouse_models.diagnostics.alarms").iterdir(), key=str):
        if file.name.endswith(".yaml"):
            entries |= yaml.safe_load(file.read_text("utf-8"))
    return entries


def is_outcome(alarm_id: str) -> bool:
    """Whether it says that rooms or water are not as they should be, whatever the cause."""
    return any(fnmatchcase(alarm_id, pattern) for pattern in _OUTCOMES)


def known_faults() -> list[str]:
    return list(dict.fromkeys(key.rpartition(":")[2] for key in _entries() if key != "default"))


def kind_of(site: Site, alarm_id: str, critical: bool = False) -> Kind:
    """An id is `SUBJECT.NAME:WHAT`. Of the site's tunings that match, the later wins."""
    owner, _, what = alarm_id.partition(":")
    (subject, _, name), what, entries = owner.partition("."), what.partition(".")[0], _entries()
    entry = entries["default"] | entries.get(f"{subject}:{what}", entries.get(what, {}))
    title = f"{subject.replace('_', ' ').capitalize()} '{name}'"
    if subject == "boiler_room":
        title = f"The boiler room's {name}"
    kind = Kind(
        "critical" if critical else entry["severity"],
        60 * entry["delay"],
        60 * entry["clear"],
        f"{title} {entry['says']}.",
        entry["cause"],
        entry["action"],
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
