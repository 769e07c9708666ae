"""What a Home Assistant value template reads. Jinja parses it; nothing is compiled or run."""

from dataclasses import dataclass, field, replace
from typing import Any

from jinja2 import Environment, TemplateError, nodes

from boilerhouse_models.telemetry.decoding.json_pointer import Steps

_LONGEST = 1000
_JINJA = Environment(autoescape=True)
# They leave the value as it is, or nearly.
_HARMLESS = {"float", "int", "round", "is_defined", "default", "d", "string", "trim", "strip"}
_HARMLESS |= {"lower", "upper", "bool", "first"}


class TemplateNotFollowedError(Exception):
    pass


@dataclass(frozen=True)
class Extraction:
    """The value at `steps`, times `scale`, plus `offset`. `words` turn values into others."""

    steps: Steps = ()
    format: str = "json"
    scale: float = 1.0
    offset: float = 0.0
    match: dict[Steps, str] = field(default_factory=dict)
    invalid: tuple[float, ...] = ()
    words: dict[str, str] = field(default_factory=dict)
    other_word: str | None = None


def extraction_of(template: object) -> Extraction:
    """Raises `TemplateNotFollowedError`."""
    if not template:
        return Extraction()
    if not isinstance(template, str) or len(template) > _LONGEST:
        raise TemplateNotFollowedError
    try:
        found = _Reader().block(_JINJA.parse(template).body)
    except (TemplateError, RecursionError, ArithmeticError, ValueError):
        raise TemplateNotFollowedError from None
    return _read(found)


def _read(found: object) -> Extraction:
    if not isinstance(found, Extraction):
        raise TemplateNotFollowedError
    return found


