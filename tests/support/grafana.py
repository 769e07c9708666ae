"""What Grafana does with a dashboard's queries before InfluxDB sees them."""

import json
import re

# The steps to which it rounds a range divided by the panel's points.
_INTERVALS_S = (60, 120, 300, 600, 900, 1200, 1800, 3600, 7200, 10800, 21600, 43200, 86400)
_SECONDS = {"m": 60, "h": 3600, "d": 86400}


def boards_in(folder):
    return {path.stem: json.loads(path.read_text()) for path in sorted(folder.glob("*.json"))}


def panels_of(board):
    return [panel for panel in board["panels"] if panel["type"] != "row"]


def panel_named(board, title):
    return next(panel for panel in panels_of(board) if panel["title"] == title)


def seconds(duration):
    return int(duration[:-1]) * _SECONDS[duration[-1]]


def statement(target, panel, start_s, end_s):
    wished_s = (end_s - start_s) / panel.get("maxDataPoints", 1000)
    interval_s = min(_INTERVALS_S, key=lambda step_s: abs(step_s - wished_s))
    interval_s = max(interval_s, seconds(panel.get("interval", "1m")))
    start_ms, end_ms = round(start_s * 1000), round(end_s * 1000)
    values = {
        "$timeFilter": f"time >= {start_ms}ms and time <= {end_ms}ms",
        "$__interval_ms": interval_s * 1000,
        "$__interval": f"{interval_s}s",
        "${__from}": start_ms,
        "${__to}": end_ms,
    }
    return re.sub(r"\$\{?\w+\}?", lambda variable: str(values[variable[0]]), target["query"])


def series_shown(influxd, target, panel, start_s, end_s):
    """By the name in the legend, the rows that have a value."""
    shown = {}
    for series in influxd.query(statement(target, panel, start_s, end_s)):
        name = target["alias"]
        for tag, value in series.get("tags", {}).items():
            name = name.replace(f"$tag_{tag}", value)
        assert "$" not in name
        if rows := [row for row in series["values"] if row[-1] is not None]:
            shown[name] = rows
    return shown


def panel_series(influxd, panel, start_s, end_s):
    """Two queries that answer with one name would draw it twice."""
    found = [series_shown(influxd, each, panel, start_s, end_s) for each in panel["targets"]]
    shown = {name: rows for each in found for name, rows in each.items()}
    assert len(shown) == sum(map(len, found)), panel["title"]
    return shown
