"""What the boiler room's controller is given besides its readings: models, forecasts and prices."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from boilerhouse_models.control.building.parameters import ZoneModel
from boilerhouse_models.control.feedback.old_curve import OldCurve
from boilerhouse_models.control.forecasts.feeds import PriceSpan, WeatherForecast
from boilerhouse_models.control.loop_model import LoopModel


@dataclass(frozen=True)
class ModelsAndForecasts:
    """`revision` changes with anything that calls for a new plan."""

    revision: int = 0
    zone_models: Mapping[str, ZoneModel] = field(default_factory=dict)
    why_no_model: Mapping[str, str] = field(default_factory=dict)
    loop_models: Mapping[str, LoopModel] = field(default_factory=dict)
    weather: WeatherForecast | None = None
    prices: Mapping[str, tuple[PriceSpan, ...]] = field(default_factory=dict)
    step_tests_s: Mapping[str, float] = field(default_factory=dict)
    old_curves: Mapping[str, OldCurve] = field(default_factory=dict)
