"""What `discover` has found, and how a find is tried out."""

import re
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from pydantic import ValidationError

from boilerhouse_models.basics.units import SIGNALS, recognise_unit
from boilerhouse_models.site.profile_expansion import expanded
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.points_and_actuators import Point
from boilerhouse_models.site.sections.profiles import Keys
from boilerhouse_models.site.yaml_file.insertion import is_writable
from boilerhouse_models.telemetry.decoding.decoder import Decoder
from boilerhouse_models.telemetry.readings import Reading, Reason

_TRIAL = "trial"
# The rank of a meter that is drafted only if its device has no other.
LAST_RESORT = 1000


class Origin(NamedTuple):
    """A device. One without a profile is known from Home Assistant's discovery messages."""

    profile: str | None
    name: str
    serial: str | None = None


@dataclass
class FoundDevice:
    label: str
    keys: Keys

    def status_topics(self, site: Site) -> list[str]:
        """Where it says that it is online, even if it is not to be believed."""
        usual = {k: v for k, v in self.keys.items() if k != "availability" or v}
        trial = _trial_site({}, FoundDevice("", usual), site)
        return [each.topic for each in trial.devices[_TRIAL].availability] if trial else []


@dataclass
class Candidate:
    """A point. With a `problem` it is written as a comment."""

    origin: Origin | None
    label: str
    keys: Keys
    meter: str | None = None
    # Of a device's registers for one kind of meter, the lowest is taken.
    meter_rank: int = 0
    last_heard: int = 0
    is_located: bool = True
    command: Keys | None = None
    remark: str = ""
    problem: str | None = None
    shown: str | None = None
    # Topic, payload and whether it was retained.
    samples: list[tuple[str, bytes, bool]] = field(default_factory=list)

    def copied(self) -> "Candidate":
        return replace(self, keys=dict(self.keys))


def unit_named(text: object) -> str | None:
    # Spellings are compared without case, which would make mega of milli.
    is_text = isinstance(text, str) and not re.match("m[WJ]", text)
    unit = recognise_unit(str(text)) if is_text else None
    return unit.name if unit and unit.name not in SIGNALS else None


def _trial_site(points: Keys, device: FoundDevice | None, site: Site) -> Site | None:
    data = {"points": points, "devices": {_TRIAL: device.keys} if device else {}}
    try:
        whole, findings = expanded(data | {"profiles": site.profiles, "site": site.site})
        return None if findings else Site.model_validate(whole)
    except ValidationError:
        return None


def tried(
    candidate: Candidate, device: FoundDevice | None, site: Site, now_s: float
) -> Point | None:
    """Decodes its samples as a site file would, and notes the outcome. None if it cannot stand."""
    keys = candidate.keys | ({"device": _TRIAL} if device else {})
    if not is_writable([keys, candidate.command, device and device.keys]):
        return None
    keys |= {"unit": "ratio"} if keys.get("unit") == "?" else {}
    if (trial := _trial_site({_TRIAL: keys}, device, site)) is None:
        return None
    decoder, point = Decoder(trial), trial.points[_TRIAL]
    results = [
        r
        for topic, payload, old in candidate.samples
        for r in decoder.decode(topic, payload, now_s, old)
    ]
    for result in results:
        if isinstance(result, Reading):
            is_state = point.unit == "bool"
            candidate.shown = (
                ("off", "on")[int(result.value)]
                if is_state
                else f"{result.value:.10g} {point.quantity}"
            )
    if results and not candidate.shown and not isinstance(last := results[-1], Reading):
        if last.reason is Reason.POWER_ON:
            candidate.remark = "it shows 85 degC, as after a reset"
        else:
            candidate.problem = candidate.problem or last.detail
    return point
