"""The form of a profile, and those that are built in.

A profile gives keys of points and actuators. In their texts, `{name}`, `{prefix}` and `{serial}`
stand for the device's keys, `{channel}` for the point's, and `{dead_man_s}` for the actuator's.
"""

import json
import re
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field

from boilerhouse_models.site.fields import Id, Pointer, Positive, Section, listed
from boilerhouse_models.site.sections.meters import Kind
from boilerhouse_models.site.yaml_file.document import Document, DocumentError

Keys = dict[str, Any]
VARIABLE = re.compile(r"\{(name|prefix|serial|channel|dead_man_s)(?:\+(\d+))?\}")
_FOLDER = files("boilerhouse_models.site") / "profiles"


def _check_pattern(text: str) -> str:
    try:
        re.compile(text)
    except re.error as error:
        raise ValueError(f"this is not a regular expression: {error}.") from None
    return text


Pattern = Annotated[str, AfterValidator(_check_pattern)]


class Template(Section):
    """Keys that are not named here go to the point or the actuator."""

    model_config = ConfigDict(extra="allow")

    channel: str | None = None

    @property
    def keys(self) -> Keys:
        return dict(self.model_extra or {})


class MeterRule(Section):
    kind: Kind
    channel: Pattern = ".*"
    when: dict[Pointer, Pattern] = Field(default_factory=dict)
    last_resort: bool = False


class ReadingTemplate(Template):
    """For `discover`: the `channels` it looks for, `unless` it finds a better reading."""

    channels: Pattern = ".+"
    unless: Id | None = None
    meters: tuple[MeterRule, ...] = ()
    by_channel: dict[Pattern, Keys] = Field(default_factory=dict)

    def keys_for(self, channel: object) -> Keys:
        fitting = (v for k, v in self.by_channel.items() if re.fullmatch(k, str(channel)))
        return self.keys | next(fitting, {})


class CommandTemplate(Template):
    """A switch with `dead_man_s` also gets `timed_off` or `timed_on`, by its safe state.

    One that is left without a timer gets `untimed`.
    """

    feedback: Id | None = None
    timed_off: Keys | None = None
    timed_on: Keys | None = None
    untimed: Keys = Field(default_factory=dict)
    least: float | None = None
    most: float | None = None
    least_dead_man_s: float = 1
    most_dead_man_s: float | None = None
    # Whether a timer that the profile cannot send may have been set up on the device.
    has_own_timer: bool = True
    # Given where the lowest value alone does not stop the heating.
    stop_advice: str = ""
    advice: str = "Give it a timer of its own, and state that as 'dead_man_s'."


class Profile(Section):
    """For `discover`: the `names` it can have, and paths that mark its JSON or give its label."""

    title: str = ""
    advice: str = ""
    prefix: str | None = None
    names: Pattern = "[^/]+"
    signature: Annotated[tuple[Pointer, ...], BeforeValidator(listed)] = ()
    # For the broker's rules: where such devices report. None of it may take a command.
    reports_on: tuple[str, ...] = ()
    label_path: Pointer | None = None
    sleeps_s: dict[Pattern, Positive] = Field(default_factory=dict)
    one_temperature_unit: bool = False
    availability: Annotated[tuple[Keys, ...], BeforeValidator(listed)] = ()
    readings: dict[Id, ReadingTemplate] = Field(default_factory=dict)
    commands: dict[Id, CommandTemplate] = Field(default_factory=dict)


def built_in_names() -> list[str]:
    return sorted(entry.name.removesuffix(".yaml") for entry in _FOLDER.iterdir())


@cache
def built_in(name: str) -> Profile:
    document = Document((_FOLDER / f"{name}.yaml").read_bytes())
    if document.problems or not isinstance(data := document.data, dict):
        raise DocumentError(f"{name}.yaml", document.problems)
    data.pop("shared", None)  # It only holds anchors.
    data.pop("examples", None)  # They are for the test that all profiles share.
    return Profile.model_validate(data)


def profile_named(name: str, own: Mapping[str, Profile]) -> Profile | None:
    return own.get(name) or (built_in(name) if name in built_in_names() else None)


class UnfilledError(Exception):
    """Its text is the variable that has no value."""


def filled(template: Any, values: Mapping[str, str | None], key: str = "") -> Any:
    """Values stay text in a path and in JSON. A `match` that has no value is left out."""
    if isinstance(template, dict):
        wanted = {k: v for k, v in template.items() if key != "match" or _is_filled(v, values)}
        return {filled(k, values, "path"): filled(v, values, k) for k, v in wanted.items()}
    if isinstance(template, list | tuple):
        return [filled(each, values, key) for each in template]
    if not isinstance(template, str):
        return template

    def value_of(variable: re.Match[str]) -> str:
        if (value := values.get(variable[1])) is None:
            raise UnfilledError(variable[1])
        if variable[2]:
            return f"{float(value) + int(variable[2]):.0f}"
        if key.endswith("path"):
            return value.replace("~", "~0").replace("/", "~1")
        return json.dumps(value)[1:-1] if template.startswith('{"') else value

    return VARIABLE.sub(value_of, template)


def _is_filled(template: object, values: Mapping[str, str | None]) -> bool:
    variables = VARIABLE.finditer(str(template))
    return all(each[1] != "serial" or values.get("serial") is not None for each in variables)
