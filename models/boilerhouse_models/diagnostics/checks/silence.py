"""Points that have fallen silent. Those that did so together are one alarm."""

import re
from collections.abc import Iterable, Iterator, Mapping
from statistics import median

from boilerhouse_models.basics.times import HOUR_S, format_time
from boilerhouse_models.basics.translatable import N_
from boilerhouse_models.basics.units import Quantity
from boilerhouse_models.diagnostics.alarm_kind import AlarmKind
from boilerhouse_models.diagnostics.check import CheckGroup, Memo, Moment
from boilerhouse_models.diagnostics.symptom import Symptom, Verdict
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.points_and_actuators import Point
from boilerhouse_models.site.uses import OF_HISTORY, point_uses
from boilerhouse_models.telemetry.decoding.derived import with_inputs

_GAPS_KEPT, _LEAST_GAPS, _OVER_USUAL = 9, 3, 4.0
_UNKNOWN_INTERVAL_S = 50 * HOUR_S
# A meter may report only as it counts.
_COUNTED, _RESTING_REGISTER_S = (Quantity.ENERGY, Quantity.VOLUME, Quantity.COUNT), 26 * HOUR_S
_NAMED = 4


def gateway_of(point: Point) -> str:
    """By default its device, or else the first level of its topic, after Tasmota's prefix."""
    levels = [
        level for level in (point.topic or "").split("/") if level not in ("", "tele", "stat")
    ]
    return (
        point.gateway
        or point.device
        or re.sub(r"[^A-Za-z0-9_-]", "_", levels[0] if levels else "log")[:64]
    )


class Silence:
    """A point that control needs is silent once it is stale. Any other goes by its interval."""

    def __init__(self, site: Site, live: bool) -> None:
        self._site = site
        controlled = (name for path, name, _ in point_uses(site) if path[0] not in OF_HISTORY)
        self._needed_by_control = set(with_inputs(site, controlled)) if live else set()
        self.gateways: dict[str, list[str]] = {}
        for name, point in site.points.items():
            # A switch may report only when it changes.
            steady = (
                name in self._needed_by_control
                or point.on_change
                or point.quantity is not Quantity.STATE
            )
            if (steady or point.bus) and (point.topic if live else not point.formula):
                self.gateways.setdefault(gateway_of(point), []).append(name)

    def verdicts(self, moment: Moment, memo: Memo, listening_s: float) -> dict[str, Verdict]:
        """Nothing counts as silent for a time in which nobody listened."""
        verdicts: dict[str, Verdict] = {}
        for gateway, names in self.gateways.items():
            heard_s, silent, unsure = {}, {}, False
            for name in names:
                heard_s[name], limit_s = self._heard_and_limit_s(name, moment, memo)
                offline = name in moment.offline
                if moment.now_s - heard_s[name] <= limit_s and not offline:
                    continue
                if moment.now_s - listening_s > limit_s or offline:
                    silent[name] = limit_s
                else:
                    verdicts[f"point.{name}:silent"], unsure = None, True
            together = _together(silent, heard_s)
            if all(self._site.points[name].bus and name in moment.offline for name in names):
                together = names  # Even one point: the fieldbus service names this alarm too.
            if together:
                verdicts[f"gateway.{gateway}:silent"] = self._symptom(together, heard_s, memo, True)
            elif unsure:
                verdicts[f"gateway.{gateway}:silent"] = None
            for name in sorted(silent.keys() - set(together)):
                verdicts[f"point.{name}:silent"] = self._symptom([name], heard_s, memo)
        return verdicts

    def _heard_and_limit_s(self, name: str, moment: Moment, memo: Memo) -> tuple[float, float]:
        own = memo.get(name) or memo.setdefault(
            name, {"s": moment.now_s, "gaps_s": [], "ever": False}
        )
        heard_s, max_age_s = moment.heard_s.get(name), self._site.points[name].max_age_s
        if heard_s is not None and (heard_s > own["s"] or not own["ever"]):
            if own["ever"]:
                own["gaps_s"] = [*own["gaps_s"][1 - _GAPS_KEPT :], heard_s - own["s"]]
            own["s"], own["ever"] = heard_s, True
        own["s"] = min(own["s"], moment.now_s)
        # A slow point's reading holds for longer than the default age.
        if name in moment.values or name in moment.invalid:
            return own["s"], max(max_age_s, moment.now_s - own["s"])
        if name in self._needed_by_control or moment.now_s - own["s"] <= max_age_s:
            return own["s"], max_age_s
        if self._site.points[name].quantity in _COUNTED:
            max_age_s = max(max_age_s, _RESTING_REGISTER_S)
        known = len(own["gaps_s"]) >= _LEAST_GAPS
        return own["s"], max(
            max_age_s, _OVER_USUAL * median(own["gaps_s"]) if known else _UNKNOWN_INTERVAL_S
        )

    def _symptom(
        self, names: list[str], heard_s: Mapping[str, float], memo: Memo, of_gateway: bool = False
    ) -> Symptom:
        last_s = max(heard_s[name] for name in names)
        since = format_time(round(last_s), self._site.timezone)
        when = f"since {since}" if any(memo[name]["ever"] for name in names) else "at all"
        own = tuple(f"point.{name}:silent" for name in names)
        if len(names) == 1:
            return Symptom(f"Nothing has come {when}.", covers=own if of_gateway else ())
        listed = ", ".join(names[:_NAMED]) + f" and {len(names) - _NAMED} more" * (
            len(names) > _NAMED
        )
        return Symptom(f"Nothing has come {when} from {listed}.", covers=own, worse_s=last_s)


def consequences(site: Site, points: Iterable[str], alarm_ids: Iterable[str]) -> Iterator[str]:
    """Those of the other services' alarms that only say that one of these points is lost."""
    lost = set(points)
    lost |= {name for name, point in site.points.items() if lost & {*point.inputs.values()}}
    for alarm_id in alarm_ids:
        owner, _, what = alarm_id.partition(":")
        name, about = owner.partition(".")[2], list[str | None]()
        if what.startswith("sensor."):
            about = [what.removeprefix("sensor.")]
        elif what == "sensor_lost" and name in site.solar:
            about = [*site.solar[name].sensors, *site.solar[name].required_points]
        elif what == "not_obeyed" and name in site.actuators:
            about = [site.actuators[name].feedback]
        if lost.intersection(about):
            yield alarm_id


def _together(silent: Mapping[str, float], heard_s: Mapping[str, float]) -> list[str]:
    """`silent` gives each one's limit. If all have gone quiet, the slower are not waited for."""
    if not silent:
        return []
    if len(heard_s) > 1 and max(heard_s.values()) <= max(heard_s[name] for name in silent) + 60:
        return list(heard_s)
    return [
        name
        for name, limit_s in silent.items()
        if any(
            other != name and abs(heard_s[other] - heard_s[name]) <= max(limit_s, other_s)
            for other, other_s in silent.items()
        )
    ]


CHECK_GROUP = CheckGroup(
    checks=None,
    position=12,
    kinds=(
        AlarmKind(
            "point:silent",
            title=N_("Point '{name}' is silent."),
            delay_min=2,
            cause=N_("A flat battery, a lost link or a changed topic."),
            action=N_("Check the device's power and its connection."),
        ),
        AlarmKind(
            "gateway:silent",
            title=N_("Gateway '{name}' is silent."),
            delay_min=2,
            cause=N_("What these points share has lost its power or its network."),
            action=N_("Check the gateway, its power supply and the network."),
        ),
    ),
)
