"""The manual's pages, read as GitHub reads them: their fenced blocks, links and anchors."""

import re
import shlex
from collections import Counter
from dataclasses import dataclass

from markdown_it import MarkdownIt

from tests.support.sites import ROOT

PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").rglob("*.md"))]
_MARKDOWN = MarkdownIt("commonmark").enable("table")


@dataclass(frozen=True)
class Block:
    line: int
    language: str
    marks: dict  # The words after the language: {"file": "site.yaml", "slow": ""}.
    text: str
    introduction: str  # The paragraph before it.


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def blocks_of(markdown):
    blocks, paragraph = [], ""
    for token in _MARKDOWN.parse(markdown):
        if token.type == "inline":
            paragraph = token.content
        elif token.type in ("fence", "code_block"):
            language, *words = shlex.split(token.info) or [""]
            marks = dict(word.partition("=")[::2] for word in words)
            blocks.append(Block(token.map[0] + 1, language, marks, token.content, paragraph))
    return blocks


def links_of(markdown):
    """Where its links and images lead."""
    return [
        child.attrs["href" if child.type == "link_open" else "src"]
        for token in _MARKDOWN.parse(markdown)
        for child in token.children or ()
        if child.type in ("link_open", "image")
    ]


def anchors_of(markdown):
    tokens, seen, anchors = _MARKDOWN.parse(markdown), Counter(), set()
    for index, token in enumerate(tokens):
        if token.type == "heading_open":
            title = "".join(child.content for child in tokens[index + 1].children)
            anchor = re.sub(r"[^\w -]", "", title).lower().replace(" ", "-")
            anchors.add(f"{anchor}-{seen[anchor]}" if seen[anchor] else anchor)
            seen[anchor] += 1
    return anchors
