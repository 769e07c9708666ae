"""The ids that a site's alarms can have, and patterns for them."""

from collections.abc import Iterable
from fnmatch import fnmatchcase

from boilerhouse_models.basics.errors import excerpt, suggest
from boilerhouse_models.diagnostics.alarms.catalogue import known_faults
from boilerhouse_models.diagnostics.checks import check_groups
from boilerhouse_models.diagnostics.checks.silence import gateway_of
from boilerhouse_models.site.schema import Site

_SERVICES = ("ingest", "fieldbus", "metering", "boiler", "solar", "gate", "diagnostics", "api")
_SUBJECTS = {
    **{f"{kind}s": kind for kind in ("zone", "boiler", "chiller", "point", "meter", "pipe")},
    **{f"{kind}s": kind for kind in ("exchanger", "rule", "actuator", "device")},
    "buses": "bus",
    **{kind: kind for kind in ("hot_water", "solar", "prices", "notifications")},
}
_FIXED = (
    *("broker", "planner", "cooling.plant", "forecast.open_meteo", "forecast.weather", "heartbeat"),
    *("clock", "data_folder"),
    *(f"boiler_room.{part}" for part in ("header", "pressure", "filling")),
)
_NOT_OF_THE_BOILER_SERVICE = {
    "solar": "solar",
    "device": "ingest",
    "actuator": "gate",
    "bus": "fieldbus",
    "gateway": "fieldbus",
    "notifications": "diagnostics",
    "heartbeat": "diagnostics",
    # Any service may report these, so they wait for none that is away.
    **dict.fromkeys(("clock", "data_folder", "file"), "diagnostics"),
}


def service_of(alarm_id: str) -> str:
    """Of an alarm that a service reports."""
    if alarm_id.endswith(":removed"):
        return "diagnostics"
    if alarm_id.endswith((":frost", ":frost_ignored")) and not alarm_id.startswith("solar."):
        return "gate"
    owner = alarm_id.partition(":")[0]
    if owner in (*_SERVICES, "broker"):
        return owner
    return _NOT_OF_THE_BOILER_SERVICE.get(owner.partition(".")[0], "boiler")


def pattern_error(site: Site, pattern: str) -> str | None:
    """Why an id or a pattern can match no alarm of this site."""
    owners = [f"{kind}.{name}" for key, kind in _SUBJECTS.items() for name in getattr(site, key)]
    owners += {f"gateway.{gateway_of(point)}": None for point in site.points.values()}
    owners += [*_SERVICES, *_FIXED]
    owner, colon, fault = pattern.partition(":")
    # The site file does not say which files there are.
    owners += [owner if owner.startswith("file.") else "file.NAME"]
    owners += _of_other_subjects(site, owners, owner)
    if not (colon or owner.endswith("*")):
        return f"{excerpt(pattern)} lacks its fault. Write it as {excerpt(owner + ':*')}."
    if fault == "removed":  # Its part is no longer in the site file.
        return None
    faults = [*known_faults(), *(f"sensor.{name}" for name in site.points)]
    faults += [f"not_helped.{room}" for zone in site.zones.values() for room in zone.temperature]
    for part, known in ((owner, owners), (fault or "*", faults)):
        if not _matches(part, known):
            return f"no alarm matches {excerpt(part)}. {suggest(part, known)}"
    return None


def _of_other_subjects(site: Site, owners: list[str], wanted: str) -> list[str]:
    """A check may bring a new subject. Its names are those of its section, or any without one."""
    known = {*_SUBJECTS.values(), "gateway", *(owner.partition(".")[0] for owner in owners)}
    kinds = (kind.id for group in check_groups() for kind in group.kinds if ":" in kind.id)
    found = []
    for subject in sorted({each.partition(":")[0] for each in kinds} - known):
        section = getattr(site, f"{subject}s", None)
        names = section if isinstance(section, dict) else [wanted.partition(".")[2] or "NAME"]
        found += [f"{subject}.{name}" for name in names]
    return found


def _matches(pattern: str, names: Iterable[str]) -> bool:
    return any(fnmatchcase(name, pattern) for name in names)
