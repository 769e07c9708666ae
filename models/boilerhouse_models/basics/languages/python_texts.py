"""Finds the sentences in Python source, each as a template with named placeholders.

Alarms and reasons are plain f-strings, so that a cycle pays nothing for translation. A choice of
words inside one gives a template for each choice, since other languages need whole sentences.
"""

import ast
import re
from collections import Counter
from collections.abc import Iterator
from itertools import product

from boilerhouse_models.basics.languages.recognition import NUMBER_STYLE

Found = str | tuple[str, str]
"""A text, or its singular and plural."""

_NOT_PROSE = re.compile(r"[A-Z]{4,} |[a-z_]+( [a-z]+_[a-z_]+)|.*%[sdr]")
_LOG_CALLS = {"debug", "info", "warning", "error", "exception", "getLogger", "compile", "split"}
_NO_NAMES = {"self", "capitalize", "join", "lower", "get", "round", "abs", "len", "excerpt"}


def python_texts(source: str, marked_only: bool = False) -> Iterator[Found]:
    """With `marked_only`, just those in `N_()`."""
    tree = ast.parse(source)
    for node in ast.walk(tree):
        match node:
            case ast.Call(ast.Name("N_"), [ast.Constant(str(text))]):
                yield text
            case ast.Call(ast.Name("counted"), [_, ast.Constant(str(noun)), *_]) if not marked_only:
                yield f"{{count}} {noun}", f"{{count}} {noun}s"
    if not marked_only:
        yield from _texts(tree, {})


def _texts(node: ast.AST, choices: dict[str, ast.expr]) -> Iterator[str]:
    match node:
        case ast.Assert() | ast.Compare() | ast.Expr(ast.Constant()):
            return
        case ast.Call(ast.Name("N_" | "counted" | "Field" | "Query")):
            return
        case ast.Call(ast.Attribute(attr=method)) if method in _LOG_CALLS:
            return
        case ast.Dict(values=values):
            for each in values:
                yield from _texts(each, choices)
            return
        case ast.Subscript(value=container):
            yield from _texts(container, choices)
            return
        case ast.FunctionDef() | ast.AsyncFunctionDef():
            choices = _choices_of_words(node)
        case ast.Assign([ast.Name(name)]) if name in choices:
            return
        case ast.Constant(str()) | ast.JoinedStr() | ast.BinOp(op=ast.Add()) if _has_text(node):
            assert isinstance(node, ast.expr)
            inner: dict[ast.expr, None] = {}
            for variant in _variants(node, choices, inner):
                text = _numbered(variant).lstrip(" .,;:").rstrip(" ,;:")
                words = re.sub(r"\{.*?\}", "", text)
                if " " in text and re.search("[a-z]{2}", words) and not _NOT_PROSE.match(text):
                    yield text
            for each in inner:
                yield from _texts(each, choices)
            return
    for child in ast.iter_child_nodes(node):
        yield from _texts(child, choices)


def _has_text(node: ast.AST) -> bool:
    match node:
        case ast.Constant(str()) | ast.JoinedStr():
            return True
        case ast.BinOp(left, ast.Add() | ast.Mult(), right):
            return _has_text(left) or _has_text(right)
        case ast.IfExp(_, one, other):
            return _has_text(one) and _has_text(other)
    return False


def _choices_of_words(function: ast.AST) -> dict[str, ast.expr]:
    """The variables that are only set to wordings, and only read in f-strings."""
    nodes = list(ast.walk(function))
    uses = Counter(each.id for each in nodes if isinstance(each, ast.Name))
    values = [each.value for each in nodes if isinstance(each, ast.FormattedValue)]
    shown = Counter(each.id for each in values if isinstance(each, ast.Name))
    choices: dict[str, ast.expr] = {}
    for each in nodes:
        match each:
            case ast.Assign([ast.Name(name)], value) if _has_text(value):
                uses[name] -= 1
                before = choices.get(name)
                choices[name] = ast.IfExp(ast.Constant(True), before, value) if before else value
    return {name: value for name, value in choices.items() if uses[name] == shown[name]}


def _variants(
    node: ast.expr, choices: dict[str, ast.expr], inner: dict[ast.expr, None]
) -> list[str]:
    """What becomes a placeholder is added to `inner`."""
    match node:
        case ast.Constant(str(text)):
            return [text.replace("{", "{{").replace("}", "}}")]
        case ast.JoinedStr(parts):
            return ["".join(v) for v in product(*(_variants(p, choices, inner) for p in parts))]
        case ast.BinOp(left, ast.Add(), right) if _has_text(node):
            return _variants(ast.JoinedStr([left, right]), choices, inner)
        case ast.BinOp(left, ast.Mult(), _) if _has_text(left):
            return ["", *_variants(left, choices, inner)]
        case ast.IfExp(_, one, other) if _has_text(node):
            return _variants(one, choices, inner) + _variants(other, choices, inner)
        case ast.Name(name) if name in choices:
            return _variants(choices[name], choices, inner)
        case ast.FormattedValue(value, _, None):
            return _variants(value, choices, inner)
        case ast.FormattedValue(value, _, ast.expr() as style):
            is_number = re.search(r"[fgd,%]'$", ast.unparse(style))
            return [f"{{{_name(value)}{f':{NUMBER_STYLE}' if is_number else ''}}}"]
    inner[node] = None
    return [f"{{{_name(node)}}}"]


def _name(node: ast.expr) -> str:
    """The last of the first name's attributes: `pump` for `zone.pump`."""
    bare = re.sub(r"'.*?'|\".*?\"", "", ast.unparse(node))
    for dotted in re.findall(r"\b[A-Za-z_][\w.]*", bare):
        if names := [each for each in dotted.split(".") if each and each not in _NO_NAMES]:
            return str(names[-1]).strip("_").lower() or "value"
    return "value"


def _numbered(template: str) -> str:
    """A name that comes again gets a number."""
    seen: Counter[str] = Counter()

    def renamed(match: re.Match[str]) -> str:
        seen[match[1]] += 1
        return f"{match[0]}{seen[match[1]] if seen[match[1]] > 1 else ''}"

    return re.sub(r"(?<!\{)\{(\w+)", renamed, template)
