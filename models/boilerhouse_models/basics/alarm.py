"""An alarm as any part of the product reports it."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Alarm:
    id: str
    message: str
