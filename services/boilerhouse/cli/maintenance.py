"""`doctor`, `backup`, `restore`, `migrate` and `acl`."""

import logging
from pathlib import Path
from typing import Annotated

import typer

from boilerhouse.cli.common import (
    DATA_DIR,
    SITE_FILE,
    DataOption,
    JsonOption,
    SiteOption,
    for_each_site_file,
    open_context,
    print_json,
    progress_bar,
    with_settings,
)
from boilerhouse.infrastructure.context import load_site
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.basics.plurals import counted
from boilerhouse_models.basics.times import format_time
from boilerhouse_models.site.schema import Site


def doctor(
    site: SiteOption = SITE_FILE, data_dir: DataOption = DATA_DIR, as_json: JsonOption = False
) -> None:
    """Check the broker, the services, the store, the clock, the disk and the points."""
    from boilerhouse.operations.maintenance.doctor import Doctor, Finding

    logging.disable()  # The findings say it all.
    context = open_context(site, data_dir)
    notes = [
        Finding("site file", "warning", note.describe(str(site))) for note in load_site(site)[1]
    ]
    mode = with_settings(context).site.site.mode
    findings = [
        Finding("site file", "ok", f"The mode is {mode}."),
        *notes,
        *Doctor(context).examine(),
    ]
    if as_json:
        print_json(findings)
    for each in () if as_json else findings:
        print(f"{each.verdict:8}{each.subject}: {each.text}")
        if each.advice:
            print(f"{'':8}{each.advice}")
    if any(each.verdict == "failed" for each in findings):
        raise typer.Exit(1)


def backup(
    out: Annotated[Path, typer.Option(help="A new .zip file, or a folder for a dated one.")],
    site: SiteOption = SITE_FILE,
    data_dir: DataOption = DATA_DIR,
) -> None:
    """Copy all of a site's data, from either store, while it runs."""
    from boilerhouse.operations.maintenance.backup import back_up

    is_one_file = out.suffix == ".zip"
    if is_one_file and site.is_dir():
        raise BoilerhouseError("Each site gets a file of its own. Give --out a folder.")

    def one(site_file: Path) -> None:
        context = open_context(site_file, data_dir)
        if not (context.data_dir / context.site.id).is_dir():
            raise BoilerhouseError(
                f"{data_dir} has nothing of '{context.site.id}'. Check --data-dir."
            )
        stamp = format_time(round(context.clock.now_s())).replace(":", "")
        path = out if is_one_file else out / f"{context.site.id}-{stamp}.zip"
        if path.exists():
            raise BoilerhouseError(f"{path} already exists. Name another.")
        path.parent.mkdir(parents=True, exist_ok=True)
        with progress_bar(context.site.id) as on_progress:
            manifest = back_up(context, site_file, path, on_progress)
        print(f"Wrote {path}, with {counted(manifest.samples, 'sample')}.")

    for_each_site_file(site, one)


def restore(
    file: Path,
    replace: Annotated[
        bool, typer.Option("--replace", help="Move the site's present folder aside.")
    ] = False,
    site: SiteOption = SITE_FILE,
    data_dir: DataOption = DATA_DIR,
) -> None:
    """Bring a backup back, into the site file's store. A missing site file comes from it too."""
    from boilerhouse.operations.maintenance.backup import opened

    with opened(file) as found, progress_bar("Restoring") as on_progress:
        if not site.exists():
            site.write_bytes(found.site_file)
            print(f"Wrote {site}.")
        context = open_context(site, data_dir)
        former = found.restore(context, replace, on_progress)
    print(f"Restored '{found.manifest.site}' as of {found.manifest.made}.")
    if with_settings(context).site.site.mode == "auto":
        print("It is in auto: once run, it commands equipment, with any overrides of that time.")
    if former:
        print(f"What was there is now in {former}, with any bills and changes made since.")


def migrate(site: SiteOption = SITE_FILE, data_dir: DataOption = DATA_DIR) -> None:
    """Copy the SQLite store into the site file's InfluxDB. It can run beside the services."""
    from boilerhouse.operations.maintenance.migration import copy_to_influx

    context = open_context(site, data_dir)
    if not context.site.store:
        raise BoilerhouseError(f"{site} names no InfluxDB. Add its 'store' section first.")
    path, copied = copy_to_influx(context, progress_bar)
    print(f"Copied {counted(copied, 'sample')}, and read them back. {path} is no longer needed.")


def acl(
    out: Annotated[Path | None, typer.Option(help="Default: standard output.")] = None,
    allow: Annotated[
        list[str] | None,
        typer.Option(envvar="BOILERHOUSE_ALLOW", help="More topics on which devices may report."),
    ] = None,
    site: SiteOption = SITE_FILE,
    data_dir: DataOption = DATA_DIR,
) -> None:
    """Write Mosquitto's access rules, so that no device can publish a command."""
    from boilerhouse.infrastructure.bus.access_rules import access_rules

    sites: list[Site] = []
    for_each_site_file(site, lambda path: sites.append(load_site(path)[0]))
    rules = access_rules(sites, allow or ())
    if out:
        out.write_text(rules, encoding="utf-8")
    print(f"Wrote {out}." if out else rules.rstrip())
