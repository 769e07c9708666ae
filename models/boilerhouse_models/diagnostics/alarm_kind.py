"""What is declared about a kind of alarm."""

from dataclasses import dataclass

from boilerhouse_models.basics.translatable import N_
from boilerhouse_models.site.sections.diagnostics import Severity


@dataclass(frozen=True)
class AlarmKind:
    """An alarm's id is `SUBJECT.NAME:FAULT`, and its kind's is `SUBJECT:FAULT`, or `FAULT` for all.

    In `title`, `{name}` is the NAME and `{subject}` is both, as in "Boiler 'b1'". A service gives
    each of its alarms a message, which takes the title's place. The symptom must show for
    `delay_min` to raise the alarm, and be gone for `clear_min` to end it.
    """

    id: str
    title: str = N_("{subject} has a fault.")
    severity: Severity = "warning"
    delay_min: float = 5
    clear_min: float = 2
    cause: str = ""
    action: str = ""

    @property
    def fault(self) -> str:
        return self.id.rpartition(":")[2]
