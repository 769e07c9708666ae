"""Fits a model, scores it on later data, and decides whether it replaces the one in use."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.basics.times import DAY_S, HOUR_S
from boilerhouse_models.control.building.fit import fit_model
from boilerhouse_models.control.building.fit_result import (
    CannotLearnError,
    Learned,
    Score,
    sources_of,
)
from boilerhouse_models.control.building.parameters import ZoneModel, described_model
from boilerhouse_models.control.building.predictor import Indexes, at_targets, predict
from boilerhouse_models.control.building.trust import why_not_safe
from boilerhouse_models.control.building.zone_history import (
    STEPS_A_DAY,
    STEPS_AN_HOUR,
    Record,
    excess_k,
)
from boilerhouse_models.site.sections.zones import Zone

FIT_DAYS = 120
_LEAST_FIT_DAYS = 4.0
_LEAST_TEST_DAYS = 2.0
_TEST_SHARE = 0.3
_MOST_TEST_DAYS = 7.0
_SETTLING_STEPS = 12 * STEPS_AN_HOUR
_LONGEST_BRIDGED_STEPS = 3 * STEPS_AN_HOUR
# Good enough: within the first and better than guessing, or within the second in any case.
_WORST_ERROR_K = 0.8
_FINE_ERROR_K = 0.5
_LEAST_HEATED_SHARE = 0.1
_LEAST_LIFT_K = 5.0


@dataclass(frozen=True)
class Trial:
    """A fit and how it did. `objection` says why it should not be used."""

    learned: Learned
    objection: str | None
    incumbent_k: float | None
    origins_s: Floats
    predicted_c: Floats
    # The model in use is no longer good enough either.
    incumbent_failed: bool = False


def learn(
    zone: Zone,
    record: Record,
    incumbent: ZoneModel | None,
    now_s: float,
    until_s: float | None = None,
) -> Trial:
    """Fits before `until_s` and scores after it; by default on the last 30 %, a week at most."""
    metered = zone.heat is not None
    _check_inputs(zone, record)
    record = _heating_season(zone, record) if until_s is None else record
    complete = np.isfinite(record.room_c + record.outdoor_c + _heating(zone, record))
    record = record.between(record.times_s[complete.argmax()] // HOUR_S * HOUR_S, np.inf)
    heat = _heating(zone, record)
    whole = _origins(record, heat)
    if until_s is None:
        needed_days = _LEAST_FIT_DAYS + _LEAST_TEST_DAYS + 1
        if len(whole) < needed_days * 24:
            raise CannotLearnError(_too_short(len(whole), needed_days))
        until_s = record.times_s[whole[-int(min(_TEST_SHARE * len(whole), _MOST_TEST_DAYS * 24))]]
    past = record.between(0, until_s)
    past_heat = heat[: len(past.times_s)]
    origins = _origins(past, past_heat)
    if len(origins) < _LEAST_FIT_DAYS * 24:
        raise CannotLearnError(_too_short(len(origins), _LEAST_FIT_DAYS))
    if not _is_heated(past, past_heat, origins):
        raise CannotLearnError(
            "the heating has hardly run in cold weather, so its effect is unknown"
        )
    model = fit_model(described_model(zone), past, origins, metered)
    hours = np.arange(0, len(record.times_s), STEPS_AN_HOUR)
    later = hours[record.times_s[hours] >= until_s]
    predicted_c = predict(model, record, later)
    rivals_c = None if incumbent is None else predict(incumbent, record, later)
    score, incumbent_k = _score(record, later, predicted_c, rivals_c)
    # A model that is safe to plan with outranks one that is not, however well that predicts.
    doubt, has_safe_rival = why_not_safe(model), incumbent and not why_not_safe(incumbent)
    objection = _objection(score, incumbent_k if has_safe_rival or doubt else None)
    objection = objection or (doubt if has_safe_rival else None)
    tested = _is_heated(record, heat, np.intersect1d(later, whole))
    if not objection and not tested:
        objection = "the heating has hardly run in the days that would test it"
    failed = (
        tested
        and incumbent_k is not None
        and incumbent_k > max(2 * _WORST_ERROR_K, score.no_change_k)
    )
    learned = Learned(model, score, now_s, round(len(origins) / 24, 1), sources_of(zone))
    return Trial(learned, objection, incumbent_k, record.times_s[later], predicted_c, failed)


def _heating(zone: Zone, record: Record) -> Floats:
    return record.heat_kw if zone.heat else excess_k(record)


def _heating_season(zone: Zone, record: Record) -> Record:
    """The months up to the last heating, so that a summer since then is not what is learned."""
    heated = np.flatnonzero(_heated(record, _heating(zone, record)))
    if not len(heated):
        return record
    end_s = record.times_s[heated[-1]] + DAY_S
    return record.between((end_s - FIT_DAYS * DAY_S) // HOUR_S * HOUR_S, end_s)


def _check_inputs(zone: Zone, record: Record) -> None:
    heat = _heating(zone, record)
    heating = zone.heat or zone.supply or zone.supply_setpoint
    if heating is None:
        raise CannotLearnError("the zone names no 'heat', 'supply' or 'supply_setpoint'")
    inputs = {zone.temperature[0]: record.room_c, zone.outdoor: record.outdoor_c, heating: heat}
    if silent := [f"'{name}'" for name, values in inputs.items() if not np.isfinite(values).any()]:
        raise CannotLearnError(
            f"there is no stored history of {' or '.join(silent)}, and it needs about a week"
        )


def _too_short(hours: int, needed_days: float) -> str:
    return f"there are {hours / 24:.1f} days of complete history, and a fit needs {needed_days:g}"


def _origins(record: Record, heat: Floats) -> Indexes:
    """The whole hours with data, but for those in which the filter still settles after a gap."""
    complete = np.flatnonzero(np.isfinite(record.room_c + record.outdoor_c + heat))
    resumed = np.diff(complete, prepend=-len(heat)) > _LONGEST_BRIDGED_STEPS
    settled = complete - np.maximum.accumulate(complete * resumed) >= _SETTLING_STEPS
    return np.asarray(complete[settled & (complete % STEPS_AN_HOUR == 0)])


def _is_heated(record: Record, heat: Floats, origins: Indexes) -> bool:
    if not len(origins):
        return False
    return bool(np.mean(_heated(record, heat)[origins]) >= _LEAST_HEATED_SHARE)


def _heated(record: Record, heat: Floats) -> NDArray[np.bool_]:
    cold = record.room_c - record.outdoor_c > _LEAST_LIFT_K
    return np.asarray(cold & (heat > max(0.1 * np.nanpercentile(heat, 99), 0)))


def _score(
    record: Record, origins: Indexes, predicted_c: Floats, rivals_c: Floats | None
) -> tuple[Score, float | None]:
    actual_c = at_targets(record.room_c, origins)
    yesterday_c = at_targets(record.room_c, origins, -STEPS_A_DAY)
    scored = np.isfinite(predicted_c + actual_c + yesterday_c)
    if not scored.any():
        raise CannotLearnError("there is no later history to test a fit on")

    def error_k(guess_c: Floats) -> float:
        return round(float(np.sqrt(np.mean((guess_c - actual_c)[scored] ** 2))), 4)

    no_change_k = error_k(record.room_c[origins][:, None])
    score = Score(error_k(predicted_c), no_change_k, error_k(yesterday_c), int(scored.sum()))
    return score, None if rivals_c is None else error_k(rivals_c)


def _objection(score: Score, incumbent_k: float | None) -> str | None:
    missed = f"it misses by {score.model_k:.2f} K"
    naive_k = min(score.no_change_k, score.yesterday_k)
    if not score.model_k <= _WORST_ERROR_K:
        return f"{missed}, and {_WORST_ERROR_K:g} K is the most allowed"
    if score.model_k > max(naive_k, _FINE_ERROR_K):
        return f"{missed}, and a naive guess by only {naive_k:.2f} K"
    if incumbent_k is not None and score.model_k >= incumbent_k:
        return f"{missed}, which is no better than the model in use ({incumbent_k:.2f} K)"
    return None
