"""One cycle of the gate: decide, protect, read back, and send what is due."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

from boilerhouse_models.basics.alarm import Alarm
from boilerhouse_models.basics.times import elapsed_s
from boilerhouse_models.control.gate.arbitration import decide, within_range
from boilerhouse_models.control.gate.frost_detection import FrostState, frost_points, watch_frost
from boilerhouse_models.control.gate.frost_protection import FrostProtection
from boilerhouse_models.control.gate.interlocks import Interlocks
from boilerhouse_models.control.gate.solar_protection import SolarProtection
from boilerhouse_models.control.gate.state import ActuatorState, Command, Decision, payload_for
from boilerhouse_models.control.requests import Priority, Request, Snapshot
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.machine import Machine
from boilerhouse_models.site.sections.points_and_actuators import Number, Switch
from boilerhouse_models.site.stop_commands import confirms_stop, payloads_for, release_payloads

States = Mapping[str, ActuatorState]


def gate_points(site: Site) -> list[str]:
    points = [actuator.feedback for actuator in site.actuators.values()]
    points += [sensor for loop in site.solar.values() for sensor in loop.sensors]
    points += [
        point for machine in site.machines.values() for point in (machine.flow, machine.running)
    ]
    points += [
        point
        for source in site.heat_sources.values()
        for point in (source.temperature, source.return_point)
    ]
    points += [loop.outdoor for loop in site.solar.values() if loop.frost_protection]
    points += [site.boiler_room.header]
    points += frost_points(site)
    points += [sensor for tank in site.hot_water.values() for sensor in tank.temperature]
    return list(filter(None, points))


def gate_step(
    snapshot: Snapshot,
    requests: Iterable[Request],
    states: States,
    now_s: float,
    frost: FrostState | None = None,
) -> tuple[list[Command], dict[str, ActuatorState]]:
    """`frost` is this cycle's result of `watch_frost`. Without it, only present readings count."""
    site = snapshot.site
    wishes: dict[str, list[Request]] = {}
    for request in requests:
        wishes.setdefault(request.actuator, []).append(request)
    decisions = {
        name: decide(actuator, wishes.get(name, ()), states.get(name) or ActuatorState(), now_s)
        for name, actuator in _with_machine_times(site).items()
    }
    frost = frost or watch_frost(snapshot, FrostState(), now_s)
    return _carry_out(snapshot, decisions, states, now_s, frost)


def gate_stop(
    snapshot: Snapshot, states: States, now_s: float, frost: FrostState | None = None
) -> tuple[list[Command], dict[str, ActuatorState]]:
    """Safe values at once, since no gate will be there to finish a ramp or a minimum time."""
    decisions = {}
    for name, actuator in snapshot.site.actuators.items():
        safe = None if actuator.safe is None else within_range(actuator, float(actuator.safe))
        decisions[name] = Decision(safe, safe, reason="The gate is stopping")
    return _carry_out(snapshot, decisions, as_unsent(states), now_s, frost or FrostState(), True)


def still_commanded(site: Site, successor: Site | None) -> set[str]:
    """The actuators that a changed site file leaves under the same name, on the same device."""
    if successor is None or (site.site.mode, successor.site.mode) == ("auto", "shadow"):
        return set()
    return {
        name
        for name, old in site.actuators.items()
        if (new := successor.actuators.get(name))
        and (new.topic, new.kind, payload_for(new, 0)) == (old.topic, old.kind, payload_for(old, 0))
    }


def as_unsent(states: States) -> dict[str, ActuatorState]:
    """For when the last commands may not have arrived, so that they go out again."""
    return {name: replace(state, sent_value=None) for name, state in states.items()}


def with_times(states: States, moved: Callable[[float], float | None]) -> dict[str, ActuatorState]:
    """For when the clock has been set, so that minimum times and rates keep their length."""

    def move(time_s: float | None) -> float | None:
        return None if time_s is None else moved(time_s)

    return {
        name: replace(
            state,
            changed_s=move(state.changed_s),
            sent_s=move(state.sent_s),
            unconfirmed_since_s=move(state.unconfirmed_since_s),
            needed_until_s=move(state.needed_until_s),
        )
        for name, state in states.items()
    }


def gate_alarms(states: States) -> list[Alarm]:
    return [
        Alarm(
            f"actuator.{name}:not_obeyed",
            f"Actuator '{name}' does not confirm its command: it reports "
            + ("nothing" if state.reported is None else "another value")
            + ". Check its power, its network and any manual switch.",
        )
        for name, state in states.items()
        if state.disobeying
    ]


def _shows_running(snapshot: Snapshot, machine: Machine) -> bool:
    feedback = snapshot.site.actuators[machine.enable].feedback if machine.enable else None
    return any(snapshot.values.get(point or "") for point in (machine.running, feedback))


