"""Every single value in a broker's messages, each with the address at which a point finds it."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from boilerhouse_models.site.sections.point_sources import Source
from boilerhouse_models.site.sections.profiles import Keys
from boilerhouse_models.telemetry.decoding import json_pointer as pointer
from boilerhouse_models.telemetry.decoding.json_pointer import Steps
from boilerhouse_models.telemetry.decoding.payloads import as_json, as_senml, as_word
from boilerhouse_models.telemetry.readings import BadValueError

# Topic, payload and whether it was retained.
Sample = tuple[str, bytes, bool]
Match = tuple[tuple[Steps, str], ...]
SAMPLES_KEPT = 3
# Keys that say whose a message or an entry is, the surest first.
_ID_KEYS = re.compile(
    r"(?i)(id|hwid|idx|(device|sensor|node|meter|param(eter)?)_?id|dev_?eui|mac|rom|addr(ess)?"
    r"|serial(_?(number|no))?|sn)|(param(eter)?|register|channel|sensor|device|node|name|key)"
)
# An id of the message itself, which never comes again.
_OF_ONE_MESSAGE = re.compile(r"(?i)[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}|1[6-9]\d{8}(\d{3})?")
_SENDER_KEYS = ("device", "deviceInfo", "end_device_ids", "sensor", "source", "meta", "tags")
STATUS_WORDS = ("ok", "cutoff", "circuit")


@dataclass
class HeardValue:
    """`steps` lead to it in `document`. In `address`, a `*` stands for a place that may shift."""

    topic: str
    format: str
    document: Any
    steps: Steps
    address: Steps
    match: Match
    samples: list[Sample] = field(default_factory=list)

    @property
    def value(self) -> Any:
        return pointer.follow(self.document, self.steps)

    @property
    def siblings(self) -> dict[str, Any]:
        parent = pointer.follow(self.document, self.steps[:-1])
        return parent if self.steps and isinstance(parent, dict) else {}

    @property
    def path(self) -> str:
        return pointer.joined(self.address)

    @property
    def keys(self) -> Keys:
        keys: Keys = {"topic": self.topic}
        keys |= {"format": self.format} if self.format != "json" else {}
        keys |= {"path": self.path} if self.address else {}
        return keys | (
            {"match": {pointer.joined(s): w for s, w in self.match}} if self.match else {}
        )

    def is_read_by(self, source: Source) -> bool:
        wanted = pointer.split(source.path or "")
        if source.format == "fields" and self.format == "json":
            if not isinstance(self.document, dict):
                return wanted == ("0",) and not self.steps
            key = pointer.follow(list(self.document), wanted)
            return self.steps in ((key,), (key, "value"))
        if source.format != self.format or len(wanted) != len(self.steps):
            return False
        if any(step not in ("*", own) for step, own in zip(wanted, self.steps, strict=True)):
            return False
        return all(
            str(pointer.follow(self.document, self.at(pointer.split(path)))) == word
            for path, word in source.match.items()
        )

    def at(self, steps: Steps) -> Steps:
        """With the place of its own entry for a `*`."""
        own = self.steps
        return tuple(own[i] if s == "*" and i < len(own) else s for i, s in enumerate(steps))


def values_in(topic: str, payload: bytes) -> Iterator[HeardValue]:
    kind, document = _parsed(payload)
    senders = (_whose(pointer.follow(document, (key,)), (key,), False) for key in _SENDER_KEYS)
    whose = _whose(document, (), False) or next(filter(None, senders), ())
    for steps, address, match in _leaves(document, (), (), whose):
        yield HeardValue(topic, kind, document, steps, address, tuple(dict.fromkeys(match)))


def _parsed(payload: bytes) -> tuple[str, Any]:
    word = as_word(payload)
    if word.startswith("["):
        with suppress(BadValueError):
            records = as_senml(payload, 0.0)
            if records and len(records) == len(as_json(payload)) and all(r["n"] for r in records):
                return "senml", records
    if word.startswith(("{", "[")):
        with suppress(BadValueError):
            return "json", as_json(payload)
    elif ";" in word:
        return "fields", word.split(";")
    return "json", word


def _leaves(
    node: Any, steps: Steps, address: Steps, match: Match
) -> Iterator[tuple[Steps, Steps, Match]]:
    if not isinstance(node, dict | list):
        yield steps, address, match
        return
    children = node.items() if isinstance(node, dict) else enumerate(node)
    entries = [(str(key), child, _whose(child, (), True)) for key, child in children]
    seen = Counter(whose for _, _, whose in entries)
    for key, child, whose in entries:
        # Numbered entries move up when one before them is lost.
        is_numbered = isinstance(node, list) or key[-1:].isdecimal()
        is_bound = whose and is_numbered and seen[whose] == 1 and "*" not in address
        place = (*address, "*" if is_bound else key)
        own = whose if is_bound else () if is_numbered else _whose(child, (), False)
        found = tuple(((*place, *at), word) for at, word in own)
        yield from _leaves(child, (*steps, key), place, match + found)


def _whose(node: Any, at: Steps, is_entry: bool) -> Match:
    """The keys that tell this object from others that may stand in its place."""
    if not isinstance(node, dict) or node.keys() & {"method", "result"} or len(node) + len(at) < 2:
        return ()
    if is_entry and node.keys() == {"n", "v", "t", "u"}:
        return (((*at, "n"), str(node["n"])),)
    ids, names = [], []
    for key, word in node.items():
        kind = _ID_KEYS.fullmatch(key)
        if kind and type(word) in (str, int) and not _OF_ONE_MESSAGE.fullmatch(str(word)):
            if kind[1]:
                ids.append(key)
            elif str(word) not in STATUS_WORDS and (type(word) is str or _is_index(key, node)):
                names.append(key)
    chosen = [*ids[:1], *(key for key in names if key == "channel")] if ids else names[:2]
    return tuple(((*at, key), str(node[key])) for key in chosen if node[key] != "")


def _is_index(key: str, node: dict[str, Any]) -> bool:
    """A number under "sensor" may as well be its reading."""
    return key == "channel" or "value" in node
