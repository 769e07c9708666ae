"""A document's content, apart from whether it becomes HTML or PDF. Its strings are plain text."""

from collections.abc import Sequence
from dataclasses import dataclass

INK, FAINT, RULE, SHADE, ACCENT, MUTED = (
    "#1c2430",
    "#566070",
    "#c9ced6",
    "#f1f3f6",
    "#b5482a",
    "#8d99a8",
)


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    text: str
    small: bool = False


@dataclass(frozen=True)
class Row:
    cells: Sequence[str]
    strong: bool = False


@dataclass(frozen=True)
class Table:
    """`widths` are in per cent. Columns from `figures_from` on are set flush right."""

    widths: Sequence[int]
    figures_from: int
    rows: Sequence[Row]
    head: Sequence[str] = ()


@dataclass(frozen=True)
class Bar:
    label: str
    value: float
    text: str
    own: bool = False


@dataclass(frozen=True)
class Bars:
    title: str
    bars: Sequence[Bar]

    def share(self, bar: Bar) -> float:
        return max(bar.value, 0) / (max(each.value for each in self.bars) or 1)


Block = Heading | Paragraph | Table | Bars


@dataclass(frozen=True)
class Printout:
    title: str
    subtitle: str
    language: str
    blocks: Sequence[Block]
