"""`solar`."""

from collections.abc import Callable
from contextlib import closing
from functools import partial
from typing import TYPE_CHECKING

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
    with_settings,
)
from boilerhouse_models.basics.times import Calendar

if TYPE_CHECKING:
    from boilerhouse_models.accounting.solar.yield_report import Yield

_COLUMNS: dict[str, tuple[Callable[["Yield"], float | None], str]] = {
    "Heat, kWh": (lambda found: found.heat_kwh, ",.1f"),
    "To tank": (lambda found: found.stores_kwh.get("tank"), ",.1f"),
    "To store": (lambda found: found.stores_kwh.get("store"), ",.1f"),
    "Of expected": (lambda found: found.of_expected, ".0%"),
    "Solar share": (lambda found: found.solar_fraction, ".0%"),
    "Pump, h": (lambda found: found.pump_hours, ",.1f"),
    "Starts": (lambda found: found.pump_starts, ","),
    "Blank min": (lambda found: found.blank_minutes, ","),
}


def solar(
    loop: str,
    start: FromOption,
    end: ToOption = None,
    by: Calendar = Calendar.DAY,
    site: SiteOption = SITE_FILE,
    data_dir: DataOption = DATA_DIR,
    as_json: JsonOption = False,
) -> None:
    """Show what a solar loop has yielded and saved."""
    from boilerhouse.infrastructure.measurements import COMMAND
    from boilerhouse.infrastructure.store import open_store
    from boilerhouse_models.accounting.solar.yield_report import yield_report

    context = with_settings(open_context(site, data_dir))
    edges_s = edges_between_s(context, start, end, by)
    require_data(context)
    with closing(open_store(context)) as store:
        commands = partial(store.readings, measurement=COMMAND)
        report = yield_report(context.site, loop, store, commands, edges_s)
    if as_json:
        print_json(report)
        return
    total = report.total
    columns = {heading: each for heading, each in _COLUMNS.items() if each[0](total) is not None}
    named = [(p.start[: 16 if by is Calendar.HOUR else 10], p) for p in report.periods]
    rows = (
        (
            name,
            *(
                "" if (value := get(found)) is None else format(value, how)
                for get, how in columns.values()
            ),
        )
        for name, found in (*named, ("Total", total))
    )
    print_table(loop, ("From", *columns), rows, 1)
    if total.lost_kwh:
        print(f"{total.lost_kwh:,.1f} kWh flowed back, which the stores' figures allow for.")
    if total.fuel_saved_kwh is not None:
        co2 = f"{total.co2_saved_kg:,.0f} kg of CO₂"
        print(f"Saved: {total.fuel_saved_kwh:,.0f} kWh of fuel and {co2}.")
    if total.pump_kwh is not None:
        print(f"The pump took about {total.pump_kwh:,.1f} kWh.")
