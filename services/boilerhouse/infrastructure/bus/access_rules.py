"""Mosquitto's access rules: devices may report, and only Boilerhouse may command."""

import re
from collections.abc import Sequence

from paho.mqtt.client import topic_matches_sub

from boilerhouse.infrastructure.bus.topics import Topics
from boilerhouse_models.basics.errors import BoilerhouseError, excerpt
from boilerhouse_models.site.fields import TOPIC_ROOT, UNPRINTABLE
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.profiles import built_in, built_in_names

_FILTER = re.compile(r"((\+|[^/+#]*)/)*(#|\+|[^/+#]*)")
_FOR_ANY_DEVICE = ("sensors/#", "homeassistant/+/+/config", "homeassistant/+/+/+/config")


def access_rules(sites: Sequence[Site], also_allowed: Sequence[str] = ()) -> str:
    """Lists what is allowed, since most devices take commands on more topics than one."""
    commanded = {t for site in sites for each in site.actuators.values() for t in each.topics}
    for pattern in also_allowed:
        if not (pattern.strip() and _is_filter(pattern)):
            raise BoilerhouseError(
                f"{excerpt(pattern)} is not a topic. '+' and a last '#' must each fill a level."
            )
        for topic in filter(lambda topic: topic_matches_sub(pattern, topic), sorted(commanded)):
            raise BoilerhouseError(f"'{pattern}' would let any device command {topic}. Narrow it.")
    profiles = [*map(built_in, built_in_names()), *(p for s in sites for p in s.profiles.values())]
    usual = [*_FOR_ANY_DEVICE, *(pattern for each in profiles for pattern in each.reports_on)]
    patterns = [
        pattern
        for pattern in dict.fromkeys([*usual, *also_allowed])
        if _is_filter(pattern) and not any(topic_matches_sub(pattern, topic) for topic in commanded)
    ]
    own = {topic for site in sites for topic in _reported_on(site)} - commanded
    patterns += sorted(t for t in own if not any(topic_matches_sub(p, t) for p in patterns))
    linked = {site.id: site.home_assistant.prefix for site in sites if site.home_assistant}
    public = [Topics(site_id) for site_id in linked]
    lines = [
        '# Written by "boilerhouse acl".',
        "user boilerhouse",
        "topic readwrite #",
        "",
        "user devices",
        f"topic deny {TOPIC_ROOT}/_/#",
        *(f"topic deny {root}/+" for each in public for root in (each.changes, each.states)),
        "topic read #",
        *(f"topic write {pattern}" for pattern in patterns),
        "",
        "user homeassistant",
        *(f"topic readwrite {prefix}/#" for prefix in sorted({"homeassistant", *linked.values()})),
    ]
    for topics in public:
        lines += [f"topic read {topics.states}/+", f"topic read {topics.status('api')}"]
        lines += [f"topic write {topics.changes}/+"]
    return "\n".join(lines) + "\n"


def _is_filter(pattern: str) -> bool:
    """Mosquitto does not start with a faulty one."""
    return bool(_FILTER.fullmatch(pattern)) and not UNPRINTABLE.search(pattern)


def _reported_on(site: Site) -> set[str]:
    topics = [source.topic for point in site.points.values() for source in point.sources]
    topics += [each.topic for device in site.devices.values() for each in device.availability]
    topics += [site.weather.topic, *(tariff.topic for tariff in site.prices.values())]
    return {topic for topic in topics if topic and not topic.startswith(f"{TOPIC_ROOT}/_/")}
