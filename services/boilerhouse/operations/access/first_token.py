"""The first token: given in the environment, or made at random and kept in a file."""

import hashlib
import logging
import os
import re
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

from boilerhouse.infrastructure.files.set_aside import marker_of, set_aside
from boilerhouse.operations.access.tokens import TOKEN_VARIABLE

_SHORTEST_ADVISED, _FEWEST_CHARACTERS, _LONGEST = 16, 8, 4096
_ONE_OF_OURS = re.compile(r"[\w-]{32}", re.ASCII)
_START_OF_OURS = re.compile(r"[\w-]{1,15}", re.ASCII)
_WORDS = re.compile(r"(?=.{5})([A-Z]?[a-z]{2,}|[A-Z]{3,}|\d|[_-])+")
# The format of the marker: its version, and the hashes of the token and of its start.
_SEEN = re.compile(r"1 (\w{64}) (\w{64})\n")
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
    _remember(path, token)
    if len(token) < _SHORTEST_ADVISED:
        _log.warning("The token in %s is short; use %d characters.", path, _SHORTEST_ADVISED)
    _log.info("%s is not set, so the token is the one in %s", TOKEN_VARIABLE, path)
    return token


def _read(path: Path) -> str:
    try:
        text = path.read_bytes().decode(errors="replace")
    except OSError:
        return ""
    token, has_line_end = text.strip(), text.rstrip(" \t").endswith("\n")
    if _is_text(token) and _is_whole(token, has_line_end, _last_seen(path)):
        return token
    with suppress(OSError):
        set_aside(path)
    return ""


def _is_text(token: str) -> bool:
    is_filler = len(token) >= _SHORTEST_ADVISED and len(set(token)) == 1
    is_line = token.isprintable() and "\N{REPLACEMENT CHARACTER}" not in token
    return 0 < len(token) <= _LONGEST and is_line and not is_filler


def _is_whole(token: str, has_line_end: bool, last_seen: str | None) -> bool:
    """What is cut short has no line end, but a person may leave that out too."""
    if last_seen is None:  # Earlier releases took any text, and left no marker.
        return has_line_end or not _START_OF_OURS.fullmatch(token) or bool(_WORDS.fullmatch(token))
    if last_seen == _marker_for(token):
        return True
    if len(token) < _SHORTEST_ADVISED or len(set(token)) < _FEWEST_CHARACTERS or " " in token:
        return False
    if seen := _SEEN.fullmatch(last_seen):
        return has_line_end or seen[2] != _hashed(token[:_SHORTEST_ADVISED])
    return has_line_end or bool(_ONE_OF_OURS.fullmatch(token))


def _last_seen(path: Path) -> str | None:
    try:
        return marker_of(path).read_text(errors="replace")
    except FileNotFoundError:
        return None
    except OSError:
        return ""


def _remember(path: Path, token: str) -> None:
    """So that the next start can tell this token from what is left of it."""
    if _last_seen(path) != _marker_for(token):
        with suppress(OSError):
            draft = path.with_name(f".{path.name}.new")
            draft.unlink(missing_ok=True)
            _write(draft, _marker_for(token).strip())
            draft.replace(marker_of(path))


def _marker_for(token: str) -> str:
    return f"1 {_hashed(token)} {_hashed(token[:_SHORTEST_ADVISED])}\n"


def _hashed(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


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
