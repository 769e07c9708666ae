"""From sections of panels to a dashboard: its grid, links and annotations."""

import hashlib
import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from grafana_foundation_sdk.builders import dashboard
from grafana_foundation_sdk.cog.encoder import JSONEncoder
from grafana_foundation_sdk.models.common import DataSourceRef
from grafana_foundation_sdk.models.dashboard import DashboardCursorSync, DashboardLinkType

from boilerhouse.infrastructure.measurements import ALARM_RAISED, SETPOINT_CHANGE
from boilerhouse.operations.dashboards.panels import Tile
from boilerhouse.operations.dashboards.queries import InfluxQuery, Queries
from boilerhouse_models.site.settings import setpoints_of

OVERVIEW = "overview"
TAG = "boilerhouse"
_LONGEST_UID = 40
_COLUMNS = 24
# That of the Grafana in docker-compose.yml. A newer one upgrades a dashboard as it loads it.
_SCHEMA_VERSION = 41

Sections = Iterator[tuple[str, Iterable[Tile | None]]]
"""The heading, if it is not empty, and the panels below it."""
Json = dict[str, Any]


@dataclass(frozen=True)
class Page:
    """`start` and `end` are the range that it opens with."""

    key: str
    title: str
    start: str
    end: str = "now"
    refresh: str = "1m"


class _Marks(InfluxQuery):
    """An annotation's query. Its columns `title` and `text` make the tooltip."""

    def to_json(self) -> dict[str, object]:
        columns = {"titleColumn": "title", "textColumn": "text"}
        return super().to_json() | columns | {"fromAnnotations": True}


def uid_of(site_id: str, key: str) -> str:
    """The key leads, or the solar page of site 'a' would be the overview of site 'a-solar'."""
    uid = f"boilerhouse-{site_id}" if key == OVERVIEW else f"bh-{key}-{site_id}"
    if len(uid) > _LONGEST_UID:
        return f"{uid[:31]}-{hashlib.sha256(uid.encode()).hexdigest()[:8]}"
    return uid


def laid_out(ask: Queries, page: Page, sections: Sections, data_source_uid: str) -> Json | None:
    """None if the site can fill no panel of it."""
    filled = [(title, kept) for title, tiles in sections if (kept := list(filter(None, tiles)))]
    if not filled:
        return None
    source = DataSourceRef(type_val="influxdb", uid=data_source_uid)
    builder, number = _frame(ask, page, source), 0
    for title, tiles in filled:
        if title:
            builder.with_row(dashboard.Row(title).id(number := number + 1))
        for row in _rows(tiles):
            for tile in row:
                panel = tile.panel.id(number := number + 1).datasource(source)
                builder.with_panel(panel.span(_COLUMNS // len(row)).height(tile.height))
    built = builder.build()
    built.schema_version = _SCHEMA_VERSION
    drawn: Json = json.loads(json.dumps(built, cls=JSONEncoder))
    # The SDK always puts these into the controls' menu, where a newer Grafana would hide them.
    for control in (*drawn["links"], *drawn["annotations"]["list"]):
        del control["placement"]
    return drawn


def _frame(ask: Queries, page: Page, source: DataSourceRef) -> dashboard.Dashboard:
    site = ask.site
    # A tag has 50 characters at most, and a site's id up to 64.
    site_tag = uid_of(site.id, OVERVIEW)
    title = f"Boilerhouse: {site.id}" if page.key == OVERVIEW else f"{site.id}: {page.title}"
    builder = (
        dashboard.Dashboard(title)
        .uid(uid_of(site.id, page.key))
        .tags([TAG, site_tag])
        .timezone(site.site.timezone)
        .time(page.start, page.end)
        .refresh(page.refresh)
        .variables([])
        .tooltip(DashboardCursorSync.CROSSHAIR)
        .link(dashboard.DashboardLink(site.id).type(DashboardLinkType.DASHBOARDS).tags([site_tag]))
    )
    marks = [("Alarms", "red", ALARM_RAISED, '"site" AS "title", "alarm" AS "text", "value"')]
    if setpoints_of(site):
        columns = '"value" AS "title", "setpoint" AS "text"'
        marks.append(("Setpoint changes", "blue", SETPOINT_CHANGE, columns))
    for name, colour, measurement, columns in marks:
        annotation = dashboard.AnnotationQuery().name(name).icon_color(colour).datasource(source)
        builder.annotation(annotation.target(_Marks(ask.events(columns, measurement))))
    return builder


def _rows(tiles: list[Tile]) -> list[list[Tile]]:
    rows: list[list[Tile]] = []
    for tile in tiles:
        if rows and len(rows[-1]) == 1 and not (tile.wide or rows[-1][0].wide):
            rows[-1].append(tile)
        else:
            rows.append([tile])
    return rows
