"""The boiler service."""

import asyncio
from dataclasses import replace

from boilerhouse.boiler.database import FILE_NAME, BoilerDatabase
from boilerhouse.boiler.feeds import Feeds
from boilerhouse.boiler.learner import Learner
from boilerhouse.boiler.plan_samples import plan_samples
from boilerhouse.boiler.solver import shared_solver
from boilerhouse.infrastructure.bus.messages import (
    BoilerRoomReport,
    Nothing,
    PlanQuery,
    PriceFeed,
    Status,
    StepTestRequest,
    WeatherFeed,
)
from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.runtime.controller_service import ControllerService
from boilerhouse_models.control.boiler_room.controller import BoilerRoomController, optimising
from boilerhouse_models.control.boiler_room.state import BoilerRoomState
from boilerhouse_models.control.boiler_room.supply_targets import supply_targets_c
from boilerhouse_models.control.loops.layout import loops_of
from boilerhouse_models.control.models_and_forecasts import ModelsAndForecasts
from boilerhouse_models.control.planning.plan import Plan
from boilerhouse_models.control.requests import Request, Snapshot
from boilerhouse_models.site.uses import boiler_room_points

# No zone can have this id, so what an earlier release remembered of a zone is not taken for it.
ROOM = "(room)"
_SOLVER_START_S = 60.0


class BoilerService(ControllerService[BoilerRoomState]):
    name = "boiler"
    save_every_s = 120.0
    reaction_s = 0.5

    def __init__(self, context: Context) -> None:
        super().__init__(context, [ROOM], boiler_room_points(context.site), BoilerRoomState())
        self._database = BoilerDatabase(context.path(FILE_NAME))
        self._learner, self._feeds = Learner(context, self._database), Feeds(self, self._database)
        self._models_and_forecasts = ModelsAndForecasts()
        self._site = context.site
        self._stored_plan: Plan | None = self.states[ROOM].plan
        self._has_stepped, self._has_loops = False, bool(loops_of(context.site))
        self.bus.serve("report", PlanQuery, self._report_boiler_room)
        self.bus.serve("refit", Nothing, self._refit)
        self.bus.serve("step-test", StepTestRequest, self._order_step_test)
        self.bus.serve("weather", WeatherFeed, self._take_weather)
        self.bus.serve("prices", PriceFeed, self._take_prices)

    async def open(self) -> None:
        site = self.context.site
        if site.has_boiler_room:
            solver = shared_solver(site.boiler_room.plan_time_limit_s)
            self.controllers = {ROOM: BoilerRoomController(site, optimising(solver))}
            await asyncio.to_thread(solver.wait_until_ready, _SOLVER_START_S)

    async def step(
        self, name: str, snapshot: Snapshot, now_s: float
    ) -> tuple[list[Request], BoilerRoomState]:
        self._site, snapshot = (
            snapshot.site,
            replace(snapshot, models_and_forecasts=self._known(now_s)),
        )
        # In a thread, so that waiting for the solver never holds up a gate in the same process.
        result = await asyncio.to_thread(
            self.controllers[name].step, snapshot, self.states[name], now_s
        )
        self._has_stepped = True
        return result

    async def cycle(self) -> None:
        await super().cycle()
        now_s, plan = self.context.clock.now_s(), self.states[ROOM].plan
        await self._learner.update(self._site, now_s)
        await self._feeds.update(now_s)
        if plan and plan is not self._stored_plan:
            self.recorder.note(plan_samples(plan))
            await asyncio.to_thread(self._database.add_plan, plan)
            self._stored_plan = plan

    def keeps_time(self) -> bool:
        return self._has_loops

    def status(self) -> Status:
        return Status(
            alarms=[*self._room().alarms, *self._feeds.alarms],
            supply_targets_c=supply_targets_c(self._site, self._room()),
        )

    async def close(self) -> None:
        self._learner.close()
        self._feeds.close()
        await super().close()
        self._database.close()

    def _room(self) -> BoilerRoomState:
        """What was remembered may be of another site file, so it is not shown before a step."""
        return self.states[ROOM] if self._has_stepped else BoilerRoomState()

    def _known(self, now_s: float) -> ModelsAndForecasts:
        learner, old = self._learner, self._models_and_forecasts
        new = ModelsAndForecasts(
            old.revision,
            {name: learned.model for name, learned in learner.zones.items()},
            {name: a.objection for name, a in learner.attempts.items() if a.objection},
            {name: fitted.model for name, fitted in learner.loops.items()},
            self._feeds.weather(now_s),
            self._feeds.prices,
            dict(learner.step_tests_s),
            learner.old_curves,
        )
        self._models_and_forecasts = old if new == old else replace(new, revision=old.revision + 1)
        return self._models_and_forecasts

    async def _report_boiler_room(self, query: PlanQuery) -> BoilerRoomReport:
        learner, state = self._learner, self._room()
        if query.at_s is not None:
            state = BoilerRoomState(
                plan=await asyncio.to_thread(self._database.plan_at, query.at_s)
            )
        return BoilerRoomReport(
            state=state,
            zone_models=learner.zones,
            loop_models=learner.loops,
            attempts=learner.attempts,
            step_tests_s=learner.step_tests_s,
            weather=self._feeds.weather(self.context.clock.now_s()),
            prices=self._feeds.prices,
        )

    async def _refit(self, nothing: Nothing) -> Nothing:
        self._learner.refit_now()
        self.wake()
        return nothing

    async def _order_step_test(self, order: StepTestRequest) -> Nothing:
        self._learner.step_tests_s.pop(order.group, None)
        if order.run:
            self._learner.step_tests_s[order.group] = self.context.clock.now_s()
        return Nothing()

    async def _take_weather(self, feed: WeatherFeed) -> Nothing:
        await self._feeds.take_weather(feed.forecast)
        return Nothing()

    async def _take_prices(self, feed: PriceFeed) -> Nothing:
        await self._feeds.take_prices(feed)
        return Nothing()
