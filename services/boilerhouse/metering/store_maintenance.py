"""What follows each round of rollups: hourly means, stamps and retention."""

from itertools import groupby

from boilerhouse.infrastructure.runtime.saved_state import SavedState
from boilerhouse.infrastructure.store.interface import LATE_AFTER_S, Store
from boilerhouse.infrastructure.store.rollup_progress import late_marks
from boilerhouse.metering.means import thin, write_means
from boilerhouse.operations.rollups import stamp_rollups
from boilerhouse_models.basics.times import DAY_S, Calendar, elapsed_s, period_start
from boilerhouse_models.site.schema import Site

_Marks = dict[float, float]
_Progress = tuple[str, float, _Marks]


class StoreMaintenance:
    def __init__(self, site: Site, store: Store, saved_state: SavedState) -> None:
        self._site, self._store, self._saved_state = site, store, saved_state
        self._where = f"{site.store.url} {site.store.bucket}" if site.store else ""
        self._stamped: object = None
        self._thinned_s: float | None = None

    def run(self, now_s: float, may_delete: bool = True) -> None:
        site, store = self._site, self._store
        marks = dict(late_marks(store).pairs())
        self._average(marks, now_s)
        inputs = marks, period_start(now_s, Calendar.DAY, site.timezone)
        if site.meters and inputs != self._stamped:
            stamp_rollups(site, store, now_s)
            self._stamped = inputs
        if site.retention and may_delete and elapsed_s(self._thinned_s, now_s) >= DAY_S:
            thin(site, store, now_s)
            self._thinned_s = now_s

    def _average(self, marks: _Marks, now_s: float) -> None:
        nothing: _Progress = (self._where, 0.0, {})
        where, until_s, seen = self._saved_state.load("means", _Progress, nothing)
        if where != self._where or not until_s:
            until_s, seen = self._store.first_reading_s() or now_s, marks
        first_s = min(until_s, now_s) - LATE_AFTER_S
        days_s = sorted(d for d, mark in marks.items() if seen.get(d) != mark and d < first_s)
        # Days that follow on have the same key, and share their queries.
        for _, run in groupby(enumerate(days_s), lambda each: each[1] - each[0] * DAY_S):
            run_s = [day_s for _, day_s in run]
            write_means(self._site, self._store, run_s[0], run_s[-1] + DAY_S)
        write_means(self._site, self._store, first_s, now_s + 1)
        self._saved_state.save("means", _Progress, (self._where, now_s, marks))
