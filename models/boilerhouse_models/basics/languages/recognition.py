"""Translates a finished English text, by recognising the templates that it was made from.

Alarms and reasons travel and are stored in English. They are translated only when someone reads
them, so what an older release stored is translated too. What is not recognised stays as it is.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import cache, lru_cache
from string import Formatter
from typing import NamedTuple

from babel.dates import format_date
from babel.numbers import get_decimal_symbol, get_group_symbol

from boilerhouse_models.basics.languages.catalogues import ENGLISH, catalogue, languages, locale_of

NUMBER_STYLE = "n"
"""`{name:n}` only stands for a number."""

_NUMBER = r"[-+]?\d+(?:,\d{3})*(?:\.\d+)?"
_QUANTITY = re.compile(rf"({_NUMBER})( ?(?:%|[^\s\d.,:][^\s]{{0,5}}))?")
_TIME = re.compile(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d[\d:.]*(?:Z|[-+]\d\d:\d\d)?)?")
_JOINT = re.compile(r"[.;:,] ")
_PLACEHOLDER = re.compile(r"\{(\w+)(?::\w+)?\}")
_NOUNS = {"noun", "reset", "subject", "target", "title"}
# They bound the work on a text that nobody foresaw.
_LONGEST_MATCH, _MOST_JOINTS, _LONGEST_TEXT = 500, 24, 20_000


class _Result(NamedTuple):
    """`unknown` counts the characters that no template accounts for."""

    text: str
    unknown: int


@dataclass(frozen=True)
class _Template:
    """`quoted` placeholders are names. Only `free` ones may hold words that stay English."""

    pattern: str
    longest_words: str
    forms: tuple[str, ...]
    quoted: frozenset[str]
    free: frozenset[str]


def translate(text: str, language: str) -> str:
    if len(text) > _LONGEST_TEXT or not _is_translated(language):
        return text
    return _best(text, language).text


def fill(template: str, language: str, **values: object) -> str:
    """For a text that is marked with `N_()` and made in the reader's language at once."""
    found = catalogue(language)
    forms, count = found.texts.get(template, (template,)), values.get("count")
    form = found.form_of(count) if isinstance(count, int) else 0
    return _PLACEHOLDER.sub(lambda m: str(values[m[1]]), forms[min(form, len(forms) - 1)])


def figure(text: str, language: str) -> str:
    """A number, a quantity or an ISO 8601 time as the language writes it. All else is kept."""
    if not _is_translated(language):
        return text
    locale = locale_of(language)
    if match := _QUANTITY.fullmatch(text):
        signs = {".": get_decimal_symbol(locale), ",": get_group_symbol(locale), "-": "−"}
        return "".join(signs.get(each, each) for each in match[1]) + (match[2] or "")
    if match := _TIME.fullmatch(text):
        try:
            time = datetime.fromisoformat(text)
        except ValueError:
            return text
        clock = f" {time:%H:%M}{' UTC' * text.endswith('Z')}" if match[1] else ""
        return format_date(time, "medium", locale) + clock
    return text


def _is_translated(language: str) -> bool:
    # Checked first, so that no cache grows with the codes that callers make up.
    return language != ENGLISH and language in languages() and bool(catalogue(language).texts)


@lru_cache(maxsize=8192)
def _best(text: str, language: str) -> _Result:
    """Of the ways to read it, the one that leaves least unknown."""
    body = text.removesuffix(".")
    if body != text:
        found = _best(body, language) if not body.endswith(".") else _Result(body, len(body))
        return _Result(f"{found.text}.", found.unknown)
    best = _Result(text, len(text))
    for each in _readings(text, language):
        if each.unknown < best.unknown:
            best = each
        if not best.unknown:
            break
    return best


def _readings(text: str, language: str) -> Iterator[_Result]:
    joints = list(_JOINT.finditer(text))
    if len(text) <= _LONGEST_MATCH:
        for template in _templates(language):
            if template.longest_words in text and (found := _matched(template, text, language)):
                yield found
    if len(joints) > _MOST_JOINTS:
        ends = [joint for joint in joints if joint[0] == ". "] or joints
        joints = [ends[len(ends) // 2]]
    for joint in joints:
        left, right = _best(text[: joint.start()], language), _best(text[joint.end() :], language)
        yield _Result(left.text + joint[0] + right.text, left.unknown + right.unknown)
    if re.fullmatch(r"'[^']*'", text):
        yield _Result(text, 0)


def _matched(template: _Template, text: str, language: str) -> _Result | None:
    if not (match := _compiled(template.pattern).fullmatch(text)):
        return None
    values, unknown = match.groupdict(), 0
    for name, value in match.groupdict().items():
        if name in template.quoted or not value or value == text:
            continue
        if _QUANTITY.fullmatch(value) or _TIME.fullmatch(value):
            found = _best(value, language)
            values[name] = figure(value, language) if found.unknown else found.text
        # Any other single word is a name from the site file, even if it is "tank".
        elif name in _NOUNS or any(" " in each for each in value.strip().split(", ")):
            values[name], left = _best(value, language)
            if left and name not in template.free and values[name] == value:
                return None
            unknown += left
    count = (match.groupdict().get("count") or "").replace(",", "")
    # A fraction takes the form of "a few", which is the nearest that gettext has.
    form = catalogue(language).form_of(int(count) if count.isdigit() else 2)
    chosen = template.forms[min(form, len(template.forms) - 1)].removesuffix(".")
    said = _PLACEHOLDER.sub(lambda each: values[each[1]], chosen)
    return _Result(said[:1].upper() + said[1:] if text[0].isupper() else said, unknown)


@cache
def _compiled(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.DOTALL)


@cache
def _templates(language: str) -> list[_Template]:
    """The wordiest first, as it is the most particular."""
    found = catalogue(language)
    pairs = [(text, found.texts[text]) for text in sorted(found.of_python)]
    pairs += [(found.plurals[text], forms) for text, forms in pairs if text in found.plurals]
    pairs.sort(key=lambda pair: -len(_PLACEHOLDER.sub("", pair[0])))
    return [_template(text.removesuffix("."), forms) for text, forms in pairs]


def _template(english: str, forms: tuple[str, ...]) -> _Template:
    pattern, longest, quoted, free, seen = "", "", set(), set(), set()
    for words, name, style, _ in Formatter().parse(english):
        longest = max(longest, words[not pattern :], key=len)
        # A clause gets a capital where it starts a sentence.
        first = not pattern and words[:1].isalpha()
        pattern += f"(?i:{words[0]}){re.escape(words[1:])}" if first else re.escape(words)
        if not name:
            continue
        stands_for = ".*?"
        if words.endswith("'") and f"{{{name}}}'" in english:
            quoted.add(name)
            stands_for = "[^']*"
        elif style == NUMBER_STYLE or (name == "count" and len(forms) > 1):
            stands_for = f"{_NUMBER}%?"
        elif words.endswith((": ", "(", ". ", "because ", "reports ", "device at ", "reached at ")):
            free.add(name)
        pattern += f"(?P={name})" if name in seen else f"(?P<{name}>{stands_for})"
        seen.add(name)
    return _Template(pattern, longest, forms, frozenset(quoted), frozenset(free))
