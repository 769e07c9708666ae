"""Wet insulation. It needs weeks of stored history, and so is judged apart from the rest."""

from boilerhouse_models.accounting.heat_price import cost_of_heat
from boilerhouse_models.accounting.metering.history import History
from boilerhouse_models.accounting.pipes.balance import balance
from boilerhouse_models.basics.translatable import N_
from boilerhouse_models.diagnostics.alarm_kind import AlarmKind
from boilerhouse_models.diagnostics.check import CheckGroup
from boilerhouse_models.diagnostics.symptom import Symptom, Verdict
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.pipes import Segment

_DRY_AGAIN = 1.15


def insulation_verdicts(site: Site, history: History, now_s: float) -> dict[str, Verdict]:
    """Pipes behind one meter are judged together, under the first one's name."""
    first = {s.source_meter: name for name, s in reversed(site.pipes.items()) if s.source_meter}
    return {
        f"pipe.{name}:wet_insulation": _verdict(site, site.pipes[name], history, now_s)
        for name in first.values()
    }


def _verdict(site: Site, segment: Segment, history: History, now_s: float) -> Verdict:
    found = balance(site, segment, history, now_s)
    if found.verdict == "wet":
        cost = cost_of_heat(site, found.extra_kwh_per_day or 0.0, now_s, segment.price)
        return Symptom(found.text, cost)
    dry = found.baseline and found.recent is not None and found.recent < _DRY_AGAIN * found.baseline
    return False if dry else None


CHECK_GROUP = CheckGroup(
    checks=None,
    position=7,
    kinds=(
        AlarmKind(
            "pipe:wet_insulation",
            title=N_("Pipe '{name}' loses more heat than it used to."),
            delay_min=0,
            clear_min=0,
            cause=N_("Wet insulation, from ground water or a leak; or else a meter has drifted."),
            action=N_(
                "Look into its shafts and ends for water and steam, and for melted snow above it."
            ),
        ),
    ),
)
