"""Gathers what the planner needs from the readings, the state and what has been learned."""

import math
from dataclasses import replace
from datetime import datetime

import numpy as np

from boilerhouse_models.basics.series import Floats
from boilerhouse_models.basics.times import HOUR_S, elapsed_s
from boilerhouse_models.control.boiler_room import machines
from boilerhouse_models.control.boiler_room.cascade import faulty_sources_to_try
from boilerhouse_models.control.boiler_room.disinfection import next_disinfection_s
from boilerhouse_models.control.boiler_room.header import cap_kw
from boilerhouse_models.control.boiler_room.hot_water import tank_c
from boilerhouse_models.control.boiler_room.hybrid import condition_of
from boilerhouse_models.control.boiler_room.room_feedback import circuit_of, has_feedback
from boilerhouse_models.control.boiler_room.state import BoilerRoomState
from boilerhouse_models.control.boiler_room.steering import reachable_limits_c
from boilerhouse_models.control.boiler_room.zone_tracking import model_of
from boilerhouse_models.control.building.estimator import unmeasured_forcing
from boilerhouse_models.control.building.model import EMITTED, discretise, profile_terms
from boilerhouse_models.control.building.parameters import DESIGN_ROOM_C, ZoneModel, design_emitter
from boilerhouse_models.control.building.trust import why_not_safe
from boilerhouse_models.control.feedback.rooms import is_behind_valves, shown_coarseness
from boilerhouse_models.control.feedback.zone_feedback import feedback_supplies_c
from boilerhouse_models.control.forecasts.demand import expected_kw, slot_of, with_usual_hours
from boilerhouse_models.control.forecasts.prices import prices_at
from boilerhouse_models.control.forecasts.weather import covers, outdoor_ahead_c, sun_ahead_w_m2
from boilerhouse_models.control.gate.grid_limits import grid_limit_kw
from boilerhouse_models.control.planning.heating_curve import local_target_c
from boilerhouse_models.control.planning.inputs import (
    CoolingInputs,
    MachineInputs,
    PlanInputs,
    TankInputs,
    ZoneInputs,
)
from boilerhouse_models.control.planning.plan import step_times_s
from boilerhouse_models.control.planning.problem import STEP_S, STEPS, Dynamics
from boilerhouse_models.control.planning.solar_hold_back import solar_gain_kw
from boilerhouse_models.control.requests import Snapshot
from boilerhouse_models.control.source_outputs import reach_c
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.boiler_room import HotWater
from boilerhouse_models.site.sections.heat_pump import HeatPump
from boilerhouse_models.site.sections.zones import Zone

# With the outdoor sensor lost, its last reading serves this long; then a frost-safe guess does.
_OUTDOOR_HOLD_H = 6
_ASSUMED_OUTDOOR_C = 0.0
# Where nothing gives a zone's size, the sources are taken to be this much larger than needed.
_USUAL_OVERSIZE = 1.4
_UNKNOWN_DRAW_SHARE = 0.1
_SIGNAL_STEPS = 8
_NO_CAP_KW = 1e7
_COOLING_ANOMALY_S = 3 * HOUR_S


def why_curve(snapshot: Snapshot, name: str, state: BoilerRoomState) -> str | None:
    """Why the zone cannot be optimised."""
    zone = snapshot.site.zones[name]
    if zone.outdoor not in snapshot.values:
        return "no usable outdoor temperature"
    if zone.control == "curve":
        return "chosen in the site file"
    if zone.air_handler:
        return "an air handler regulates its rooms itself"
    if state.zones[name].room_c is None or state.zones[name].estimate is None:
        return "no usable room temperature"
    if (feedback := state.zones[name].feedback) and is_behind_valves(feedback.rooms):
        return "thermostatic valves limit the rooms, so more supply would not warm them"
    if (model := model_of(snapshot, name)) is None:
        why = snapshot.models_and_forecasts.why_no_model.get(
            name, "the history has not been read yet"
        )
        return f"no good model of the building yet, as {why}"
    if doubt := why_not_safe(model):
        return f"the model is not safe to plan with yet, as {doubt}"
    if feedback and feedback.planner.is_suspended(feedback.time_s):
        return "the planner has missed the rooms' target, and pauses for three days"
    return None


def is_summer_off(state: BoilerRoomState, name: str) -> bool:
    return state.zones[name].summer and not state.zones[name].chilled


def design_kw_per_k(site: Site, zone: Zone) -> float:
    size_kw = sum(source.max_kw for source in site.heat_sources.values()) / _USUAL_OVERSIZE
    if site.heat_pumps:  # Beside boilers, either kind is often sized for the whole load.
        pumps_kw = sum(unit.max_kw for unit in site.heat_pumps.values()) / _USUAL_OVERSIZE
        size_kw = max(pumps_kw, size_kw - pumps_kw)
    design_kw = zone.design_heat_kw or size_kw / len(site.zones)
    return design_kw / (DESIGN_ROOM_C - zone.design_outdoor_c) or 1.0


