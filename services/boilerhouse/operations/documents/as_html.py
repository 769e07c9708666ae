"""Documents as one HTML page, which loads nothing and runs nothing."""

from collections.abc import Sequence
from functools import cache
from importlib.resources import files

from jinja2 import Environment, StrictUndefined, Template

from boilerhouse.operations.documents import layout


@cache
def _template() -> Template:
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    source = (files("boilerhouse.operations.documents") / "document.html").read_text("utf-8")
    return environment.from_string(source, {"layout": layout, "is_a": isinstance})


def as_html(printouts: Sequence[layout.Printout]) -> bytes:
    return _template().render(printouts=printouts).encode()
