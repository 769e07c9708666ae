"""The diagnostics over stored history."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np

from boilerhouse_models.accounting.metering.history import History
from boilerhouse_models.basics.times import DAY_S, HOUR_S, format_time
from boilerhouse_models.control.site_control import Controllers
from boilerhouse_models.diagnostics.alarms.catalogue import is_outcome
from boilerhouse_models.diagnostics.alarms.states import CurrentAlarm, Event
from boilerhouse_models.diagnostics.check import Moment
from boilerhouse_models.diagnostics.checks.insulation import insulation_verdicts
from boilerhouse_models.diagnostics.monitor import Monitor, Records
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.diagnostics import Severity
from boilerhouse_models.telemetry.quality.latest import Latest
from boilerhouse_models.telemetry.readings import Reading

_CHUNK_S, _SHORTEST_STEP_S = 2 * DAY_S, 60.0


@dataclass(frozen=True)
class Episode:
    """From when the symptom first showed. The texts are those at the moment it was raised."""

    id: str
    severity: Severity
    start: str
    raised: str
    end: str | None
    hours: float
    message: str
    evidence: str
    cause: str
    action: str
    cost_per_day: Decimal | None


def diagnose(
    site: Site, history: History, start_s: float, end_s: float, on_progress: Callable[[float], None]
) -> list[Episode] | None:
    """None if there are no readings. It starts with nothing learned, as a new site would."""
    site = site.in_mode("shadow")
    monitor, solar = Monitor(site, Records(), live=False), Controllers(site, None)
    events: list[Event] = []
    day = last_s = None
    for moment in _moments(site, history, start_s, end_s):
        if day != (day := moment.now_s // DAY_S):
            monitor.slow = insulation_verdicts(site, history, moment.now_s)
            on_progress((moment.now_s - start_s) / (end_s - start_s))
        solar.requests(moment.values, moment.now_s)
        events += monitor.step(moment, solar.alarms)
        last_s = moment.now_s
    return None if last_s is None else list(_episodes(site, events, last_s))


def _raised(events: list[Event]) -> list[CurrentAlarm]:
    """An alarm that turned critical is one episode, with the texts of that moment."""
    alarms: list[CurrentAlarm] = []
    places: dict[tuple[str, float], int] = {}
    for alarm in (event.alarm for event in events if event.alarm and event.event == "raised"):
        place = places.setdefault((alarm.id, alarm.since_s), len(alarms))
        if place < len(alarms) and is_outcome(alarm.id):
            alarms[place] = replace(alarm, raised_s=alarms[place].raised_s)
        else:
            alarms.append(alarm)
    return alarms


def _episodes(site: Site, events: list[Event], last_s: float) -> Iterator[Episode]:
    ends_s = {(e.id, e.alarm.since_s): e.time_s for e in events if e.alarm and e.event != "raised"}
    for alarm in _raised(events):
        end_s = ends_s.get((alarm.id, alarm.since_s))
        times_s = (alarm.since_s, alarm.raised_s or 0.0, end_s or last_s)
        start, raised, end = (format_time(round(each), site.timezone) for each in times_s)
        yield Episode(
            alarm.id,
            alarm.severity,
            start,
            raised,
            end if end_s else None,
            round((times_s[2] - times_s[0]) / HOUR_S, 1),
            alarm.message,
            alarm.evidence,
            alarm.cause,
            alarm.action,
            alarm.cost_per_day,
        )


def _moments(site: Site, history: History, start_s: float, end_s: float) -> Iterator[Moment]:
    """At the readings' own pace, up to one a minute, and hourly through gaps between readings."""
    latest = Latest(site)
    before_s = None

    def moment(now_s: float) -> Moment:
        step_s = 0.0 if before_s is None else now_s - before_s
        return Moment(now_s, step_s, latest.fresh(now_s), latest.heard_s(), latest.invalid(now_s))

    for first_s in np.arange(start_s, end_s, _CHUNK_S).tolist():
        minutes: dict[float, dict[str, tuple[float, float]]] = {}
        for point in site.points:
            for pair in history.readings(point, first_s, min(first_s + _CHUNK_S, end_s)).pairs():
                minutes.setdefault(pair[0] // _SHORTEST_STEP_S, {})[point] = pair
        for _, news in sorted(minutes.items()):
            now_s = max(time_s for time_s, _ in news.values())
            while before_s is not None and now_s - before_s > 1.5 * HOUR_S:
                yield moment(before_s + HOUR_S)
                before_s += HOUR_S
            latest.update((Reading(point, *pair) for point, pair in news.items()), now_s)
            yield moment(now_s)
            before_s = now_s
