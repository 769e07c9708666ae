"""The gettext catalogues, one file a language, read when they are first needed."""

import gettext
import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from string import Formatter
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from babel import Locale
    from babel.messages.catalog import Message

FOLDER = Path(__file__).with_name("messages")
ENGLISH = "en"
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Catalogue:
    """`texts` holds each English text's plural forms, or its one form.

    `plurals` is the English plural of those that have one, and `of_page` are the page's.
    """

    texts: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    plurals: Mapping[str, str] = field(default_factory=dict)
    of_page: frozenset[str] = frozenset()
    of_python: frozenset[str] = frozenset()
    form_of: Callable[[int], int] = lambda count: int(count != 1)


@cache
def languages() -> tuple[str, ...]:
    return ENGLISH, *sorted(path.stem for path in FOLDER.glob("*.po"))


def locale_of(language: str) -> "Locale":
    from babel import Locale

    return Locale.parse("en_GB" if language == ENGLISH else language)


def own_name(language: str) -> str:
    return (locale_of(language).language_name or language).capitalize()


def placeholders(text: str) -> set[str]:
    """Raises ValueError for a stray brace."""
    return {
        f"{name}{f'!{conversion}' * bool(conversion)}{f':{style}' * bool(style)}"
        for _, name, style, conversion in Formatter().parse(text)
        if name is not None
    }


def forms(texts: str | tuple[str, ...] | list[str] | None) -> tuple[str, ...]:
    return (texts,) if isinstance(texts, str) else tuple(texts or ("",))


def flaw(message: "Message") -> str | None:
    """Why a translation cannot be used."""
    if message.fuzzy or not all(forms(message.string)):
        return "is not translated"
    try:
        wanted = placeholders(forms(message.id)[-1])
        fits = all(placeholders(form) == wanted for form in forms(message.string))
    except ValueError:
        fits = False
    return None if fits else "has other placeholders than its translation"


@cache
def catalogue(language: str) -> Catalogue:
    """What is missing or unusable is left out, and so stays English."""
    if language not in languages()[1:]:
        return Catalogue()
    # Every command checks a site's language, and few need more.
    from babel.messages.pofile import read_po

    try:
        with (FOLDER / f"{language}.po").open("rb") as file:
            read = read_po(file, abort_invalid=True)
        form_of = gettext.c2py(read.plural_expr)
    except Exception as error:
        _log.warning("The catalogue %s.po cannot be read, so English is used: %s", language, error)
        return Catalogue()
    usable = {forms(each.id)[0]: each for each in read if each.id and not flaw(each)}

    def used_in(suffix: str) -> frozenset[str]:
        return frozenset(
            text
            for text, each in usable.items()
            if any(path.endswith(suffix) for path, _ in each.locations)
        )

    return Catalogue(
        {text: forms(each.string) for text, each in usable.items()},
        {text: forms(each.id)[1] for text, each in usable.items() if each.pluralizable},
        used_in(".js"),
        used_in(".py"),
        form_of,
    )
