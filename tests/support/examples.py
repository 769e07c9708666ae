"""Works through a page's examples as a reader would. The words after a fence's language say how:

    yaml                  is a whole site file, and must pass the parser
    LANGUAGE file=NAME    is written to that file, which the paragraph before it must name
    yaml add=NAME         is merged into that file
    sh                    is run, and must succeed; with `fails`, it must fail
    sh slow               makes the page a long test
    LANGUAGE output       has lines that the `sh` block before it must print; `...` is any text
    LANGUAGE unchecked="reason"    cannot be run here

With `needs=mosquitto` or `needs=influxdb`, that server is started before the page is run.
"""

import re
import shlex
import subprocess
from contextlib import contextmanager, suppress

import typer
import yaml

from boilerhouse.cli.commands import app_for
from tests.support.sites import site_of
from tests.support.terminal import Terminal
from tests.support.waiting import eventually

_MARKS = {"file", "add", "fails", "slow", "needs", "output", "unchecked"}
_SITE_FILE = "site.yaml"
_COMMAND = re.compile(r"(?m)(?:^|[;&|(]|/bin/|exec \w+ ) *boilerhouse +([^|;&<>)\n]*)")


def check_marks(blocks):
    """No block is left unchecked by accident."""
    for index, block in enumerate(blocks):
        with _at(block):
            marks, name = block.marks, _file_of(block)
            assert marks.keys() <= _MARKS, f"The marks are {', '.join(sorted(_MARKS))}."
            if "unchecked" in marks:
                assert marks["unchecked"], 'Give the reason: unchecked="needs Docker".'
            elif "output" in marks:
                assert index, "Output follows an sh block that is run."
                assert _is_run(blocks[index - 1]), "Output follows an sh block that is run."
            elif name:
                assert f"`{name}`" in block.introduction, f"Tell the reader that this is {name}."
                assert name == _SITE_FILE or any(map(_is_run, blocks[index:])), "Nothing uses it."
            else:
                assert block.language in ("sh", "yaml", "mermaid"), "Nothing checks this block."


def run_examples(blocks, directory):
    check_marks(blocks)
    with Terminal(directory) as terminal:
        for block in blocks:
            if "needs" in block.marks:
                terminal.start_server(block.marks["needs"])
        for block, following in zip(blocks, [*blocks[1:], None], strict=False):
            with _at(block):
                if _is_run(block):
                    shown = following.text if following and "output" in following.marks else ""
                    _run(terminal, block, shown)
                elif "unchecked" in block.marks:
                    if block.language == "sh":
                        _check_without_running(block.text)
                elif _file_of(block):
                    _write(terminal, block)
                elif block.language == "yaml" and "output" not in block.marks:
                    _parse_site(block.text)


@contextmanager
def _at(block):
    try:
        yield
    except Exception as error:
        raise AssertionError(f"The block on line {block.line}: {error}") from error


def _file_of(block):
    return block.marks.get("file") or block.marks.get("add")


def _is_run(block):
    return block.language == "sh" and not block.marks.keys() & {"unchecked", "file", "output"}


def _run(terminal, block, shown):
    def problem():
        status, printed = terminal.run(block.text)
        if bool(status) != ("fails" in block.marks):
            return f"It ended with status {status}:\n{printed}"
        lines = map(_plain, printed.splitlines())
        for line in filter(None, map(_plain, shown.splitlines())):
            pattern = ".*".join(re.escape(part.strip()) for part in line.split("..."))
            if not any(re.fullmatch(pattern, each) for each in lines):
                return f"It did not print {line!r}:\n{printed}"
        return None

    def passes():
        nonlocal found
        return not (found := problem())

    # The services take a moment to hear of a change.
    if (found := problem()) and "curl " in block.text:
        with suppress(AssertionError):
            eventually(passes)
    assert not found, found


def _plain(line):
    """Without a table's borders, and with single spaces."""
    return " ".join(re.sub("[\u2500-\u257f]", " ", line).split())


def _write(terminal, block):
    path, text = terminal.directory / _file_of(block), terminal.with_own_ports(block.text)
    if "add" in block.marks:
        text = yaml.serialize(_merged(yaml.compose(path.read_text()), yaml.compose(text)))
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    if path.name == _SITE_FILE:
        _parse_site(text)


def _merged(old, new):
    """Of YAML nodes, which keep each value as it was written."""
    if not (isinstance(old, yaml.MappingNode) and isinstance(new, yaml.MappingNode)):
        return new
    entries = {key.value: (key, value) for key, value in old.value}
    for key, value in new.value:
        entries[key.value] = key, _merged(entries.get(key.value, (None, None))[1], value)
    return yaml.MappingNode(old.tag, list(entries.values()))


def _parse_site(text):
    names = re.findall(r"\$\{(\w+)\}", text)
    site_of(text, **{n: "https://example.org/a" if "URL" in n else "a-secret" for n in names})


def _check_without_running(script):
    """Its syntax, and that `boilerhouse` has the commands and options that it is given."""
    result = subprocess.run(["bash", "-n"], input=script, text=True, capture_output=True)
    assert result.returncode == 0, result.stderr
    for arguments in _COMMAND.findall(script.replace("\\\n", " ")):
        words = shlex.split(arguments, comments=True)
        command = typer.main.get_command(app_for(words))
        while words and hasattr(command, "commands") and not words[0].startswith("-"):
            assert words[0] in command.commands, f"There is no command {words[0]}."
            command = command.commands[words.pop(0)]
        options = {name for each in command.params for name in (*each.opts, *each.secondary_opts)}
        for word in words:
            if word.startswith("--"):
                assert word.partition("=")[0] in {*options, "--help"}, f"There is no {word}."
