"""A mixing valve's faults, from the primary share (Rengel et al., 2005)."""

from collections.abc import Iterator
from dataclasses import dataclass

from boilerhouse_models.accounting.heat_price import cost_of_heat
from boilerhouse_models.basics.translatable import N_
from boilerhouse_models.diagnostics.alarm_kind import AlarmKind
from boilerhouse_models.diagnostics.check import Check, CheckGroup, Memo, Moment, state_of
from boilerhouse_models.diagnostics.symptom import Symptom, Verdict
from boilerhouse_models.diagnostics.trends import lasted_s
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.points_and_actuators import Number
from boilerhouse_models.site.sections.zones import Zone

_SHUT_PERCENT, _OPEN_PERCENT = 2.0, 60.0
# After a move, the pipes and the sensors take this long to follow.
_SETTLED_S = 900.0
_LEAST_SPAN_K = 15.0
_CLEAR_SHARE = 0.1


def primary_share(primary_c: float, supply_c: float, return_c: float) -> float:
    return (supply_c - return_c) / (primary_c - return_c)


def valve_checks(site: Site) -> Iterator[Check]:
    """Diverting and throttling circuits do not mix, so they have no share."""
    for name, zone in site.zones.items():
        if zone.circuit not in ("mixing", "injection"):
            continue
        needs = {"supply": zone.supply, "return": zone.return_point}
        needs |= {"boiler_room.header": site.boiler_room.header}
        needs |= {} if zone.valve else {"position": zone.position}
        judge = _Checks(site, zone)
        yield Check(f"zone.{name}:valve_leaks", judge.leaks, needs)
        yield Check(f"zone.{name}:valve_stuck", judge.stuck, needs)


@dataclass(frozen=True)
class _Checks:
    site: Site
    zone: Zone

    def leaks(self, moment: Moment, memo: Memo, raised: bool) -> Verdict:
        percent = self._percent(moment)
        share = self._share(moment, memo, percent is not None and percent <= _SHUT_PERCENT)
        if share is None:
            return None
        heat_kw = moment.values.get(self.zone.heat or "")
        return share > _CLEAR_SHARE * (0.6 if raised else 1) and Symptom(
            f"The valve is shut, yet {share:.0%} of the circuit's water comes from the header.",
            None if heat_kw is None else cost_of_heat(self.site, 24 * heat_kw, moment.now_s),
        )

    def stuck(self, moment: Moment, memo: Memo, raised: bool) -> Verdict:
        percent = self._percent(moment) or 0.0
        share = self._share(moment, memo, percent >= _OPEN_PERCENT)
        if share is None:
            # A repaired valve need not open that far again.
            mixes = raised and (self._share(moment, {}, True, 0) or 0) > 2 * _CLEAR_SHARE
            return False if mixes else None
        return share < _CLEAR_SHARE and Symptom(
            f"The valve should be {percent:.0f} % open, yet only {max(share, 0):.0%} of the "
            "circuit's water comes from the header."
        )

    def _percent(self, moment: Moment) -> float | None:
        if self.zone.position:
            return moment.values.get(self.zone.position)
        valve = self.site.actuators[self.zone.valve or ""]
        value = state_of(self.site, moment, self.zone.valve)
        assert isinstance(valve, Number)
        return None if value is None else 100 * (value - valve.min) / (valve.max - valve.min)

    def _share(
        self, moment: Moment, memo: Memo, in_position: bool, settled_s: float = _SETTLED_S
    ) -> float | None:
        points = (self.site.boiler_room.header, self.zone.supply, self.zone.return_point)
        primary_c, supply_c, return_c = (moment.values[point or ""] for point in points)
        pumped = not self.zone.pump or bool(state_of(self.site, moment, self.zone.pump))
        settled = lasted_s(memo, "settled_s", in_position and pumped, moment) >= settled_s
        if not settled or primary_c - return_c < _LEAST_SPAN_K:
            return None
        return primary_share(primary_c, supply_c, return_c)


CHECK_GROUP = CheckGroup(
    checks=valve_checks,
    position=2,
    kinds=(
        AlarmKind(
            "zone:valve_leaks",
            title=N_("Zone '{name}' has a leaking valve."),
            delay_min=180,
            clear_min=60,
            cause=N_("Dirt or wear in the seat, or a motor that does not quite shut it."),
            action=N_(
                "Run the valve from end to end, and reset the motor's travel. If that fails, "
                "replace it."
            ),
        ),
        AlarmKind(
            "zone:valve_stuck",
            title=N_("Zone '{name}' has a stuck valve."),
            severity="critical",
            delay_min=45,
            clear_min=20,
            cause=N_("A seized valve, a motor that has come off its stem, or a shut hand valve."),
            action=N_(
                "Open the valve by hand so that the rooms get heat, and check the motor's coupling."
            ),
        ),
    ),
)
