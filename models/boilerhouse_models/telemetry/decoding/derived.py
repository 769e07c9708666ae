"""Corrections and derived points, for messages and for the rows of a log alike."""

import math
from collections.abc import Iterable, Mapping

from boilerhouse_models.basics.units import UNITS
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.corrections import Cop, Formula, HeatRecovery, Operative
from boilerhouse_models.site.sections.points_and_actuators import Point
from boilerhouse_models.telemetry.decoding.conversion import PLAUSIBLE_C
from boilerhouse_models.telemetry.decoding.thermometers import compensated_c
from boilerhouse_models.telemetry.readings import SENSOR_FAULTS, Reading, Reason, Rejection

Results = list[Reading | Rejection]
# Across less than this, the sensors' errors outweigh what is measured.
_LEAST_SPAN_K = 3.0


def with_inputs(site: Site, points: Iterable[str]) -> list[str]:
    """The points, and all that they are worked out from."""
    wanted = dict.fromkeys(points)
    for _ in range(2):  # A formula's input may have a correction with an input of its own.
        wanted |= {i: None for name in wanted for i in site.points[name].inputs.values()}
    return list(wanted)


class Deriver:
    """Remembers the last reading of each input, which holds for that point's `max_age_s`."""

    def __init__(self, site: Site, points: Iterable[str]) -> None:
        self._points = site.points
        chosen = {name: site.points[name] for name in points}
        self._corrected = {name: point for name, point in chosen.items() if point.is_corrected}
        self._derived_from: dict[str, dict[str, Point]] = {}
        for name, point in chosen.items():
            for used in point.inputs.values() if point.formula else ():
                self._derived_from.setdefault(used, {})[name] = point
        self._inputs = {name for point in chosen.values() for name in point.inputs.values()}
        self.involved = {*self._corrected, *self._inputs}
        self._last: dict[str, Reading] = {}
        # Kept apart, so that a replay of old readings does not disturb the live ones.
        self._newest: dict[str, Reading] = {}

    def carry_on_from(self, earlier: "Deriver") -> None:
        self._last, self._newest = (
            {name: reading for name, reading in known.items() if name in self._inputs}
            for known in (earlier._last, earlier._newest)
        )

    def applied_to(self, results: Results) -> Results:
        """Takes the results of one message or row."""
        if not self.involved or self.involved.isdisjoint(result.point for result in results):
            return results
        self._note(r for r in results if r.point not in self._corrected)
        # Those that need no other point come first, since others may need them.
        corrected = {}
        for result in sorted(
            (r for r in results if r.point in self._corrected),
            key=lambda r: bool(self._corrected[r.point].inputs),
        ):
            corrected[id(result)] = self._correct(result)
            self._note([corrected[id(result)]])
        results = [corrected.get(id(result), result) for result in results]
        news = {result.point: result for result in results}
        due = {n: point for used in news for n, point in self._derived_from.get(used, {}).items()}
        return [*results, *filter(None, (self._derive(n, point, news) for n, point in due.items()))]

    def _note(self, results: Iterable[Reading | Rejection]) -> None:
        for result in results:
            if result.point not in self._inputs:
                continue
            if isinstance(result, Reading):
                self._last[result.point] = result
                if (result.time_s or 0) >= (self._newest.get(result.point, result).time_s or 0):
                    self._newest[result.point] = result
            elif result.reason in SENSOR_FAULTS:
                self._last.pop(result.point, None)
                self._newest.pop(result.point, None)

    def _known(self, point: str | None, time_s: float | None) -> float | None:
        for known in (self._last.get(point or ""), self._newest.get(point or "")):
            age_s = abs(time_s - known.time_s) if known and known.time_s and time_s else math.inf
            if known and age_s <= self._points[known.point].max_age_s:
                return known.value
        return None

    def _correct(self, result: Reading | Rejection) -> Reading | Rejection:
        if not isinstance(result, Reading) or result.raw is None:
            return result
        point, value = self._corrected[result.point], result.value
        if point.sensor and (point.terminals or point.terminals_c):
            known_c = self._known(point.terminals, result.time_s)
            if known_c is None and point.terminals_c is None:
                detail = f"'{point.terminals}' has no reading"
                return Rejection(result.point, result.time_s, Reason.MISSING, detail)
            terminals_c = (point.terminals_c or 0.0) if known_c is None else known_c
            value = compensated_c(point.sensor, result.raw, terminals_c)
            low_c = PLAUSIBLE_C[0] if point.min is None else point.min
            high_c = PLAUSIBLE_C[1] if point.max is None else point.max
            if not low_c <= value <= high_c:
                detail = f"{result.raw:g} mV is outside {low_c:g} to {high_c:g} degC"
                return Rejection(result.point, result.time_s, Reason.OUT_OF_RANGE, detail)
        value += point.offset * UNITS[point.unit].scale
        if mounting := point.mounting:
            known_c = self._known(mounting.ambient, result.time_s)
            ambient_c = mounting.ambient_c if known_c is None else known_c
            value = (value - mounting.share * ambient_c) / (1 - mounting.share)
        return result._replace(value=round(value, 6))

    def _derive(
        self, name: str, point: Point, news: Mapping[str, Reading | Rejection]
    ) -> Reading | Rejection | None:
        fresh = [news[each] for each in point.inputs.values() if each in news]
        for result in fresh:
            if isinstance(result, Rejection) and result.reason in SENSOR_FAULTS:
                detail = f"'{result.point}': {result.detail}"
                return Rejection(name, result.time_s, result.reason, detail)
        times_s = [r.time_s for r in fresh if isinstance(r, Reading) and r.time_s is not None]
        if not (times_s and point.formula):
            return None
        known = {key: self._known(each, max(times_s)) for key, each in point.inputs.items()}
        given = {key: value for key, value in known.items() if value is not None}
        value = _evaluated(point.formula, given) if len(given) == len(known) else None
        return None if value is None else Reading(name, max(times_s), round(value, 4))


def wet_bulb_c(air_c: float, humidity_percent: float) -> float:
    """Stull's fit (2011), good to a kelvin at sea level from 5 to 99 %."""
    humidity = min(max(humidity_percent, 5), 99)
    return (
        air_c * math.atan(0.151977 * math.sqrt(humidity + 8.313659))
        + math.atan(air_c + humidity)
        - math.atan(humidity - 1.676331)
        + 0.00391838 * math.pow(humidity, 1.5) * math.atan(0.023101 * humidity)
        - 4.686035
    )


def _evaluated(formula: Formula, given: Mapping[str, float]) -> float | None:
    if isinstance(formula, Operative):
        return (given["air"] + given["radiant"]) / 2
    if isinstance(formula, Cop):
        running = given["electricity"] >= formula.least_kw
        return given["heat"] / given["electricity"] if running else None
    if isinstance(formula, HeatRecovery):
        start_c, reached_c, limit_c = given["outdoor"], given["supply"], given["extract"]
    else:
        start_c, reached_c = given["inlet"], given["outlet"]
        limit_c = given["wet_bulb"] if formula.wet_bulb else wet_bulb_c(start_c, given["humidity"])
    span_k = limit_c - start_c
    return 100 * (reached_c - start_c) / span_k if abs(span_k) >= _LEAST_SPAN_K else None
