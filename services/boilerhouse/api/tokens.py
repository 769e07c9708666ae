"""The admin token. There is no default: it is given, or made at random on first start."""

import logging
import os
import secrets

from boilerhouse.runtime.context import Context

TOKEN_VARIABLE = "BOILERHOUSE_ADMIN_TOKEN"
_SHORTEST_ADVISED = 16
_log = logging.getLogger("boilerhouse.api")


def admin_token(context: Context) -> str:
    if token := os.environ.get(TOKEN_VARIABLE, "").strip():
        if len(token) < _SHORTEST_ADVISED:
            _log.warning(
                "%s is short; use %d or more characters.", TOKEN_VARIABLE, _SHORTEST_ADVISED
            )
        return token
    path = context.path("admin-token")
    path.touch(mode=0o600)
    if not (token := path.read_text().strip()):
        token = secrets.token_urlsafe(24)
        path.write_text(token + "\n")
    _log.info("%s is not set, so the token is the one in %s", TOKEN_VARIABLE, path)
    return token
