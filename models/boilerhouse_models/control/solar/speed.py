"""The pump's speed, which aims at a set lead of the collector: a slow PI controller."""

from boilerhouse_models.basics.times import elapsed_s
from boilerhouse_models.control.solar.limits import Values, lead_k
from boilerhouse_models.control.solar.state import Mode, SolarState, Speed
from boilerhouse_models.site.sections.solar import SolarLoop
from boilerhouse_models.site.solar_paths import sensor_of

# A pump needs its full torque to break away.
_START_S = 10.0
_STEP_S = 30.0
_SHARE_PER_K = 0.03
# Slow, since the fluid takes minutes to come round.
_SHARE_PER_K_S = 0.0001
_LONGEST_STEP_S = 120.0
_FINEST_SHARE = 0.05


def next_speed(loop: SolarLoop, values: Values, state: SolarState, now_s: float) -> Speed:
    """`state` is the new one, with the last speed."""
    least, last = loop.min_speed_percent / 100, state.speed
    found_k = lead_k(values, loop.collector, sensor_of(loop, state.path))
    if state.mode is Mode.RUNNING_ON:
        return Speed(least)
    starting = not state.pumping or elapsed_s(state.pump_since_s, now_s) < _START_S
    if starting or state.mode is not Mode.CHARGING or found_k is None:
        return Speed()
    if (step_s := elapsed_s(last.set_s, now_s)) < _STEP_S:
        return last
    error_k = found_k - loop.aim_difference_k
    settled = min(
        max(last.settled + _SHARE_PER_K_S * error_k * min(step_s, _LONGEST_STEP_S), least), 1.0
    )
    share = round((settled + _SHARE_PER_K * error_k) / _FINEST_SHARE) * _FINEST_SHARE
    return Speed(round(min(max(share, least), 1.0), 6), settled, now_s)
