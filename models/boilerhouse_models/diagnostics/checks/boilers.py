"""A boiler's faults."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from boilerhouse_models.accounting.heat_price import cost_of, fuel_price
from boilerhouse_models.accounting.metering.energy_content import GAS_KWH_PER_M3
from boilerhouse_models.basics.plurals import counted
from boilerhouse_models.basics.times import HOUR_S
from boilerhouse_models.basics.translatable import N_
from boilerhouse_models.basics.units import Quantity
from boilerhouse_models.diagnostics.alarm_kind import AlarmKind
from boilerhouse_models.diagnostics.check import Check, CheckGroup, Memo, Moment, outdoor_point
from boilerhouse_models.diagnostics.symptom import Symptom, Verdict
from boilerhouse_models.diagnostics.trends import (
    Baseline,
    band,
    hours_in,
    lasted_s,
    smoothed,
    window,
)
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.boiler import Boiler

_WARM_UP_S = 600.0
_MOST_STARTS_PER_H, _STARTS_OVER_H = 6, 3
_LEAST_LOAD = 0.03
_DEW_POINT_C, _LEAST_CONDENSING, _CONDENSING_OVER_H = 55.0, 0.1, 48.0
_MILD_C = (0.0, 15.0)
_LEAST_FULL_SPREAD_K = 7.0
_SENSOR_ERROR_K = 0.5
_FLUE = Baseline(learn_h=4, over_h=6, limit=20.0)
_EFFICIENCY = Baseline(learn_h=24, over_h=48, limit=0.05)
# Over fewer hours, the heat that the water stores and gives back would pass for efficiency.
_EFFICIENCY_WINDOW_H = 8.0
# As shares of the fuel.
_FLUE_LOSS_PER_K, _CONDENSING_GAIN = 0.0005, 0.05
_PURGE_AS_FULL_LOAD_H = 0.01


def boiler_checks(site: Site) -> Iterator[Check]:
    for name, boiler in site.boilers.items():
        judge = _Checks(site, boiler)
        fired = {"running": judge.burning_point}
        water = fired | {"return": boiler.return_point}
        checks = [
            ("short_cycling", judge.short_cycling, fired),
            ("no_flow", judge.no_flow, fired | {"flow": boiler.flow}),
            ("small_spread", judge.small_spread, water | {"temperature": boiler.temperature}),
            ("negative_spread", judge.negative_spread, water | {"temperature": boiler.temperature}),
            ("flue_rising", judge.flue_rising, water | {"flue": boiler.flue}),
            (
                "efficiency_falling",
                judge.efficiency,
                water | {"heat": boiler.heat, "fuel": boiler.fuel},
            ),
            ("lockout", judge.lockout, {"lockout": boiler.lockout}),
        ]
        if boiler.lowest_return_c:
            checks.append(("cold_return", judge.cold_return, water))
        elif boiler.type == "condensing":
            checks.append(("not_condensing", judge.not_condensing, water))
        for what, method, needs in checks if boiler.type != "district" else ():
            yield Check(f"boiler.{name}:{what}", method, needs)


@dataclass(frozen=True)
class _Checks:
    site: Site
    boiler: Boiler

    @property
    def burning_point(self) -> str | None:
        power = (p for p in (self.boiler.fuel, self.boiler.heat) if p and self._is_power(p))
        return self.boiler.running or next(power, None)

    def _is_power(self, point: str) -> bool:
        return self.site.points[point].quantity is Quantity.POWER

    def short_cycling(self, moment: Moment, memo: Memo, raised: bool) -> Verdict:
        burning, since_s = self._burns(moment), moment.now_s - _STARTS_OVER_H * HOUR_S
        starts_s = [each for each in memo.get("starts_s", ()) if since_s < each <= moment.now_s]
        starts_s += [moment.now_s] * (burning and not memo.get("burning", True))
        memo.update(starts_s=starts_s, burning=burning)
        per_h = len(starts_s) / _STARTS_OVER_H
        if per_h <= _MOST_STARTS_PER_H - 2 * raised:
            return False
        purged_kwh = 24 * per_h * _PURGE_AS_FULL_LOAD_H * self.boiler.max_kw
        evidence = f"{counted(len(starts_s), 'start')} in the last {_STARTS_OVER_H} hours."
        return Symptom(evidence, cost_of(purged_kwh, fuel_price(self.site, moment.now_s)))

    def no_flow(self, moment: Moment, memo: Memo, raised: bool) -> Verdict:
        flow, burning = self.boiler.flow or "", self._burns(moment)
        if moment.values[flow] > 0 or not burning:
            memo.clear()
            return False if moment.values[flow] > 0 else None
        # A switch reports as it changes, but a meter's last value may be from before.
        since_s, points = memo.setdefault("since_s", moment.now_s), self.site.points
        meters = (
            p for p in (flow, self.burning_point) if p and points[p].quantity is not Quantity.STATE
        )
        if any(moment.heard_s[point] <= since_s for point in meters):
            return None
        return Symptom(f"The burner is on while '{flow}' shows no flow.")

    def lockout(self, moment: Moment, memo: Memo, raised: bool) -> Verdict:
        point = self.boiler.lockout or ""
        return bool(moment.values[point]) and Symptom(f"'{point}' is on.")

    def cold_return(self, moment: Moment, memo: Memo, raised: bool) -> Verdict:
        if not self._is_warmed_up(moment, memo):
            return None
        return_c, least_c = self._return_c(moment), self.boiler.lowest_return_c or 0.0
        return return_c < least_c - (3 if raised else 5) and Symptom(
            f"While it fires, the return is at {return_c:.0f} °C; it needs {least_c:g} °C."
        )

    def not_condensing(self, moment: Moment, memo: Memo, raised: bool) -> Verdict:
        # In frost and for summer's hot water, a hot return may be by design.
        outdoor_c = moment.values.get(outdoor_point(self.site) or "", _MILD_C[0])
        if not (self._is_warmed_up(moment, memo) and _MILD_C[0] <= outdoor_c <= _MILD_C[1]):
            return None
        cool = self._return_c(moment) < _DEW_POINT_C
        share = smoothed(memo, "share", cool, moment.step_h, _CONDENSING_OVER_H)
        if hours_in(memo, "share") < _CONDENSING_OVER_H:
            return None
        return share < _LEAST_CONDENSING * (1 + raised) and Symptom(
            f"In mild weather its return was under {_DEW_POINT_C:g} °C for only {share:.0%} of "
            "the time that it fired.",
            self._cost(moment, memo, _CONDENSING_GAIN),
        )

    def small_spread(self, moment: Moment, memo: Memo, raised: bool) -> Verdict:
        # A small flame rightly gives a small spread. An unknown one is taken to be the smallest.
        load = self._load(moment) or max(self.boiler.lowest_kw / self.boiler.max_kw, 0.2)
        if not self._is_warmed_up(moment, memo) or load < 0.2:
            return None
        spread_k = moment.values[self.boiler.temperature or ""] - self._return_c(moment)
        full_k = smoothed(memo, "full_k", spread_k / load, moment.step_h, 3)
        if full_k * load < -_SENSOR_ERROR_K:  # That is the sensors' fault, and not the pump's.
            return False
        return full_k < _LEAST_FULL_SPREAD_K + raised and Symptom(
            f"Supply and return are {abs(spread_k):.1f} K apart. At full output that makes "
            f"{abs(full_k):.0f} K, where 15 to 20 K are usual."
        )

    def negative_spread(self, moment: Moment, memo: Memo, raised: bool) -> Verdict:
        if not self._is_warmed_up(moment, memo):
            return None
        excess_k = self._return_c(moment) - moment.values[self.boiler.temperature or ""]
        mean_k = smoothed(memo, "excess_k", excess_k, moment.step_h, 3)
        return mean_k > _SENSOR_ERROR_K * (not raised) and Symptom(
            f"While it fires, the return reads {mean_k:.1f} K warmer than the supply."
        )

    def flue_rising(self, moment: Moment, memo: Memo, raised: bool) -> Verdict:
        if not self._is_warmed_up(moment, memo):
            return None
        flue_c, return_c = moment.values[self.boiler.flue or ""], self._return_c(moment)
        bands = band(self._load(moment), 0.2), band(return_c, 10)
        excess_k = _FLUE.excess(memo, bands, flue_c - return_c, moment.step_h)
        if excess_k is None:
            return None
        return _FLUE.is_passed(excess_k, raised) and Symptom(
            f"The flue is {excess_k:.0f} K hotter than it was at the same load and return.",
            self._cost(moment, memo, _FLUE_LOSS_PER_K * excess_k),
        )

    def efficiency(self, moment: Moment, memo: Memo, raised: bool) -> Verdict:
        heat_kw, fuel_kw = (self._kw(moment, memo, p) for p in (self.boiler.heat, self.boiler.fuel))
        if not self._is_warmed_up(moment, memo) or heat_kw is None or fuel_kw is None:
            return None
        figures = {"heat": heat_kw, "fuel": fuel_kw, "return": self._return_c(moment)}
        if mean := window(memo, figures, moment.step_h, _EFFICIENCY_WINDOW_H):
            # By both, or a meter's noise would sort the windows by their efficiency.
            load = (mean["fuel"] + mean["heat"]) / 2 / self.boiler.max_kw
            efficiency, memo["fall"] = mean["heat"] / (mean["fuel"] or 1), None
            # Under its smallest flame it must have stopped and started, unseen in hourly means.
            least_load = max(0.9 * self.boiler.lowest_kw / self.boiler.max_kw, 0.1)
            if load >= least_load and 0.3 < efficiency < 1.3:
                bands = band(load, 0.1), band(mean["return"], 5)
                memo["fall"] = _EFFICIENCY.excess(memo, bands, -efficiency, mean["hours"])
        if (fall := memo.get("fall")) is None:
            return None
        return _EFFICIENCY.is_passed(fall, raised) and Symptom(
            f"Once warm, its efficiency is {100 * fall:.0f} points under what it was at the same "
            "load and return.",
            self._cost(moment, memo, fall),
        )

    def _return_c(self, moment: Moment) -> float:
        return moment.values[self.boiler.return_point or ""]

    def _load(self, moment: Moment) -> float | None:
        for point in (self.boiler.fuel, self.boiler.heat):
            if point and point in moment.values and self._is_power(point):
                return moment.values[point] / self.boiler.max_kw
        return None

    def _burns(self, moment: Moment) -> bool:
        if self.boiler.running:
            return bool(moment.values[self.boiler.running])
        return (self._load(moment) or 0.0) > _LEAST_LOAD

    def _is_warmed_up(self, moment: Moment, memo: Memo) -> bool:
        """It also keeps the day's mean load, for the cost."""
        if (load := self._load(moment)) is not None:
            smoothed(memo, "load", load, moment.step_h, 24)
        return lasted_s(memo, "burnt_s", self._burns(moment), moment) >= _WARM_UP_S

    def _kw(self, moment: Moment, memo: Memo, point: str | None) -> float | None:
        """A register gives its rise since the last step, unless that is a wrap or a spike."""
        assert point
        if self._is_power(point):
            return moment.values[point]
        is_gas = self.site.points[point].quantity is Quantity.VOLUME
        # Only the trend is judged, so the gas's true value matters little.
        kwh = moment.values[point] * (GAS_KWH_PER_M3 if is_gas else 1)
        before_kwh, before_s = memo.get(f"at {point}", (kwh, 0.0))
        memo[f"at {point}"] = (kwh, moment.now_s)
        unbroken = moment.step_s and moment.now_s - before_s <= 1.5 * moment.step_s
        sound = 0 <= kwh - before_kwh <= 2 * self.boiler.max_kw
        return float(kwh - before_kwh) / moment.step_h if unbroken and sound else None

    def _cost(self, moment: Moment, memo: Memo, share: float) -> Decimal | None:
        if "load" not in memo:
            return None
        own = self.site.prices[self.boiler.price].per_kwh if self.boiler.price else None
        wasted_kwh = share * 24 * memo["load"][0] * self.boiler.max_kw
        return cost_of(wasted_kwh, own or fuel_price(self.site, moment.now_s))


