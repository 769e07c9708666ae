"""Refits the models in the background: zones each day, loops after a step test."""

import asyncio
import math
from collections.abc import Callable
from functools import partial

from boilerhouse.boiler.database import BoilerDatabase
from boilerhouse.infrastructure.bus.messages import Attempt
from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.runtime.threads import in_background
from boilerhouse_models.basics.times import DAY_S, HOUR_S, elapsed_s
from boilerhouse_models.control.building.fit_result import (
    CannotLearnError,
    HistoryAwayError,
    Learned,
    models_in_use,
)
from boilerhouse_models.control.feedback.old_curve import OldCurve
from boilerhouse_models.control.loop_model import FittedLoop
from boilerhouse_models.control.loops import step_test
from boilerhouse_models.control.loops.layout import loop_models_in_use, loops_of
from boilerhouse_models.site.schema import Site

_REFIT_S, _FIRST_FIT_S, _RETRY_S = DAY_S, 3 * HOUR_S, 300.0
_RELOAD_S = 10.0
# Ingest needs a moment to store the end of a step test.
_SETTLE_S = 60.0


def zones_to_learn(site: Site) -> list[str]:
    return [
        name
        for name, zone in site.zones.items()
        if zone.learn and zone.control == "mpc" and zone.temperature and not zone.air_handler
    ]


def next_fit_s(now_s: float, has_fitted: bool) -> float:
    """While the history is too short for a fit, it is looked at more often."""
    return now_s + (_REFIT_S if has_fitted else _FIRST_FIT_S)


def turned_down(objection: str | None) -> str | None:
    return objection and f"the last fit was turned down: {objection}"


class Learner:
    def __init__(self, context: Context, database: BoilerDatabase) -> None:
        self._context, self._database = context, database
        self._log = context.logger("boiler")
        self.zones: dict[str, Learned] = {}
        self.loops: dict[str, FittedLoop] = {}
        self.old_curves: dict[str, OldCurve] = {}
        self.attempts: dict[str, Attempt] = {}
        self.step_tests_s: dict[str, float] = {}
        self._due_s: dict[str, float] = {}
        self._reloaded_s: float | None = None
        self._work: asyncio.Task[None] | None = None
        self._reload()

    async def update(self, site: Site, now_s: float) -> None:
        """Starts at most one fit, and never waits for it."""
        if self._work and not self._work.done():
            return
        if self._work or elapsed_s(self._reloaded_s, now_s) >= _RELOAD_S:
            self._work, self._reloaded_s = None, now_s
            await asyncio.to_thread(self._reload)
        for group, start_s in self.step_tests_s.items():
            if elapsed_s(start_s, now_s) >= step_test.DURATION_S + _SETTLE_S:
                del self.step_tests_s[group]
                self._work = asyncio.create_task(self._fit_group(group, start_s))
                return
        for name in zones_to_learn(site):
            if not 0 < self._due_s.get(name, -math.inf) - now_s <= _REFIT_S:
                self._work = asyncio.create_task(self._fit_zone(site, name, now_s))
                return

    def refit_now(self) -> None:
        self._due_s.clear()

    def close(self) -> None:
        if self._work:
            self._work.cancel()

    def _reload(self) -> None:
        self.zones = models_in_use(self._context.site, self._database.zones.all())
        self.old_curves = self._database.old_curves.all()
        self.loops = loop_models_in_use(self._context.site, self._database.loops.all())

    async def _fit_zone(self, site: Site, name: str, now_s: float) -> None:
        def fit() -> str | None:
            from boilerhouse.boiler.fitting import fit_zone

            objection = fit_zone(self._context, site, self._database, name, routine=True).objection
            self._due_s[name] = next_fit_s(now_s, True)
            return turned_down(objection)

        self._due_s[name] = next_fit_s(now_s, name in self.zones)
        if not await self._attempt(name, fit):
            self._due_s[name] = now_s + _RETRY_S

    async def _fit_group(self, group: str, start_s: float) -> None:
        def fit(name: str) -> str | None:
            from boilerhouse.boiler.fitting import fit_logged_loop

            return fit_logged_loop(
                self._context, self._database, name, start_s, start_s + step_test.DURATION_S
            )[1]

        for name, loop in loops_of(self._context.site).items():
            if loop.group == group:
                await self._attempt(name, partial(fit, name))

    async def _attempt(self, name: str, fit: Callable[[], str | None]) -> bool:
        """Records the outcome, whatever it is. False if the store was away."""
        reached = True
        try:
            objection = await in_background(fit)
        except CannotLearnError as error:
            objection, reached = str(error), not isinstance(error, HistoryAwayError)
        except Exception as error:
            self._log.exception("The fit of '%s' failed.", name)
            objection = f"the fit failed: {error}"
        self._log.info("Model of '%s': %s.", name, objection or "a new one is in use")
        self.attempts[name] = Attempt(time_s=self._context.clock.now_s(), objection=objection)
        return reached
