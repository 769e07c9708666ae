"""What every fork finds imported."""

import gc
from importlib import import_module

from boilerhouse.cli.running import SERVICES

for name in (
    *(f"boilerhouse.{service}.service" for service in SERVICES),
    "boilerhouse.bus.embedded",
    "boilerhouse.runtime.host",
    "boilerhouse.store.influx",
    "apprise",
    "cvxpy",
    "pytest",  # A fork imports the script that started the tests.
    "rich.progress",
    "rich.table",
    "scipy.signal",
    "tests.support.forks",
):
    import_module(name)
gc.freeze()
