"""The JSON Schema of the site file as users write it, for completion and checks in an editor.

Boilerhouse reads every scalar as text and converts it, whereas an editor's YAML parser guesses its
type. So each type is widened to all that a valid value can look like there. What depends on other
keys, such as whether a point exists, is left to `check`.
"""

import re

from boilerhouse_models.site.reference.json_schema import FORMS, Schema, plain_schema, without_null
from boilerhouse_models.site.sections.point_sources import Availability
from boilerhouse_models.site.sections.points_and_actuators import Number, Point, Switch
from boilerhouse_models.site.sections.profiles import CommandTemplate, Profile, ReadingTemplate
from boilerhouse_models.site.sections.solar import SolarLoop

_VARIABLE = r"\$\{[A-Za-z_]\w*(:-[^}]*)?\}"
_NUMBER = r"^\s*[-+]?[\d_]*\.?[\d_]+\.?([eE][-+]?\d+)?\s*$|^0[xX][\da-fA-F]+$"
# A payload or an id may be `true`. Said this way round, an editor does not offer it for every text.
_UNSUGGESTED_BOOLEAN = {"not": {"type": ["string", "number", "array", "object", "null"]}}
_LIMITS = ("minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum")
# With this key, a profile may give those that are otherwise required.
_FROM_PROFILE = {Point: "reading", Switch: "command", Number: "command"}
# In a profile: the sections whose keys may stand in a template, or in the value of a key.
_TEMPLATES: dict[type, tuple[type, ...]] = {
    ReadingTemplate: (Point,),
    CommandTemplate: (Switch, Number),
}
_TEMPLATE_KEYS: dict[tuple[type, str], tuple[type, ...]] = {
    (Profile, "availability"): (Availability,),
    (CommandTemplate, "timed_off"): (Switch,),
    (CommandTemplate, "timed_on"): (Switch,),
    (CommandTemplate, "untimed"): (Switch, Number),
}
_SECTION_OR_TRUE = ((SolarLoop, "drain_back"), (SolarLoop, "kick"))


def editor_schema() -> Schema:
    """In draft 7, which editors support best."""
    plain = plain_schema()
    definitions = plain.pop("$defs")
    _add_template_keys(definitions)
    for value in plain["properties"].values():
        # A heading whose entries are all commented out counts as left out.
        if not without_null(value)[1]:
            given = {key: value.pop(key) for key in [*value] if key != "description"}
            value["anyOf"] = [given, {"type": "null"}]
    sections = {name: _as_written(section) for name, section in definitions.items()}
    for section, key in _FROM_PROFILE.items():
        required = sections[section.__name__].pop("required")
        sections[section.__name__] |= {"if": {"required": [key]}, "else": {"required": required}}
        if "topic" in required:
            required.remove("topic")
            places = [{"required": [each]} for each in ("topic", "register")]
            sections[section.__name__]["else"] |= {"if": places[1], "else": places[0]}
    for owner, key in _SECTION_OR_TRUE:
        sections[owner.__name__]["properties"][key]["anyOf"].append(_truth("true", "false"))
    head = {"$schema": "http://json-schema.org/draft-07/schema#"}
    return head | _as_written(plain) | {"definitions": sections}


def _add_template_keys(definitions: Schema) -> None:
    """Only their names are checked, since any value may hold a placeholder such as {channel}."""

    def close(template: Schema, sections: tuple[type, ...]) -> None:
        keys = {
            key: {"description": value["description"]}
            for section in sections
            for key, value in definitions[section.__name__]["properties"].items()
        }
        template["properties"] = keys | template.get("properties", {})
        template["additionalProperties"] = False

    for template, sections in _TEMPLATES.items():
        close(definitions[template.__name__], sections)
    for (owner, key), sections in _TEMPLATE_KEYS.items():
        value = definitions[owner.__name__]["properties"][key]
        close(value.get("items") or value.get("anyOf", [value])[0], sections)


def _as_written(schema: Schema) -> Schema:
    plain, may_be_null = without_null(schema)
    choices = _choices(plain)
    if may_be_null and "type" in choices[0] and "enum" not in choices[0]:
        choices[0]["type"].append("null")
    elif may_be_null:
        choices.append({"type": ["null"]})
    notes = {"description": plain["description"]} if plain.get("description") else {}
    if plain.get("default") not in (None, [], {}):
        notes["default"] = plain["default"]
    # Draft 7 ignores whatever stands beside a reference.
    stands_alone = len(choices) == 1 and not (notes and "$ref" in choices[0])
    return notes | (choices[0] if stands_alone else {"anyOf": choices})


def _choices(plain: Schema) -> list[Schema]:
    if "$ref" in plain:
        return [{"$ref": plain["$ref"]}]
    if "anyOf" in plain:
        return [choice for each in plain["anyOf"] for choice in _choices(each)]
    if words := [plain["const"]] if "const" in plain else plain.get("enum"):
        return [{"enum": words}, {"type": ["string"], "pattern": _VARIABLE}]
    match plain.get("type"):
        case "object":
            return [_mapping(plain)]
        case "array":
            items = _as_written(plain["items"])
            counts = {key: plain[key] for key in ("minItems", "maxItems") if key in plain}
            single = _choices(plain["items"]) if plain.get("listed") else []
            return [*single, {"type": ["array"], "items": items} | counts]
        case "number" | "integer" as kind:
            limits = {key: plain[key] for key in _LIMITS if key in plain}
            return [{"type": [kind, "string"]} | limits | _matching(_NUMBER, "a number")]
        case "boolean":
            words = ["true", "false", "on", "off", "yes", "no", "t", "f", "y", "n", "1", "0"]
            return [_truth(*words)]
        case "string":
            return _text(plain.get("form"))
    return [{}]


def _mapping(plain: Schema) -> Schema:
    written: Schema = {"type": ["object"]}
    if "properties" in plain:
        written["properties"] = {k: _as_written(v) for k, v in plain["properties"].items()}
    if isinstance(others := plain.get("additionalProperties", True), dict):
        others = _as_written(others)
    if form := FORMS.get(plain.get("propertyNames", {}).get("form")):
        written["propertyNames"] = _matching(form.pattern, form.meaning)
    kept = {key: plain[key] for key in ("required", "minProperties") if key in plain}
    return written | {"additionalProperties": others} | kept


def _text(form: str | None) -> list[Schema]:
    text: Schema = {"type": ["string", "number"]}
    if form:
        text |= _matching(FORMS[form].pattern, FORMS[form].meaning)
    if form == "time of day":
        text |= {"minimum": 60, "maximum": 1440}  # YAML 1.1 reads 22:00 as a number of minutes.
    elif form == "day":
        text |= {"minimum": 10_000_101}  # Without its hyphens.
    elif form == "pointer":
        text["type"] = ["string"]
    elif form in (None, "id", "topic"):
        return [text, _UNSUGGESTED_BOOLEAN]
    return [text]


def _truth(*words: str) -> Schema:
    # The patterns of JSON Schema have no flag for ignoring case.
    spelt = re.sub(
        "[a-z]",
        lambda notification: f"[{notification[0]}{notification[0].upper()}]",
        "|".join(words),
    )
    exact_model = {"type": ["boolean", "string"]} | _matching(f"^({spelt})$", "true or false")
    digits = {"type": ["boolean", "integer", "string"], "minimum": 0, "maximum": 1}
    return exact_model | digits if "1" in words else exact_model


def _matching(pattern: str, meaning: str) -> Schema:
    message = f"Expected {meaning.replace('`', '')}."
    return {"pattern": f"{pattern}|{_VARIABLE}", "patternErrorMessage": message}
