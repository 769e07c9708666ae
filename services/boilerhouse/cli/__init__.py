"""The command line. Commands import what they need as they run, so that `--help` is quick."""

import io
import os
import sys

import typer

from boilerhouse.cli import (
    bills,
    care,
    dashboards,
    demo,
    diagnose,
    discover,
    energy,
    entries,
    evaluate,
    learning,
    logs,
    pipes,
    reports,
    running,
    shadow,
    site_file,
    solar,
    tokens,
)
from boilerhouse_models.errors import BoilerhouseError

app = typer.Typer(
    help="Meter and control a boiler room over MQTT.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
app.command()(demo.demo)
app.command()(site_file.init)
app.command()(discover.discover)
app.command()(site_file.check)
app.command()(running.run)
app.command("import")(logs.import_logs)
app.command()(logs.replay)
app.command()(reports.consumption)
app.command()(reports.meters)
app.command()(entries.reading)
app.command()(entries.tariff)
app.command()(entries.tenant)
app.command()(bills.allocate)
app.command()(bills.bill)
app.command()(bills.statements)
app.command()(bills.notices)
app.command()(energy.report)
energy.calc.command()(pipes.pipe_loss)
energy.calc.command()(pipes.insulation)
energy.calc.command()(pipes.payback)
app.add_typer(energy.calc, name="calc")
app.command()(learning.identify)
app.command()(learning.tune)
app.command()(solar.solar)
app.command()(shadow.shadow)
app.command()(pipes.losses)
app.command()(diagnose.diagnose)
app.command()(diagnose.notify)
app.command()(evaluate.evaluate)
app.command()(dashboards.dashboards)
app.command()(running.simulate)
app.command()(running.health)
app.command()(care.doctor)
app.command()(care.backup)
app.command()(care.restore)
app.command()(care.migrate)
app.command()(care.acl)
app.add_typer(tokens.token, name="token")


def main() -> None:
    # The matrices are small, and threads only slow them down. Child processes inherit this.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # Names, in an ASCII locale.
    try:
        app()
    except BoilerhouseError as error:
        sys.exit(str(error))
    except OSError as error:
        sys.exit(
            f"Cannot use {error.filename}: {error.strerror}." if error.filename else str(error)
        )
