"""From the bytes of a site file to a `Site`, or to problems that name line, key and fix."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from boilerhouse_models.errors import BoilerhouseError, excerpt, suggest
from boilerhouse_models.site.document import Document, Problem
from boilerhouse_models.site.plant_checks import Finding
from boilerhouse_models.site.references import broken_references, doubts
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.uses import KeyPath

_SECRETS: dict[KeyPath, str] = {
    ("mqtt", "password"): "MQTT_PASSWORD",
    ("store", "token"): "INFLUX_TOKEN",
    ("weather", "open_meteo", "api_key"): "OPEN_METEO_KEY",
}
_EXPECTED = {
    "float_parsing": "a number, with a decimal point and no unit",
    "float_type": "a number",
    "decimal_parsing": "a number, with a decimal point and no currency",
    "decimal_type": "a number",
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


class SiteError(BoilerhouseError):
    def __init__(self, file_name: str, problems: list[Problem]) -> None:
        self.problems = sorted(problems, key=lambda problem: problem.line)
        super().__init__("\n".join(problem.describe(file_name) for problem in self.problems))


def parse_site(
    content: bytes, environment: Mapping[str, str], file_name: str = "site file"
) -> tuple[Site, list[Problem]]:
    """The site and any warnings. Raises `SiteError` with every problem found."""
    document = Document(content, environment)
    if document.problems:
        raise SiteError(file_name, document.problems)
    data = document.data
    if data is None:
        empty = "the file is empty. 'boilerhouse init' writes a starter."
        raise SiteError(file_name, [document.problem((), empty)])
    if isinstance(data, dict):
        # A heading whose entries are all commented out counts as left out.
        written = {k: v for k, v in data.items() if v is not None or k not in Site.model_fields}
        data = _connections_from(environment) | written
    try:
        site = Site.model_validate(data)
        findings = list(broken_references(site))
    except ValidationError as error:
        findings = list(_explain_all(error.errors(), document))
    if findings:
        raise SiteError(file_name, [document.problem(*finding) for finding in findings])
    return site, [document.problem(*finding) for finding in _warnings(site, document)]


def _connections_from(environment: Mapping[str, str]) -> dict[str, dict[str, str]]:
    """Stand-ins for sections that the file leaves out, so that one file runs anywhere."""
    keys = {"mqtt": ("url", "username", "password"), "store": ("url", "bucket", "org", "token")}
    sections = {
        section: {
            key: value
            for key in names
            if (value := environment.get(f"BOILERHOUSE_{section}_{key}".upper()))
        }
        for section, names in keys.items()
    }
    return {name: section for name, section in sections.items() if "url" in section}


def _warnings(site: Site, document: Document) -> Iterator[Finding]:
    for path, variable in _SECRETS.items():
        written = document.data
        for key in path:
            written = written.get(key) if isinstance(written, dict) else None
        if written and path not in document.from_environment:
            yield path, f"keep secrets out of this file. Write ${{{variable}}} and export it."
    yield from doubts(site)


def _explain_all(errors: list[ErrorDetails], document: Document) -> Iterator[Finding]:
    findings = [_explain(error, document) for error in errors]
    for error, (path, message) in zip(errors, findings, strict=True):
        # A misspelt key is also a missing one; say it once.
        misspelt = error["type"] == "missing" and any(
            other[:-1] == path[:-1] and f"mean '{path[-1]}'" in text for other, text in findings
        )
        if not misspelt:
            yield path, message


def _explain(error: ErrorDetails, document: Document) -> Finding:
    path = _key_path(error["loc"])
    kind, context = error["type"], error.get("ctx", {})
    hidden = path in document.from_environment or path in _SECRETS
    found = "this value" if hidden else excerpt(error["input"])
    if kind == "extra_forbidden":
        return path, f"unknown key. {suggest(str(path[-1]), _keys_at(error['loc'][:-1]))}"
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
    if kind in _EXPECTED:
        return path, f"found {found}, but expected {_EXPECTED[kind]}."
    return path, f"found {found}, but it {error['msg'].removeprefix('Input ')}."


def _key_path(location: KeyPath) -> KeyPath:
    """Pydantic's location without the parts that are not keys of the file."""
    if location[:1] == ("actuators",) and location[2:3] in (("switch",), ("number",)):
        location = location[:2] + location[3:]
    return tuple(part for part in location if part != "[key]")


def _keys_at(location: KeyPath) -> list[str]:
    """The keys that the schema allows at a pydantic location."""
    models: list[type[BaseModel]] = [Site]
    parts = iter(location)
    for part in parts:
        if len(models) > 1:
            models = [m for m in models if part in get_args(m.model_fields["kind"].annotation)]
            continue
        annotation = models[0].model_fields[str(part)].annotation
        models = list(_models_in(annotation))
        if getattr(annotation, "__origin__", None) in (dict, tuple):
            next(parts)
    return [field.alias or name for name, field in models[0].model_fields.items()]


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)
