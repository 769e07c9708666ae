"""Where one point's value, time and unit are in the messages of one topic."""

from typing import Any

from boilerhouse_models.basics.errors import excerpt
from boilerhouse_models.basics.units import recognise_unit
from boilerhouse_models.site.sections.point_sources import Source
from boilerhouse_models.site.sections.points_and_actuators import Point
from boilerhouse_models.telemetry.decoding import json_pointer as pointer
from boilerhouse_models.telemetry.decoding.conversion import PointCheck
from boilerhouse_models.telemetry.decoding.json_pointer import ABSENT, Steps
from boilerhouse_models.telemetry.readings import BadValueError, Reason

_UNIT_KEYS = ("unit", "Unit", "unit_of_measurement")
_NO_FAULT = ("ok", "", "no_alarm")


def children_of(document: Any) -> list[Any]:
    if isinstance(document, dict):
        return list(document.values())
    return document if isinstance(document, list) else []


def _with_entry(node: Any, steps: Steps, keys: set[str], entry: Any) -> dict[str, Any]:
    """The message's `keys`, with one entry as `*` in place of all that are at `steps`."""
    kept = {key: node[key] for key in keys & node.keys()} if isinstance(node, dict) else {}
    if not steps:
        return kept | {"*": entry}
    return kept | {steps[0]: _with_entry(pointer.follow(node, steps[:1]), steps[1:], keys, entry)}


class Locator:
    def __init__(self, name: str, point: Point, source: Source, check: PointCheck) -> None:
        self.name, self.point, self.check, self.format = name, point, check, source.format
        self.value, self.time, self._unit = (
            pointer.split(path) if path else None
            for path in (source.path, source.time_path, source.unit_path)
        )
        self._faults = [pointer.split(path) for path in point.fault_path or ()]
        steps = self.value or ()
        # Where the entries are that are searched.
        self._entries = steps[: steps.index("*")] if "*" in steps[:-1] else None
        # Meters name the unit in the key: total_kwh turns into total_mj.
        stem, _, ending = "".join(steps[-1:]).rpartition("_")
        self._stem = f"{stem}_" if stem and recognise_unit(ending) else None
        self._match = [(pointer.split(path), word) for path, word in source.match.items()]
        self._valid_if = [(pointer.split(path), word) for path, word in source.valid_if.items()]
        self._may_lack = not point.is_plain
        # The usual case, which the decoder takes by a short cut.
        self.is_simple = point.is_plain and not (
            source.valid_if or self._unit or point.device or point.follow_unit or point.loose_time
        )
        self.seen = False

    def views(self, document: Any) -> list[Any]:
        """The message, if it is for this point. With `/*/`, once for each entry that is."""
        views = [document]
        if self._entries is not None:
            entries, keys = pointer.follow(document, self._entries), self._outer_keys()
            views = [_with_entry(document, self._entries, keys, e) for e in children_of(entries)]
        return [
            view
            for view in views
            if all(str(pointer.follow(view, steps)) == word for steps, word in self._match)
        ]

    def raw_in(self, view: Any) -> object:
        """The value in the point's unit, or `ABSENT` where a device may leave it out."""
        steps = self.value or ()
        parent = pointer.follow(view, steps[:-1])
        raw = pointer.follow(parent, steps[-1:])
        siblings = parent if isinstance(parent, dict) else {}
        if raw is ABSENT:
            if not (self.seen or self._may_lack):
                self._explain_absence(steps, siblings)
            self.check_renamed(view)
            return ABSENT
        self.seen = True
        for place, word in self._valid_if:
            if (found := pointer.follow(view, place)) is not ABSENT and str(found) != word:
                raise BadValueError(Reason.SENTINEL, f"its status is {excerpt(found)}")
        if self._unit is not None:
            shown = [pointer.follow(view, self._unit)]
        else:
            shown = [siblings[key] for key in _UNIT_KEYS if key in siblings]
            shown += [view["TempUnit"]] if isinstance(view, dict) and "TempUnit" in view else []
        if self.point.follow_unit and shown:
            return self.check.converted(raw, shown[0])
        for unit in shown:
            self.check.check_unit(unit)
        return raw

    def fault_in(self, view: Any, raw: object) -> str | None:
        """What the device says is wrong: "" for nothing, and None if it does not say."""
        if self._faults:
            found = (pointer.follow(view, steps) for steps in self._faults)
            said = [word for word in found if isinstance(word, str)]
            faults = (word for word in said if word.casefold() not in _NO_FAULT)
            return next(faults, "") if said else None
        if self.point.fault_words:
            return str(raw) if raw in self.point.fault_words else ""
        return None

    def check_renamed(self, view: Any) -> None:
        """Raises `BadValueError` if the value that is absent has come in another unit."""
        siblings = pointer.follow(view, (self.value or ())[:-1]) if self._stem else None
        for key in siblings if isinstance(siblings, dict) else ():
            if self._stem and key.startswith(self._stem):
                self.check.check_unit(key.removeprefix(self._stem))

    def _outer_keys(self) -> set[str]:
        others = (self.time, self._unit, *(steps for steps, _ in self._match + self._valid_if))
        return {"TempUnit", *(key for steps in (*others, *self._faults) for key in steps or ())}

    def _explain_absence(self, steps: Steps, siblings: dict[str, Any]) -> None:
        stem = steps[-1].rpartition("_")[0]
        for key in siblings:
            if stem and key.startswith(stem + "_"):
                self.check.check_unit(key[len(stem) + 1 :])
        raise BadValueError(Reason.MISSING, f"the message has no /{'/'.join(steps)}")