class _Reader:
    """Each method gives an `Extraction`, or a constant."""

    def __init__(self) -> None:
        self._names: dict[str, Any] = {"value": Extraction(), "value_json": Extraction()}

    def block(self, body: list[nodes.Node]) -> Any:
        parts = []
        for node in body:
            if isinstance(node, nodes.Assign) and isinstance(node.target, nodes.Name):
                self._names[node.target.name] = self._value(node.node)
            elif isinstance(node, nodes.If) and not node.elif_:
                parts.append(self._either(node.test, self.block(node.body), self.block(node.else_)))
            elif isinstance(node, nodes.Output):
                parts += [part for part in map(self._value, node.nodes) if part != ""]
            else:
                raise TemplateNotFollowedError
        if len(parts) > 1:
            raise TemplateNotFollowedError
        return parts[0] if parts else None

    def _value(self, node: nodes.Node | None) -> Any:
        match node:
            case None | nodes.Getattr(node=nodes.Name(name="this")):
                return None
            case nodes.Const():
                return node.value
            case nodes.TemplateData():
                return node.data.strip()
            case nodes.Name() if node.name in self._names:
                return self._names[node.name]
            case nodes.Getattr():
                return self._step(node.node, node.attr)
            case nodes.Getitem():
                return self._step(node.node, self._value(node.arg))
            case nodes.Call(node=nodes.Name(name="states")):  # The entity's own last value.
                return None
            case nodes.Call(node=nodes.Name(name="iif"), args=[test, yes, no]):
                return self._either(test, self._value(yes), self._value(no))
            case nodes.Call(node=nodes.Name(name=name), args=[first, *others]):
                return self._filtered(name, first, others)
            case nodes.Call(node=nodes.Getattr(node=inner, attr=name)):
                return self._filtered(name, inner, node.args)
            case nodes.Filter() if all(each.key != "base" for each in node.kwargs):
                return self._filtered(node.name, node.node, node.args)
            case nodes.CondExpr():
                return self._either(node.test, self._value(node.expr1), self._value(node.expr2))
            case nodes.Compare():
                return self._either(node, True, False)
            case nodes.Neg():
                return _arithmetic("*", self._value(node.node), -1)
            case nodes.Add() | nodes.Sub() | nodes.Mul() | nodes.Div():
                return _arithmetic(node.operator, self._value(node.left), self._value(node.right))
        raise TemplateNotFollowedError

    def _step(self, inner: nodes.Node | None, step: object) -> Extraction:
        found = _read(self._value(inner))
        if type(step) not in (str, int) or str(step).startswith(("-", "__")):
            raise TemplateNotFollowedError
        return replace(found, steps=(*found.steps, str(step)))

    def _filtered(self, name: str, inner: nodes.Node | None, arguments: list[nodes.Expr]) -> Any:
        if name == "get" and arguments:
            return self._step(inner, self._value(arguments[0]))
        found = _read(self._value(inner))
        if name == "first" and "*" not in found.steps:
            return self._step(inner, 0)
        if name in _HARMLESS and not (name == "int" and arguments[1:]):  # That would be a base.
            return found
        match name, [self._value(each) for each in arguments]:
            case "multiply", [factor]:
                return _arithmetic("*", found, factor)
            case "split", [";"] if not found.steps:
                return replace(found, format="fields")
            case "selectattr", [str(key), "eq" | "==" | "equalto", str(word) | int(word)]:
                steps = (*found.steps, "*")
                return replace(found, steps=steps, match={(*steps, key): str(word)})
            case "list", []:
                return found
        raise TemplateNotFollowedError

    def _either(self, test: nodes.Node, yes: Any, no: Any) -> Extraction:
        if isinstance(yes, Extraction) != isinstance(no, Extraction):
            holds = isinstance(yes, Extraction)
            return self._guarded(yes if holds else no, test, holds)
        if isinstance(yes, Extraction):
            raise TemplateNotFollowedError
        if isinstance(test, nodes.Compare):
            found, operator, words = self._compared(test)
            if operator in ("ne", "notin"):
                yes, no = no, yes
            elif operator not in ("eq", "in"):
                raise TemplateNotFollowedError
            mapped = {str(word): str(yes) for word in words}
            return replace(found, words=mapped, other_word=str(no))
        mapped = dict.fromkeys(("True", "1"), str(yes)) | dict.fromkeys(("False", "0"), str(no))
        return replace(_read(self._value(test)), words=mapped)

    def _guarded(self, found: Extraction, test: nodes.Node, holds: bool) -> Extraction:
        """The value counts only where the test is as `holds` says."""
        match test:
            case nodes.Not():
                return self._guarded(found, test.node, not holds)
            case nodes.And() | nodes.Or() if isinstance(test, nodes.And) == holds:
                return self._guarded(self._guarded(found, test.left, holds), test.right, holds)
            case nodes.Test(name="defined" | "undefined" | "none" | "number" | "is_number"):
                return found
            case nodes.Call(node=nodes.Name(name="is_number")) | nodes.Filter(name="is_number"):
                return found
            case nodes.Compare(expr=nodes.Const(), ops=[nodes.Operand(op="in" | "notin")]):
                return found
            case nodes.Compare():
                other, operator, words = self._compared(test)
                if operator in ("eq", "ne", "in", "notin"):
                    is_equal = (operator in ("eq", "in")) == holds
                    if is_equal and len(words) == 1 and other.steps != found.steps:
                        return replace(found, match=found.match | {other.steps: str(words[0])})
                    if not is_equal and other.steps == found.steps:
                        return replace(found, invalid=(*found.invalid, *_numbers(words)))
            case _ if found.steps[: len(steps := _read(self._value(test)).steps)] == steps:
                return found
        raise TemplateNotFollowedError

    def _compared(self, test: nodes.Compare) -> tuple[Extraction, str, list[Any]]:
        right = test.ops[0].expr
        listed = right.items if isinstance(right, nodes.List | nodes.Tuple) else [right]
        found, words = _read(self._value(test.expr)), [self._value(each) for each in listed]
        is_plain = (found.scale, found.offset, found.words) == (1, 0, {})
        if test.ops[1:] or not is_plain or any(isinstance(word, Extraction) for word in words):
            raise TemplateNotFollowedError
        return found, test.ops[0].op, words


def _numbers(words: list[Any]) -> list[float]:
    return [float(w) for w in words if str(w).removeprefix("-").replace(".", "", 1).isdecimal()]


def _arithmetic(operator: str, left: Any, right: Any) -> Any:
    if isinstance(right, Extraction) and operator in "+*":
        left, right = right, left
    if type(right) not in (int, float):
        raise TemplateNotFollowedError
    factor = right if operator == "*" else 1 / right if operator == "/" else 1
    added = right if operator == "+" else -right if operator == "-" else 0
    if type(left) in (int, float):
        return left * factor + added
    if (found := _read(left)).words:
        raise TemplateNotFollowedError
    return replace(found, scale=found.scale * factor, offset=found.offset * factor + added)
