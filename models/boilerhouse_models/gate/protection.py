"""Rules that the gate enforces itself, whatever is asked and whichever controller is alive."""

from collections.abc import Iterator, Mapping

from boilerhouse_models.control import Priority, Snapshot
from boilerhouse_models.gate.state import Decision
from boilerhouse_models.solar.limits import collector_overheated, tank_full


def protections(
    snapshot: Snapshot, decisions: Mapping[str, Decision]
) -> Iterator[tuple[str, Decision]]:
    """Replacements for those decisions that would do harm."""
    for loop in snapshot.site.solar.values():
        pump = decisions[loop.pump]
        if not pump.value:
            continue
        if collector_overheated(loop, snapshot.values, already=False):
            reason = f"The collector has reached {loop.collector_max_c:g} °C"
        elif tank_full(loop, snapshot.values, already=False):
            reason = f"The tank has reached {loop.tank_max_c:g} °C"
        elif loop.bypass_valve and not any(decisions[valve].value for valve in loop.valves):
            reason = "Both valves are shut"
        else:
            continue
        yield loop.pump, Decision(0.0, pump.requested, Priority.PROTECTION, "gate", reason)
