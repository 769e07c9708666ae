"""All of a site's checks, and the alarms that they and the services raise."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Annotated

from pydantic import Field

from boilerhouse_models.basics.alarm import Alarm
from boilerhouse_models.basics.errors import find
from boilerhouse_models.diagnostics.alarm_ids import service_of
from boilerhouse_models.diagnostics.alarms.catalogue import kind_of
from boilerhouse_models.diagnostics.alarms.states import AlarmStates, Event
from boilerhouse_models.diagnostics.check import Check, Memo, Moment
from boilerhouse_models.diagnostics.checks import checks_of
from boilerhouse_models.diagnostics.checks.sensors import frozen_gateways
from boilerhouse_models.diagnostics.checks.silence import Silence, consequences
from boilerhouse_models.diagnostics.symptom import Symptom, Verdict
from boilerhouse_models.site.schema import Site

_SILENCE = "silence"


@dataclass(frozen=True)
class Listed:
    """A check is active unless it lacks one of these keys, or the site file has turned it off."""

    id: str
    active: bool
    lacks: list[str]


@dataclass
class Records:
    """All that lasts across a restart. A stored format."""

    alarm_states: Annotated[AlarmStates, Field(alias="board")] = field(default_factory=AlarmStates)
    memos: dict[str, Memo] = field(default_factory=dict)


class Monitor:
    """`slow` holds the verdicts on weeks of history, which its owner renews now and then."""

    def __init__(self, site: Site, records: Records, live: bool = True) -> None:
        self.site, self.records = site, records
        self.slow: dict[str, Verdict] = {f"pipe.{name}:wet_insulation": None for name in site.pipes}
        self._silence = Silence(site, live)
        self._sensors = [c for c in checks_of(site, "sensors") if not c.lacks]
        self._plant = [c for c in checks_of(site, "plant") if not c.lacks]
        self._outcome = [c for c in checks_of(site, "outcome") if not c.lacks]
        self._ids = {check.id: None for check in (*self._plant, *self._outcome, *self._sensors)}
        checks = {*self.slow, *self._ids}
        for name, alarm in records.alarm_states.standing.items():
            # Its check has left the site file.
            if not (alarm.reported or name in checks or name.startswith(("gateway.", "point."))):
                records.alarm_states.end_at_once(name)

    def step(
        self,
        moment: Moment,
        reported: Iterable[Alarm] = (),
        listening_s: float = 0.0,
        away: Collection[str] = (),
    ) -> list[Event]:
        """`reported` are the services' own alarms. Those of one that is `away` stay as they are."""
        alarm_states, memos = self.records.alarm_states, self.records.memos
        raised, verdicts, as_read = alarm_states.raised, dict(self.slow), moment
        self._judge(self._sensors, moment, raised, verdicts)
        # What a broken sensor says of the plant is no evidence.
        broken = {c.id[6:].partition(":")[0] for c in self._sensors if verdicts[c.id]}
        if broken or any(name.endswith(":frozen") for name in raised):
            verdicts |= frozen_gateways(self.site, verdicts, memos)
            moment = replace(
                moment, values={p: v for p, v in moment.values.items() if p not in broken}
            )
        self._judge(self._plant, moment, raised, verdicts)
        silences = self._silence.verdicts(as_read, memos.setdefault(_SILENCE, {}), listening_s)
        from_services = {alarm.id: Symptom("", message=alarm.message) for alarm in reported}
        verdicts |= silences | {n: s for n, s in from_services.items() if not verdicts.get(n)}
        for name in from_services.keys() & silences.keys():
            if silence := silences[name]:  # The fieldbus service knows why a device is silent.
                verdicts[name] = silence._replace(message=from_services[name].message)
        for name, alarm in alarm_states.standing.items() if away else ():
            if alarm.reported and not verdicts.get(name) and service_of(name) in away:
                verdicts[name] = None
        # A suspect sensor may still be right, so the outcome is judged by every reading.
        showing = [name for name, verdict in verdicts.items() if verdict]
        self._judge(self._outcome, replace(as_read, alarms=showing), raised, verdicts)
        verdicts |= _with_consequences(self.site, verdicts, from_services)
        return alarm_states.step(self.site, verdicts, moment.now_s, moment.step_s)

    def step_blind(self, reported: Iterable[Alarm], now_s: float, step_s: float) -> list[Event]:
        """Without the broker, nothing is known of any other alarm."""
        verdicts: dict[str, Verdict] = dict.fromkeys(self.records.alarm_states.standing)
        verdicts |= {alarm.id: Symptom("", message=alarm.message) for alarm in reported}
        return self.records.alarm_states.step(self.site, verdicts, now_s, step_s)

    def relearn(self, check_id: str, now_s: float, by: str) -> list[Event]:
        find("check that learns", check_id, self._ids)
        self.records.memos.pop(check_id, None)
        return self.records.alarm_states.drop(check_id, now_s, by)

    def _judge(
        self,
        checks: Iterable[Check],
        moment: Moment,
        raised: set[str],
        verdicts: dict[str, Verdict],
    ) -> None:
        memos, values = self.records.memos, moment.values
        for check in checks:
            verdicts[check.id] = None
            if all(point in values for point in check.needs.values()):
                verdicts[check.id] = check.judge(
                    moment, memos.setdefault(check.id, {}), check.id in raised
                )


def _with_consequences(
    site: Site, verdicts: Mapping[str, Verdict], from_services: Mapping[str, Symptom]
) -> dict[str, Verdict]:
    """A gateway's alarm covers those of its points. One point's own gives way to a controller's."""
    changed: dict[str, Verdict] = {}
    for name, symptom in verdicts.items() if from_services else ():
        if symptom and name.startswith("gateway.") and name.endswith(":silent"):
            points = (each[6:].partition(":")[0] for each in symptom.covers)
            following = sorted(consequences(site, points, from_services))
            changed[name] = symptom._replace(covers=(*symptom.covers, *following))
        elif symptom and name.startswith("bus.") and name.endswith(":unreachable"):
            on_bus = {n: p for n, p in site.points.items() if f"bus.{p.bus}:unreachable" == name}
            silent = {f"gateway.{point.gateway}:silent" for point in on_bus.values()}
            silent |= {f"point.{each}:silent" for each in on_bus}
            following = sorted({*silent, *consequences(site, on_bus, from_services)})
            changed[name] = symptom._replace(covers=tuple(following))
        elif symptom and name.startswith("point.") and name.endswith(":silent"):
            for each in consequences(site, [name[6:].partition(":")[0]], from_services):
                changed[each] = from_services[each]._replace(
                    evidence=symptom.evidence, covers=(name,)
                )
    return changed


def listed_checks(site: Site) -> list[Listed]:
    lacks = {c.id: c.lacks for c in checks_of(site, "outcome", "plant", "sensors")}
    for name, segment in site.pipes.items():
        lacks[f"pipe.{name}:wet_insulation"] = ["source_meter"] * (not segment.source_meter)
    for name, actuator in site.actuators.items():
        lacks[f"actuator.{name}:not_obeyed"] = ["feedback"] * (not actuator.feedback)
    for points in Silence(site, live=True).gateways.values():
        lacks |= {f"point.{name}:silent": [] for name in points}
    return [Listed(n, not keys and kind_of(site, n).enabled, keys) for n, keys in lacks.items()]
