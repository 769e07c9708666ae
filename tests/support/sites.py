from datetime import datetime
from pathlib import Path

import pytest

from boilerhouse.simulator.plants import Plant
from boilerhouse_models.diagnostics.site_file import parse_site_file

ROOT = Path(__file__).parents[2]
HEAD = "site: {id: test, timezone: Europe/Prague, mode: auto}\n"
SIMULATED = Plant.FLATS.site_file.decode()
# It plans from the start, with no history to learn from.
DESCRIBED = SIMULATED.replace("    comfort_c:", "    learn: false\n    comfort_c:")
OFFICE = Plant.OFFICE.site_file.decode()
DESCRIBED_OFFICE = OFFICE.replace("    valve:", "    learn: false\n    valve:")
SOLAR = """
points:
  collector: {unit: degC, topic: solar/collector}
  tank: {unit: degC, topic: solar/tank}
  pump_state: {unit: bool, topic: stat/pump}
actuators:
  pump: {kind: switch, topic: cmnd/pump, safe: false, feedback: pump_state, feedback_timeout_s: 2}
solar:
  roof: {scheme: differential, collector: collector, tank: tank, pump: pump}
"""


def site_of(*parts, **environment):
    return parse_site_file("".join(parts).encode(), environment)[0]


def at(text):
    return datetime.fromisoformat(text).timestamp()


def shared_data(name):
    path = ROOT.parent / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"the public data set {name} is not in ../shared/data")
    return path
