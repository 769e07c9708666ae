"""What `discover` has found, and how a find is tried out."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from pydantic import ValidationError

from boilerhouse_models.basics.units import SIGNALS, recognise_unit
from boilerhouse_models.site.profile_expansion import expanded
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.points_and_actuators import Point
from boilerhouse_models.site.sections.profiles import Keys
from boilerhouse_models.telemetry.decoding.decoder import Decoder
from boilerhouse_models.telemetry.readings import Reading, Reason

_TRIAL = "trial"
_SUGGESTIVE = (("temp", "degC"), ("humid", "%"))


class Origin(NamedTuple):
    """A device. One without a profile is known from Home Assistant's discovery messages."""

    profile: str | None
    name: str
    serial: str | None = None


@dataclass
class FoundDevice:
    label: str
    keys: Keys


@dataclass
class Candidate:
    """A point. With a `problem` it is written as a comment."""

    origin: Origin | None
    label: str
    keys: Keys
    meter: str | None = None
    command: Keys | None = None
    remark: str = ""
    problem: str | None = None
    shown: str | None = None
    # Topic, payload and whether it was retained.
    samples: list[tuple[str, bytes, bool]] = field(default_factory=list)


def unit_named(text: object) -> str | None:
    unit = recognise_unit(text) if isinstance(text, str) else None
    return unit.name if unit and unit.name not in SIGNALS else None


def unit_guessed(name: str) -> str | None:
    """From a name such as total_kwh or return_temp."""
    *_, ending = words = re.split(r"[_/ -]", name.casefold())
    if words[1:] and (len(ending) > 1 or ending in "cw") and (unit := unit_named(ending)):
        return unit
    return next((unit for hint, unit in _SUGGESTIVE if hint in name.casefold()), None)


def tried(
    candidate: Candidate, device: FoundDevice | None, site: Site, now_s: float
) -> Point | None:
    """Decodes its samples as a site file would, and notes the outcome. None if it cannot stand."""
    keys = candidate.keys | ({"device": _TRIAL} if device else {})
    data = {"points": {_TRIAL: keys}, "devices": {_TRIAL: device.keys} if device else {}}
    try:
        whole, findings = expanded(data | {"profiles": site.profiles, "site": site.site})
        trial = None if findings else Site.model_validate(whole)
    except ValidationError:
        trial = None
    if trial is None:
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
