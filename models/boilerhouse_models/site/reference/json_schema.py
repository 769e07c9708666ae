"""The site file's keys as a JSON Schema of plain types, with their descriptions.

The editors' schema and the reference are both made from it. It has two keywords of its own:
`form` names an entry of `FORMS`, and `listed` marks a list for which one value may stand.
"""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, get_args

from pydantic import AfterValidator, BaseModel
from pydantic.json_schema import GenerateJsonSchema
from pydantic_core import core_schema

from boilerhouse_models.basics.units import UNITS
from boilerhouse_models.site.fields import Id, Moment, Pointer, Topic, UnitName, listed
from boilerhouse_models.site.reference.descriptions import description_of
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.billing_terms import Share
from boilerhouse_models.site.sections.schedule import ClockTime

Schema = dict[str, Any]


@dataclass(frozen=True)
class Form:
    """A kind of text. Its pattern may allow more than the site file does, but never less."""

    pattern: str
    meaning: str


FORMS = {
    "id": Form(r"^[A-Za-z0-9][A-Za-z0-9_-]{0,63}$", "up to 64 ASCII letters, digits, `_` and `-`"),
    "topic": Form(r"^[^+#]+$", "a full MQTT topic, without the wildcards `+` and `#`"),
    "pointer": Form(r"^/", "a JSON Pointer into a message, such as `/DS18B20/Temperature`"),
    "day": Form(r"^\d{4}-?(\d\d-?\d\d|W\d\d(-?\d)?)$", "a day such as `2026-12-24`"),
    "time of day": Form(r"^(([01]?\d|2[0-3]):[0-5]\d|24:00)$", "a time such as `06:30`"),
    "time": Form(r"\d", "a day or an instant, such as `2026-01-31` or `2026-01-31T06:00`"),
}


def _check_of(annotated: Any) -> Callable[..., Any]:
    return next(part.func for part in get_args(annotated) if isinstance(part, AfterValidator))


_CHECKED: dict[Callable[..., Any], Schema] = {
    _check_of(Id): {"form": "id"},
    _check_of(Topic): {"form": "topic"},
    _check_of(Pointer): {"form": "pointer"},
    _check_of(ClockTime): {"form": "time of day"},
    _check_of(Moment): {"form": "time"},
    _check_of(Share): {"maximum": 1},
    _check_of(UnitName): {"enum": list(UNITS)},
}


class _Generator(GenerateJsonSchema):
    def sort(self, value: Schema, parent_key: str | None = None) -> Schema:
        return value  # Keys keep the order of their classes.

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def encode_default(self, dft: Any) -> Any:
        if isinstance(dft, BaseModel):
            return dft.model_dump(mode="json", by_alias=True, exclude_defaults=True)
        if isinstance(dft, tuple | frozenset):
            return [self.encode_default(each) for each in dft]
        return float(dft) if isinstance(dft, Decimal) else super().encode_default(dft)

    def decimal_schema(self, schema: core_schema.DecimalSchema) -> Schema:
        given: Schema = dict(schema)
        limits: Schema = {k: float(given[k]) for k in ("ge", "gt", "le", "lt") if k in given}
        return self.float_schema(core_schema.float_schema(**limits))

    def date_schema(self, schema: core_schema.DateSchema) -> Schema:
        return {"type": "string", "form": "day"}

    def function_after_schema(self, schema: core_schema.AfterValidatorFunctionSchema) -> Schema:
        checked = _CHECKED.get(schema["function"]["function"], {})
        return super().function_after_schema(schema) | checked

    def function_before_schema(self, schema: core_schema.BeforeValidatorFunctionSchema) -> Schema:
        plain = super().function_before_schema(schema)
        return plain | {"listed": True} if schema["function"]["function"] is listed else plain

    def tagged_union_schema(self, schema: core_schema.TaggedUnionSchema) -> Schema:
        return {"anyOf": super().tagged_union_schema(schema)["oneOf"]}

    def model_schema(self, schema: core_schema.ModelSchema) -> Schema:
        section = super().model_schema(schema)
        section.pop("description", None)  # Docstrings are for programmers.
        for key, value in section["properties"].items():
            value["description"] = description_of(schema["cls"], key) or ""
            for choice in value.get("anyOf", [value]):
                if "ge" in choice:  # Pydantic leaves a limit so where it follows a validator.
                    choice["minimum"] = choice.pop("ge")
        return section


def plain_schema() -> Schema:
    return Site.model_json_schema(ref_template="#/definitions/{model}", schema_generator=_Generator)


def without_null(schema: Schema) -> tuple[Schema, bool]:
    """What an optional value is when it is given, and whether it may be null."""
    choices = [each for each in schema.get("anyOf", ()) if each != {"type": "null"}]
    if len(choices) == len(schema.get("anyOf", ())):
        return schema, False
    rest = {key: value for key, value in schema.items() if key != "anyOf"}
    return (choices[0] if len(choices) == 1 else {"anyOf": choices}) | rest, True


def class_name(reference: Schema) -> str:
    return str(reference["$ref"]).rpartition("/")[2]
