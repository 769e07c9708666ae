"""The first token: given in the environment, or made at random and kept in a file."""

import logging
import os
import re
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

from boilerhouse.infrastructure.files.set_aside import set_aside
from boilerhouse.operations.access.tokens import TOKEN_VARIABLE

_SHORTEST_ADVISED, _FEWEST_CHARACTERS = 16, 8
# One of ours, or a whole line that a person wrote. What is cut short has no line end.
_WHOLE = re.compile(rb"\s*([\w-]{32}|[!-~]{16,200}(?=\s*\n))\s*")
_log = logging.getLogger("boilerhouse.api")


def first_token(path: Path) -> str:
    """What is left of a damaged file may be easy to guess, so it is never taken for a token."""
    if token := os.environ.get(TOKEN_VARIABLE, "").strip():
        if len(token) < _SHORTEST_ADVISED:
            _log.warning(
                "%s is short; use %d or more characters.", TOKEN_VARIABLE, _SHORTEST_ADVISED
            )
        return token
    if not (token := _read(path)):
        token = secrets.token_urlsafe(24)
        try:
            _write(path, token)
        except OSError as error:
            _log.error("Cannot write %s: %s.", path, error.strerror)
            _keep_elsewhere(token)
            return token
    _log.info("%s is not set, so the token is the one in %s", TOKEN_VARIABLE, path)
    return token


def _read(path: Path) -> str:
    try:
        content = path.read_bytes()
    except OSError:
        return ""
    if (match := _WHOLE.fullmatch(content)) and len(set(match[1])) >= _FEWEST_CHARACTERS:
        return match[1].decode()
    with suppress(OSError):
        set_aside(path)
    return ""


def _write(path: Path, token: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.touch(mode=0o600, exist_ok=False)
    try:
        with path.open("w") as file:
            file.write(token + "\n")
            file.flush()
            os.fsync(file.fileno())
    except OSError:
        path.unlink()
        raise


def _keep_elsewhere(token: str) -> None:
    """So that someone at the computer can still get in. It holds until the next start."""
    for folder in (None, "/dev/shm"):
        with suppress(OSError):
            path = Path(tempfile.mkdtemp(prefix="boilerhouse-", dir=folder), "admin-token")
            _write(path, token)
            _log.warning("Until the next start, the token is the one in %s", path)
            return
    _log.error("The first token cannot be kept anywhere. Set %s.", TOKEN_VARIABLE)
