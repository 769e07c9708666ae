import gc
import os

import pytest
from hypothesis import HealthCheck, settings

from tests.support.mqtt import Probe
from tests.support.processes import Boilerhouse
from tests.support.servers import Influxd, Mosquitto

_SERVERS = {"boilerhouse", "influxd", "mosquitto"}

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=HealthCheck
)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """Those with servers first, so that no process is left with a slow file at the end."""
    slow = {item.path for item in items if _SERVERS & {*item.fixturenames}}
    items.sort(key=lambda item: item.path not in slow)


def pytest_collection_finish():
    gc.freeze()  # Or the simulations' collections would walk all that the tests import.
    gc.set_threshold(30_000)


@pytest.fixture(autouse=True)
def clean_environment(monkeypatch):
    """A developer's own variables must never point a test at a real broker or store."""
    for name in list(os.environ):
        if name.startswith("BOILERHOUSE_"):
            monkeypatch.delenv(name)


@pytest.fixture
def mosquitto():
    with Mosquitto() as server:
        yield server


@pytest.fixture
def influxd():
    with Influxd() as server:
        yield server


@pytest.fixture
def probe(mosquitto):
    with Probe(mosquitto.port) as client:
        yield client


@pytest.fixture
def boilerhouse(tmp_path):
    with Boilerhouse(tmp_path, forks=True) as installation:
        yield installation
