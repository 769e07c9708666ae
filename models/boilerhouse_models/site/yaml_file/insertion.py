"""Adding entries to a site file's text, so that all it holds stays as it was written."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass

import yaml

from boilerhouse_models.site.yaml_file.document import with_variables_hidden

_BARE = re.compile(r"(?!0[0-9]+$)[A-Za-z0-9/][A-Za-z0-9_./-]*")


@dataclass(frozen=True)
class Line:
    """An entry, a remark, or both. An entry that is not `active` is written as a comment."""

    name: str = ""
    keys: object = None
    remark: str = ""
    active: bool = True

    def written(self, ending: str = "") -> str:
        entry = f"{flow(self.name)}: {flow(self.keys)}{ending}" if self.name else ""
        remark = "".join(
            notification if notification.isprintable() else " " for notification in self.remark
        )
        remark = remark and f"# {remark.replace('${', '$ {')}"
        return "  ".join(filter(None, (entry if self.active else entry and f"# {entry}", remark)))


def flow(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{flow(k)}: {flow(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(flow, value)) + "]"
    is_bare = isinstance(value, str) and _BARE.fullmatch(value) and value.casefold() != "null"
    return str(value) if is_bare else json.dumps(value, ensure_ascii=False)


def is_writable(value: object) -> bool:
    """Whether it reads back as it is. A device must not get to name an environment variable."""
    text = json.dumps(value, ensure_ascii=False)
    return text.isprintable() and "${" not in text


def with_lines(text: str, section: str, lines: Sequence[Line]) -> str:
    if not lines:
        return text
    text += "" if text.endswith("\n") or not text else "\n"
    root = yaml.compose(with_variables_hidden(text), Loader=yaml.BaseLoader)
    pairs = root.value if isinstance(root, yaml.MappingNode) else []
    key, entries = next(((k, v) for k, v in pairs if k.value == section), (None, None))
    if isinstance(entries, yaml.MappingNode) and entries.flow_style:
        return _inserted(text, text.index("{", entries.start_mark.index) + 1, _in_flow(lines))
    if isinstance(entries, yaml.MappingNode):
        margin = entries.value[0][0].start_mark.column
        return _inserted(text, _line_after(text, entries), _in_block(lines, margin))
    if isinstance(root, yaml.MappingNode) and root.flow_style:
        if entries:  # It is null.
            text = text[: entries.start_mark.index] + "{}" + text[entries.end_mark.index :]
            return with_lines(text, section, lines)
        opening = text.index("{", root.start_mark.index) + 1
        return _inserted(text, opening, f"\n{section}: {{{_in_flow(lines)}}},")
    margin = pairs[0][0].start_mark.column if pairs else 0
    if key and entries:
        text = text[: entries.start_mark.index] + text[entries.end_mark.index :]
        return _inserted(
            text, text.index("\n", key.end_mark.index) + 1, _in_block(lines, margin + 2)
        )
    end = root.end_mark.index if root and text.rstrip().endswith("\n...") else len(text)
    return _inserted(text, end, f"\n{' ' * margin}{section}:\n{_in_block(lines, margin + 2)}")


def _line_after(text: str, node: yaml.Node) -> int:
    """A block's own end lies beyond the comments that lead up to the next section."""
    while isinstance(node, yaml.CollectionNode) and not node.flow_style:
        last = node.value[-1]
        child = last[1] if isinstance(last, tuple) else last
        if child.start_mark.index < node.start_mark.index:  # An alias.
            break
        node = child
    return text.index("\n", node.end_mark.index - 1) + 1


def _in_block(lines: Sequence[Line], margin: int) -> str:
    return "".join(f"{' ' * margin}{line.written()}\n" for line in lines)


def _in_flow(lines: Sequence[Line]) -> str:
    return "".join(f"\n    {line.written(',')}" for line in lines) + "\n    "


def _inserted(text: str, index: int, addition: str) -> str:
    return text[:index] + addition + text[index:]
