"""The services' health, as each records it once a minute."""

from boilerhouse.infrastructure.measurements import HEALTH
from boilerhouse.operations.dashboards.labels import NUMBER, RUNNING
from boilerhouse.operations.dashboards.layout import Sections
from boilerhouse.operations.dashboards.panels import lines, timeline
from boilerhouse.operations.dashboards.queries import Queries

_SERVICES = ("ingest", "fieldbus", "metering", "boiler", "solar", "gate", "diagnostics", "api")
_PER_MINUTE = "suffix:/min"
_FLOW = {"ingest.messages": "messages", "ingest.readings": "readings", "ingest.stored": "stored"}
_TROUBLE = {
    "ingest.rejected": "rejected by ingest",
    "ingest.refused": "refused by the store",
    "ingest.store_failures": "failed writes",
}
_GAP = "A gap: the service was down, or the broker was. One that never ran has no row."


def sections(ask: Queries) -> Sections:
    names = [name for name in _SERVICES if name != "fieldbus" or ask.site.buses]
    up, alarms = ({f"{name}.{key}": name for name in names} for key in ("up", "alarms"))
    services = [
        timeline("Running", RUNNING, ask.heartbeats(up), len(up), up, _GAP),
        lines("Alarms that each reports", NUMBER, ask.held(HEALTH, alarms), alarms),
    ]
    if ask.site.actuators:
        services.append(lines("Commands sent", _PER_MINUTE, ask.per_minute(["gate.commands"])))
    yield "Services", services
    ingest = [
        lines("Throughput", _PER_MINUTE, ask.per_minute([*_FLOW]), _FLOW),
        lines("Trouble", _PER_MINUTE, ask.per_minute([*_TROUBLE]), _TROUBLE),
        lines("Readings in the spool", "short", ask.means(HEALTH, ["ingest.spool_readings"])),
        lines("Spool used", "percentunit", ask.means(HEALTH, ["ingest.spool_used_ratio"])),
    ]
    yield "Ingest", ingest