def _with_machine_times(site: Site) -> dict[str, Switch | Number]:
    """A boiler's or chiller's minimum times bind the switch that starts it."""
    actuators = dict(site.actuators)
    for machine in site.machines.values():
        if machine.enable and isinstance(switch := actuators[machine.enable], Switch):
            times = {
                k: max(getattr(switch, k), getattr(machine, k)) for k in ("min_on_s", "min_off_s")
            }
            actuators[machine.enable] = switch.model_copy(update=times)
    return actuators


def _carry_out(
    snapshot: Snapshot,
    decisions: Mapping[str, Decision],
    states: States,
    now_s: float,
    frost: FrostState,
    stopping: bool = False,
) -> tuple[list[Command], dict[str, ActuatorState]]:
    site = snapshot.site
    decisions = dict(decisions)
    states = {name: states.get(name) or ActuatorState() for name in site.actuators}
    for loop in site.solar.values():
        SolarProtection(site, loop, snapshot.values, decisions, states, now_s).apply()
    FrostProtection(site, snapshot.values, frost, decisions, states, stopping).apply()
    Interlocks(site, snapshot.values, decisions, states, now_s, frost, stopping).apply()
    commands, updated = [], {}
    machines = {machine.enable: machine for machine in site.machines.values()}
    for name, actuator in site.actuators.items():
        state, value = states[name], decisions[name].value
        # A machine that is first told to stay off has not been stopped, and earns no pause.
        first_off = state.held_value is None and not value
        idle = first_off and name in machines and not _shows_running(snapshot, machines[name])
        state = replace(
            state,
            decision=decisions[name],
            held_value=state.held_value if value is None else value,
            changed_s=state.changed_s if idle or value in (None, state.held_value) else now_s,
            reported=_reported(actuator, snapshot.values),
        )
        if site.site.mode == "auto" and value is not None:
            state = _read_back(actuator, state, value, now_s)
            if _is_due(actuator, state, value, now_s):
                commands += [Command(name, each.topic, each.payload) for each in actuator.before]
                payloads = payloads_for(actuator, value, state.decision.requested)
                commands += [Command(name, actuator.topic, each) for each in payloads]
                commands += [Command(name, each.topic, each.payload) for each in actuator.after]
                state = replace(state, sent_value=value, sent_s=now_s)
        else:
            if site.site.mode == "auto":
                last = states[name].decision
                payloads = release_payloads(actuator, last.value, last.requested)
                commands += [Command(name, actuator.topic, each) for each in payloads]
            state = replace(state, sent_value=None, unconfirmed_since_s=None, disobeying=False)
        updated[name] = state
    driven = {loop.pump for loop in site.solar.values()} | machines.keys()

    def turn(command: Command) -> int:
        """What needs a clear way stops first and starts last; valves open before others shut."""
        on = bool(decisions[command.actuator].value)
        return (3 if on else 0) if command.actuator in driven else (1 if on else 2)

    return sorted(commands, key=turn), updated


def _reported(actuator: Switch | Number, values: Mapping[str, float]) -> float | None:
    """A switch may report a speed, and is then on at any above zero."""
    value = values.get(actuator.feedback or "")
    return float(value > 0) if value is not None and actuator.kind == "switch" else value


def _read_back(
    actuator: Switch | Number, state: ActuatorState, value: float, now_s: float
) -> ActuatorState:
    tolerance = actuator.tolerance if isinstance(actuator, Number) else 0.0

    def shows(expected: float | None) -> bool:
        reported = state.reported
        return (
            expected is not None and reported is not None and abs(reported - expected) <= tolerance
        )

    stopped = confirms_stop(actuator, value, state.decision.requested, state.reported)
    if not actuator.feedback or shows(value) or stopped:
        return replace(state, unconfirmed_since_s=None, disobeying=False)
    # A device that obeyed the last command gets its full time for the next.
    since_s = now_s if shows(state.sent_value) else min(state.unconfirmed_since_s or now_s, now_s)
    overdue = now_s - since_s >= actuator.feedback_timeout_s
    return replace(state, unconfirmed_since_s=since_s, disobeying=overdue)


def _is_due(actuator: Switch | Number, state: ActuatorState, value: float, now_s: float) -> bool:
    quiet_s = elapsed_s(state.sent_s, now_s)
    if value != state.sent_value:
        # A new value has been paced already; an old one that is sent again has not.
        exempt = state.changed_s == now_s or state.decision.priority is Priority.PROTECTION
        return exempt or quiet_s >= actuator.min_write_interval_s
    waits_s = [] if actuator.repeat_s is None else [actuator.repeat_s]
    if state.unconfirmed_since_s is not None:
        waits_s.append(actuator.feedback_timeout_s / 2)
    return bool(waits_s) and quiet_s >= max(min(waits_s), actuator.min_write_interval_s)
