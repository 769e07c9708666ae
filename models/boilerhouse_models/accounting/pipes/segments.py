"""The site's own pipes: their expected loss now, over stored history, and for the planner."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

import numpy as np

from boilerhouse_models.accounting.metering.history import History
from boilerhouse_models.accounting.pipes.loss import effective_r, equivalent_m, loss_kw
from boilerhouse_models.basics.errors import BoilerhouseError, find
from boilerhouse_models.basics.series import Floats
from boilerhouse_models.basics.times import DAY_S, HOUR_S
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.pipes import Segment

_STEP_S, _CHUNK_S = 300.0, 14 * DAY_S
_USUAL_SPREAD_K = 15.0
# A pipe that is no warmer than this above its surroundings is out of service.
_IN_SERVICE_K = 10.0


def ambient_now_c(segment: Segment, values: Mapping[str, float]) -> float:
    """Without a reading, the figure from the site file stands in."""
    return values.get(segment.ambient or "", segment.surroundings_c)


def loss_now_kw(segment: Segment, values: Mapping[str, float]) -> float | None:
    if not all(point in values for point in segment.fluids):
        return None
    return loss_kw(segment, [values[p] for p in segment.fluids], ambient_now_c(segment, values))


def planned_loss(site: Site, outdoor_c: Floats | None) -> tuple[float, Floats | float]:
    """Of the pipes that the boiler room warms: kW per K of supply, and kW at a supply of 0 °C."""
    warmed = {site.boiler_room.header, *(zone.supply for zone in site.zones.values())}
    warmed |= {source.temperature for source in site.heat_sources.values()}
    total_kw_k = 0.0
    at_zero_kw: Floats | float = 0.0
    for segment in (each for each in site.pipes.values() if each.supply in warmed):
        pipes = len(segment.fluids)
        kw_k = pipes * equivalent_m(segment) / effective_r(segment, pipes) / 1000
        in_the_open = segment.placement == "outdoors"
        ambient_c = outdoor_c if in_the_open and outdoor_c is not None else segment.surroundings_c
        total_kw_k += kw_k
        at_zero_kw = at_zero_kw - kw_k * (ambient_c + _USUAL_SPREAD_K * (pipes - 1) / 2)
    return total_kw_k, at_zero_kw


def expected_kwh(
    segment: Segment, history: History, site: Site, edges_s: Sequence[float]
) -> tuple[Floats, Floats]:
    """Between each two edges, and the share of that time with readings."""
    edges, sums = np.array(edges_s), np.zeros((2, len(edges_s) - 1))
    for times_s, hours, fluids_c, ambient_c in _samples(site, segment, history, edges):
        kw, periods = loss_kw(segment, fluids_c, ambient_c), np.searchsorted(edges, times_s) - 1
        sums[0] += np.bincount(periods, np.nan_to_num(kw) * hours, len(edges) - 1)
        sums[1] += np.bincount(periods, ~np.isnan(kw) * hours, len(edges) - 1)
    return sums[0], sums[1] * HOUR_S / np.diff(edges)


def service_figures(
    site: Site, name: str, history: History, start_s: float, end_s: float
) -> dict[str, float]:
    """The mean temperatures while it is warm, and its hours, as the calculators name them."""
    segment = find("pipe", name, site.pipes)
    known_h, warm_h, sums = 0.0, 0.0, np.zeros(len(segment.fluids) + 1)
    for _, hours, fluids_c, ambient_c in _samples(
        site, segment, history, np.array([start_s, end_s])
    ):
        known = ~np.isnan(np.sum(fluids_c, axis=0))
        warm = known & (fluids_c[0] > ambient_c + _IN_SERVICE_K)
        known_h, warm_h = known_h + hours[known].sum(), warm_h + hours[warm].sum()
        sums += [np.dot(each[warm], hours[warm]) for each in (*fluids_c, ambient_c)]
    if not warm_h:
        raise BoilerhouseError(f"Pipe '{name}' has no readings in that time at which it was warm.")
    keys = (*("fluid_c", "return_c")[: len(segment.fluids)], "ambient_c")
    figures = dict(zip(keys, (sums / warm_h).tolist(), strict=True))
    return figures | {"hours_per_year": 8760 * warm_h / known_h}


def _samples(
    site: Site, segment: Segment, history: History, edges_s: Floats
) -> Iterator[tuple[Floats, Floats, list[Floats], Floats]]:
    """The middles and hours of short steps, and the temperatures then. A fortnight at a time."""

    def held(point: str, times_s: Floats) -> Floats:
        # An hourly log is as good for this as a live sensor.
        lasts_s = max(site.points[point].max_age_s, HOUR_S)
        return history.readings(point, times_s[0] - lasts_s, times_s[-1]).held_at(times_s, lasts_s)

    for start_s, end_s in pairwise([*np.arange(edges_s[0], edges_s[-1], _CHUNK_S), edges_s[-1]]):
        inside = edges_s[(edges_s > start_s) & (edges_s < end_s)]
        grid_s = np.unique([*np.arange(start_s, end_s, _STEP_S), *inside, end_s])
        times_s = (grid_s[:-1] + grid_s[1:]) / 2
        ambient_c = held(segment.ambient, times_s) if segment.ambient else times_s * np.nan
        fluids_c = [held(point, times_s) for point in segment.fluids]
        yield (
            times_s,
            np.diff(grid_s) / HOUR_S,
            fluids_c,
            np.nan_to_num(ambient_c, nan=segment.surroundings_c),
        )
