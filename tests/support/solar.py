"""A solar loop's controller and the gate, stepped by hand."""

from boilerhouse.simulator.plants import Plant
from boilerhouse_models.control.gate.cycle import gate_step
from boilerhouse_models.control.requests import Snapshot
from boilerhouse_models.control.site_control import Controllers
from tests.support.sites import HEAD, at, site_of

EXAMPLE = Plant.SOLAR.site_file.decode()
MORNING = at("2026-05-12T10:00+02:00")
SOLENOIDS = "tank_valve: tank_valve, bypass_valve: bypass_valve"
STORE = "store: store, store_valve: store_valve"
LOOPS = {
    "thermostat": "scheme: thermostat",
    "differential": "scheme: differential",
    "two_tanks": f"scheme: differential, {STORE}",
    "bypass": f"scheme: bypass, {SOLENOIDS}",
    "three_sensor": f"scheme: three_sensor, node: node, {SOLENOIDS}",
    "three_way": "scheme: three_sensor, node: node, tank_valve: tank_valve",
    "two_level": f"scheme: two_level, node: node, {SOLENOIDS}, {STORE}",
    "two_three_ways": f"scheme: two_level, node: node, tank_valve: tank_valve, {STORE}",
}
_SWITCHES = ("pump", "bypass_valve", "tank_valve", "store_valve")
_REST = {"collector": 20, "tank": 40, "node": 20, "store": 25, "outdoor": 15, "sun": 0}


def loop_site(kind, keys="", pump="", valve=""):
    keys = ", ".join(filter(None, (LOOPS.get(kind, kind), keys)))
    switches = [name for name in _SWITCHES if name == "pump" or f"{name}:" in keys]
    actuators = "".join(
        f"  {name}: {{kind: switch, topic: {name}, {pump if name == 'pump' else valve}}}\n"
        for name in switches
    )
    if "speed:" in keys:
        actuators += "  speed: {kind: number, topic: speed, min: 0, max: 100}\n"
    points = "".join(f"  {p}: {{unit: {'W/m2' if p == 'sun' else 'degC'}}}\n" for p in _REST)
    return site_of(
        HEAD,
        f"points:\n{points}  opened: {{unit: bool}}\nactuators:\n{actuators}",
        f"solar:\n  roof: {{collector: collector, tank: tank, pump: pump, {keys}}}\n",
    )


class Loop:
    """Readings stay until they are changed; None takes one away."""

    def __init__(self, kind, keys="", now_s=MORNING, pump="", valve="", **values):
        self.site = loop_site(kind, keys, pump, valve)
        self.now_s = now_s
        self.values = _REST | values
        self.controllers = Controllers(self.site, None)

    def step(self, later_s=60, **changes):
        self._pass(later_s, changes)
        self.controllers.step(self.values, self.now_s)
        return self

    def gate_alone(self, *requests, later_s=60, **changes):
        self._pass(later_s, changes)
        states = self.controllers.actuator_states
        snapshot = Snapshot(self.site, self.values)
        _, self.controllers.actuator_states = gate_step(snapshot, requests, states, self.now_s)
        return self

    @property
    def state(self):
        return self.controllers.solar_states["roof"]

    @property
    def on(self):
        """The switches that the gate lets be on."""
        return {name for name in _SWITCHES if name in self.site.actuators and self.value(name)}

    @property
    def alarms(self):
        return [alarm.id.partition(":")[2] for alarm in self.state.alarms]

    def decision(self, actuator):
        return self.controllers.actuator_states[actuator].decision

    def value(self, actuator):
        return self.decision(actuator).value

    def _pass(self, later_s, changes):
        self.now_s += later_s
        self.values = {k: v for k, v in (self.values | changes).items() if v is not None}
