"""The commands, as `--help` lists them. Only the one that is run is imported."""

from importlib import import_module
from typing import Annotated, Any

import typer

# By heading and name: the place in this package, and a summary.
_COMMANDS = {
    "Setting up": {
        "demo": ("demo.demo", "Run a simulated plant with every service."),
        "init": ("site_file.init", "Write a starter site file."),
        "discover": ("discover.discover", "Listen for devices, and draft the site file."),
        "check": ("site_file.check", "Validate the site file."),
        "read": ("read.read", "Read a device once, and show its values."),
        "schema": ("schema.schema", "Give the site file's JSON Schema, for an editor."),
        "run": ("services.run", "Run the services."),
        "dashboards": ("dashboards.dashboards", "Draw the Grafana dashboards."),
        "token": ("tokens.token", "Make, list and revoke tokens."),
        "acl": ("maintenance.acl", "Write Mosquitto's access rules."),
    },
    "Meters and bills": {
        "import": ("imports.import_logs", "Load log files into the store."),
        "consumption": ("consumption.consumption", "Show a meter's consumption."),
        "meters": ("consumption.meters", "Show all meters as a tree."),
        "reading": ("entries.reading", "Enter a meter reading by hand."),
        "tariff": ("entries.tariff", "Enter a price."),
        "tenant": ("entries.tenant", "Enter a tenant."),
        "allocate": ("bills.allocate", "Share costs from one small file, with no sensors."),
        "bill": ("bills.bill", "Draft or issue a bill from stored readings."),
        "facts": ("bill_review.facts", "Save or show a period's invoices and payments."),
        "review": ("bill_review.review", "List what to question before a bill is issued."),
        "statements": ("bills.statements", "Show issued bills."),
        "notices": ("bills.notices", "Give the tenants' monthly notices."),
        "report": ("energy.report", "Give the energy report."),
    },
    "The plant": {
        "identify": ("identify.identify", "Learn a zone's building."),
        "tune": ("identify.tune", "Fit the control loops' models."),
        "solar": ("solar.solar", "Show a solar loop's yield."),
        "losses": ("pipes.losses", "Show what the pipes lose."),
        "diagnose": ("diagnose.diagnose", "Run the diagnostics over stored history."),
        "calc": ("calc.calc", "Calculate hot water, pipe losses and insulation."),
    },
    "Trying things": {
        "shadow": ("shadow.shadow", "List what the controllers would have done."),
        "cosimulate": ("cosimulate.cosimulate", "Run in lock step with another simulator."),
        "evaluate": ("evaluate.evaluate", "Compare controllers on a simulated plant."),
        "simulate": ("services.simulate", "Play a simulated plant's devices."),
        "replay": ("imports.replay", "Publish a log file over MQTT."),
        "notify": ("diagnose.notify", "Send a test notification."),
    },
    "Maintenance": {
        "doctor": ("maintenance.doctor", "Check the installation, and say what to do."),
        "health": ("services.health", "Succeed if the services are working."),
        "backup": ("maintenance.backup", "Copy all of a site's data."),
        "restore": ("maintenance.restore", "Bring a backup back."),
        "reset-billing": ("reset_billing.reset_billing", "Begin again after the bills were lost."),
        "migrate": ("maintenance.migrate", "Move the series from SQLite to InfluxDB."),
    },
}


def app_for(arguments: list[str]) -> typer.Typer:
    app = typer.Typer(
        help="Meter and control a boiler room over MQTT.",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
    )
    app.callback()(_options)
    wanted = next((word for word in arguments if not word.startswith("-")), None)
    for heading, commands in _COMMANDS.items():
        for name, (place, summary) in commands.items():
            command = _imported(place) if name == wanted else lambda: None
            if isinstance(command, typer.Typer):
                app.add_typer(command, name=name)
            else:
                app.command(name, short_help=summary, rich_help_panel=heading)(command)
    return app


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"boilerhouse {version('boilerhouse')}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Those that stand before any command."""


def _imported(place: str) -> Any:
    module, _, name = place.partition(".")
    return getattr(import_module(f"boilerhouse.cli.{module}"), name)
