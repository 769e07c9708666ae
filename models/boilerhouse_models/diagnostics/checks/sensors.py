"""Sensors that are frozen or implausible."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from boilerhouse_models.basics.plurals import counted
from boilerhouse_models.basics.times import HOUR_S
from boilerhouse_models.basics.translatable import N_
from boilerhouse_models.diagnostics.alarm_kind import AlarmKind
from boilerhouse_models.diagnostics.check import Check, CheckGroup, Memo, Moment
from boilerhouse_models.diagnostics.checks.silence import gateway_of
from boilerhouse_models.diagnostics.symptom import Symptom, Verdict
from boilerhouse_models.site.schema import Site
from boilerhouse_models.telemetry.quality.roles import Role, temperature_roles

_SPIKE_WITHIN_S, _SPIKES_OVER_S, _MOST_SPIKES = 900.0, 6 * HOUR_S, 3
_LEAST_FROZEN_S, _FROZEN_AT_FIRST_S = 6 * HOUR_S, 72 * HOUR_S
_COARSE_K, _COARSE_FROZEN_S = 0.4, 48 * HOUR_S
_KNOWN_AFTER_CHANGES, _OVER_LONGEST = 200, 3.0


def sensor_checks(site: Site) -> Iterator[Check]:
    """Only a temperature with a part in the plant must vary; another may be a setpoint."""
    roles = temperature_roles(site)
    for name, point in site.points.items():
        if not point.formula:
            judge = _Checks(name, roles.get(name))
            yield Check(f"point.{name}:implausible", judge.implausible, {})
            if name in roles:
                yield Check(f"point.{name}:frozen", judge.frozen, {})


def frozen_gateways(
    site: Site, verdicts: Mapping[str, Verdict], memos: Mapping[str, Memo]
) -> dict[str, Verdict]:
    """Where one sensor is frozen and all the others stand too, their gateway repeats itself."""
    by_gateway: dict[str, list[str]] = {}
    for name, point in site.points.items():
        if (check_id := f"point.{name}:frozen") in verdicts:
            by_gateway.setdefault(gateway_of(point), []).append(check_id)
    found: dict[str, Verdict] = {}
    for gateway, ids in by_gateway.items():
        helds_s = [memos.get(each, {}).get("held_s", 0.0) for each in ids]
        held_s, enough_s = min(helds_s), min(max(helds_s) / 2, 24 * HOUR_S)
        if len(ids) > 1 and held_s >= max(enough_s, _LEAST_FROZEN_S / 2):
            evidence = (
                f"Its {len(ids)} temperatures have not moved for "
                f"{counted(held_s / HOUR_S, 'hour', '.0f')}."
            )
            shows = any(verdicts[each] for each in ids)
            found[f"gateway.{gateway}:frozen"] = (
                Symptom(evidence, covers=(*ids,)) if shows else None
            )
    return found


@dataclass(frozen=True)
class _Checks:
    point: str
    role: Role | None

    def implausible(self, moment: Moment, memo: Memo, raised: bool) -> Verdict:
        if self.point in moment.invalid:
            return Symptom(f"Its value is set aside: {moment.invalid[self.point]}.")
        value, role = moment.values.get(self.point), self.role
        if value is None or role is None:
            return None if value is None else False
        if why := role.range_error(value):
            return Symptom(f"Its value is set aside: {why}.")
        spikes = self._spikes(moment, memo, value, role.spike)
        return spikes >= (1 if raised else _MOST_SPIKES) and Symptom(
            f"It has jumped by over {role.spike:g} K and straight back {spikes} times in "
            f"{_SPIKES_OVER_S / HOUR_S:g} hours."
        )

    def frozen(self, moment: Moment, memo: Memo, raised: bool) -> Verdict:
        """A coarse sensor in a quiet place holds its value for long, so that time is learned."""
        if (value := moment.values.get(self.point)) is None:
            return None
        if value != memo.get("value"):
            memo["longest_s"] = max(memo.get("longest_s", 0.0), memo.get("held_s", 0.0))
            memo["finest_k"] = min(memo.get("finest_k", 1.0), abs(value - memo.get("value", 1e6)))
            memo["value"], memo["held_s"], memo["changes"] = value, 0.0, memo.get("changes", 0) + 1
            return False
        held_s = memo["held_s"] = memo["held_s"] + moment.step_s
        least_s = _LEAST_FROZEN_S if memo["changes"] > _KNOWN_AFTER_CHANGES else _FROZEN_AT_FIRST_S
        least_s = max(least_s, _COARSE_FROZEN_S * (memo["finest_k"] > _COARSE_K))
        usual_s = min(_OVER_LONGEST * memo.get("longest_s", 0.0), _FROZEN_AT_FIRST_S)
        return held_s > max(least_s, usual_s) and Symptom(
            f"It has read exactly {value:g} °C for {counted(held_s / HOUR_S, 'hour', '.0f')}."
        )

    def _spikes(self, moment: Moment, memo: Memo, value: float, spike_k: float) -> int:
        heard_s, last = moment.heard_s[self.point], memo.get("last")
        if not last or heard_s != last[3]:
            first, middle, first_s, middle_s = last or (value, value, heard_s, heard_s)
            memo["last"] = middle, value, middle_s, heard_s
            is_back = abs(value - first) < spike_k / 4 and heard_s - first_s <= _SPIKE_WITHIN_S
            if is_back and abs(middle - first) > spike_k:
                memo.setdefault("spikes_s", []).append(heard_s)
        if spikes_s := memo.get("spikes_s"):
            spikes_s[:] = [each for each in spikes_s if 0 <= heard_s - each < _SPIKES_OVER_S]
        return len(spikes_s or ())


CHECK_GROUP = CheckGroup(
    checks=sensor_checks,
    stage="sensors",
    position=11,
    kinds=(
        AlarmKind(
            "frozen",
            title=N_("{subject} is frozen."),
            delay_min=0,
            clear_min=0,
            cause=N_("The device or its gateway repeats an old value."),
            action=N_("Restart it, and check the sensor's cable."),
        ),
        AlarmKind(
            "point:implausible",
            title=N_("Point '{name}' is implausible."),
            delay_min=10,
            clear_min=30,
            cause=N_("A broken or loose wire, water in the sensor, or a wrong unit."),
            action=N_("Check the wiring, and compare it with a thermometer."),
        ),
    ),
)
