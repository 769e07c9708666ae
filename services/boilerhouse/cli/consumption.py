"""`consumption` and `meters`."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from boilerhouse.cli.common import (
    DATA_DIR,
    SITE_FILE,
    DataOption,
    FromOption,
    JsonOption,
    SiteOption,
    ToOption,
    edges_between_s,
    open_context,
    print_json,
    print_table,
    require_data,
    warn,
)
from boilerhouse_models.basics.times import Calendar
from boilerhouse_models.site.meter_kinds import find_meter

if TYPE_CHECKING:
    from boilerhouse_models.accounting.metering.consumption import ConsumptionReport
    from boilerhouse_models.accounting.metering.tree import MeterNode

_HOW_KNOWN = ("Of it estimated", "Time covered")


def consumption(
    meter: str,
    start: FromOption,
    end: ToOption = None,
    by: Annotated[Calendar | None, typer.Option(help="Default: one period.")] = None,
    site: SiteOption = SITE_FILE,
    data_dir: DataOption = DATA_DIR,
    as_json: JsonOption = False,
) -> None:
    """Show what a meter consumed. Heat is in kWh."""
    from boilerhouse.infrastructure.store import open_store
    from boilerhouse_models.accounting.metering import consumption as metering
    from boilerhouse_models.accounting.metering.interval_use import register_warning

    context = open_context(site, data_dir)
    edges_s = edges_between_s(context, start, end, by)
    find_meter(context.site, meter)
    require_data(context)
    with closing(open_store(context)) as store:
        report = metering.consumption(context.site, meter, store, edges_s)
        if warning := register_warning(context.site, meter, store, edges_s[-1] + 1):
            warn(warning)
    if as_json:
        print_json(asdict(report))
    else:
        _print_table(report)
    if all(period.value is None for period in report.periods):
        where = context.site.store.url if context.site.store else data_dir
        warn(f"There are no readings for that time in {where}.")


def meters(
    start: FromOption,
    end: ToOption = None,
    site: SiteOption = SITE_FILE,
    data_dir: DataOption = DATA_DIR,
    as_json: JsonOption = False,
) -> None:
    """Show all meters as a tree, each parent with what its children leave of it."""
    from boilerhouse.infrastructure.store import open_store
    from boilerhouse_models.accounting.metering.interval_use import register_warning
    from boilerhouse_models.accounting.metering.tree import meter_tree

    context = open_context(site, data_dir)
    edges_s = edges_between_s(context, start, end, None)
    require_data(context)
    with closing(open_store(context)) as store:
        tree = meter_tree(context.site, store, *edges_s)
        for name in context.site.meters:
            if warning := register_warning(context.site, name, store, edges_s[-1] + 1):
                warn(warning)
    if as_json:
        print_json(tree)
    else:
        print_table("Meters", ("Meter", "Unit", "Used", *_HOW_KNOWN), _tree_rows(tree, ""), 2)


def _print_table(report: "ConsumptionReport") -> None:
    unit = report.unit
    rows = [(p.start, *_cells(unit, p.value, p.estimated, p.coverage)) for p in report.periods]
    rows.append(("Total", *_cells(unit, report.total, report.estimated, report.coverage)))
    print_table(report.meter, ("From", unit, *_HOW_KNOWN), rows, 1)
    if report.energy_kwh is not None and unit != "kWh":
        basis = (
            f", by the {report.calorific_basis} calorific value" if report.calorific_basis else ""
        )
        print(f"That is {report.energy_kwh:,.1f} kWh{basis}.")
    if report.method:
        print(
            f"By the {report.method} method, its heat is known to ±{report.uncertainty_percent} %."
        )


def _tree_rows(nodes: "Sequence[MeterNode]", indent: str) -> Iterator[tuple[str, ...]]:
    for node in nodes:
        yield (
            indent + node.id,
            node.unit,
            *_cells(node.unit, node.total, node.estimated, node.coverage),
        )
        yield from _tree_rows(node.children, indent + "  ")
        if node.remainder is not None:
            yield f"{indent}  (remainder)", node.unit, _cells(node.unit, node.remainder, 0, 0)[0]


def _cells(unit: str, value: float | None, estimated: float, coverage: float) -> tuple[str, ...]:
    digits = 1 if unit == "kWh" else 3
    amount = "no data" if value is None else f"{value:,.{digits}f}"
    return amount, f"{estimated:,.{digits}f}" if estimated else "", f"{coverage:.0%}"
