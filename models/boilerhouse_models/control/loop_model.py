"""A loop's model. It is stored, so add fields only with defaults."""

from dataclasses import dataclass


@dataclass(frozen=True)
class LoopModel:
    """Two lags, a lead and a dead time, from each signal in `gains` to the loop's temperature.

    A gain is in kelvin for each per cent of an actuator's range, or each kelvin of the header.
    """

    lag_s: float
    second_lag_s: float
    dead_s: float
    gains: dict[str, float]
    # A lead under the longer lag makes a quick answer and a slow tail, as a warming return does.
    lead_s: float = 0.0


@dataclass(frozen=True)
class FittedLoop:
    """The errors are those of the change over two minutes, on data that the fit has not seen."""

    model: LoopModel
    error_k: float
    no_change_k: float
    fitted_s: float
