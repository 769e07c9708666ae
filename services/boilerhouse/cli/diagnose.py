"""`diagnose` and `notify`."""

from contextlib import closing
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
    progress_bar,
    require_data,
    start_logging,
)
from boilerhouse_models.basics.errors import BoilerhouseError, find

if TYPE_CHECKING:
    from boilerhouse_models.diagnostics.history import Episode


def diagnose(
    start: FromOption,
    end: ToOption = None,
    site: SiteOption = SITE_FILE,
    data_dir: DataOption = DATA_DIR,
    as_json: JsonOption = False,
) -> None:
    """Run the diagnostics over stored history. Nothing is kept, and nobody is told."""
    from boilerhouse.infrastructure.store import open_store
    from boilerhouse_models.diagnostics.history import diagnose as over_history

    context = open_context(site, data_dir)
    start_s, end_s = edges_between_s(context, start, end, None)
    require_data(context)
    with closing(open_store(context)) as store, progress_bar("Diagnosing") as on_progress:
        end_s = min(end_s, context.clock.now_s())
        episodes = over_history(context.site, store, start_s, end_s, on_progress)
    if episodes is None:
        raise BoilerhouseError("There are no readings in that time. Import them.")
    if as_json:
        print_json({"alarms": episodes})
        return
    for name in dict.fromkeys(episode.id for episode in episodes):
        _print([each for each in episodes if each.id == name], context.site.site.currency)
    if not episodes:
        print("No alarm. 'boilerhouse check' lists what was looked for.")


def notify(
    receivers: Annotated[
        list[str] | None, typer.Argument(metavar="[RECEIVER]...", help="Default: all.")
    ] = None,
    site: SiteOption = SITE_FILE,
    data_dir: DataOption = DATA_DIR,
) -> None:
    """Send a test message to the site's receivers of notifications."""
    from boilerhouse.infrastructure.runtime.notifying import deliver
    from boilerhouse_models.diagnostics.alarms.notifications import trial_notification

    own = open_context(site, data_dir).site
    chosen = {n: find("receiver", n, own.notifications) for n in receivers or own.notifications}
    if not chosen:
        raise BoilerhouseError("The site file has no 'notifications'. Add them.")
    start_logging()
    failed = []
    for name, receiver in chosen.items():
        if deliver(receiver, trial_notification(own, receiver.language)):
            print(f"Sent to '{name}'.")
        else:
            failed.append(f"'{name}'")
    if failed:
        raise BoilerhouseError(f"Not delivered to {', '.join(failed)}. Check the address.")


def _print(episodes: list["Episode"], currency: str) -> None:
    longest, count = max(episodes, key=lambda each: each.hours), len(episodes)
    hours = sum(each.hours for each in episodes)
    often = f"{count} times, {hours:,.0f} hours in all. The longest: from" if count > 1 else "From"
    lines = {
        "": f"{often} {longest.start[:16]} to {(longest.end or 'the end')[:16]}.",
        "Evidence: ": longest.evidence,
        "Likely cause: ": longest.cause,
        "What to do: ": longest.action,
        "Cost: ": longest.cost_per_day and f"about {longest.cost_per_day} {currency} a day",
    }
    print(f"{longest.severity.capitalize()}: {longest.message} ({longest.id})")
    print(*(f"  {label}{text}" for label, text in lines.items() if text), sep="\n", end="\n\n")
