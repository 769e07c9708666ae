"""`schema`: the site file's JSON Schema, and the reference of its keys."""

import json
import sys
from pathlib import Path
from typing import Annotated

import typer

from boilerhouse.infrastructure.files.atomic_write import replacing
from boilerhouse_models.basics.errors import BoilerhouseError

SCHEMA_FILE = "site.schema.json"
_EDITOR_LINE = "# yaml-language-server: $schema={}"


def schema(
    out: Annotated[
        Path | None, typer.Option(help=f"Write it here, such as {SCHEMA_FILE}.", dir_okay=False)
    ] = None,
    markdown: Annotated[
        bool, typer.Option("--markdown", help="Give the reference of all keys instead.")
    ] = False,
) -> None:
    """Print the site file's JSON Schema, with which an editor completes and checks its keys."""
    from boilerhouse_models.site.reference.key_reference import key_reference

    if out and out.suffix.lower() in (".yaml", ".yml"):
        raise BoilerhouseError(f"{out} is the name of a site file. Write --out {SCHEMA_FILE}.")
    content = key_reference().encode() if markdown else _schema_json()
    if out is None:
        sys.stdout.buffer.write(content)
        return
    _write(out, content)
    print(f"Wrote {out}.")
    if not markdown:
        print("For completion in an editor, start a site file in the same folder with this line:")
        print(_EDITOR_LINE.format(out.name))


def with_schema_beside(site: Path, text: str) -> str:
    """The text of a new site file, which names its schema. One that is already there is kept."""
    if not (path := site.with_name(SCHEMA_FILE)).exists():
        _write(path, _schema_json())
    line = _EDITOR_LINE.format(SCHEMA_FILE) + "\n"
    return line + text.removeprefix(line)


def _schema_json() -> bytes:
    from boilerhouse_models.site.reference.editor_schema import editor_schema

    return json.dumps(editor_schema(), indent=2).encode() + b"\n"


def _write(path: Path, content: bytes) -> None:
    with replacing(path) as draft:
        draft.write_bytes(content)
