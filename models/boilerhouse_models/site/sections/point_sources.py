"""Where in a message a value is, and the devices that send such messages."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from boilerhouse_models.site.fields import Id, Pointer, Positive, Section, Topic, listed
from boilerhouse_models.site.sections.buses import Polled, Word

TextList = Annotated[tuple[str, ...], BeforeValidator(listed)]
ANY_CHILD = "/*/"


class Source(Section):
    """A path that starts with `/*/` tries each entry of the message, and the others follow it."""

    topic: Topic | None = None
    format: Literal["json", "fields", "senml"] = "json"
    path: Pointer | None = None
    time_path: Pointer | None = None
    unit_path: Pointer | None = None
    match: dict[Pointer, str] = Field(default_factory=dict)
    valid_if: dict[Pointer, str] = Field(default_factory=dict)

    @property
    def place(self) -> tuple[object, ...]:
        return self.topic, self.path, *sorted(self.match.items())

    @model_validator(mode="after")
    def _has_a_path(self) -> Self:
        if self.path and not self.topic:
            raise ValueError("'path' needs a 'topic'. Add the topic that carries the JSON.")
        if (self.time_path or self.unit_path) and not self.path:
            raise ValueError("'time_path' and 'unit_path' need a 'path' to the value. Add it.")
        if (self.match or self.valid_if or self.format != "json") and not self.path:
            raise ValueError("'format', 'match' and 'valid_if' need a 'path' to the value. Add it.")
        return self


class OtherSource(Source):
    topic: Topic


class Availability(Section):
    """The words may be the payload, or stand at `path`. Any other word says nothing."""

    topic: Topic
    path: Pointer | None = None
    online: TextList = ("online", "true", "on", "1")
    offline: TextList = ("offline", "false", "off", "0")


class Outgoing(Section):
    topic: Topic
    payload: str = ""


class Poll(Outgoing):
    """A request for values that the device does not send by itself."""

    every_s: Annotated[Positive, Field(ge=1)] = 60.0


class Device(Polled):
    profile: Id | None = None
    name: str | None = None
    prefix: str | None = None
    serial: str | None = None
    key_number: Word | None = None
    availability: Annotated[tuple[Availability, ...], BeforeValidator(listed)] = ()
