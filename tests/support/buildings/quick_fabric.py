"""Walls, windows and air in plain Python: six temperatures for each room."""

import copy
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Self

from tests.support.buildings.description import (
    FURNITURE_FACTOR,
    STEP_S,
    Building,
    Room,
    capacity_j_m2_k,
    inside_insulation,
    resistance_m2_k_w,
)
from tests.support.buildings.weather import Weather, residents_w_m2

_FILM_W_M2_K = 4.5
_SUN_ON_WALL_K_M2_W = 0.02


class _Room:
    """The air, three nodes through the envelope, and two into the partitions and slabs."""

    def __init__(self, building: Building, room: Room) -> None:
        envelope, inner = building.envelope(room), building.inner_surfaces(room)
        warm = [(inside_insulation(layers), m2) for layers, m2 in envelope]
        inner = [(inside_insulation(layers), m2) for layers, m2 in inner]
        wall_j_k, wall_film, wall_core = _lumped(warm)
        inner_j_k, inner_film, inner_core = _lumped(inner)
        whole_w_k = sum(m2 / (0.17 + resistance_m2_k_w(layers)) for layers, m2 in envelope)
        outer_w_k = 2 / (1 / whole_w_k - 1 / wall_film - 1 / wall_core)
        skin_j_k = max(_lumped(envelope)[0] - wall_j_k, 0.1 * wall_j_k)
        self._w_k = wall_film, wall_core, outer_w_k, inner_film, inner_core
        air_j_k = FURNITURE_FACTOR * room.air_j_k
        shares = 0.4 * wall_j_k, 0.6 * wall_j_k, skin_j_k, 0.4 * inner_j_k, 0.6 * inner_j_k
        self._k_per_w = tuple(STEP_S / j_k for j_k in (air_j_k, *shares))
        self._wall_share = wall_film / (wall_film + inner_film)
        self._window_w_k, self._leak_w_k = building.window_w_k(room), building.leak_w_k(room)
        self.nodes_c = 21.0, 20.0, 19.5, 10.0, 21.0, 21.0

    def step(self, outdoor_c, wind_m_s, sun_w_m2, to_air_w, radiant_w) -> float:
        air, face, core, skin, inner, deep = self.nodes_c
        wall_film, wall_core, outer, inner_film, inner_core = self._w_k
        draught = 0.5 + 0.012 * abs(air - outdoor_c) + 0.08 * wind_m_s
        aired_w = (self._window_w_k + self._leak_w_k * draught) * (air - outdoor_c)
        to_face, to_core = wall_film * (air - face), wall_core * (face - core)
        to_skin = outer * (core - skin)
        to_outside = outer * (skin - outdoor_c - _SUN_ON_WALL_K_M2_W * sun_w_m2)
        to_inner, to_deep = inner_film * (air - inner), inner_core * (inner - deep)
        on_wall_w, rates = self._wall_share * radiant_w, self._k_per_w
        self.nodes_c = (
            air + rates[0] * (to_air_w - aired_w - to_face - to_inner),
            face + rates[1] * (on_wall_w + to_face - to_core),
            core + rates[2] * (to_core - to_skin),
            skin + rates[3] * (to_skin - to_outside),
            inner + rates[4] * (radiant_w - on_wall_w + to_inner - to_deep),
            deep + rates[5] * to_deep,
        )
        return self.nodes_c[0]


def _lumped(surfaces) -> tuple[float, float, float]:
    """Heat capacity, and the conductances from the air to the face and on to the core."""
    j_k = sum(m2 * capacity_j_m2_k(layers) for layers, m2 in surfaces)
    core_w_k = sum(2 * m2 / resistance_m2_k_w(layers) for layers, m2 in surfaces)
    # The limit keeps thin boards stable at this step.
    return j_k, _FILM_W_M2_K * sum(m2 for _, m2 in surfaces), min(core_w_k, 0.15 * j_k / STEP_S)


class QuickFabric:
    def __init__(self, building: Building, weather: Weather, radiant_share: float) -> None:
        self._building, self._weather, self._radiant_share = building, weather, radiant_share
        self._rooms = [_Room(building, room) for room in building.rooms]
        self._free_w = [self._free_heat_w(room) for room in building.rooms]
        slab_m2_k_w = 2 * resistance_m2_k_w(building.construction.slab) + 0.3
        self._between_w_k = building.rooms[0].floor_m2 / slab_m2_k_w
        self._step = 0

    def _free_heat_w(self, room: Room) -> tuple[list[float], list[float]]:
        """From the residents, and from the sun through each window."""
        sun_w = [0.0] * len(self._weather.sun_w_m2)
        for side, share in room.glazing:
            m2 = 0.8 * self._building.construction.solar_gain * share * room.wall_m2
            on_side = self._weather.walls_w_m2[side]
            sun_w = [w + m2 * w_m2 for w, w_m2 in zip(sun_w, on_side, strict=True)]
        return [room.floor_m2 * w_m2 for w_m2 in residents_w_m2(room.name)], sun_w

    def step(self, given_kw: list[float]) -> list[float]:
        step, weather = self._step, self._weather
        self._step += 1
        outside = weather.outdoor_c[step], weather.wind_m_s[step], weather.sun_w_m2[step]
        airs_c = [room.nodes_c[0] for room in self._rooms]
        stack_c, rooms_c = [airs_c[0], *airs_c, airs_c[-1]], []
        for index, room in enumerate(self._rooms):
            residents, sun = self._free_w[index]
            given_w = 1000 * given_kw[index]
            radiant_w = self._radiant_share * given_w + 0.35 * residents[step] + 0.8 * sun[step]
            beside_k = stack_c[index] + stack_c[index + 2] - 2 * airs_c[index]
            total_w = given_w + residents[step] + sun[step] + self._between_w_k * beside_k
            rooms_c.append(room.step(*outside, total_w - radiant_w, radiant_w))
        return rooms_c

    @contextmanager
    def branch(self) -> Iterator[Self]:
        twin = copy.copy(self)
        twin._rooms = [copy.copy(room) for room in self._rooms]
        yield twin

    def close(self) -> None:
        """There is nothing to release."""
