"""What every fork finds imported."""

import gc
from importlib import import_module

from boilerhouse.cli.services import SERVICES

for name in (
    *(f"boilerhouse.{service}.service" for service in SERVICES),
    "boilerhouse.infrastructure.bus.embedded",
    "boilerhouse.infrastructure.runtime.host",
    "boilerhouse.infrastructure.store.influx",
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
