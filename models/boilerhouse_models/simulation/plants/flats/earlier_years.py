"""The block's years before the simulation, as monthly readings that lead up to its registers.

They come from degree days alone, as there is no time to simulate so long.
"""

import random
from collections.abc import Iterator, Mapping
from datetime import tzinfo
from itertools import pairwise
from statistics import fmean

from boilerhouse_models.basics.times import DAY_S, HOUR_S, Calendar, period_edges
from boilerhouse_models.simulation.plants.boilers import GAS_KWH_PER_M3
from boilerhouse_models.simulation.plants.flats.plant import FLATS, HOT_WATER_SHARES
from boilerhouse_models.simulation.plants.weather import weather_at

_FLAT_KWH_PER_K_DAY, _BALANCE_C = 3.6, 16.0
_PIPE_LOSS, _EFFICIENCY = 1.06, 0.93
_DRAWN_M3_PER_DAY, _REHEAT_KWH_PER_M3 = 1.9, 42.0
_SAMPLE_S = 4 * HOUR_S


def earlier_readings(
    registers: Mapping[str, float], start_s: float, end_s: float, zone: tzinfo, seed: int
) -> Iterator[tuple[str, float, float]]:
    """Point, time and value. `registers` are those at `end_s`."""
    rng, shown = random.Random(seed), dict(registers)
    use_factors = [rng.uniform(0.7, 1.3) for _ in range(FLATS)]
    for from_s, to_s in reversed(
        list(pairwise(period_edges(start_s, end_s, Calendar.MONTH, zone)))
    ):
        days, times_s = (to_s - from_s) / DAY_S, range(int(from_s), int(to_s), int(_SAMPLE_S))
        outdoor_c = [weather_at(time_s, seed).outdoor_c for time_s in times_s]
        yield from (("outdoor", t, round(c, 1)) for t, c in zip(times_s, outdoor_c, strict=True))
        degree_days = days * fmean(max(_BALANCE_C - c, 0) for c in outdoor_c)
        heat_kwh = [_FLAT_KWH_PER_K_DAY * degree_days * h * rng.gauss(1, 0.06) for h in use_factors]
        water_m3 = [_DRAWN_M3_PER_DAY * days * s * rng.gauss(1, 0.08) for s in HOT_WATER_SHARES]
        reheat_kwh = _REHEAT_KWH_PER_M3 * sum(water_m3)
        fuel_kwh = (_PIPE_LOSS * sum(heat_kwh) + reheat_kwh) / _EFFICIENCY
        used = {
            "heat_total": _PIPE_LOSS * sum(heat_kwh),
            "hot_water_total": 1.02 * sum(water_m3),
            "reheat_total": reheat_kwh,
            "gas_total": fuel_kwh / GAS_KWH_PER_M3,
            **{f"heat_{number}": kwh for number, kwh in enumerate(heat_kwh, start=1)},
            **{f"water_{number}": m3 for number, m3 in enumerate(water_m3, start=1)},
        }
        for point, amount in used.items():
            shown[point] -= amount
            yield point, from_s, round(shown[point], 2)
