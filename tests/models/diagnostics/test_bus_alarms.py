"""A device or a bus that falls silent is one alarm, with the cause that the service knows."""

import pytest

from boilerhouse_models.basics.alarm import Alarm
from boilerhouse_models.diagnostics.check import Moment
from boilerhouse_models.diagnostics.monitor import Monitor, Records
from tests.support.sites import HEAD, site_of

SITE = """
buses: {b: {modbus: /dev/ttyS0}}
points:
  t: {unit: degC, bus: b, address: 1, register: 1}
  lone: {unit: degC, bus: b, address: 2, register: 1}
actuators:
  a: {kind: switch, bus: b, address: 1, register: 2}
"""


@pytest.mark.parametrize(
    ("offline", "reported"),
    [
        ({"t", "a_state"}, ["gateway.b-1:silent", "actuator.a:not_obeyed"]),
        ({"lone"}, ["gateway.b-2:silent"]),
        ({"t", "a_state", "lone"}, ["bus.b:unreachable", "actuator.a:not_obeyed"]),
    ],
)
def test_it_is_one_alarm(offline, reported):
    site = site_of(HEAD, SITE)
    monitor, raised = Monitor(site, Records()), []
    for now_s in range(1_800_000_000, 1_800_001_800, 60):
        values = dict.fromkeys(site.points.keys() - offline, 20.0 + now_s % 7)
        moment = Moment(now_s, 60, values, dict.fromkeys(values, now_s), {}, offline=offline)
        events = monitor.step(moment, [Alarm(name, "The cause.") for name in reported])
        raised += [(e.alarm.id, e.alarm.message) for e in events if e.event == "raised"]
    assert raised == [(reported[0], "The cause.")]
