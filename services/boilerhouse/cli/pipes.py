"""`losses`, and the calculators `pipe-loss`, `insulation` and `payback`."""

from contextlib import closing
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

from boilerhouse.cli.billing_options import from_options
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
)
from boilerhouse.cli.model_options import options_of
from boilerhouse_models.accounting.pipes import calculator
from boilerhouse_models.accounting.pipes import insulation as thickness
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.basics.times import parse_time

_LABELS = {
    "limit_mm": "Thickness for the limit, mm",
    "economic_mm": "Economic thickness, mm",
    "stock_mm": "Stock size to choose, mm",
    "loss_w_per_m": "Loss, W/m",
    "supply_w_per_m": "Of the supply, W/m",
    "return_w_per_m": "Of the return, W/m",
    "loss_kw": "Whole loss with fittings, kW",
    "loss_percent": "Of the heat carried, %",
    "resistance_m_k_w": "Resistance, m·K/W",
    "ambient_c": "Surroundings, °C",
    "surface_c": "Surface, °C",
    "channel_c": "Air in the channel, °C",
    "drop_k": "Drop along the supply, K",
    "outlet_c": "At its end, °C",
    "for_length_m": "The savings are for, m",
    "condensate_kg_h": "Condensate, kg/h",
    "standing_c": "After standing, °C",
    "hours_to_frost": "Standing, it freezes after, h",
    "present_w_per_m": "Present loss, W/m",
    "fluid_c": "Fluid, °C",
    "hours_per_year": "Hours a year",
    "saved_kwh_per_year": "Saved a year, kWh",
    "saved_per_year": "Saved a year, money",
    "investment": "Investment",
    "payback_years": "Payback, years",
}
_PipeOption = Annotated[
    str | None, typer.Option(help="One of the site's pipes, with its own temperatures and hours.")
]
_SinceOption = Annotated[
    str | None, typer.Option("--from", help="For --pipe. Default: a year back.")
]


def losses(
    start: FromOption,
    end: ToOption = None,
    site: SiteOption = SITE_FILE,
    data_dir: DataOption = DATA_DIR,
    as_json: JsonOption = False,
) -> None:
    """Show what the site's pipes lose, and whether the meters agree."""
    from boilerhouse.infrastructure.store import open_store
    from boilerhouse_models.accounting.pipes.report import segment_losses

    context = open_context(site, data_dir)
    if not context.site.pipes:
        raise BoilerhouseError("The site file has no 'pipes'. Add them.")
    start_s, end_s = edges_between_s(context, start, end, None)
    require_data(context)
    with closing(open_store(context)) as store:
        found = segment_losses(context.site, store, start_s, end_s)
    if not any(each.coverage for each in found):
        raise BoilerhouseError("The pipes have no readings in that time. Import them.")
    if as_json:
        print_json(found)
        return
    headings = ("Pipe", "At the end, kW", "kWh", context.site.site.currency, "With readings")
    rows = ((e.id, e.loss_kw, e.loss_kwh, e.cost, f"{e.coverage:.0%}") for e in found)
    print_table("Expected losses", headings, rows, 1)
    for each in found:
        if each.balance:
            wet = " Its insulation may be wet." * (each.balance.verdict == "wet")
            print(f"{each.id}: {each.balance.text}{wet}")


@options_of(calculator.Duty)
def pipe_loss(as_json: JsonOption = False, **given: Any) -> None:
    """A pipe's loss and surface temperature, the drop, the condensate and the time to frost."""
    _show(calculator.pipe_loss(from_options(calculator.Duty, given)), as_json)


@options_of(thickness.InsulationTask)
def insulation(
    pipe: _PipeOption = None,
    start: _SinceOption = None,
    end: ToOption = None,
    site: SiteOption = SITE_FILE,
    data_dir: DataOption = DATA_DIR,
    as_json: JsonOption = False,
    **given: Any,
) -> None:
    """The thickness that meets a limit, the economic one, and its payback."""
    if (start or end) and not pipe:
        raise BoilerhouseError("--from and --to are for --pipe.")
    own = _of_the_site(pipe, start, end, site, data_dir) if pipe else {}
    task = from_options(
        thickness.InsulationTask, own | {k: v for k, v in given.items() if v is not None}
    )
    _show(thickness.insulation(task), as_json)


@options_of(thickness.Investment)
def payback(as_json: JsonOption = False, **given: Any) -> None:
    """The years in which a saving repays an investment."""
    _show(thickness.payback(from_options(thickness.Investment, given)), as_json)


def _of_the_site(
    pipe: str, start: str | None, end: str | None, site: Path, data_dir: Path
) -> dict[str, object]:
    from boilerhouse.infrastructure.store import open_store
    from boilerhouse_models.accounting.pipes.report import YEAR_S, site_task

    context = open_context(site, data_dir)
    require_data(context)
    end_s = parse_time(end, context.site.timezone) if end else context.clock.now_s()
    start_s = edges_between_s(context, start, end, None)[0] if start else end_s - YEAR_S
    with closing(open_store(context)) as store:
        return site_task(context.site, pipe, store, start_s, end_s)


def _show(result: Any, as_json: bool) -> None:
    figures = asdict(result)
    keep = figures.pop("keep_present", False)
    if as_json:
        print_json(result)
    else:
        rows = ((_LABELS[key], f"{v:,.10g}") for key, v in figures.items() if v is not None)
        print_table("", ("", ""), rows, 1)
        if keep:
            print("Keep the present insulation: it is enough, and a new one would not pay.")