def gather(snapshot: Snapshot, state: BoilerRoomState, now_s: float) -> PlanInputs:
    return _InputBuilder(snapshot, state, now_s).inputs()


class _InputBuilder:
    def __init__(self, snapshot: Snapshot, state: BoilerRoomState, now_s: float) -> None:
        self._snapshot, self._state, self._now_s = snapshot, state, now_s
        self._site, self._times_s = snapshot.site, step_times_s(now_s)
        self._middles_s = np.array(self._times_s) + STEP_S / 2
        timezone, weather = self._site.timezone, snapshot.models_and_forecasts.weather
        edges_s = [now_s, *self._times_s[1:], self._times_s[-1] + STEP_S]
        self._moments = [datetime.fromtimestamp(time_s, timezone) for time_s in edges_s]
        self._weather = weather if weather and covers(weather.outdoor_c, now_s) else None

    def inputs(self) -> PlanInputs:
        site, pushed, times_s = (
            self._site,
            self._snapshot.models_and_forecasts.prices,
            self._times_s,
        )
        slots = (
            [slot_of(site, time_s) for time_s in times_s] if site.hot_water or site.cooling else []
        )
        return PlanInputs(
            site,
            self._now_s,
            times_s,
            self._moments,
            {name: self._zone(name, zone) for name, zone in site.zones.items()},
            self._machines(),
            {name: tank for name in site.hot_water if (tank := self._tank(name, slots))},
            self._cooling(slots),
            {
                n: prices_at(t, pushed.get(n, ()), site.timezone, times_s)
                for n, t in site.prices.items()
            },
            np.array(
                [min(cap_kw(self._snapshot, self._state, time_s), _NO_CAP_KW) for time_s in times_s]
            ),
            self._weather.source if self._weather else "history",
            self._snapshot.values.get(site.boiler_room.header or ""),
            peaks=self._state.peaks,
        )

    def _outdoor_c(self, point: str) -> Floats:
        log = self._state.logs.get(point, {})
        forecast = self._weather.outdoor_c if self._weather else ()
        outdoor_c = self._snapshot.values.get(point)
        if outdoor_c is None and forecast:
            outdoor_c = float(np.interp(self._now_s, *np.transpose(forecast)))
        elif outdoor_c is None:
            outdoor_c = log[max(log)] if log else _ASSUMED_OUTDOOR_C
            if log and self._now_s / HOUR_S - max(log) > _OUTDOOR_HOLD_H:
                outdoor_c = min(outdoor_c, _ASSUMED_OUTDOOR_C)
        times_s = np.append(self._now_s, self._middles_s[1:])
        return outdoor_ahead_c(log, forecast, outdoor_c, self._now_s, times_s)

    def _zone(self, name: str, zone: Zone) -> ZoneInputs:
        model, outdoor_c = model_of(self._snapshot, name), self._outdoor_c(zone.outdoor)
        why, resting = (
            why_curve(self._snapshot, name, self._state),
            is_summer_off(self._state, name),
        )
        state, above_k, feedback_c = self._state.zones[name], 0.0, None
        targets_c = [local_target_c(zone, moment) for moment in self._moments]
        if state.feedback and has_feedback(self._snapshot, name, state):
            circuit, above_k = circuit_of(self._snapshot, name), state.feedback.above_k
            feedback_c = feedback_supplies_c(state.feedback, circuit, targets_c, outdoor_c.tolist())
        elif why:
            outdoor_c = outdoor_c - state.raised_k
        metered_kw_per_k = model.loss_kw_per_k if model else None
        emitter = model.emitter if model else design_emitter(zone)
        # Unmetered, the design load belongs to the design supply, whatever that does to the rooms.
        described_kw_per_k = (
            design_kw_per_k(self._site, zone) * design_emitter(zone).heat_k / emitter.heat_k
        )
        lowest_c, highest_c = reachable_limits_c(self._site, name, self._state)
        return ZoneInputs(
            zone,
            targets_c,
            outdoor_c,
            lowest_c,
            max(min(highest_c, self._hottest_c()), lowest_c),
            emitter,
            metered_kw_per_k or described_kw_per_k,
            bool(metered_kw_per_k or zone.design_heat_kw),
            self._dynamics(name, model, outdoor_c) if model and not (why or resting) else None,
            why,
            resting,
            above_k,
            feedback_c,
            shown_coarseness(state.feedback.rooms) if state.feedback else 0.0,
        )

    def _dynamics(self, name: str, model: ZoneModel, outdoor_c: Floats) -> Dynamics:
        zone, estimate = self._site.zones[name], self._state.zones[name].estimate
        assert estimate
        sun_w_m2 = self._sun_w_m2(zone.irradiance) if zone.irradiance else np.zeros(STEPS)
        stepped = discretise(model.fabric, STEP_S)
        terms = profile_terms(self._middles_s.tolist(), self._site.timezone, zone.holidays)
        forcing = stepped.forcing(model, outdoor_c, sun_w_m2, terms)
        own, gains = slice(EMITTED + 1), unmeasured_forcing(model, stepped, estimate, outdoor_c)
        return Dynamics(
            stepped.transition[own, own],
            stepped.heat_input[own],
            model.emitter.prompt_share,
            model.fabric.time_constant_h * model.fabric.air_share,
            np.array(estimate.states[own]),
            forcing[:, own] + gains,
        )

    def _machines(self) -> dict[str, MachineInputs]:
        site, states, result = self._site, self._state.machines, {}
        faulty = faulty_sources_to_try(self._snapshot, states)
        for kind in (site.heat_sources, site.chillers):
            for name, rotation_penalty in machines.rotation_penalties(
                kind, states, site.boiler_room.rotation_h
            ).items():
                state = states[name]
                usable = name in faulty or not machines.fault_reason(
                    self._snapshot, kind[name], state
                )
                result[name] = MachineInputs(
                    usable,
                    state.on,
                    elapsed_s(state.since_s, self._now_s),
                    rotation_penalty,
                    self._source_c(name),
                )
        for name, unit in site.heat_pumps.items():
            now = condition_of(self._snapshot, self._state, name, self._now_s)
            result[name] = replace(
                result[name],
                limit_kw=self._limits_kw(unit),
                cop_factor=now.cop_factor,
                capacity_factor=now.capacity_factor,
            )
        return result

    def _limits_kw(self, unit: HeatPump) -> Floats:
        """Nothing tells when a signal will end, so it is taken to last two hours more."""
        return np.array(
            [
                grid_limit_kw(
                    unit,
                    self._snapshot.values if step < _SIGNAL_STEPS else {},
                    max(time_s, self._now_s),
                    self._site.timezone,
                )
                for step, time_s in enumerate(self._times_s)
            ]
        )

    def _hottest_c(self) -> float:
        """With heat pumps, a plan must not count on water that no healthy source makes."""
        site, states = self._site, self._state.machines
        reaches_c = [
            reach_c(site, source)
            for name, source in site.heat_sources.items()
            if site.heat_pumps and not machines.fault_reason(self._snapshot, source, states[name])
        ]
        return max(reaches_c, default=math.inf)

    def _source_c(self, name: str) -> Floats | None:
        """Outdoor air follows the forecast. Anything else is taken to stay as it is."""
        source = self._site.heat_sources.get(name)
        if not (source and (point := source.source_point)):
            return None
        if any(zone.outdoor == point for zone in self._site.zones.values()):
            return self._outdoor_c(point)
        now_c = self._snapshot.values.get(point)
        return None if now_c is None else np.full(STEPS, now_c)

    def _tank(self, name: str, slots: list[int]) -> TankInputs | None:
        tank, state = self._site.hot_water[name], self._state.tanks[name]
        now_c, due_step = tank_c(self._snapshot, tank), None
        if now_c is None:
            return None
        if tank.disinfection and state.disinfected_s:
            due_s = next_disinfection_s(tank, state, self._site.timezone, self._times_s[0])
            due_step = max(int((due_s - self._times_s[0]) // STEP_S), 0)
        demand = state.demand
        if tank.persons:
            local = datetime.fromtimestamp(self._times_s[0], self._site.timezone)
            demand = with_usual_hours(demand, tank.persons, local)
        demand_kw = np.array(expected_kw(demand, slots, _UNKNOWN_DRAW_SHARE * tank.coil_kw))
        solar_kw = self._solar_kw(tank, demand_kw)
        return TankInputs(now_c, bool(state.charging_since_s), demand_kw, due_step, solar_kw)

    def _solar_kw(self, tank: HotWater, demand_kw: Floats) -> Floats | None:
        loop = self._site.solar.get(tank.solar or "")
        if not loop or (lower_c := self._snapshot.values.get(loop.tank)) is None:
            return None
        sun_w_m2 = self._sun_w_m2(loop.irradiance or "")
        outdoor_c = self._outdoor_c(loop.outdoor or "")
        return solar_gain_kw(tank, loop, lower_c, sun_w_m2, outdoor_c, demand_kw)

    def _sun_w_m2(self, point: str) -> Floats:
        log, forecast = (
            self._state.logs.get(point, {}),
            self._weather.sun_w_m2 if self._weather else (),
        )
        return sun_ahead_w_m2(
            log, forecast, self._snapshot.values.get(point), self._now_s, self._middles_s
        )

    def _cooling(self, slots: list[int]) -> CoolingInputs | None:
        cooling, values = self._site.cooling, self._snapshot.values
        if cooling is None:
            return None
        load_kw = np.array(
            expected_kw(self._state.cooling_demand, slots, values.get(cooling.load, 0.0))
        )
        fading = np.exp(-STEP_S * np.arange(STEPS) / _COOLING_ANOMALY_S)
        load_kw = (load_kw + (values.get(cooling.load, load_kw[0]) - load_kw[0]) * fading).clip(
            min=0
        )
        known = cooling.outdoor and cooling.outdoor in self._state.logs
        outdoor_c = self._outdoor_c(cooling.outdoor or "") if known else np.full(STEPS, 30.0)
        return CoolingInputs(
            load_kw, outdoor_c, values.get(cooling.ice_store.level) if cooling.ice_store else None
        )
