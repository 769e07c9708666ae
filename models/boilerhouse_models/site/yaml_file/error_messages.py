"""Pydantic's errors, as findings that name the key and the fix."""

import re
from collections.abc import Collection, Mapping
from types import NoneType, UnionType
from typing import Annotated, Any, TypeVar, Union, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from boilerhouse_models.basics.errors import BoilerhouseError, excerpt, suggest
from boilerhouse_models.site.fields import Finding, KeyPath

_Model = TypeVar("_Model", bound=BaseModel)
_MOST_EXPLAINED = 200
_EXPECTED = {
    "float_parsing": "a number, with a decimal point and no unit",
    "float_type": "a number",
    "decimal_parsing": "a number, with a decimal point and no currency",
    "decimal_type": "a number",
    "date_type": "a day, such as 2026-12-24",
    "finite_number": "a finite number",
    "int_parsing": "a whole number",
    "bool_parsing": "true or false",
    "bool_type": "true or false",
    "string_type": "text; put it in quotes",
    "tuple_type": "a list, such as [a, b]",
    "dict_type": "'name: value' entries",
    "model_type": "'key: value' entries",
    "model_attributes_type": "'key: value' entries",
}


def explain(
    failure: ValidationError, schema: type[BaseModel], secret: Collection[KeyPath] = ()
) -> list[Finding]:
    """The values at `secret` are never echoed."""
    errors, said = failure.errors()[:_MOST_EXPLAINED], []
    findings = [_explain(error, schema, secret) for error in errors]
    for error, (path, message) in zip(errors, findings, strict=True):
        # A misspelt key is also a missing one; say it once.
        misspelt = error["type"] == "missing" and any(
            other[:-1] == path[:-1] and f"mean '{path[-1]}'" in text for other, text in findings
        )
        # A list whose entries are all wrong is also too short.
        emptied = error["type"] == "too_short" and any(
            p[: len(path)] == path != p for p, _ in findings
        )
        if not (misspelt or emptied):
            said.append((path, message))
    return said


def checked(model: type[_Model], given: Mapping[str, object]) -> _Model:
    try:
        return model.model_validate(given)
    except ValidationError as error:
        path, message = explain(error, model)[0]
        raise BoilerhouseError("".join(f"{key}: " for key in path) + message) from None


def _explain(error: ErrorDetails, schema: type[BaseModel], secret: Collection[KeyPath]) -> Finding:
    path = _key_path(error["loc"])
    kind, context = error["type"], error.get("ctx", {})
    found = "this value" if path in secret else excerpt(error["input"])
    if kind == "extra_forbidden" and str(path[-1]).isdecimal() and error["input"] is None:
        return path[:-1], f"a comma stands before {path[-1]}. Write numbers with a decimal point."
    if kind == "extra_forbidden":
        return path, f"unknown key. {suggest(str(path[-1]), _keys_at(schema, error['loc'][:-1]))}"
    if kind == "missing":
        return path, f"this key is required. Add '{path[-1]}'."
    if kind in ("union_tag_not_found", "union_tag_invalid"):
        return (*path, "kind"), "write 'kind: switch' or 'kind: number'."
    if kind == "value_error":
        return path, str(context["error"])
    if error["input"] is None:
        return path, "there is no value. Give one, or remove the key."
    if kind == "literal_error":
        choices = re.findall(r"'(.*?)'", context["expected"])
        return path, f"{found} is not allowed here. {suggest(str(error['input']), choices)}"
    if kind == "too_short":
        return path, "there is nothing in it. Add an entry."
    if kind in _EXPECTED:
        return path, f"found {found}, but expected {_EXPECTED[kind]}."
    if "should" not in error["msg"]:
        return path, f"found {found}. {error['msg']}."
    return path, f"found {found}, but it {error['msg'][error['msg'].find('should') :]}."


def _key_path(location: KeyPath) -> KeyPath:
    """Pydantic's location without the parts that are not keys of the file."""
    if location[:1] == ("actuators",) and location[2:3] in (("switch",), ("number",)):
        location = location[:2] + location[3:]
    return tuple(part for part in location if part != "[key]")


def _keys_at(schema: Any, location: KeyPath) -> list[str]:
    """The keys that the schema allows at a pydantic location."""
    for part in location:
        choices = _alternatives(schema)
        if len(choices) > 1:
            schema = next(m for m in choices if part in get_args(m.model_fields["kind"].annotation))
        elif container := get_origin(choices[0]):
            schema = get_args(choices[0])[1 if container is dict else 0]
        else:
            schema = _fields(choices[0])[str(part)]
    return list(_fields(_alternatives(schema)[0]))


def _fields(model: type[BaseModel]) -> dict[str, Any]:
    return {field.alias or name: field.annotation for name, field in model.model_fields.items()}


def _alternatives(annotation: Any) -> list[Any]:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _alternatives(arguments[0])
    if origin in (Union, UnionType):
        return [kind for each in arguments if each is not NoneType for kind in _alternatives(each)]
    return [annotation]
