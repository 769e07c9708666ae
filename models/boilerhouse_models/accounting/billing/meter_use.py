"""What a flat's meters counted, with an estimate for just what one of them did not record."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time, timedelta
from typing import Literal

import numpy as np

from boilerhouse_models.accounting.billing.allocation_file import Measure
from boilerhouse_models.accounting.metering.daily_records import Year
from boilerhouse_models.accounting.metering.days import Days, Span
from boilerhouse_models.basics.series import Floats
from boilerhouse_models.basics.times import DAY_S, HOUR_S

# A meter that knows less than this of the period's usual use counts as failed.
LEAST_KNOWN = 0.6
# A reading this near a change of tenant is an interim reading. Monthly ones always are.
_INTERIM_WITHIN_S = 16 * DAY_S
# A reading this near an end of the period is that end's reading, and no failure. So it is for a
# change of tenant, unless an end of the period is as near.
# In a short period it must also be within a fifth of that.
_OFF_DAYS = 31
# With less than this of the usual use unknown, a meter counts as read; with less known, its
# own readings say too little about the rest.
_MINOR = 0.1

Method = Literal["season", "own_ratio", "history", "other_rooms"]


@dataclass(frozen=True)
class MeterUse:
    """`method` gave the `estimated` part. It `failed` in the sense of HeizkostenV § 9a."""

    daily: Floats
    estimated: float
    method: Method = "season"
    failed: bool = False
    # For an end of the period on which it was not read, the day on which it was.
    read_on: Mapping[date, date] = field(default_factory=dict)


@dataclass(frozen=True)
class Use:
    """A flat's meters of one measure, together. `daily` has its unknown time filled in."""

    daily: Floats
    estimated: float
    is_read: Floats
    meters: Mapping[str, MeterUse]


def use_of(
    year: Year,
    meters: Sequence[str],
    measure: Measure,
    earlier: Sequence[Year] = (),
    history_first: bool = False,
) -> Use | None:
    """None if all of the meters have failed. `earlier` years help to estimate one that has."""
    weights = year.span.weights(seasonal=measure == "heating_units")
    each = {name: year.days[name] for name in meters}
    sound = [name for name, days in each.items() if days.known_share(weights) >= LEAST_KNOWN]
    if not sound:
        return None
    found = {name: _read(each[name], year.span, weights) for name in sound}
    others = np.sum([use.daily for use in found.values()], axis=0)
    for name in each.keys() - found.keys():
        ratios = [r for past in earlier if (r := _ratio(past, name, sound, measure)) is not None]
        found[name] = _estimated(each[name], others, len(sound), ratios, history_first)
    edges = np.arange(len(year.span) + 1)
    inside_days = np.minimum(np.minimum(edges, edges[::-1]) - 1, _OFF_DAYS + 1)
    within_s = np.maximum(inside_days * DAY_S - 2 * HOUR_S, _INTERIM_WITHIN_S)
    near = [each[name].distance_s <= within_s for name in sound]
    # Beside a day that is not known, the register was not read.
    covered = [np.concatenate(([True], each[name].known > 0, [True])) for name in sound]
    return Use(
        daily=np.sum([found[name].daily for name in meters], axis=0),
        estimated=sum(found[name].estimated for name in meters),
        is_read=np.all([*near, *(sides[:-1] & sides[1:] for sides in covered)], axis=0),
        meters={name: found[name] for name in meters},
    )


def with_failed(year: Year, meters: Collection[str]) -> Year:
    """These meters know nothing from the day on which they last counted."""
    days = dict(year.days)
    for name in meters:
        known = days[name].known.copy()
        known[still_from(days[name]) :] = 0
        if known[-1]:  # It counted to the end, so it counted wrongly.
            days[name] = Days.exact(np.zeros(len(known)), known=False)
        else:
            days[name] = replace(days[name], known=known)
    return replace(year, days=days)


def still_from(days: Days) -> int:
    """The first day from which it counted nothing more."""
    counted = np.flatnonzero(days.amounts > 1e-9)
    return int(counted[-1]) + 1 if len(counted) else 0


def nearest_reading(days: Days, span: Span, edge: int) -> date:
    """Its day, for the midnight with which the span's day `edge` begins."""
    here_s, next_s = days.distance_s[edge : edge + 2]
    is_later = here_s - next_s >= DAY_S - HOUR_S
    return _day_at(span, span.days[edge], here_s if is_later else -here_s)


def _day_at(span: Span, day: date, later_s: float) -> date:
    midnight_s = datetime.combine(day, time(), span.zone).timestamp()
    return datetime.fromtimestamp(round(midnight_s + later_s), span.zone).date()


def _read(days: Days, span: Span, weights: Floats) -> MeterUse:
    if days.known.min() == 1 and not days.distance_s[[0, -1]].any():
        return MeterUse(days.amounts, 0.0)
    daily, seen = days.filled(weights), np.flatnonzero(days.known)
    unknown, estimated = daily - days.amounts, float(daily.sum() - days.amounts.sum())
    missed, read_on = estimated, {}
    ends = (
        (0, 1, span.first, int(seen[0]), slice(seen[0] + 1)),
        (
            -1,
            -1,
            span.last + timedelta(days=1),
            len(span) - 1 - int(seen[-1]),
            slice(seen[-1], None),
        ),
    )
    for at, inwards, edge, unread_days, unread in ends:
        off_days = unread_days or round(days.distance_s[at] / DAY_S)
        if off_days > min(_OFF_DAYS, len(span) // 5):
            estimated += days.interpolated[at]
            missed += days.interpolated[at]
            continue
        if unread_days:
            missed -= unknown[unread].sum()
        elif days.distance_s[at] <= DAY_S:
            continue
        nearer_s = days.distance_s[at] - days.distance_s[at + inwards]
        way = inwards if unread_days or nearer_s >= DAY_S - HOUR_S else -inwards
        read_on[edge] = (
            edge + timedelta(days=way * off_days)
            if unread_days
            else _day_at(span, edge, way * days.distance_s[at])
        )
    whole = float(daily.sum())
    return MeterUse(daily, min(float(estimated), whole), "season", missed > _MINOR * whole, read_on)


def _estimated(
    days: Days, others: Floats, count: int, ratios: Sequence[float], history_first: bool
) -> MeterUse:
    """Its unknown time follows the flat's `count` other meters, which counted `others`."""
    beside = float(others @ days.known)
    method: Method
    if beside > _MINOR * others.sum() and not (history_first and len(ratios) > 1):
        method, ratio = "own_ratio", float(days.amounts.sum()) / beside
    elif ratios:
        method, ratio = "history", sum(ratios) / len(ratios)
    else:
        method, ratio = "other_rooms", 1 / count
    added = ratio * others * (1 - days.known)
    return MeterUse(days.amounts + added, float(added.sum()), method, failed=True)


def _ratio(year: Year, meter: str, others: Sequence[str], measure: Measure) -> float | None:
    """What it counted in that year, for each unit that the others did."""
    weights = year.span.weights(seasonal=measure == "heating_units")
    each = [year.days[name] for name in (meter, *others)]
    if any(days.known_share(weights) < LEAST_KNOWN for days in each):
        return None
    own, *rest = (float(days.filled(weights).sum()) for days in each)
    return own / sum(rest) if sum(rest) else None
