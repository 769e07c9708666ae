"""Meters under their parents, each parent with what its children leave of it."""

from collections import defaultdict
from dataclasses import dataclass

from boilerhouse_models.accounting.metering.consumption import consumption
from boilerhouse_models.accounting.metering.history import History
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.meters import Kind


@dataclass(frozen=True)
class MeterNode:
    """`remainder` is losses and unmetered use, and whatever a silent meter has missed."""

    id: str
    kind: Kind
    unit: str
    total: float | None
    estimated: float
    coverage: float
    remainder: float | None
    children: list["MeterNode"]


def meter_tree(site: Site, history: History, start_s: float, end_s: float) -> list[MeterNode]:
    below: dict[str | None, list[str]] = defaultdict(list)
    for name, meter in site.meters.items():
        below[meter.parent].append(name)

    def node(name: str) -> MeterNode:
        report = consumption(site, name, history, (start_s, end_s))
        total, children = report.periods[0].value, [node(child) for child in below[name]]
        remainder = None
        if children and total is not None:
            remainder = round(total - sum(child.total or 0.0 for child in children), 6)
        known = (report.estimated, report.coverage)
        return MeterNode(name, report.kind, report.unit, total, *known, remainder, children)

    return [node(name) for name in below[None]]
