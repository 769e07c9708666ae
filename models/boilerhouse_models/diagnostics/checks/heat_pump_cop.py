"""A heat pump whose COP is well below its data sheet's, at the temperatures at which it ran."""

from collections.abc import Iterator
from functools import partial

from boilerhouse_models.accounting.heat_price import cost_of
from boilerhouse_models.basics.translatable import N_
from boilerhouse_models.diagnostics.alarm_kind import AlarmKind
from boilerhouse_models.diagnostics.check import Check, CheckGroup, Memo, Moment
from boilerhouse_models.diagnostics.heat_pump_signals import (
    backup_is_on,
    is_power,
    is_running,
    operating_point,
)
from boilerhouse_models.diagnostics.symptom import Symptom, Verdict
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.heat_pump import HeatPump

# Defrosting, starts and the meters' errors can take a fifth between them.
_LEAST_SHARE, _CLEAR_SHARE = 0.75, 0.8
# It is judged over a day or more. Where that holds little work, standby would pass for a fault.
_LEAST_H, _MOST_H, _LEAST_FULL_LOAD_H = 24.0, 96.0, 6.0


def cop_checks(site: Site) -> Iterator[Check]:
    for name, pump in site.heat_pumps.items():
        needs = {"heat": pump.heat, "electricity": pump.electricity, "source": pump.source}
        needs["temperature"] = pump.temperature
        yield Check(f"heat_pump.{name}:low_cop", partial(_judge, site, pump), needs)


def _judge(site: Site, pump: HeatPump, moment: Moment, memo: Memo, raised: bool) -> Verdict:
    heat_kwh, used_kwh = (_kwh(site, pump, p, moment, memo) for p in (pump.heat, pump.electricity))
    if heat_kwh is not None and used_kwh is not None and not backup_is_on(site, pump, moment):
        at = operating_point(pump, moment, moment.values[pump.temperature or ""])
        # A register that is read seldom may rise while the machine rests and its water is cool.
        weight = used_kwh * (is_running(site, pump, moment) is not False)
        added = (moment.step_h, heat_kwh, used_kwh, weight, weight * pump.efficiency_at(at))
        memo["sums"] = [a + b for a, b in zip(memo.get("sums", [0.0] * 5), added, strict=True)]
        hours, heat_kwh, used_kwh, weight, weighted = memo["sums"]
        worked = weight and used_kwh * weighted / weight >= _LEAST_FULL_LOAD_H * pump.max_kw
        if worked and hours >= _LEAST_H:
            memo["last"] = heat_kwh / used_kwh, weighted / weight, 24 * used_kwh / hours
        if hours >= (_LEAST_H if worked else _MOST_H):
            del memo["sums"]
    if "last" not in memo:
        return None
    cop, sheet_cop, daily_kwh = memo["last"]
    if cop >= (_CLEAR_SHARE if raised else _LEAST_SHARE) * sheet_cop:
        return False
    price = site.prices[pump.price].per_kwh if pump.price else None
    return Symptom(
        f"Its COP was {cop:.1f}, where the data sheet gives {sheet_cop:.1f} at the same "
        "temperatures.",
        cost_of(daily_kwh * (1 - cop / sheet_cop), price),
    )


def _kwh(site: Site, pump: HeatPump, point: str | None, moment: Moment, memo: Memo) -> float | None:
    """In this step. None after a pause, and where a register jumps."""
    value = moment.values[point or ""]
    if is_power(site, point):
        return value * moment.step_h
    before, before_s = memo.get(f"at {point}", (value, 0.0))
    memo[f"at {point}"] = value, moment.now_s
    unbroken = moment.now_s - before_s <= 1.5 * moment.step_s
    # Some registers run back during a defrost, and some are read only every few hours.
    sound = -0.5 * pump.max_kw <= value - before <= 6 * pump.max_kw
    return float(value - before) if unbroken and sound else None


CHECK_GROUP = CheckGroup(
    checks=cop_checks,
    position=2,
    kinds=(
        AlarmKind(
            "heat_pump:low_cop",
            title=N_("Heat pump '{name}' has a COP well below its data sheet's."),
            delay_min=60,
            clear_min=60,
            cause=N_(
                "A dirty or iced evaporator, too little refrigerant or flow, or a backup heater "
                "on the same meter; or else a meter is wrong."
            ),
            action=N_(
                "Clean the evaporator and the strainer, and check the heat meter's sensors. "
                "Then have the refrigerant circuit checked."
            ),
        ),
    ),
)
