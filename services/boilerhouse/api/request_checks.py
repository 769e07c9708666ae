"""What every request passes first: its token, its rate, and the size and depth of its body."""

import asyncio
import math
import re
import sqlite3
import time
from collections import OrderedDict

from starlette.datastructures import Headers
from starlette.exceptions import HTTPException
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from boilerhouse.operations.access.tokens import Role, TokenRecord, TokenStore
from boilerhouse_models.basics.plurals import counted
from boilerhouse_models.basics.text import DEEPEST_JSON, is_too_deep

MOST_BODY_BYTES = 2_000_000
READING_METHODS = ("GET", "HEAD")
# Each faulty value becomes an error that is a thousand times its size.
_MOST_VALUES = 30_000
_MOST_URL_BYTES = 8000
_BURST_S = 10.0
_BODY_TIMEOUT_S = 30.0
_MOST_CALLERS = 10_000
# Its body is a file, which the route reads itself, under limits of its own.
_UPLOAD = re.compile(r"/api/v1/sites/[^/]+/imports")


class RateLimit:
    """A token bucket for each caller."""

    def __init__(self, per_s: float) -> None:
        self._per_s = per_s
        self._full_at_s: OrderedDict[str, float] = OrderedDict()

    def draw(self, caller: str, now_s: float) -> None:
        full_at_s = max(self._full_at_s.get(caller, now_s), now_s) + 1 / self._per_s
        if (wait_s := full_at_s - now_s - _BURST_S) > 0:
            raise HTTPException(
                429,
                f"Over {counted(self._per_s, 'request', 'g')} a second. Slow down.",
                {"Retry-After": str(math.ceil(wait_s))},
            )
        self._full_at_s[caller] = full_at_s
        self._full_at_s.move_to_end(caller)
        if len(self._full_at_s) > _MOST_CALLERS:
            self._full_at_s.popitem(last=False)


class RequestChecks:
    """No body is read for a caller who may not send one."""

    def __init__(self, app: ASGIApp, token_store: TokenStore, requests_per_s: float) -> None:
        self._app, self._token_store, self._rate_limit = app, token_store, RateLimit(requests_per_s)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            token_record = self._admit(scope)
            sends = token_record and scope["method"] not in READING_METHODS
            uploads = sends and _UPLOAD.fullmatch(scope["path"])
            body = await _body(scope, receive) if sends and not uploads else b""
        except HTTPException as refusal:
            answer = JSONResponse({"detail": refusal.detail}, refusal.status_code, refusal.headers)
            return await answer(scope, receive, send)
        unread: list[Message] = [] if uploads else [{"type": "http.request", "body": body}]

        async def replay() -> Message:
            return unread.pop() if unread else await receive()

        scope.setdefault("state", {})["token_record"] = token_record
        return await self._app(scope, replay, send)

    def _admit(self, scope: Scope) -> TokenRecord | None:
        scheme, _, token = Headers(scope=scope).get("authorization", "").partition(" ")
        token_record, failure = None, None
        try:
            token_record = (
                self._token_store.record_of(token.strip()) if scheme.lower() == "bearer" else None
            )
        except sqlite3.Error:
            failure = HTTPException(503, "The tokens cannot be read, so only the first one works.")
        address = (scope.get("client") or ("",))[0]
        self._rate_limit.draw(
            token_record.name if token_record else f"@{address}", time.monotonic()
        )
        if len(scope["path"]) + len(scope["query_string"]) > _MOST_URL_BYTES:
            raise HTTPException(414, f"The URL is over {_MOST_URL_BYTES:,} bytes.")
        if not scope["path"].startswith("/api/"):
            return None
        if token_record is None:
            lost = (
                " The stored tokens were lost, so ask for a new one." * self._token_store.was_lost
            )
            raise failure or HTTPException(
                401,
                f"Send a valid token in the header 'Authorization: Bearer TOKEN'.{lost}",
                {"WWW-Authenticate": "Bearer"},
            )
        if scope["method"] not in READING_METHODS and not token_record.role.covers(Role.OPERATOR):
            raise HTTPException(403, f"A {token_record.role}'s token cannot change anything.")
        return token_record


async def _body(scope: Scope, receive: Receive) -> bytes:
    too_large = HTTPException(413, f"The body is over {MOST_BODY_BYTES:,} bytes.")
    if int(Headers(scope=scope).get("content-length", 0)) > MOST_BODY_BYTES:
        raise too_large
    body, more = bytearray(), True
    try:
        async with asyncio.timeout(_BODY_TIMEOUT_S):
            while more:
                message = await receive()
                if message["type"] != "http.request":
                    raise HTTPException(400, "The connection ended inside the body.")
                body += message.get("body", b"")
                more = message.get("more_body", False)
                if len(body) > MOST_BODY_BYTES:
                    raise too_large
    except TimeoutError:
        raise HTTPException(408, f"The body took over {_BODY_TIMEOUT_S:g} s.") from None
    if body.count(b",") >= _MOST_VALUES:
        raise HTTPException(413, f"The body has over {_MOST_VALUES:,} values.")
    if is_too_deep(bytes(body)):
        raise HTTPException(422, f"The body is nested over {DEEPEST_JSON} levels deep.")
    return bytes(body)
