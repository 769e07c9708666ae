"""InfluxQL targets. The Foundation SDK has no builder for this data source."""

from collections.abc import Sequence
from dataclasses import dataclass

from grafana_foundation_sdk.cog.builder import Builder
from grafana_foundation_sdk.cog.variants import Dataquery

from boilerhouse.measurements import NAME_TAGS
from boilerhouse.store.influx import quoted


@dataclass(frozen=True)
class InfluxQuery(Dataquery, Builder[Dataquery]):
    """Some series of one measurement. Without `aggregate`, their samples as stored."""

    site_id: str
    measurement: str
    names: Sequence[str]
    aggregate: str | None = "mean"

    def build(self) -> Dataquery:
        return self

    def to_json(self) -> dict[str, object]:
        tag = NAME_TAGS[self.measurement]
        named = " OR ".join(f'"{tag}" = {quoted(name)}' for name in self.names)
        field, grouping = '"value"', f'"{tag}"'
        if self.aggregate:
            field, grouping = (
                f"{self.aggregate}({field})",
                f"time($__interval), {grouping} fill(none)",
            )
        return {
            "refId": self.measurement,
            "rawQuery": True,
            "resultFormat": "time_series",
            "alias": f"$tag_{tag}",
            "query": f'SELECT {field} FROM "{self.measurement}" WHERE "site" = '
            f"{quoted(self.site_id)} AND ({named}) AND $timeFilter GROUP BY {grouping}",
        }
