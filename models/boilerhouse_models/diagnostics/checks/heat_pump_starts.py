"""A heat pump whose compressor starts too often."""

from collections.abc import Iterator
from functools import partial

from boilerhouse_models.basics.plurals import counted
from boilerhouse_models.basics.times import HOUR_S
from boilerhouse_models.basics.translatable import N_
from boilerhouse_models.diagnostics.alarm_kind import AlarmKind
from boilerhouse_models.diagnostics.check import Check, CheckGroup, Memo, Moment
from boilerhouse_models.diagnostics.heat_pump_signals import is_on, is_running, running_point
from boilerhouse_models.diagnostics.symptom import Symptom, Verdict
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.heat_pump import HeatPump

# Where no point tells of defrosts, they may look like two starts an hour.
_MOST_STARTS, _CLEAR_STARTS, _OVER_H = 14, 12, 6
_AFTER_DEFROST_S = 600.0


def start_checks(site: Site) -> Iterator[Check]:
    for name, pump in site.heat_pumps.items():
        needs = {"running": running_point(site, pump)}
        yield Check(f"heat_pump.{name}:short_cycling", partial(_judge, site, pump), needs)


def _judge(site: Site, pump: HeatPump, moment: Moment, memo: Memo, raised: bool) -> Verdict:
    now_s, running = moment.now_s, is_running(site, pump, moment)
    if is_on(moment, pump.defrosting):
        memo["defrosted_s"] = now_s
    after_defrost = 0 <= now_s - memo.get("defrosted_s", 0.0) <= _AFTER_DEFROST_S
    starts_s = [s for s in memo.get("starts_s", ()) if now_s - _OVER_H * HOUR_S < s <= now_s]
    if running and not memo.get("running", True) and not after_defrost:
        starts_s.append(now_s)
    memo.update(starts_s=starts_s, running=running)
    return len(starts_s) > (_CLEAR_STARTS if raised else _MOST_STARTS) and Symptom(
        f"{counted(len(starts_s), 'start')} in the last {_OVER_H} hours."
    )


CHECK_GROUP = CheckGroup(
    checks=start_checks,
    position=2,
    kinds=(
        AlarmKind(
            "heat_pump:short_cycling",
            title=N_("Heat pump '{name}' starts too often."),
            delay_min=60,
            clear_min=120,
            cause=N_("Too little water or flow for its lowest output, or too narrow a band."),
            action=N_(
                "Widen its switching band or lengthen its pause, and look for shut valves and a "
                "bypassed buffer."
            ),
        ),
    ),
)
