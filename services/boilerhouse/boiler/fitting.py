"""Fits models to what the store holds. Nothing else in this service needs the store."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import cache, partial
from typing import Protocol

import numpy as np

from boilerhouse.boiler.database import BoilerDatabase
from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.measurements import COMMAND, READING
from boilerhouse.infrastructure.store import open_store
from boilerhouse.infrastructure.store.interface import Store, StoreError
from boilerhouse_models.basics.series import Series
from boilerhouse_models.basics.times import DAY_S
from boilerhouse_models.control.building.fit_result import (
    CannotLearnError,
    HistoryAwayError,
    models_in_use,
)
from boilerhouse_models.control.building.learning import FIT_DAYS, Trial, learn
from boilerhouse_models.control.building.zone_history import read_record
from boilerhouse_models.control.feedback.old_curve import OldCurve, old_curve_of
from boilerhouse_models.control.loop_model import FittedLoop
from boilerhouse_models.control.loops.fit import fit_loop, read_loop_log
from boilerhouse_models.control.loops.layout import loop_models_in_use, loops_of
from boilerhouse_models.site.schema import Site

# A first model may have to come from last winter; the daily refit looks at recent weeks.
_FIRST_SEARCH_DAYS, _REFIT_DAYS = 365, 60
_CHUNK_S = 4 * DAY_S
_THINNED_S = 300.0


class Readings(Protocol):
    """What a zone's fit needs of a store."""

    def readings(self, point: str, start_s: float, end_s: float, measurement: str) -> Series: ...

    def latest(self) -> dict[str, tuple[float, float]]: ...


def fit_zone(
    context: Context,
    site: Site,
    database: BoilerDatabase,
    name: str,
    until_s: float | None = None,
    routine: bool = False,
) -> Trial:
    """Keeps a good model, unless `until_s` makes it a trial. Raises `CannotLearnError`."""
    with _history(context) as store:
        return fit_zone_to(store, site, database, name, context.clock.now_s(), until_s, routine)


def fit_zone_to(
    history: Readings,
    site: Site,
    database: BoilerDatabase,
    name: str,
    now_s: float,
    until_s: float | None = None,
    routine: bool = False,
) -> Trial:
    zone, latest = site.zones[name], history.latest()
    incumbent = None if until_s else models_in_use(site, database.zones.all()).get(name)
    old = database.old_curves.all().get(name)
    if routine and (old is None or site.site.mode != "auto"):
        old = replace(old or OldCurve(None), until_s=now_s)
        database.old_curves.put(name, old)
    end_s = max((latest[room][0] for room in zone.temperature if room in latest), default=None)
    if end_s is None:
        lack = (
            f"stored history of '{zone.temperature[0]}'"
            if zone.temperature
            else "room 'temperature'"
        )
        raise CannotLearnError(f"there is no {lack}")
    days = FIT_DAYS if until_s else _REFIT_DAYS if routine and incumbent else _FIRST_SEARCH_DAYS
    span_s = max(min(until_s or end_s, end_s) - days * DAY_S, 0), end_s + 1
    reading, command = (
        cache(partial(_thinned, history, kind, *span_s)) for kind in (READING, COMMAND)
    )
    # In shadow mode the commands were never sent.
    sent = command if site.site.mode == "auto" else lambda _: Series.of([])
    record = read_record(zone, site.timezone, reading, sent, *span_s)
    # Once Boilerhouse heats the zone, only history that is imported later can add to this.
    if routine and old and (old.until_s == now_s or not old.rooms_c):
        rooms = {room: reading(room) for room in zone.temperature}
        if found := old_curve_of(zone, site.timezone, record.between(0, old.until_s), rooms):
            database.old_curves.put(name, replace(found, until_s=old.until_s))
    trial = learn(zone, record, incumbent.model if incumbent else None, now_s, until_s)
    if not (until_s or trial.objection):
        database.zones.put(name, trial.learned)
    elif trial.incumbent_failed:
        database.zones.remove(name)
    return trial


def fit_logged_loop(
    context: Context, database: BoilerDatabase, name: str, start_s: float, end_s: float
) -> tuple[FittedLoop, str | None]:
    """Keeps the model unless there is an objection. Raises `CannotLearnError`."""
    site = context.site
    loop = loops_of(site)[name]
    with _history(context) as store:
        # A value that stands is recorded only every few minutes.
        reading, command = (
            partial(store.readings, start_s=start_s - 2 * _THINNED_S, end_s=end_s, measurement=kind)
            for kind in (READING, COMMAND)
        )
        log = read_loop_log(site, loop, reading, command, start_s, end_s)
    incumbent = loop_models_in_use(site, database.loops.all()).get(name)
    fitted, objection = fit_loop(
        loop, log, incumbent.model if incumbent else None, context.clock.now_s()
    )
    if not objection:
        database.loops.put(name, fitted)
    return fitted, objection


@contextmanager
def _history(context: Context) -> Iterator[Store]:
    try:
        with closing(open_store(context)) as store:
            yield store
    except StoreError as error:
        raise HistoryAwayError(f"the history cannot be read. {str(error).rstrip('.')}") from error


def _thinned(store: Readings, measurement: str, start_s: float, end_s: float, name: str) -> Series:
    """Dense readings as means of five minutes, so that months of them fit in memory."""
    times_s, values = [], []
    for from_s in np.arange(start_s, end_s, _CHUNK_S).tolist():
        series = store.readings(name, from_s, min(from_s + _CHUNK_S, end_s), measurement)
        _, group, counts = np.unique(
            np.ceil(series.times_s / _THINNED_S), return_inverse=True, return_counts=True
        )
        times_s.append(np.bincount(group, series.times_s) / counts)
        values.append(np.bincount(group, series.values) / counts)
    return Series(np.concatenate(times_s), np.concatenate(values))
