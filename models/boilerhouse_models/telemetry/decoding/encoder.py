"""The decoder's inverse: raw values to the messages that the site's devices would send."""

import json
from collections.abc import Mapping
from typing import Any

from boilerhouse_models.basics.times import format_time
from boilerhouse_models.site.schema import Site
from boilerhouse_models.telemetry.decoding import json_pointer as pointer
from boilerhouse_models.telemetry.decoding.decoder import log_topic


def encode(
    site: Site, time_s: float, values: Mapping[str, float | str], keep_time: bool = True
) -> list[tuple[str, str]]:
    """Topics and payloads for values in their points' own units.

    A point whose messages carry no time would be taken for live, so with `keep_time` it goes
    to the log topic instead. A point without a topic, or with a profile, always does.
    """
    messages: list[tuple[str, str]] = []
    documents: dict[str, dict[str, Any]] = {}
    logged: dict[str, float | str] = {}
    stamp = format_time(time_s)
    # A correction needs its input to have come first.
    for name, value in sorted(values.items(), key=lambda each: bool(site.points[each[0]].inputs)):
        point = site.points[name]
        if not (point.topic and point.is_plain) or (keep_time and not point.time_path):
            logged[name] = value
        elif not point.path:
            messages.append((point.topic, str(value)))
        else:
            document = documents.setdefault(point.topic, {})
            pointer.place(document, pointer.split(point.path), value)
            if point.time_path:
                pointer.place(document, pointer.split(point.time_path), stamp)
    if logged:
        documents[log_topic(site.id)] = {"time": stamp, "values": logged}
    return messages + [(topic, json.dumps(document)) for topic, document in documents.items()]
