"""What `check` finds beyond the schema: alarms that would reach nobody, and removed parts."""

import os
from pathlib import Path

from boilerhouse.infrastructure.context import Context
from boilerhouse.operations.prices.file import read_price_file
from boilerhouse_models.control.forecasts.feeds import FeedError
from boilerhouse_models.site.fields import Finding, KeyPath
from boilerhouse_models.site.removed_parts import SECTIONS
from boilerhouse_models.site.schema import Mode, Site
from boilerhouse_models.site.yaml_file.document import Document, DocumentError, Problem


def running_warnings(context: Context, mode: Mode, path: Path) -> list[Problem]:
    """Those that depend on the data folder too."""
    findings: list[Finding] = []
    if mode == "auto" and not context.site.notifications:
        said = "it runs in auto with no way to notify anyone of an alarm."
        findings.append((("site", "mode"), f"{said} Add 'notifications', and a 'heartbeat'."))
    for place, file in _price_files(context.site):
        if not file.exists():
            findings.append((place, f"there is no file {file} yet."))
    if (context.data_dir / context.site.id).is_dir():
        from boilerhouse.diagnostics.removals import unacknowledged_removals

        for each in unacknowledged_removals(context):
            findings.append(((SECTIONS[each.kind],), each.message))
    document = Document(path.read_bytes(), os.environ) if findings else None
    return [document.problem(*finding) for finding in findings] if document else []


def check_addresses(site: Site, path: Path) -> None:
    from boilerhouse.infrastructure.runtime.notifying import is_address

    wrong = "Apprise does not know this address. Write one such as ntfys://HOST/TOPIC."
    if unknown := [name for name, each in site.notifications.items() if not is_address(each)]:
        document = Document(path.read_bytes(), os.environ)
        problems = [document.problem(("notifications", name, "url"), wrong) for name in unknown]
        raise DocumentError(str(path), problems)


def check_price_files(site: Site, path: Path) -> None:
    for place, file in _price_files(site):
        try:
            if file.exists():
                read_price_file(file, site.timezone)
        except FeedError as error:
            problem = Document(path.read_bytes(), os.environ).problem(place, f"{error}.")
            raise DocumentError(str(path), [problem]) from None


def _price_files(site: Site) -> list[tuple[KeyPath, Path]]:
    return [
        (("prices", name, "day_ahead", "file"), Path(tariff.day_ahead.file))
        for name, tariff in site.prices.items()
        if tariff.day_ahead and tariff.day_ahead.file
    ]
