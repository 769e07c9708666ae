"""The price of electricity for each step of an evaluation."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta, tzinfo

import numpy as np

from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.basics.series import Floats
from boilerhouse_models.basics.times import DAY_S
from boilerhouse_models.control.forecasts.feeds import PriceSpan
from boilerhouse_models.control.planning.problem import STEP_S
from boilerhouse_models.simulation.evaluation.climate import START_S, YEAR_DAYS, Climate
from boilerhouse_models.simulation.plants.hybrid.prices import invented_market_per_kwh, with_fees

_STEPS_A_DAY = round(DAY_S / STEP_S)
_NEW_YEAR = date(2025, 1, 1)


def invented_prices(climate: Climate, timezone: tzinfo, seed: int) -> Floats:
    times_s = [START_S + step * STEP_S for step in range(4 * len(climate.table))]
    return np.array([with_fees(invented_market_per_kwh(t, timezone, seed)) for t in times_s])


def market_prices(spans: Sequence[PriceSpan], climate: Climate, timezone: tzinfo) -> Floats:
    """Each simulated day gets the prices of its date by the local clock, whatever the year."""
    year = np.full((YEAR_DAYS, _STEPS_A_DAY), np.nan)
    for span in spans:
        for time_s in np.arange(span.start_s, span.end_s, STEP_S).tolist():
            local = datetime.fromtimestamp(time_s, timezone)
            if (local.month, local.day) != (2, 29):
                day = (local.date().replace(year=_NEW_YEAR.year) - _NEW_YEAR).days
                year[day, _step_of_day(local)] = with_fees(float(span.per_kwh))
    # The hour that summer time skips.
    for step in range(1, _STEPS_A_DAY):
        skipped = np.isnan(year[:, step]) & (np.isnan(year).sum(axis=1) <= 4)
        year[skipped, step] = year[skipped, step - 1]
    first, whole = datetime.fromtimestamp(START_S, timezone).date(), ~np.isnan(year).any(axis=1)
    days = list(climate.days_of_year)
    warm_up = round((climate.first_midnight_s - START_S) / DAY_S)
    for day in days[warm_up : warm_up + climate.days]:
        if not whole[day]:
            missing = _NEW_YEAR + timedelta(days=day)
            raise BoilerhouseError(f"The prices do not cover {missing.day} {missing:%B}.")
    # The days before and after may borrow their neighbours' prices.
    nearest = np.clip(np.arange(len(days)), warm_up, warm_up + climate.days - 1)
    days = [day if whole[day] else days[near] for day, near in zip(days, nearest, strict=True)]
    steps = range(4 * len(climate.table))
    moments = (datetime.fromtimestamp(START_S + step * STEP_S, timezone) for step in steps)
    return np.array(
        [year[days[min((m.date() - first).days, len(days) - 1)], _step_of_day(m)] for m in moments]
    )


def _step_of_day(local: datetime) -> int:
    return int((3600 * local.hour + 60 * local.minute) // STEP_S)
