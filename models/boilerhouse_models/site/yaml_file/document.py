"""YAML as plain data that remembers the line of every key.

Scalars stay text until the schema converts them, so `ON`, `06:00` and `007` mean what they say.
"""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

import yaml

from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.basics.text import UndecidedTextError, decode_yaml
from boilerhouse_models.site.fields import KeyPath

_VARIABLE = re.compile(r"\$\{([A-Za-z_]\w*)(?::-([^}]*))?\}")
# Inside { } YAML ends a bare value at the brace of ${NAME}, so hide the braces while it reads.
_HIDE = str.maketrans("{}", "\ue000\ue001")
_SHOW = str.maketrans("\ue000\ue001", "{}")
_NULLS = ("", "~", "null", "Null", "NULL")
_MOST_NODES = 1_000_000
_DEEPEST = 12


@dataclass(frozen=True)
class Problem:
    line: int
    key: str
    message: str

    def describe(self, file_name: str) -> str:
        place = f"{file_name}, line {self.line}" + (f", {self.key}" if self.key else "")
        return f"{place}: {self.message}"


class DocumentError(BoilerhouseError):
    def __init__(self, file_name: str, problems: list[Problem]) -> None:
        self.problems = sorted(problems, key=lambda problem: problem.line)
        super().__init__("\n".join(problem.describe(file_name) for problem in self.problems))


class Document:
    """`data` is None, and `problems` says why, if the file is not YAML."""

    def __init__(self, content: bytes, environment: Mapping[str, str] | None = None) -> None:
        """Without an environment, `${NAME}` is plain text."""
        self.problems: list[Problem] = []
        self.from_environment: set[KeyPath] = set()
        self._environment = environment
        self._lines: dict[KeyPath, int] = {(): 1}
        self._nodes_left = _MOST_NODES
        self.data = self._read(content)

    def problem(self, path: KeyPath, message: str) -> Problem:
        """A problem at the line of `path`, or of its nearest parent that is in the file."""
        known = path
        while known not in self._lines:
            known = known[:-1]
        return Problem(self._lines[known], ".".join(map(str, path)), message)

    def _read(self, content: bytes) -> object:
        try:
            text = decode_yaml(content)
            text = with_variables_hidden(text)
            root = yaml.compose(text, Loader=yaml.BaseLoader)
            return None if root is None else self._plain(root, ())
        except UndecidedTextError as error:
            line, message = error.line, str(error)
        except yaml.MarkedYAMLError as error:
            line, message = _syntax_problem(error, text)
        except yaml.reader.ReaderError as error:
            line = text.count("\n", 0, error.position) + 1
            message = f"there is a control character (code {error.character}). Remove it."
        except RecursionError:
            line, message = 1, "the file is nested too deeply, or an alias refers to itself."
        self.problems.append(Problem(line, "", message))
        return None

    def _plain(self, node: yaml.Node, path: KeyPath) -> object:
        self._nodes_left -= 1
        if len(path) > _DEEPEST or self._nodes_left < 0:
            raise RecursionError
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, path)
        if isinstance(node, yaml.SequenceNode):
            for index, item in enumerate(node.value):
                self._lines[(*path, index)] = item.start_mark.line + 1
            return [self._plain(item, (*path, index)) for index, item in enumerate(node.value)]
        assert isinstance(node, yaml.ScalarNode)
        if not node.style and node.value in _NULLS:
            return None
        text = self._whole_characters(node).translate(_SHOW)
        return _VARIABLE.sub(lambda match: self._variable(match, path), text)

    def _whole_characters(self, node: yaml.ScalarNode) -> str:
        """Escapes such as JSON's give the two halves of a rare character, or only one."""
        halves = str(node.value).encode("utf-16-le", "surrogatepass")
        with suppress(UnicodeError):
            return halves.decode("utf-16-le")
        message = "a \\u escape gives only half of a character. Write the character itself."
        self.problems.append(Problem(node.start_mark.line + 1, "", message))
        return halves.decode("utf-16-le", "replace")

    def _mapping(self, node: yaml.MappingNode, path: KeyPath) -> dict[str, object]:
        inherited: dict[str, object] = {}
        own: dict[str, object] = {}
        for key_node, value_node in node.value:
            key = self._whole_characters(key_node) if isinstance(key_node, yaml.ScalarNode) else "?"
            if key == "<<" and isinstance(value_node, yaml.MappingNode):
                inherited |= self._mapping(value_node, path)
                continue
            first_line = self._lines.get((*path, key))
            self._lines[(*path, key)] = key_node.start_mark.line + 1
            if key in own:
                message = f"this key is already on line {first_line}. Rename or remove one."
                self.problems.append(self.problem((*path, key), message))
            own[key] = self._plain(value_node, (*path, key))
        return inherited | own

    def _variable(self, match: re.Match[str], path: KeyPath) -> str:
        if self._environment is None:
            return match[0]
        name, default = match.groups()
        self.from_environment.add(path)
        value = self._environment.get(name) or default
        if value is None:
            message = f"the environment variable {name} is not set. Export it and try again."
            self.problems.append(self.problem(path, message))
        return value or ""


def with_variables_hidden(text: str) -> str:
    return _VARIABLE.sub(lambda match: match[0].translate(_HIDE), text)


def _syntax_problem(error: yaml.MarkedYAMLError, text: str) -> tuple[int, str]:
    mark = error.problem_mark or error.context_mark
    line = mark.line + 1 if mark else 1
    fix = "Check the indentation, brackets and quotes."
    if "\\t" in (error.problem or ""):
        fix = "Indent with spaces, not tabs."
    elif error.context_mark and error.context_mark.line + 1 < line:
        fix = f"Check the indentation, brackets and quotes from line {error.context_mark.line + 1}."
    return min(line, text.count("\n") + 1), f"this is not valid YAML ({error.problem}). {fix}"
