"""Density and enthalpy of water, of glycol mixtures, and of fluids that a user describes."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np

from boilerhouse_models.basics.series import Floats

# °C, kg/m³, kJ/kg by IAPWS-IF97 at 16 bar, the reference pressure of EN 1434.
# A test compares every row with the iapws package.
WATER = (
    (0, 1000.605, 1.5859),
    (5, 1000.703, 22.6098),
    (10, 1000.416, 43.5791),
    (15, 999.799, 64.5127),
    (20, 998.891, 85.4225),
    (25, 997.722, 106.3164),
    (30, 996.317, 127.2000),
    (35, 994.698, 148.0774),
    (40, 992.879, 168.9521),
    (45, 990.875, 189.8271),
    (50, 988.698, 210.7052),
    (55, 986.358, 231.5890),
    (60, 983.863, 252.4811),
    (65, 981.221, 273.3842),
    (70, 978.438, 294.3007),
    (75, 975.520, 315.2333),
    (80, 972.472, 336.1844),
    (85, 969.298, 357.1565),
    (90, 966.002, 378.1523),
    (95, 962.587, 399.1743),
    (100, 959.055, 420.2250),
    (105, 955.410, 441.3072),
    (110, 951.652, 462.4235),
    (115, 947.784, 483.5768),
    (120, 943.805, 504.7699),
    (125, 939.718, 526.0058),
    (130, 935.522, 547.2878),
    (135, 931.217, 568.6191),
    (140, 926.803, 590.0034),
    (145, 922.279, 611.4442),
    (150, 917.644, 632.9457),
    (155, 912.897, 654.5120),
    (160, 908.037, 676.1478),
    (165, 903.060, 697.8579),
    (170, 897.964, 719.6476),
    (175, 892.747, 741.5226),
    (180, 887.405, 763.4891),
    (185, 881.934, 785.5536),
    (190, 876.330, 807.7235),
    (195, 870.588, 830.0065),
    (200, 864.702, 852.4113),
)
_GRID_C = np.arange(-70.0, 401.0)
_GLYCOL_UP_TO_C = 100


@dataclass(frozen=True)
class Liquid:
    temperature_c: Floats
    density_kg_m3: Floats
    enthalpy_kj_kg: Floats

    def heat_kwh_per_m3(self, supply_c: Floats, return_c: Floats, at_sensor_c: Floats) -> Floats:
        """ρ(flow sensor) · (h(supply) − h(return))."""
        density_kg_m3 = np.interp(at_sensor_c, self.temperature_c, self.density_kg_m3)
        supply_kj_kg = np.interp(supply_c, self.temperature_c, self.enthalpy_kj_kg)
        return_kj_kg = np.interp(return_c, self.temperature_c, self.enthalpy_kj_kg)
        return np.asarray(density_kg_m3 * (supply_kj_kg - return_kj_kg) / 3600)


PURE_WATER = Liquid(*np.array(WATER).T)


def from_table(
    density_kg_m3: Mapping[float, float], heat_capacity_kj_kg_k: Mapping[float, float]
) -> Liquid:
    """Both by °C. Beyond a table's ends, its last value holds."""
    density, capacity = (
        np.interp(_GRID_C, *np.array(sorted(table.items())).T)
        for table in (density_kg_m3, heat_capacity_kj_kg_k)
    )
    steps_kj_kg = (capacity[:-1] + capacity[1:]) / 2 * np.diff(_GRID_C)
    return Liquid(_GRID_C, density, np.concatenate(([0.0], steps_kj_kg.cumsum())))


@cache
def glycol(name: str, percent_by_mass: float) -> Liquid:
    """By Melinder's correlations, which reach from the freezing point to 100 °C."""
    from scp.ethylene_glycol import EthyleneGlycol
    from scp.propylene_glycol import PropyleneGlycol

    kind = {"propylene_glycol": PropyleneGlycol, "ethylene_glycol": EthyleneGlycol}[name]
    mixture = kind(percent_by_mass / 100)
    known_c = range(math.ceil(mixture.t_min), _GLYCOL_UP_TO_C + 1)
    return from_table(
        {t: mixture.density(t) for t in known_c},
        {t: mixture.specific_heat(t) / 1000 for t in known_c},
    )
