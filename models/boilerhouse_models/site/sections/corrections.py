"""How a point is corrected, or derived from others."""

import math
from typing import Literal, Self

from pydantic import Field, model_validator

from boilerhouse_models.site.fields import Id, Positive, Section

Sensor = Literal["pt100", "pt500", "pt1000", "type_j", "type_k", "type_n", "type_t"]


class Mounting(Section):
    """A probe reads a `fraction` of the way towards its surroundings (J. Chyský, 1960)."""

    ambient: Id | None = None
    ambient_c: float = Field(20.0, ge=-60, le=200)
    fraction: float | None = Field(None, ge=0, le=0.8)
    depth_mm: float | None = Field(None, ge=1, le=2000)
    diameter_mm: float = Field(6.0, ge=0.1, le=100)
    conductivity: float = Field(15.0, ge=0.1, le=500)
    liquid_w_m2_k: float = Field(700.0, ge=1, le=50_000)
    air_w_m2_k: float = Field(23.3, ge=1, le=500)

    @property
    def share(self) -> float:
        if self.depth_mm is None:
            return self.fraction or 0.0
        fin = math.sqrt(self.liquid_w_m2_k / (self.conductivity * self.diameter_mm / 1000))
        z = min(2 * self.depth_mm / 1000 * fin, 100)
        return 1 / (math.cosh(z) + math.sqrt(self.liquid_w_m2_k / self.air_w_m2_k) * math.sinh(z))

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if (self.fraction is None) == (self.depth_mm is None):
            raise ValueError("give either 'fraction' or 'depth_mm'.")
        if self.share > 0.8:
            raise ValueError("so shallow a probe reads mostly the air. Mount it deeper.")
        return self


class Operative(Section):
    air: Id
    radiant: Id


class Cop(Section):
    heat: Id
    electricity: Id
    least_kw: Positive = 0.1


class HeatRecovery(Section):
    outdoor: Id
    supply: Id
    extract: Id


class Humidifier(Section):
    inlet: Id
    outlet: Id
    wet_bulb: Id | None = None
    humidity: Id | None = None

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if bool(self.wet_bulb) == bool(self.humidity):
            raise ValueError("give either 'wet_bulb' or 'humidity', of the air at the inlet.")
        return self


Formula = Operative | Cop | HeatRecovery | Humidifier
FORMULA_UNITS = {"operative": "degC", "cop": "ratio", "heat_recovery": "%", "humidifier": "%"}