CHECK_GROUP = CheckGroup(
    checks=boiler_checks,
    position=1,
    kinds=(
        AlarmKind(
            "boiler:short_cycling",
            title=N_("Boiler '{name}' starts too often."),
            delay_min=120,
            clear_min=120,
            cause=N_(
                "Too little flow or load for its lowest output, or too narrow a switching band."
            ),
            action=N_(
                "Widen the band or lengthen the pause, lower the smallest flame, and look for"
                " shut valves and a clogged strainer."
            ),
        ),
        AlarmKind(
            "boiler:no_flow",
            title=N_("Boiler '{name}' fires without flow."),
            severity="critical",
            delay_min=1,
            clear_min=30,
            cause=N_(
                "A stopped pump, a shut valve or air, and a flow switch that does not stop "
                "the burner."
            ),
            action=N_(
                "Switch the burner off. Check the pump and the valves, and have the flow "
                "interlock repaired."
            ),
        ),
        AlarmKind(
            "boiler:cold_return",
            title=N_("Boiler '{name}' runs with a cold return."),
            delay_min=180,
            clear_min=60,
            cause=N_(
                "The return valve or shunt pump has failed, so flue gas condenses and "
                "corrodes the boiler."
            ),
            action=N_("Check the return valve, its motor and its setting."),
        ),
        AlarmKind(
            "boiler:not_condensing",
            title=N_("Boiler '{name}' rarely condenses."),
            severity="info",
            delay_min=60,
            clear_min=360,
            cause=N_(
                "Hot water comes back unused, by a bypass, an oversized pump or too high a "
                "heating curve."
            ),
            action=N_("Lower the curve and the pumps' speed, and shut bypasses."),
        ),
        AlarmKind(
            "boiler:small_spread",
            title=N_("Boiler '{name}' has a small spread."),
            severity="info",
            delay_min=720,
            clear_min=360,
            cause=N_("The pump moves far more water than the heat needs, or a bypass is open."),
            action=N_("Slow the pump and shut bypasses. That also cools the return."),
        ),
        AlarmKind(
            "boiler:negative_spread",
            title=N_("Boiler '{name}' has a return that reads warmer than its supply."),
            severity="info",
            delay_min=720,
            clear_min=360,
            cause=N_("The two sensors are swapped, or one of them has an offset."),
            action=N_("Check which sensor is on which pipe, and compare both with a thermometer."),
        ),
        AlarmKind(
            "boiler:flue_rising",
            title=N_("Boiler '{name}' has a hotter flue than it used to."),
            delay_min=120,
            clear_min=120,
            cause=N_("Soot or scale on the heat exchanger."),
            action=N_("Have the boiler cleaned and its combustion measured."),
        ),
        AlarmKind(
            "boiler:efficiency_falling",
            title=N_("Boiler '{name}' is less efficient than it used to be."),
            delay_min=720,
            clear_min=720,
            cause=N_(
                "A burner out of adjustment or a fouled exchanger; or else a meter has drifted."
            ),
            action=N_("Have the combustion measured, and check the heat meter's sensors."),
        ),
        AlarmKind(
            "boiler:lockout",
            title=N_("Boiler '{name}' is locked out."),
            severity="critical",
            delay_min=2,
            cause=N_(
                "Its own safety chain has stopped it, most often for a failed ignition or a "
                "lack of flow."
            ),
            action=N_(
                "Read its fault code and reset it once. If it locks out again, call for service."
            ),
        ),
    ),
)
