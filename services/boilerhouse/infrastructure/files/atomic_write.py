"""Writes a file whole or not at all."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Gives a hidden file to write, which takes the place of `path` only if all goes well."""
    if path.exists() and not path.is_file():
        yield path  # A pipe or a terminal has nothing to lose, and must stay what it is.
        return
    target = path.resolve()
    draft = target.with_name(f".{target.name}.new")
    try:
        draft.touch(mode=target.stat().st_mode if target.exists() else 0o666)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    try:
        yield draft
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
