"""JSON Pointers (RFC 6901), split once so that following one is cheap."""

from typing import Any, Final

Steps = tuple[str, ...]
ABSENT: Final = object()


def split(pointer: str) -> Steps:
    return tuple(step.replace("~1", "/").replace("~0", "~") for step in pointer.split("/")[1:])


def joined(steps: Steps) -> str:
    return "".join("/" + step.replace("~", "~0").replace("/", "~1") for step in steps)


def follow(document: Any, steps: Steps) -> Any:
    """The value at `steps`, or `ABSENT`."""
    for step in steps:
        if isinstance(document, dict):
            document = document.get(step, ABSENT)
        elif isinstance(document, list) and step.isdecimal() and int(step) < len(document):
            document = document[int(step)]
        else:
            return ABSENT
    return document


def place(document: dict[str, Any], steps: Steps, value: object) -> None:
    """Puts `value` where `follow` will find it."""
    for step in steps[:-1]:
        document = document.setdefault(step, {})
    document[steps[-1]] = value
