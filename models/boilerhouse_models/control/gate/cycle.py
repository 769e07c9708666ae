"""One cycle of the gate: decide, protect, read back, and send what is due."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

from boilerhouse_models.basics.alarm import Alarm
from boilerhouse_models.control.gate.arbitration import decide
from boilerhouse_models.control.gate.frost_detection import FrostState, frost_points, watch_frost
from boilerhouse_models.control.gate.frost_protection import FrostProtection
from boilerhouse_models.control.gate.interlocks import Interlocks
from boilerhouse_models.control.gate.own_values import hand_back, own_value
from boilerhouse_models.control.gate.sending import read_back, reported_by, send_if_due
from boilerhouse_models.control.gate.solar_protection import SolarProtection
from boilerhouse_models.control.gate.state import ActuatorState, Command, Decision, payload_for
from boilerhouse_models.control.gate.write_budget import SPENT, WriteBudget, within_a_day
from boilerhouse_models.control.requests import Request, Snapshot
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.machine import Machine
from boilerhouse_models.site.sections.points_and_actuators import Number, Switch
from boilerhouse_models.site.steered import steered_zones
from boilerhouse_models.site.stop_commands import payloads_for, release_payloads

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
    by_actuator: dict[str, list[Request]] = {}
    for request in requests:
        by_actuator.setdefault(request.actuator, []).append(request)
    for steered in steered_zones(site).values():
        state = states.get(steered.name) or ActuatorState()
        by_actuator.setdefault(steered.name, []).extend(hand_back(snapshot, steered, state))
    decisions = {
        name: decide(
            actuator, by_actuator.get(name, ()), states.get(name) or ActuatorState(), now_s
        )
        for name, actuator in _with_machine_times(site).items()
    }
    frost = frost or watch_frost(snapshot, FrostState(), now_s)
    return _commands_for(snapshot, decisions, states, now_s, frost)


def gate_stop(
    snapshot: Snapshot, states: States, now_s: float, frost: FrostState | None = None
) -> tuple[list[Command], dict[str, ActuatorState]]:
    """Safe values at once, since no gate will be there to finish a ramp or a minimum time."""
    decisions, steered = {}, {each.name: each for each in steered_zones(snapshot.site).values()}
    for name in snapshot.site.actuators:
        safe = own_value(snapshot, name, steered.get(name), stopping=True)
        decisions[name] = Decision(safe, safe, reason="The gate is stopping")
    return _commands_for(snapshot, decisions, as_unsent(states), now_s, frost or FrostState(), True)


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
            writes_s=tuple(move(time_s) or time_s for time_s in state.writes_s),
        )
        for name, state in states.items()
    }


def gate_alarms(states: States) -> list[Alarm]:
    spent = [
        Alarm(
            f"actuator.{name}:budget_spent",
            f"Actuator '{name}' has used its writes for the day, so it cannot follow its requests.",
        )
        for name, state in states.items()
        if state.decision.limited_by == SPENT
    ]
    return spent + [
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


def _budgets(
    snapshot: Snapshot, states: dict[str, ActuatorState], now_s: float
) -> dict[str, WriteBudget]:
    """Drops from `states` the writes that count no longer."""
    site, budgets = snapshot.site, {}
    steered = {each.name: each for each in steered_zones(site).values()}
    for name, actuator in site.actuators.items():
        state = states[name]
        if actuator.max_writes_per_day:
            states[name] = state = replace(state, writes_s=within_a_day(state.writes_s, now_s))
            own = own_value(snapshot, name, steered.get(name))
            budgets[name] = WriteBudget.of(site, name, state, steered.get(name), own)
        elif state.written_value is not None or state.writes_s:
            states[name] = replace(state, writes_s=(), written_value=None)
    return budgets


def _commands_for(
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
    budgets = _budgets(snapshot, states, now_s)
    for name, budget in budgets.items() if site.site.mode == "auto" else ():
        decisions[name] = budget.limit(decisions[name], states[name], now_s, stopping)
    for loop in site.solar.values():
        SolarProtection(site, loop, snapshot.values, decisions, states, now_s).apply()
    FrostProtection(site, snapshot.values, frost, decisions, states, stopping, now_s).apply()
    Interlocks(site, snapshot.values, decisions, states, now_s, frost, stopping).apply()
    commands, updated = [], {}
    machines = {machine.enable: machine for machine in site.machines.values()}
    for name, actuator in site.actuators.items():
        state, value = states[name], decisions[name].value
        # A machine that is first told to stay off has not been stopped, and needs no pause.
        first_off = state.held_value is None and not value
        idle = first_off and name in machines and not _shows_running(snapshot, machines[name])
        state = replace(
            state,
            decision=decisions[name],
            held_value=state.held_value if value is None else value,
            changed_s=state.changed_s if idle or value in (None, state.held_value) else now_s,
            reported=reported_by(actuator, snapshot.values),
        )
        if site.site.mode == "auto" and value is not None:
            state = read_back(actuator, state, value, now_s)
            due, state = send_if_due(actuator, budgets.get(name), state, value, now_s)
            if due:
                commands += [Command(name, each.topic, each.payload) for each in actuator.before]
                payloads = payloads_for(actuator, value, state.decision.requested)
                commands += [Command(name, actuator.topic, each) for each in payloads]
                commands += [Command(name, each.topic, each.payload) for each in actuator.after]
        else:
            if site.site.mode == "auto":
                last = states[name].decision
                payloads = release_payloads(actuator, last.value, last.requested)
                commands += [Command(name, actuator.topic, each) for each in payloads]
            # Someone else may set the device meanwhile.
            state = replace(state, sent_value=None, written_value=None, written_to_protect=False)
            state = replace(state, unconfirmed_since_s=None, disobeying=False)
        updated[name] = state
    driven = {loop.pump for loop in site.solar.values()} | machines.keys()

    def send_order(command: Command) -> int:
        """What needs a clear way stops first and starts last; valves open before others shut."""
        on = bool(decisions[command.actuator].value)
        return (3 if on else 0) if command.actuator in driven else (1 if on else 2)

    return sorted(commands, key=send_order), updated
