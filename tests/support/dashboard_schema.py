"""Checks JSON against the Foundation SDK's types, which Grafana generates from its own schema."""

import importlib
import sys
from enum import Enum
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from grafana_foundation_sdk.cog.variants import Dataquery
from grafana_foundation_sdk.models import dashboard, units

_PLUGINS = {"state-timeline": "statetimeline"}
_UNITS = {"none", *(name for name in vars(units).values() if isinstance(name, str))}


def problems_of(board):
    """Unknown keys, missing ones, wrong types and values outside an enumeration."""
    yield from _mismatches(board, dashboard.Dashboard, "dashboard")
    for panel in board["panels"]:
        if panel["type"] != "row":
            yield from _panel_problems(panel)


def _panel_problems(panel):
    """The dashboard's schema leaves these parts to the panel's own."""
    name, config = _PLUGINS.get(panel["type"], panel["type"]), panel.get("fieldConfig", {})
    plugin = importlib.import_module(f"grafana_foundation_sdk.models.{name}")
    yield from _mismatches(panel["options"], plugin.Options, f"{name}.options")
    defaults = dict(config.get("defaults", {}))
    settings = [(f"custom.{key}", value) for key, value in defaults.pop("custom", {}).items()]
    settings += defaults.items()
    settings += [
        (p["id"], p["value"]) for o in config.get("overrides", ()) for p in o["properties"]
    ]
    for key, value in settings:
        owner = plugin.FieldConfig if key.startswith("custom.") else dashboard.FieldConfig
        hint = _fields(owner).get(_folded(key.removeprefix("custom.")), NoneType)
        yield from _mismatches(value, hint, f"{name}.{key}")
        if key == "unit" and value not in _UNITS and not value.startswith("suffix:"):
            yield f"{name}.unit: Grafana has no {value!r}"


def _mismatches(value, hint, path):
    origin, arguments = get_origin(hint), get_args(hint)
    if hint in (object, Any, Dataquery):
        return
    if origin in (Union, UnionType):
        yield from min((list(_mismatches(value, each, path)) for each in arguments), key=_badness)
    elif origin is list and isinstance(value, list):
        for index, each in enumerate(value):
            yield from _mismatches(each, arguments[0], f"{path}[{index}]")
    elif origin is dict and isinstance(value, dict):
        for key, each in value.items():
            yield from _mismatches(each, arguments[1], f"{path}.{key}")
    elif hasattr(hint, "from_json") and isinstance(value, dict):
        fields = _fields(hint)
        for key, each in value.items():
            yield from _mismatches(each, fields.get(_folded(key), NoneType), f"{path}.{key}")
        needed = {key for key, its in fields.items() if NoneType not in get_args(its)}
        if hint in (dashboard.DashboardLink, dashboard.AnnotationQuery):
            needed.remove("placement")  # Grafana 12.1 has no such key.
        for key in needed - set(map(_folded, value)):
            yield f"{path}.{key} is missing"
    elif not _is_a(value, hint):
        yield f"{path} cannot be {value!r}"


def _is_a(value, hint):
    if get_origin(hint) is Literal:
        return value in get_args(hint)
    if isinstance(hint, type) and issubclass(hint, Enum):
        return value in [member.value for member in hint]
    return type(value) is hint or (hint is float and type(value) is int)


def _badness(problems):
    """Of a union's members, the one that fits furthest says most."""
    return len(problems) > 0, -max((each.count(".") for each in problems), default=0), len(problems)


@cache
def _fields(model):
    hints = get_type_hints(model, vars(sys.modules[model.__module__]), {})
    return {_folded(name.removesuffix("_val")): hint for name, hint in hints.items()}


def _folded(key):
    return key.replace("_", "").lower()
