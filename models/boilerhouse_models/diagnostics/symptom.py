"""What a check says at one moment."""

from decimal import Decimal
from typing import Literal, NamedTuple


class Symptom(NamedTuple):
    """`covers` are the alarms that only follow from it. `message` replaces the catalogue's.

    An alarm is raised anew if something has joined it since, at `worse_s`, or if it has become
    `critical`. `cause` is what the evidence allows, in place of the catalogue's.
    """

    evidence: str
    cost_per_day: Decimal | None = None
    covers: tuple[str, ...] = ()
    message: str | None = None
    worse_s: float = 0.0
    critical: bool = False
    cause: str = ""


Verdict = Symptom | Literal[False] | None
"""False is healthy. None is "cannot tell just now", and stops an alarm's timers."""
