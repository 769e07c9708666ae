"""Which device of a bus is polled next. One that does not answer waits for a gap."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from boilerhouse_models.site.bus_units import BusUnit

# A device counts as silent after this many failed polls in a row.
_SILENT_AFTER = 3
_RETRY_S, _RATIONED_RETRY_S = 60.0, 300.0


@dataclass
class Turn:
    unit: BusUnit
    due_s: float
    failures: int = 0

    @property
    def is_silent(self) -> bool:
        return self.failures >= _SILENT_AFTER


class Schedule:
    """Its times may count from any origin. `timeout_s` is what a failed poll costs."""

    def __init__(self, units: Sequence[BusUnit], timeout_s: float, is_rationed: bool) -> None:
        self.turns = [Turn(unit, -math.inf) for unit in units]
        self._timeout_s, self.is_rationed = timeout_s, is_rationed

    def resume(self, ages_s: Mapping[str, float], now_s: float) -> None:
        """Takes the time since each topic's last poll, so that restarts drain no battery."""
        for turn in self.turns if self.is_rationed else ():
            if 0 <= (age_s := ages_s.get(turn.unit.topic, -1)) < turn.unit.every_s:
                turn.due_s = now_s + turn.unit.every_s - age_s

    def next_turn(self, now_s: float) -> tuple[Turn | None, float]:
        """The turn that is due, or else the time to wait."""
        sound = min((t for t in self.turns if not t.failures), key=_due_s, default=None)
        failing = min((t for t in self.turns if t.failures), key=_due_s, default=None)
        sound_s, failing_s = (turn.due_s if turn else math.inf for turn in (sound, failing))
        if failing and failing_s <= now_s:
            # On a line without gaps it must still be tried now and then.
            patience_s = _RETRY_S if failing.is_silent else failing.unit.every_s
            if sound_s - now_s >= self._timeout_s or failing_s + patience_s <= min(now_s, sound_s):
                return failing, 0.0
            failing_s = math.inf
        if sound_s <= now_s:
            return sound, 0.0
        return None, min(sound_s, failing_s) - now_s

    def answered(self, turn: Turn, now_s: float) -> None:
        every_s = turn.unit.every_s
        keeps_pace = not turn.failures and now_s - turn.due_s < every_s / 2
        turn.due_s, turn.failures = (turn.due_s if keeps_pace else now_s) + every_s, 0

    def failed(self, turn: Turn, now_s: float) -> None:
        turn.failures += 1
        wait_s = min(turn.unit.every_s, _RATIONED_RETRY_S if self.is_rationed else _RETRY_S)
        if turn.is_silent and self.is_rationed:
            wait_s = turn.unit.every_s
        turn.due_s = now_s + wait_s

    def unreached(self, turn: Turn, now_s: float) -> None:
        """The link failed, so the device was not asked."""
        turn.failures += 1
        turn.due_s = now_s + min(turn.unit.every_s, _RETRY_S)


def _due_s(turn: Turn) -> float:
    return turn.due_s
