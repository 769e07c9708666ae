"""The kinds of panel. Each is None if it has no query, so a site gets only what it can fill."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeVar

from grafana_foundation_sdk.builders import bargauge, common, stat, statetimeline, table, timeseries
from grafana_foundation_sdk.builders.dashboard import FieldColor
from grafana_foundation_sdk.models import common as options
from grafana_foundation_sdk.models.dashboard import (
    DynamicConfigValue,
    FieldColorModeId,
    ValueMapping,
)

from boilerhouse.operations.dashboards.queries import Line, Targets

_Builder = TypeVar(
    "_Builder", timeseries.Panel, statetimeline.Panel, stat.Panel, bargauge.Panel, table.Panel
)
# Fixed, so that the range alone decides when hourly means take over: at about three weeks.
MOST_POINTS = 700
_HEIGHT, _MOST_ROWS = 8, 30
_LINES: dict[Line, list[DynamicConfigValue]] = {
    "steps": [DynamicConfigValue("custom.lineInterpolation", options.LineInterpolation.STEP_AFTER)],
    "dashed": [DynamicConfigValue("custom.lineStyle", options.LineStyle("dash", [10, 10]))],
    "dotted": [DynamicConfigValue("custom.lineStyle", options.LineStyle("dot", [0, 10]))],
}
_Texts = Mapping[str, str] | None


@dataclass(frozen=True)
class Tile:
    """Two that are not `wide` share a row."""

    panel: timeseries.Panel | statetimeline.Panel | stat.Panel | bargauge.Panel | table.Panel
    height: int = _HEIGHT
    wide: bool = False


def lines(
    title: str,
    unit: str,
    queries: Targets,
    labels: _Texts = None,
    note: str = "",
    least_interval: str = "1m",
) -> Tile | None:
    if not queries:
        return None
    panel = _chart(title, unit, queries, labels, note).interval(least_interval)
    panel.span_nulls(_gap_ms(queries)).show_points(options.VisibilityMode.AUTO)
    for query in queries:
        if query.line in _LINES:
            panel.override_by_query(query.ref_id, _LINES[query.line])
    return Tile(panel)


def daily_bars(
    title: str,
    unit: str,
    queries: Targets,
    labels: _Texts = None,
    note: str = "",
    decimals: int | None = None,
) -> Tile | None:
    """Stacked, and drawn after the midnight at which they are dated."""
    if not queries:
        return None
    panel = (
        _chart(title, unit, queries, labels, note)
        .draw_style(options.GraphDrawStyle.BARS)
        .bar_alignment(options.BarAlignment.AFTER)
        .stacking(common.StackingConfig().mode(options.StackingMode.NORMAL))
        .show_points(options.VisibilityMode.NEVER)
        .fill_opacity(70)
        .axis_soft_min(0)
    )
    return Tile(panel if decimals is None else panel.decimals(decimals))


def timeline(
    title: str,
    words: list[ValueMapping],
    queries: Targets,
    rows: int,
    labels: _Texts = None,
    note: str = "",
) -> Tile | None:
    if not queries:
        return None
    panel = (
        _filled(statetimeline.Panel(), title, queries, labels, note)
        .interval("1m")
        .mappings(words)
        # With the default, thresholds, Grafana would merge the states into their bands.
        .color_scheme(_fixed("text"))
        .merge_values(True)
        .per_page(_MOST_ROWS)
        .span_nulls(_gap_ms(queries))
        .legend(common.VizLegendOptions().show_legend(False))
        .tooltip(common.VizTooltipOptions().mode(options.TooltipDisplayMode.SINGLE))
    )
    return Tile(panel, 3 + min(rows, _MOST_ROWS), wide=True)


def figures(
    title: str,
    units: Mapping[str, str],
    queries: Targets,
    labels: _Texts = None,
    note: str = "",
    decimals: int = 1,
) -> Tile | None:
    """The last value of each series, in the unit given for its name."""
    if not queries:
        return None
    panel = _stat(title, queries, note).decimals(decimals)
    for name, unit in units.items():
        shown = (
            [DynamicConfigValue("displayName", labels[name])] if labels and name in labels else []
        )
        panel.override_by_name(name, [DynamicConfigValue("unit", unit), *shown])
    return Tile(panel.color_mode(options.BigValueColorMode.NONE), 4, wide=True)


def badges(title: str, words: list[ValueMapping], queries: Targets, note: str) -> Tile:
    panel = _stat(title, queries, note).mappings(words).no_value("None recorded")
    return Tile(panel.color_mode(options.BigValueColorMode.BACKGROUND), 4, wide=True)


def ranking(title: str, unit: str, queries: Targets, labels: _Texts = None) -> Tile:
    panel = (
        _filled(bargauge.Panel(), title, queries, labels, "")
        .unit(unit)
        .min(0)
        .color_scheme(_fixed("blue"))
        .reduce_options(_last_values())
        .display_mode(options.BarGaugeDisplayMode.BASIC)
        .orientation(options.VizOrientation.HORIZONTAL)
    )
    # Without a display name, a lone bar has no name at all.
    return Tile(panel if labels else panel.display_name("${__series.name}"))


def listing(title: str, queries: Targets, column: str, words: list[ValueMapping]) -> Tile:
    panel = _filled(table.Panel(), title, queries, None, "").show_header(True)
    panel.cell_options(options.TableAutoCellOptions())
    panel.override_by_name(column, [DynamicConfigValue("mappings", words)])
    return Tile(panel, 10, wide=True)


def _chart(title: str, unit: str, queries: Targets, labels: _Texts, note: str) -> timeseries.Panel:
    tooltip = common.VizTooltipOptions().mode(options.TooltipDisplayMode.MULTI)
    return (
        _filled(timeseries.Panel(), title, queries, labels, note)
        .unit(unit)
        .legend(common.VizLegendOptions().show_legend(True))
        .tooltip(tooltip.sort(options.SortOrder.DESCENDING))
    )


def _stat(title: str, queries: Targets, note: str) -> stat.Panel:
    return (
        _filled(stat.Panel(), title, queries, None, note)
        .color_scheme(_fixed("transparent"))
        .reduce_options(_last_values())
        .graph_mode(options.BigValueGraphMode.NONE)
        .text_mode(options.BigValueTextMode.VALUE_AND_NAME)
    )


def _filled(panel: _Builder, title: str, queries: Targets, labels: _Texts, note: str) -> _Builder:
    """A label replaces a series' name here, so that it never enters a query or an alias."""
    panel.title(title).max_data_points(MOST_POINTS)
    for number, query in enumerate(queries, start=1):
        query.ref_id = f"Q{number}"
        panel.with_target(query)
    for name, label in (labels or {}).items():
        panel.override_by_name(name, [DynamicConfigValue("displayName", label)])
    return panel.description(note) if note else panel


def _gap_ms(queries: Targets) -> int:
    return round(1000 * max(query.gap_s for query in queries)) or False


def _fixed(colour: str) -> FieldColor:
    return FieldColor().mode(FieldColorModeId.FIXED).fixed_color(colour)


def _last_values() -> common.ReduceDataOptions:
    return common.ReduceDataOptions().calcs(["lastNotNull"]).values(False)
