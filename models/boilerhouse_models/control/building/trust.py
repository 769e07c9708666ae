"""Whether a model may plan."""

from boilerhouse_models.control.building.parameters import ZoneModel

# In a light building a wrong model shows in the rooms within the hour, so it must be surer.
_LIGHT_BELOW_H = 50.0
_MOST_SPREAD, _MOST_LIGHT_SPREAD = 0.5, 0.28


def why_not_safe(model: ZoneModel) -> str | None:
    """Under a heating curve a model can predict well, and still be wrong about what heat does."""
    is_light = model.fabric.time_constant_h < _LIGHT_BELOW_H
    if (model.heat_gain_spread or 0.0) > (_MOST_LIGHT_SPREAD if is_light else _MOST_SPREAD):
        return "the heat has varied too little to show its effect"
    return None
