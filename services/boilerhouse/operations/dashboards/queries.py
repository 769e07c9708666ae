"""InfluxQL targets. The Foundation SDK has no builder for this data source."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from grafana_foundation_sdk.cog.builder import Builder
from grafana_foundation_sdk.cog.variants import Dataquery

from boilerhouse.infrastructure.measurements import (
    ALARM,
    ALARM_RAISED,
    CONSUMPTION_DAY,
    CONSUMPTION_HOUR,
    HEALTH,
    NAME_TAGS,
    PIPE_LOSS,
    READING,
    READING_HOUR,
)
from boilerhouse_models.site.schema import Site

# Commands and states are repeated every five minutes, and one repeat may be missed.
_HELD_S = 660
# Of the two queries of a reading, InfluxDB drops the one whose constant condition is false.
_SHORT_RANGE, _LONG_RANGE = "$__interval_ms < 3600000", "$__interval_ms >= 3600000"
_FROM, _TO = "${__from}ms", "${__to}ms"
_HEARTBEAT_GAP_S, _PLAN_GAP_S = 150, 1800
_NAMES_IN_A_QUERY = 100
_MOST_ALARMS_LISTED = 500

Line = Literal["solid", "steps", "dashed", "dotted"]


@dataclass
class InfluxQuery(Dataquery, Builder[Dataquery]):
    """Samples up to `gap_s` apart are joined; a longer silence shows as a gap."""

    text: str
    alias: str = ""
    gap_s: float = 0.0
    line: Line = "solid"
    is_table: bool = False
    ref_id: str = "A"

    def build(self) -> Dataquery:
        return self

    def to_json(self) -> dict[str, object]:
        return {
            "refId": self.ref_id,
            "rawQuery": True,
            "resultFormat": "table" if self.is_table else "time_series",
            "alias": self.alias,
            "query": self.text,
        }


Targets = list[InfluxQuery]
Names = Iterable[str | None]
"""None stands for a key that the site file leaves out."""


def given(names: Names) -> list[str]:
    return list(dict.fromkeys(filter(None, names)))


class Queries:
    """One site's. No names give no queries. `charted` gathers the points asked for so far."""

    def __init__(self, site: Site) -> None:
        self.site = site
        self.charted: set[str] = set()
        self._local = f"tz({_quoted(site.site.timezone)})"

    def readings(self, points: Names) -> Targets:
        names = self._chart(points)
        gap_s = self._longest_age_s(names)
        raw = self._bucketed("mean", READING, names, f"$timeFilter AND {_SHORT_RANGE}", gap_s)
        return raw + self._hourly_means(names, gap_s)

    def reported_states(self, points: Names, regular: bool) -> Targets:
        """Unless they come at `regular` times, each holds until the next."""
        names = self._chart(points)
        sparse = [name for name in names if self.site.points[name].on_change]
        others = [name for name in names if name not in sparse]
        if regular:
            age_s = self._longest_age_s(others)
            when = f"{_reaching_back(age_s)} AND {_SHORT_RANGE}"
            raw = self._bucketed("last", READING, others, when, age_s)
        else:
            raw = self._carried(others, f" AND {_SHORT_RANGE}")
        # The mean of an hour's changes says nothing of the hour.
        return raw + self._hourly_means(others, 0) + self._carried(sparse, "")

    def fresh_readings(self, points: Names) -> Targets:
        """At the end of the range. A stale point gives nothing."""
        by_age_s: dict[int, list[str]] = {}
        for name in given(points):
            by_age_s.setdefault(round(self.site.points[name].max_age_s), []).append(name)
        return [
            query
            for age_s, names in by_age_s.items()
            for query in self._each('last("value")', READING, names, _before_end(age_s))
        ]

    def held(self, measurement: str, names: Names) -> Targets:
        """What a service records when it changes, and repeats."""
        found = self._bucketed("last", measurement, given(names), _reaching_back(_HELD_S), _HELD_S)
        for query in found:
            query.line = "steps"
        return found

    def heartbeats(self, figures: Names) -> Targets:
        return self._bucketed(
            "last", HEALTH, given(figures), _reaching_back(_HELD_S), _HEARTBEAT_GAP_S
        )

    def newest(self, measurement: str, names: Names) -> Targets:
        return self._each('last("value")', measurement, given(names), _reaching_back(_HELD_S))

    def means(self, measurement: str, names: Names) -> Targets:
        return self._bucketed("mean", measurement, given(names), "$timeFilter", _HELD_S)

    def planned(self, measurement: str, figure: str, alias: str, line: Line) -> Targets:
        (query,) = self._bucketed("mean", measurement, [figure], "$timeFilter", _PLAN_GAP_S)
        query.alias, query.line = alias, line
        return [query]

    def days(self, measurement: str, meters: Names) -> Targets:
        """These rollups are dated at local midnight, so they need no grouping."""
        return self._each('"value"', measurement, given(meters), "$timeFilter")

    def totals(self, measurement: str, meters: Names) -> Targets:
        return self._each('sum("value")', measurement, given(meters), "$timeFilter")

    def hours(self, meters: Names) -> Targets:
        by_time = f", time($__interval) fill(null) {self._local}"
        return self._each('mean("value")', CONSUMPTION_HOUR, given(meters), "$timeFilter", by_time)

    def daily_balance(self, source: str, consumers: Sequence[str]) -> Targets:
        """A day on which a consumer has no figure is left out, as it would look like a loss."""
        sides = ", ".join(
            f'(SELECT "value" AS "{side}" {self._source(CONSUMPTION_DAY, meters, "$timeFilter")})'
            for side, meters in (("given", [source]), ("taken", consumers))
        )
        days = (
            f'SELECT sum("given") - sum("taken") AS "lost", count("taken") AS "meters" FROM {sides}'
            f" WHERE $timeFilter GROUP BY time(1d) fill(none) {self._local}"
        )
        whole = f'SELECT "lost" FROM ({days}) WHERE "meters" = {len(consumers)} {self._local}'
        return [InfluxQuery(whole, "difference")]

    def daily_cop(self, heat: str, electricity: str) -> Targets:
        sides = ", ".join(
            f'(SELECT "value" AS "{side}" {self._source(CONSUMPTION_DAY, [meter], "$timeFilter")})'
            for side, meter in (("made", heat), ("used", electricity))
        )
        days = (
            f'SELECT sum("made") / sum("used") AS "cop" FROM {sides}'
            f" WHERE $timeFilter GROUP BY time(1d) fill(none) {self._local}"
        )
        return [InfluxQuery(days, "COP")]

    def daily_pipe_losses(self, pipes: Sequence[str]) -> Targets:
        """An hour's mean in kW is its kWh."""
        hours = (
            f'SELECT mean("value") AS "kwh" {self._source(PIPE_LOSS, pipes, "$timeFilter")}'
            ' GROUP BY time(1h), "pipe" fill(none)'
        )
        days = (
            f'SELECT sum("kwh") FROM ({hours}) WHERE $timeFilter'
            f' GROUP BY time(1d), "pipe" fill(none) {self._local}'
        )
        return [InfluxQuery(days, "$tag_pipe")] if pipes else []

    def daily_rise(self, register: str | None) -> Targets:
        by_day = f", time(1d) fill(none) {self._local}"
        names = self._chart([register])
        rise = 'non_negative_difference(last("value"))'
        return self._each(rise, READING, names, "$timeFilter", by_day)

    def per_minute(self, counters: Sequence[str]) -> Targets:
        """A counter starts again with its service, and that fall is left out."""
        rates = (
            'SELECT non_negative_derivative("value", 1m) AS "rate"'
            f' {self._source(HEALTH, counters, _reaching_back(_HELD_S))} GROUP BY "figure"'
        )
        text = (
            f'SELECT mean("rate") FROM ({rates}) WHERE {_reaching_back(_HELD_S)}'
            ' GROUP BY time($__interval), "figure" fill(null)'
        )
        return [InfluxQuery(text, "$tag_figure", _HELD_S)] if counters else []

    def standing_alarms(self) -> Targets:
        source = self._source(ALARM, (), _before_end(_HELD_S))
        levels = f'SELECT last("value") AS "level" {source} GROUP BY "alarm"'
        text = f'SELECT "level" FROM ({levels}) WHERE "level" > 0 GROUP BY "alarm"'
        return [InfluxQuery(text, "$tag_alarm")]

    def alarm_levels(self) -> Targets:
        """The worst of each interval, so that a short alarm shows in a long range."""
        text = (
            f'SELECT max("value") {self._source(ALARM, (), _reaching_back(_HELD_S))}'
            ' GROUP BY time($__interval), "alarm" fill(null)'
        )
        return [InfluxQuery(text, "$tag_alarm", _HELD_S)]

    def alarms_each_day(self) -> Targets:
        by_day = f"GROUP BY time(1d) fill(0) {self._local}"
        return [InfluxQuery(self.events('count("value")', ALARM_RAISED, by_day), "raised")]

    def alarm_counts(self) -> Targets:
        text = self.events('count("value")', ALARM_RAISED, 'GROUP BY "alarm"')
        return [InfluxQuery(text, "$tag_alarm")]

    def alarm_list(self) -> Targets:
        newest = f"ORDER BY time DESC LIMIT {_MOST_ALARMS_LISTED}"
        text = self.events('"alarm" AS "Alarm", "value" AS "Severity"', ALARM_RAISED, newest)
        return [InfluxQuery(text, is_table=True)]

    def events(self, columns: str, measurement: str, clauses: str = "") -> str:
        return f"SELECT {columns} {self._source(measurement, (), '$timeFilter')} {clauses}".rstrip()

    def _chart(self, points: Names) -> list[str]:
        names = given(points)
        self.charted.update(names)
        return names

    def _longest_age_s(self, points: Sequence[str]) -> int:
        return round(max((self.site.points[name].max_age_s for name in points), default=0))

    def _hourly_means(self, points: Sequence[str], gap_s: float) -> Targets:
        return self._bucketed("mean", READING_HOUR, points, f"$timeFilter AND {_LONG_RANGE}", gap_s)

    def _carried(self, points: Sequence[str], condition: str) -> Targets:
        """The last state before the range leads, however old it is."""

        def text(some: Sequence[str]) -> str:
            last = 'SELECT last("value") AS "value"'
            before = self._source(READING, some, f"time < {_FROM}{condition}")
            within = self._source(READING, some, f"$timeFilter{condition}")
            return (
                f'SELECT "value" FROM ({last} {before} GROUP BY "point"), ({last} {within}'
                ' GROUP BY time($__interval), "point" fill(none)) GROUP BY "point"'
            )

        return [InfluxQuery(text(some), "$tag_point") for some in _batches(points)]

    def _bucketed(
        self, function: str, measurement: str, names: Sequence[str], when: str, gap_s: float
    ) -> Targets:
        by_time = ", time($__interval) fill(null)"
        return self._each(f'{function}("value")', measurement, names, when, by_time, gap_s)

    def _each(
        self,
        column: str,
        measurement: str,
        names: Sequence[str],
        when: str,
        by_time: str = "",
        gap_s: float = 0.0,
    ) -> Targets:
        """A series for each name."""
        tag = NAME_TAGS[measurement]
        sources = (self._source(measurement, some, when) for some in _batches(names))
        return [
            InfluxQuery(f'SELECT {column} {source} GROUP BY "{tag}"{by_time}', f"$tag_{tag}", gap_s)
            for source in sources
        ]

    def _source(self, measurement: str, names: Sequence[str], when: str) -> str:
        """Without names, all of the site's series."""
        named = " OR ".join(f'"{NAME_TAGS[measurement]}" = {_quoted(name)}' for name in names)
        conditions = [f'"site" = {_quoted(self.site.id)}', *([f"({named})"] if names else []), when]
        return f'FROM "{measurement}" WHERE {" AND ".join(conditions)}'


def _quoted(name: str) -> str:
    """Ids and the names of time zones need no escaping."""
    return f"'{name}'"


def _reaching_back(duration_s: int) -> str:
    return f"time >= {_FROM} - {duration_s}s AND time <= {_TO}"


def _before_end(duration_s: int) -> str:
    return f"time >= {_TO} - {duration_s}s AND time <= {_TO}"


def _batches(names: Sequence[str]) -> list[Sequence[str]]:
    return [names[i : i + _NAMES_IN_A_QUERY] for i in range(0, len(names), _NAMES_IN_A_QUERY)]
