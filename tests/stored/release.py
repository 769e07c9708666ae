"""What is asked of a release when it is recorded, and of today's product when it is tested."""

import json
import time

from tests.support.sites import at

YEAR = {"from": "2025-01-01", "to": "2026-01-02T12:30Z"}
# Their answers follow from what is stored, and not from the moment of asking.
ROUTES = {
    **{f"points/{name}/readings": YEAR for name in ("gas", "pressure", "tank")},
    "points/room/readings": YEAR | {"step": "day"},
    "meters/gas/consumption": YEAR | {"step": "month", "to": "2026-01-01"},
    "meters/heat_2/readings": {},
    "mode": {},
    "setpoints": {},
    "schedules": {},
    "holidays": {},
    "audit": YEAR,
    "alarms/history": YEAR,
    "alarms/shelved": {},
    "plan": {"at": "2026-01-02T12:30Z"},
    "tariffs": {},
    "flats": {},
    "bills": {},
    "bills/2025?revision=1": {"revision": 1},
    "bills/2025": {},
}
COMMANDS = ("token list", "statements", "statements 2025", "reading heat_2", "tariff", "tenant")
# Only the names of their fields are compared, since a later release may judge better.
REPORTS = (
    "check",
    "consumption gas --from 2025-12-20 --to 2025-12-22",
    "meters --from 2025-12-20 --to 2025-12-22",
    "bill 2025",
    "notices 2025-12",
    "report 2025",
    "solar roof --from 2026-01-02",
    "diagnose --from 2026-01-02",
    "shadow --only solar --from 2026-01-02T12:00",
)


def set_clock(site, shown, speed=1):
    site.environment["BOILERHOUSE_SIMULATED_CLOCK"] = f"{time.time()},{at(shown)},{speed}"


def sign_in(site):
    """With the first token, which the release made and kept in the data folder."""
    token = (site.directory / "boilerhouse-data/test/admin-token").read_text().strip()
    site.http.headers["Authorization"] = f"Bearer {token}"


def answers_of(site):
    answers = {route: site.get(route.partition("?")[0], **query) for route, query in ROUTES.items()}
    alarm = site.get("alarms/boiler_room.pressure:low_pressure")
    return answers | {
        "alarm": {key: alarm[key] for key in ("since", "acknowledged")},
        "override": site.by_id("actuators")["fan"]["override"],
        "model": site.by_id("models")["flats"]["figures"],
        "price": site.get("prices/gas")["steps"][16],
        "weather": site.get("forecast/weather")["steps"][1]["outdoor_c"],
    }


def field_names(value, place=""):
    names = {place}
    if isinstance(value, dict):
        for key, each in value.items():
            names |= field_names(each, f"{place}.{key}")
    elif isinstance(value, list):
        for each in value:
            names |= field_names(each, f"{place}[]")
    return names


def public_topics(probe):
    """Those that were published on, and those that Home Assistant is told to publish on."""
    topics = set()
    for topic, payload, _ in probe.heard:
        if topic.startswith(("homeassistant/", "boilerhouse/test/")) and payload:
            content = json.loads(payload)
            topics |= {topic + field for field in field_names(content)}
            if "command_topic" in content:
                topics.add(content["command_topic"])
    return sorted(topics)
