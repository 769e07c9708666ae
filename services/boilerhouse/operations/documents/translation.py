"""Phrases, numbers and dates in a document's language."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cache
from importlib.resources import files

import yaml
from babel.dates import format_date
from babel.numbers import format_decimal

from boilerhouse_models.site.sections.billing_terms import Language

_LOCALES = {"en": "en_GB", "cs": "cs_CZ", "de": "de_DE"}
_UNITS = {"m2": "m²", "m3": "m³"}


@cache
def phrases(language: Language, prefix: str = "") -> dict[str, str]:
    text = (
        files("boilerhouse.operations.documents") / "phrases" / f"{prefix}{language}.yaml"
    ).read_text("utf-8")
    return dict(yaml.load(text, yaml.BaseLoader))


@dataclass(frozen=True)
class Translator:
    language: Language
    currency: str = ""

    def __call__(self, key: str, **values: object) -> str:
        return phrases(self.language)[key].format(**values)

    def number(self, value: Decimal | float, places: int = 8) -> str:
        """With no more decimals than it needs."""
        return self._formatted(value, "#,##0" + ("." + "#" * places if places else ""))

    def figure(self, amount: Decimal) -> str:
        return self._formatted(amount, "#,##0.00")

    def money(self, amount: Decimal) -> str:
        return f"{self.figure(amount)}\u00a0{self.currency}"

    def price(self, value: Decimal, unit: str, places: int = 8) -> str:
        figure = self._formatted(value, "#,##0.00" + "#" * (places - 2))
        return f"{figure}\u00a0{self.currency}/{self.unit(unit, each=True)}"

    def unit(self, unit: str, each: bool = False) -> str:
        return phrases(self.language).get(f"{'each' if each else 'unit'}_{unit}") or _UNITS.get(
            unit, unit
        )

    def quantity(self, value: Decimal | float, unit: str, places: int = 8) -> str:
        return f"{self.number(value, places)}\u00a0{self.unit(unit)}"

    def percent(self, share: Decimal | float, places: int = 4) -> str:
        return self.quantity(100 * share, "%", places)

    def day(self, day: date) -> str:
        return format_date(day, "medium", _LOCALES[self.language])

    def days(self, first: date, last: date) -> str:
        return f"{self.day(first)} – {self.day(last)}"

    def month(self, day: date) -> str:
        return format_date(day, "LLLL y", _LOCALES[self.language])

    def _formatted(self, value: Decimal | float, pattern: str) -> str:
        text = format_decimal(value or 0, pattern, _LOCALES[self.language])
        return text.replace("-", "−")
