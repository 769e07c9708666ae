"""The figures that describe one zone. They are stored, so add fields only with defaults."""

from dataclasses import dataclass

from boilerhouse_models.site.sections.zones import Zone

DESIGN_ROOM_C = 20.0
USUAL_GAINS_K = 3.0
HARMONICS = 3
PROFILE_TERMS = 2 * (1 + 2 * HARMONICS)


@dataclass(frozen=True)
class Emitter:
    """drive = heat_k · ((supply − room) / excess_k) ^ exponent

    The drive is a blend: `prompt_share` of the heat that flows in, and the rest of the heat that
    is given off. Radiators that follow their water quickly have a small share.
    """

    heat_k: float
    excess_k: float
    exponent: float = 1.3
    prompt_share: float = 1.0


@dataclass(frozen=True)
class Fabric:
    """The dynamics (see `model.py`), how fast the unmeasured gains wander, and the sensors."""

    time_constant_h: float
    air_share: float = 0.1
    coupling: float = 5.0
    emitter_lag_h: float = 0.5
    passing_drift_k2_per_h: float = 1.0
    lasting_drift_k2_per_h: float = 0.05
    daily_drift_k2_per_h: float = 0.0
    # What coarse or slow sensors add to the variance of a quarter-hour's reading.
    rounding_k2: float = 0.0


@dataclass(frozen=True)
class ZoneModel:
    """`gains_k` weighs the terms of `model.profile_terms`; `sun_k` is for air and mass, a kW/m²."""

    fabric: Fabric
    emitter: Emitter
    gains_k: tuple[float, ...] = (USUAL_GAINS_K,) + (0.0,) * (PROFILE_TERMS - 1)
    sun_k: tuple[float, float] = (0.0, 0.0)
    loss_kw_per_k: float | None = None
    # For each hour ahead, the weights of `correction.correction_terms`. A short history gives none.
    correction: tuple[tuple[float, ...], ...] = ()
    # The standard error of the rooms' response to heat, as a share of it, from the data alone.
    heat_gain_spread: float | None = None


@dataclass(frozen=True)
class Estimate:
    """The states of `model.py` at a time, and the means of `correction.py` with their age."""

    time_s: float
    states: tuple[float, ...]
    covariance: tuple[tuple[float, ...], ...]
    means_c: tuple[float, ...] = ()
    averaged_h: float = 0.0


def design_emitter(zone: Zone) -> Emitter:
    return Emitter(DESIGN_ROOM_C - zone.design_outdoor_c, zone.design_supply_c - DESIGN_ROOM_C)


def described_model(zone: Zone) -> ZoneModel:
    """From the site file alone."""
    return ZoneModel(Fabric(zone.time_constant_h), design_emitter(zone))
