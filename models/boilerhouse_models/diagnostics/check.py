"""What a check is given, and what it is."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from boilerhouse_models.basics.times import HOUR_S
from boilerhouse_models.diagnostics.alarm_kind import AlarmKind
from boilerhouse_models.diagnostics.symptom import Verdict
from boilerhouse_models.site.schema import Site

Memo = dict[str, Any]
"""What one check has learned and counted. It is stored as JSON."""


@dataclass(frozen=True)
class Moment:
    """`values` are fresh. `heard_s` is when each point last reported, and `invalid` why in vain.

    `tuned` is the site with the operator's mode, setpoints and schedules. `supply_targets_c` are
    the boiler service's, by zone. The monitor fills in `alarms`, the ids of those that show.
    """

    now_s: float
    step_s: float
    values: Mapping[str, float]
    heard_s: Mapping[str, float]
    invalid: Mapping[str, str] = field(default_factory=dict)
    commands: Mapping[str, float] = field(default_factory=dict)
    offline: Collection[str] = ()
    tuned: Site | None = None
    overrides: Mapping[str, float] = field(default_factory=dict)
    supply_targets_c: Mapping[str, float] = field(default_factory=dict)
    alarms: Collection[str] = ()

    @property
    def step_h(self) -> float:
        return self.step_s / HOUR_S


Judge = Callable[[Moment, Memo, bool], Verdict]
"""The last argument says that its alarm is raised, and so that the hysteresis applies."""


@dataclass(frozen=True)
class Check:
    """`needs` are by their key in the site file. It is judged only while all have a value."""

    id: str
    judge: Judge
    needs: Mapping[str, str | None]

    @property
    def lacks(self) -> list[str]:
        return [key for key, point in self.needs.items() if not point]


Stage = Literal["sensors", "plant", "outcome"]
"""In the order in which they are judged.

The ids of `sensors` are `point.NAME:FAULT`, and a point that fails one is hidden from `plant`.
`outcome` sees every reading, and the alarms that the others show.
"""


@dataclass(frozen=True, kw_only=True)
class CheckGroup:
    """What a file in `checks/` declares: its checks for a site, and the kinds of their alarms.

    `checks` is None where the monitor gets the verdicts in another way. `position` orders the
    groups of one stage in lists.
    """

    checks: Callable[[Site], Iterable[Check]] | None
    kinds: tuple[AlarmKind, ...]
    stage: Stage = "plant"
    position: int = 100


def state_of(site: Site, moment: Moment, actuator: str | None) -> float | None:
    """As it reports, or else as it was commanded."""
    if not actuator:
        return None
    return moment.values.get(site.actuators[actuator].feedback or "", moment.commands.get(actuator))


def outdoor_point(site: Site) -> str | None:
    return site.building.outdoor or next((zone.outdoor for zone in site.zones.values()), None)
