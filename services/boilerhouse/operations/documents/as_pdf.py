"""Documents as one PDF, each starting on a page of its own."""

import io
import threading
from collections.abc import Iterator, Sequence
from functools import cache
from importlib.metadata import distribution
from typing import Any
from xml.sax.saxutils import escape

from reportlab import platypus
from reportlab.graphics.shapes import Drawing, Rect
from reportlab.lib.colors import HexColor
from reportlab.lib.enums import TA_LEFT, TA_RIGHT
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase.pdfmetrics import registerFont
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from boilerhouse.operations.documents import layout
from boilerhouse.operations.documents.layout import ACCENT, FAINT, INK, MUTED, RULE, SHADE

_MARGIN = 18 * mm
_WIDTH = A4[0] - 2 * _MARGIN
_PLAIN, _BOLD = "DejaVuSans", "DejaVuSans-Bold"
_BAR_WIDTHS = (36, 39, 25)
_LONGEST_FOOTER = 110
_PADDING = [("TOPPADDING", (0, 0), (-1, -1), 2), ("BOTTOMPADDING", (0, 0), (-1, -1), 3)]
# Fonts are shared, and keep a state for the document that is being built.
_building = threading.Lock()


@cache
def _load_fonts() -> None:
    """A PDF's standard fonts lack Czech letters. These come with matplotlib."""
    for name in (_PLAIN, _BOLD):
        path = distribution("matplotlib").locate_file(f"matplotlib/mpl-data/fonts/ttf/{name}.ttf")
        registerFont(TTFont(name, str(path)))


class _Document(platypus.BaseDocTemplate):
    """Its footer names the document, and counts that document's pages."""

    footer, first_page = "", 1

    def afterFlowable(self, flowable: platypus.Flowable) -> None:  # noqa: N802
        if footer := getattr(flowable, "footer", None):
            self.footer, self.first_page = footer, self.page


def as_pdf(printouts: Sequence[layout.Printout]) -> bytes:
    output, first = io.BytesIO(), printouts[0]
    title = f"{first.title} · {first.subtitle}" if len(printouts) == 1 else first.title
    # Being invariant, it leaves out the time of day, so the same bill gives the same file.
    document = _Document(
        output,
        pagesize=A4,
        title=title,
        author="",
        creator="Boilerhouse",
        lang=first.language,
        invariant=True,
    )
    frame = platypus.Frame(_MARGIN, _MARGIN, _WIDTH, A4[1] - 2 * _MARGIN, 0, 0, 0, 0)
    document.addPageTemplates(platypus.PageTemplate(frames=[frame], onPageEnd=_draw_footer))
    with _building:
        _load_fonts()
        story = [
            each for printout in printouts for each in (platypus.PageBreak(), *_printout(printout))
        ]
        document.build(story[1:])
    return output.getvalue()


def _draw_footer(canvas: Canvas, document: Any) -> None:
    canvas.setFont(_PLAIN, 7)
    canvas.setFillColor(HexColor(FAINT))
    canvas.drawString(_MARGIN, 10 * mm, " ".join(document.footer.split())[:_LONGEST_FOOTER])
    canvas.drawRightString(_MARGIN + _WIDTH, 10 * mm, str(document.page - document.first_page + 1))


def _printout(printout: layout.Printout) -> Iterator[platypus.Flowable]:
    title = _text(printout.title, 15, bold=True)
    vars(title)["footer"] = printout.subtitle
    yield title
    yield _text(printout.subtitle, 10.5, FAINT, after=8)
    for group in _kept_together(printout.blocks):
        yield platypus.KeepTogether([_block(block) for block in group])


def _kept_together(blocks: Sequence[layout.Block]) -> list[list[layout.Block]]:
    """A heading stays with what follows it, and small print with what it is about."""
    groups: list[list[layout.Block]] = []
    for block in blocks:
        is_small = isinstance(block, layout.Paragraph) and block.small
        if groups and (is_small or isinstance(groups[-1][-1], layout.Heading)):
            groups[-1].append(block)
        else:
            groups.append([block])
    return groups


def _block(block: layout.Block) -> platypus.Flowable:
    match block:
        case layout.Heading(text):
            return _text(text, 10.5, ACCENT, bold=True, before=12, after=3)
        case layout.Paragraph(text, small):
            return _text(text, 7.5 if small else 8.5, FAINT if small else INK, before=4, after=2)
        case layout.Table():
            return _table(block)
        case layout.Bars():
            return _bars(block)


def _table(table: layout.Table) -> platypus.Table:
    def cells(
        texts: Sequence[str], size: float, colour: str, bold: bool
    ) -> list[platypus.Paragraph]:
        return [
            _text(t, size, colour, bold, right=n >= table.figures_from) for n, t in enumerate(texts)
        ]

    head = [cells(table.head, 7.5, FAINT, False)] if table.head else []
    style: list[Any] = [*_PADDING, ("VALIGN", (0, 0), (-1, -1), "TOP")]
    style.append(("LINEBELOW", (0, 0), (-1, -1), 0.4, HexColor(RULE)))
    for number, row in enumerate(table.rows, start=len(head)):
        if row.strong:
            style.append(("BACKGROUND", (0, number), (-1, number), HexColor(SHADE)))
    rows = [cells(row.cells, 8.5, INK, row.strong) for row in table.rows]
    widths = [_WIDTH * width / 100 for width in table.widths]
    return platypus.Table(
        [*head, *rows], widths, style=style, repeatRows=len(head), splitInRow=60, spaceBefore=3
    )


def _bars(chart: layout.Bars) -> platypus.Flowable:
    widths = [_WIDTH * width / 100 for width in _BAR_WIDTHS]
    rows: list[list[Any]] = [[_text(chart.title, 8.5, bold=True), "", ""]] if chart.title else []
    for bar in chart.bars:
        drawing, colour = Drawing(widths[1] - 12, 8), HexColor(ACCENT if bar.own else MUTED)
        shape = Rect(0, 0, drawing.width * chart.share(bar), 8)
        shape.setProperties({"fillColor": colour, "strokeColor": None})
        drawing.add(shape)
        rows.append([_text(bar.label, 8.5), drawing, _text(bar.text, 8.5, right=True)])
    style: list[Any] = [*_PADDING, ("VALIGN", (0, 0), (-1, -1), "MIDDLE")]
    return platypus.Table(rows, widths, style=style)


def _text(
    text: str,
    size: float,
    colour: str = INK,
    bold: bool = False,
    right: bool = False,
    before: float = 0,
    after: float = 0,
) -> platypus.Paragraph:
    style = _style(size, colour, bold, right, before, after)
    return platypus.Paragraph(escape(text).replace("\n", "<br/>"), style)


@cache
def _style(
    size: float, colour: str, bold: bool, right: bool, before: float, after: float
) -> ParagraphStyle:
    return ParagraphStyle(
        "text",
        fontName=_BOLD if bold else _PLAIN,
        fontSize=size,
        leading=1.3 * size,
        textColor=HexColor(colour),
        alignment=TA_RIGHT if right else TA_LEFT,
        spaceBefore=before,
        spaceAfter=after,
    )
