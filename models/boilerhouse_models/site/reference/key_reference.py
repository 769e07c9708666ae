"""The manual's reference of the site file's keys, as Markdown."""

import json
import re
import textwrap
from collections.abc import Iterator
from typing import Any

from boilerhouse_models.site.reference.json_schema import (
    FORMS,
    Schema,
    class_name,
    plain_schema,
    without_null,
)

_HEAD = """\
# Site file reference

<!-- Written by `make reference` from the schema and its descriptions. Do not edit it here. -->

This page lists every key of the site file, the YAML file that describes a plant. Every section is
optional, and an unknown key is an error. `boilerhouse check` tests a file.

## Completion in an editor

Write the file's JSON Schema into the folder of the site file, and again after each upgrade:

```sh
boilerhouse schema --out site.schema.json
```

Then begin the site file with this comment:

```yaml
# yaml-language-server: $schema=site.schema.json
site: {id: elm-court}
```

An editor that uses the YAML language server, such as VS Code with the YAML extension, then
completes keys, shows what they mean, and marks misspelt keys and numbers out of range. Only `check`
tests what depends on other keys, such as whether a point exists.

## How to read the tables

A key whose default is "required" must be given wherever its section is. Where the default is empty,
the key may be left out, and its meaning says what then holds. "One or a list" means that a single
value needs no brackets. A type that is a link leads to the keys that stand inside that key.

Any value may hold `${NAME}` or `${NAME:-default}`, which is taken from the environment; use that
for secrets. Between braces or brackets, put it in quotes, or an editor takes it for faulty YAML.

| Type | Is |
|---|---|
"""
_WORDS = {"string": "text", "integer": "whole number", "boolean": "`true` or `false`"}
_ENDLESS = 10**9  # A limit this high only guards the arithmetic.


def key_reference() -> str:
    schema = plain_schema()
    page = _Page(schema)
    forms = "\n".join(f"| {name} | {form.meaning} |" for name, form in FORMS.items())
    contents = ", ".join(_link(name) for name in schema["properties"])
    parts = [_HEAD + forms, _wrapped(f"The sections are {contents}.")]
    for name, value in schema["properties"].items():
        parts += page.section(name, value)
    return "\n\n".join(parts) + "\n"


class _Page:
    """A class's table stands where the class is first used, and later uses link to it."""

    def __init__(self, schema: Schema) -> None:
        self._sections, self._definitions = schema["properties"], schema["$defs"]
        self._headings: dict[str, str] = {}

    def section(self, path: str, value: Schema) -> Iterator[str]:
        yield f"{'###' if '.' in path else '##'} {path}"
        classes = [self._definitions[name] for name in _classes_in(value)]
        if not classes:
            yield from self._table(path, {path: value}, [])
            return
        yield _wrapped(f"{value['description']} {_layout(value)}")
        if others := [f"`{use}`" for use in self._uses(_classes_in(value)[0]) if use != path]:
            yield _wrapped(f"The same keys are used in {', '.join(others)}.")
        first = classes[0]["properties"]
        shared = {
            key: value
            for key, value in first.items()
            if all(other["properties"].get(key) == value for other in classes)
        }
        for each in classes[1:] and classes:
            own = {k: v for k, v in each["properties"].items() if k not in shared}
            tag = next(f"{k}: {v['const']}" for k, v in own.items() if "const" in v)
            yield f"With `{tag}`, it has these keys of its own:"
            yield from self._table(path, own, each.get("required", []))
        if classes[1:]:
            yield "These keys are for every kind:"
        yield from self._table(path, shared, classes[0].get("required", []))

    def _uses(self, name: str) -> list[str]:
        def below(keys: Schema, path: str) -> Iterator[str]:
            for key, value in keys.items():
                for each in _classes_in(value):
                    if each == name:
                        yield path + key
                    yield from below(self._definitions[each]["properties"], f"{path}{key}.")

        return list(dict.fromkeys(below(self._sections, "")))

    def _table(self, path: str, keys: Schema, required: list[str]) -> Iterator[str]:
        nested, rows = {}, ["| Key | Type or range | Default | Meaning |", "|---|---|---|---|"]
        for key, value in keys.items():
            if new := [name for name in _classes_in(value) if name not in self._headings]:
                self._headings |= dict.fromkeys(new, f"{path}.{key}")
                nested[f"{path}.{key}"] = value
            default = "required" if key in required else _default(value.get("default"))
            cells = (f"`{key}`", self._type(value), default, value["description"])
            rows.append("| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |")
        yield "\n".join(rows)
        for heading, value in nested.items():
            yield from self.section(heading, value)

    def _type(self, value: Schema) -> str:
        plain, may_be_null = without_null(value)
        if may_be_null and plain.get("default") is not None:
            return f"{self._type(plain)}, or `null`"
        if "$ref" in plain:
            return _link(self._headings[class_name(plain)])
        if "anyOf" in plain:
            return " or ".join(dict.fromkeys(map(self._type, plain["anyOf"])))
        if words := [plain["const"]] if "const" in plain else plain.get("enum"):
            return ", ".join(f"`{word}`" for word in words)
        kind = plain.get("type", "any")
        if kind == "array":
            shape = "one or a list" if plain.get("listed") else "list"
            return f"{shape}: {self._type(plain['items'])}"
        if kind == "object":
            entry = plain.get("additionalProperties")
            keys = plain.get("propertyNames", {}).get("form")
            shape = f"mapping by {keys}" if keys else "mapping"
            return f"{shape}: {self._type(entry)}" if isinstance(entry, dict) else shape
        name = str(plain.get("form") or _WORDS.get(kind, kind))
        return ", ".join(filter(None, (name, _range(plain))))


def _classes_in(value: Any) -> list[str]:
    if not isinstance(value, dict):
        return []
    inner = (*value.get("anyOf", ()), value.get("items"), value.get("additionalProperties"))
    own = [class_name(value)] if "$ref" in value else []
    return own + [name for each in inner for name in _classes_in(each)]


def _layout(value: Schema) -> str:
    plain = without_null(value)[0]
    if plain.get("propertyNames", {}).get("form") == "id":
        is_list = plain["additionalProperties"].get("type") == "array"
        holds = "is a list whose items have" if is_list else "has"
        return f"Each entry stands under an id of your choice, and {holds} the keys below."
    return "Each item of the list has the keys below." if plain.get("type") == "array" else ""


def _range(plain: Schema) -> str:
    low, above, high, below = (
        f"{plain[key]:,.10g}".replace("-", "−") if abs(plain.get(key, _ENDLESS)) < _ENDLESS else ""
        for key in ("minimum", "exclusiveMinimum", "maximum", "exclusiveMaximum")
    )
    if low and high:
        return f"{low} to {high}"
    above = "" if low else above
    parts = (("{} or more", low), ("above {}", above), ("up to {}", high), ("below {}", below))
    return ", ".join(words.format(limit) for words, limit in parts if limit)


def _default(value: Any) -> str:
    return "" if value in (None, "", [], {}) else f"`{_as_yaml(value)}`"


def _as_yaml(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_as_yaml, value))}]"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_as_yaml(each)}" for key, each in value.items()) + "}"
    if isinstance(value, str) and re.fullmatch(r"[A-Za-z][\w:/.-]*", value):
        return value
    return f"{value:.10g}" if isinstance(value, float) else json.dumps(value, ensure_ascii=False)


def _link(heading: str) -> str:
    return f"[{heading}](#{heading.replace('.', '')})"


def _wrapped(text: str) -> str:
    return textwrap.fill(text.strip(), 100, break_long_words=False, break_on_hyphens=False)
