"""Users' own rules: a band by day and by night, and a largest drift."""

from collections.abc import Iterator
from functools import partial

from boilerhouse_models.basics.plurals import counted
from boilerhouse_models.basics.times import HOUR_S
from boilerhouse_models.basics.translatable import N_
from boilerhouse_models.basics.units import Quantity
from boilerhouse_models.diagnostics.alarm_kind import AlarmKind
from boilerhouse_models.diagnostics.check import Check, CheckGroup, Memo, Moment
from boilerhouse_models.diagnostics.symptom import Symptom, Verdict
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.diagnostics import Rule
from boilerhouse_models.site.sections.schedule import is_within

_SLOTS = 48
_SHOWN = {Quantity.TEMPERATURE: " °C", Quantity.STATE: "", Quantity.RATIO: "", Quantity.COUNT: ""}


def rule_checks(site: Site) -> Iterator[Check]:
    for name, rule in site.rules.items():
        needs = {"point": rule.point} | ({"when": rule.when} if rule.when else {})
        yield Check(f"rule.{name}:broken", partial(_judge, site, rule), needs)


def _judge(site: Site, rule: Rule, moment: Moment, memo: Memo, raised: bool) -> Verdict:
    value = moment.values[rule.point]
    now_s = moment.now_s
    quantity = site.points[rule.point].quantity
    applies = rule.during is None or is_within(rule.during, now_s, site.timezone)
    if not applies or (rule.when and not moment.values[rule.when]):
        memo.clear()
        return False
    at_night = bool(rule.night and is_within(rule.night.during, now_s, site.timezone))
    low, high = rule.limits(at_night)
    margin = rule.hysteresis * raised
    when = " at night" * at_night
    unit, drift = _SHOWN.get(quantity, f" {quantity}"), _drift(rule, memo, value, now_s)
    reads = f"'{rule.point}' is at {value:g}{unit}"
    if high is not None and value > high - margin:
        return Symptom(f"{reads}; the most{when} is {high:g}.")
    if low is not None and value < low + margin:
        return Symptom(f"{reads}; the least{when} is {low:g}.")
    return bool(rule.drift and drift > rule.drift - margin) and Symptom(
        f"{reads}, and has moved by {drift:g} within {counted(rule.drift_h, 'hour', 'g')}; "
        f"the most is {rule.drift:g}."
    )


def _drift(rule: Rule, memo: Memo, value: float, now_s: float) -> float:
    """From the lowest to the highest, each kept for a short slot of time."""
    if not rule.drift:
        return 0.0
    span_s = rule.drift_h * HOUR_S
    slots = memo["slots"] = [s for s in memo.get("slots", ()) if 0 <= now_s - s[0] <= span_s]
    if not slots or now_s - slots[-1][0] >= span_s / _SLOTS:
        slots.append((now_s, value, value))
    slots[-1] = slots[-1][0], min(slots[-1][1], value), max(slots[-1][2], value)
    return round(float(max(slot[2] for slot in slots) - min(slot[1] for slot in slots)), 6)


CHECK_GROUP = CheckGroup(
    checks=rule_checks,
    position=6,
    kinds=(
        AlarmKind(
            "rule:broken",
            title=N_("Rule '{name}' is broken."),
            clear_min=5,
            cause=N_("A limit from the site file is passed."),
            action=N_("Look at what this point measures."),
        ),
    ),
)
