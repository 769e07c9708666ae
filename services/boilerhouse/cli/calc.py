"""The group of calculators."""

import typer

from boilerhouse.cli import energy, pipes

calc = typer.Typer(help="Calculators.", no_args_is_help=True)
for command in (energy.hot_water, pipes.pipe_loss, pipes.insulation, pipes.payback):
    calc.command()(command)
