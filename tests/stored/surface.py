"""Lists the public surface of whichever Boilerhouse is on the path, one fact a line."""

import json
import sys
from enum import EnumType
from importlib import import_module
from inspect import signature
from pathlib import Path
from typing import Literal, get_args, get_origin

from typer.main import get_command

from boilerhouse.cli.commands import _COMMANDS, app_for


def command_facts():
    for name in (name for group in _COMMANDS.values() for name in group):
        yield from _command(f"command {name}", get_command(app_for([name])).commands[name])


def _command(place, command):
    yield place
    for name, inner in getattr(command, "commands", {}).items():
        yield from _command(f"{place} {name}", inner)
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    for each in command.params:
        if each in arguments:
            names = [f"argument {arguments.index(each) + 1}"]
        else:
            names = [*each.opts, *each.secondary_opts]
        for name in names:
            is_flag = getattr(each, "is_flag", False)
            yield f"{place} {name}" + " (flag)" * is_flag
            if each.multiple or each.nargs == -1:
                yield f"{place} {name} can be repeated"
            if each.required:
                yield f"{place} {name} is required"
            elif each.default is not None and not is_flag:
                yield f"{place} {name} defaults to {each.default}"
            if each.envvar:
                yield f"{place} {name} reads {each.envvar}"
            for choice in _choices(signature(command.callback).parameters[each.name].annotation):
                yield f"{place} {name} takes {choice}"


def _choices(annotation):
    if isinstance(annotation, EnumType):
        return [each.value for each in annotation]
    if get_origin(annotation) is Literal:
        return get_args(annotation)
    return [choice for inner in get_args(annotation) for choice in _choices(inner)]


def route_facts(openapi):
    schemas = openapi["components"]["schemas"]
    yield from (f"schema {name}" for name in schemas)
    for path, methods in openapi["paths"].items():
        for method, route in methods.items():
            place = f"route {method.upper()} {path.replace('/api/v1/sites/{site}', '~')}"
            yield place
            for each in route.get("parameters", ()):
                if each["in"] != "path":
                    yield from _fields(f"{place} ?{each['name']}", each["schema"], schemas, True)
                    if each.get("required"):
                        yield f"{place} ?{each['name']} is required"
            for body in route.get("requestBody", {}).get("content", {}).values():
                yield from _fields(f"{place} body", body.get("schema", {}), schemas, True)
            for status, response in route["responses"].items():
                for media, body in response.get("content", {}).items() if status < "4" else ():
                    label = f"{place} {status}" + f" {media}" * (media != "application/json")
                    yield from _fields(label, body.get("schema", {}), schemas, False)


def site_file_facts():
    site = import_module("boilerhouse_models.site.schema").Site.model_json_schema()
    yield from _fields("key site", site, site["$defs"], True)


def _fields(place, schema, named, is_input, within=()):
    if name := schema.get("$ref", "").rpartition("/")[2]:
        if name not in within:
            yield from _fields(place, named[name], named, is_input, (*within, name))
        return
    if (kind := schema.get("type")) != "null":
        yield f"{place}: {kind}" if kind else place
    for value in schema.get("enum", [schema["const"]] if "const" in schema else ()):
        yield f"{place} = {value}"
    for key in schema.get("required", ()) if is_input else ():
        yield f"{place}.{key} is required"
    inner = [(place, each) for key in ("anyOf", "oneOf", "allOf") for each in schema.get(key, ())]
    inner += [(f"{place}.{key}", each) for key, each in schema.get("properties", {}).items()]
    inner += [(f"{place}.*", each) for each in schema.get("patternProperties", {}).values()]
    inner += [
        (f"{place}.*", schema.get("additionalProperties")),
        (f"{place}[]", schema.get("items")),
    ]
    for label, each in inner:
        if isinstance(each, dict):
            yield from _fields(label, each, named, is_input, within)


def profile_facts():
    folder = Path(import_module("boilerhouse_models").__file__).parent
    yield from (f"profile {path.stem}" for path in folder.glob("**/profiles/*.yaml"))


def facts(openapi):
    return {*command_facts(), *route_facts(openapi), *site_file_facts(), *profile_facts()}


if __name__ == "__main__":
    print(*sorted(facts(json.load(sys.stdin))), sep="\n")
