"""Runs one boiler: through its own controller where it takes a setpoint, else directly."""

from dataclasses import replace

from boilerhouse_models.control.boiler_room.cycle import Cycle, Duty
from boilerhouse_models.control.boiler_room.header import header_c
from boilerhouse_models.control.boiler_room.machines import switched
from boilerhouse_models.control.boiler_room.state import MachineState
from boilerhouse_models.control.loops.layout import Target
from boilerhouse_models.site.sections.boiler import Boiler

# The burner stops this far above its setpoint, and starts again this far below.
_STOP_K, _START_K = 6.0, 2.0
_SECOND_STAGE_K = 3.0
_STANDBY_BAND_K = 5.0
_RETURN_MARGIN_K = 3.0


def run_boiler(
    cycle: Cycle, name: str, state: MachineState, duty: Duty | None, reason: str, barred: bool
) -> MachineState:
    """Without a duty it rests, or keeps its standby temperature unless it is `barred`."""
    snapshot, source = cycle.snapshot, f"boiler:{name}"
    boiler = snapshot.site.boilers[name]
    cycle.miss("boiler", name, boiler.temperature, boiler.return_point)
    boiler_c = snapshot.values.get(boiler.temperature or "")
    state, warming = switched(state, duty is not None, cycle.now_s), False
    if duty is None and boiler.standby_c and boiler_c is not None and not barred:
        warm_c = boiler.standby_c + _STANDBY_BAND_K
        if warming := boiler_c < (warm_c if state.warming else boiler.standby_c):
            duty, reason = (
                Duty(warm_c, boiler.lowest_kw),
                f"Keeping warm at {boiler.standby_c:g} °C",
            )
    burning = second_stage = False
    if duty:
        target_c = boiler.reachable_c(duty.target_c)
        water_c = header_c(snapshot) if boiler_c is None else boiler_c
        burning = True
        if not boiler.setpoint and water_c is not None:
            burning = water_c < target_c + (_STOP_K if state.burning else -_START_K)
        if not (burning or boiler.enable):
            reason = f"On its own control, though {target_c:.0f} °C would be enough"
        elif not burning:
            reason = f"Resting at {water_c:.0f} °C, as {target_c:.0f} °C is enough"
        if burning and duty.most_kw >= boiler.max_kw:
            # Without a reading, only a boiler's own thermostat can control its second stage.
            second_stage = bool(boiler.setpoint)
            if water_c is not None:
                second_stage = water_c < target_c + (1 if state.second_stage else -_SECOND_STAGE_K)
        cycle.ask(boiler.setpoint, round(target_c, 1), source, reason)
        _modulate(
            cycle,
            name,
            Target(target_c, _ceiling(boiler, duty.most_kw)),
            burning and not warming,
            reason,
        )
    else:
        cycle.position(boiler.setpoint, 0, source, reason)
        cycle.position(boiler.firing, 0, source, reason)
    if state.on and boiler.return_valve and boiler.lowest_return_c:
        cycle.targets[f"{name}.return"] = Target(boiler.lowest_return_c + _RETURN_MARGIN_K)
    else:
        cycle.position(boiler.return_valve, 0, source, reason)
    cycle.ask(boiler.enable, burning, source, reason)
    cycle.ask(boiler.second_stage, second_stage, source, reason)
    # The gate may hold the burner on for its minimum time, and stopping the pump would cut that.
    held_on = bool(snapshot.commands.get(boiler.enable or ""))
    cycle.ask(boiler.pump, duty is not None or held_on, source, reason)
    if burning and snapshot.commands.get(boiler.enable or "") == 0:
        reason = "Wanted, but the gate has not let it start"
    if boiler_c is not None and boiler_c >= boiler.max_c:
        cycle.alarm("boiler", name, "too_hot", f"it has reached its limit of {boiler.max_c:g} °C")
    cycle.reasons[name] = reason
    return replace(state, burning=burning, second_stage=second_stage, warming=warming)


def _modulate(cycle: Cycle, name: str, target: Target, active: bool, reason: str) -> None:
    """Beside a setpoint, `firing` is only the boiler's power limit."""
    boiler = cycle.snapshot.site.boilers[name]
    if active and not boiler.setpoint:
        cycle.targets[f"{name}.temperature"] = target
    else:
        cycle.position(boiler.firing, target.ceiling if active else 0, f"boiler:{name}", reason)


def _ceiling(boiler: Boiler, most_kw: float) -> float:
    """In per cent of the range from its lowest output to its highest."""
    span_kw = boiler.max_kw - boiler.lowest_kw
    return min(max(100 * (most_kw - boiler.lowest_kw) / span_kw, 0.0), 100.0) if span_kw else 100.0
