"""Small pieces that the office plant's equipment shares."""

import math
from collections.abc import Mapping

Controls = Mapping[str, float]
"""The commands in force for one device. Without one, its own control takes over."""

_VALVE_TRAVEL_S = 90.0
_VALVE_EXPONENT = 1.25
CELLAR_C = 15.0


def lagged(value: float, towards: float, lag_s: float, step_s: float) -> float:
    return towards + (value - towards) * math.exp(-step_s / lag_s)


def clipped(value: float, low: float = 0.0, high: float = 1.0) -> float:
    return low if value < low else high if value > high else value


class Valve:
    """A motorised three-way valve, whose flow is not in proportion to its travel."""

    def __init__(self) -> None:
        self.percent, self.leak, self.seized = 0.0, 0.0, False

    def step(self, commanded_percent: float | None, own_share: float, step_s: float) -> float:
        """Returns the share that passes straight through."""
        if commanded_percent is None:
            self.percent = 100 * math.pow(clipped(own_share), 1 / _VALVE_EXPONENT)
        else:
            reach = 100 * step_s / _VALVE_TRAVEL_S
            self.percent += clipped(
                clipped(commanded_percent, 0, 100) - self.percent, -reach, reach
            )
        share = math.pow(max(self.percent, 0.0) / 100, _VALVE_EXPONENT)
        return 0.0 if self.seized else max(share, self.leak)
