"""Gives the sentences in a JSON answer in the language that a request's header asks for."""

import asyncio
import json
from typing import Any

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from boilerhouse_models.basics.languages.catalogues import ENGLISH
from boilerhouse_models.basics.languages.recognition import translate

# Not Accept-Language, which browsers and some scripts send unasked.
HEADER = "Boilerhouse-Language"
_SENTENCES = {
    *("message", "evidence", "cause", "action"),
    *("reason", "limited_by", "description", "detail"),
}
# Within these, a reason is what a person typed.
_TYPED = {"override", "shelved", "acknowledged"}


class Translating:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        language = Headers(scope=scope).get(HEADER, ENGLISH) if scope["type"] == "http" else ENGLISH
        if language == ENGLISH or scope["method"] == "HEAD":
            return await self._app(scope, receive, send)
        held: list[Message] = []

        async def send_translated(message: Message) -> None:
            if message["type"] == "http.response.start":
                is_json = Headers(scope=message).get("content-type") == "application/json"
                held.extend([message] * is_json)
            elif held:
                held.append(message)
                if not message.get("more_body"):
                    body = b"".join(each.get("body", b"") for each in held[1:])
                    body = await asyncio.to_thread(_translated_body, body, language)
                    MutableHeaders(scope=held[0])["content-length"] = str(len(body))
                    await send(held[0])
                    await send({"type": "http.response.body", "body": body})
            if not held:
                await send(message)

        return await self._app(scope, receive, send_translated)


def _translated_body(body: bytes, language: str) -> bytes:
    if not any(f'"{name}"'.encode() in body for name in _SENTENCES):
        return body
    return json.dumps(translated(json.loads(body), language), separators=(",", ":")).encode()


def translated(value: Any, language: str) -> Any:
    if isinstance(value, list):
        return [translated(each, language) for each in value]
    if not isinstance(value, dict):
        return value
    by_a_person = (
        value.get("priority") == "manual" or "by" in value or value.get("kind") == "override"
    )
    result = dict(value)
    for key, each in value.items():
        if not isinstance(each, str):
            result[key] = each if key in _TYPED else translated(each, language)
        # A single word, such as an audit entry's action, is an id.
        elif key in _SENTENCES and " " in each and not (by_a_person and key == "reason"):
            result[key] = translate(each, language)
    return result
