"""The highest mean power of any averaging window in the present month or year."""

from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta, tzinfo

from boilerhouse_models.basics.times import DAY_S, midnight_s
from boilerhouse_models.site.sections.weather_and_prices import PeakCharge


@dataclass(frozen=True)
class PeakSoFar:
    """Stored. `seen_s` is how long the present window's power has been known."""

    period_start_s: float = 0.0
    peak_kw: float = 0.0
    window_start_s: float = 0.0
    window_kw: float = 0.0
    seen_s: float = 0.0


def period_s(charge: PeakCharge, time_s: float, timezone: tzinfo) -> tuple[float, float]:
    first = datetime.fromtimestamp(time_s, timezone).date().replace(day=1)
    after = (first + timedelta(days=31)).replace(day=1)
    if charge.period == "year":
        first, after = date(first.year, 1, 1), date(first.year + 1, 1, 1)
    return midnight_s(first, timezone), midnight_s(after, timezone)


def window_s(charge: PeakCharge, time_s: float, timezone: tzinfo) -> tuple[float, float]:
    """The hour that a long day has in addition belongs to its last window, if that is longer."""
    day, length_s = datetime.fromtimestamp(time_s, timezone).date(), 60.0 * charge.window_min
    day_s, next_day_s = midnight_s(day, timezone), midnight_s(day + timedelta(days=1), timezone)
    start_s = day_s + (time_s - day_s) // length_s * length_s
    if charge.window_min > 60 and start_s >= day_s + DAY_S - length_s:
        return day_s + DAY_S - length_s, next_day_s
    return start_s, min(start_s + length_s, next_day_s)


def observe_peak(
    charge: PeakCharge,
    old: PeakSoFar,
    power_kw: float | None,
    timezone: tzinfo,
    now_s: float,
    step_s: float,
) -> PeakSoFar:
    """`power_kw` held for the last `step_s`. Time without a reading adds nothing to a peak."""
    time_s = now_s - step_s
    while True:
        start_s, end_s = window_s(charge, time_s, timezone)
        if start_s != old.window_start_s:
            period_start_s = period_s(charge, time_s, timezone)[0]
            peak_kw = old.peak_kw if period_start_s == old.period_start_s else 0.0
            old = PeakSoFar(period_start_s, peak_kw, start_s)
        if power_kw is not None and (part_s := min(end_s, now_s) - time_s) > 0:
            energy = old.window_kw * old.seen_s + power_kw * part_s
            seen_s, peak_kw = old.seen_s + part_s, max(old.peak_kw, energy / (end_s - start_s))
            old = replace(old, peak_kw=peak_kw, window_kw=energy / seen_s, seen_s=seen_s)
        if end_s > now_s:
            return old
        time_s = end_s
