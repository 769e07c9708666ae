"""The operator page's files. They hold nothing of a site, so they need no token."""

import hashlib
import json
from functools import cache
from pathlib import Path

from fastapi import APIRouter, HTTPException, Request, Response

from boilerhouse_models.basics.languages.catalogues import catalogue, languages, own_name

router = APIRouter(include_in_schema=False)
_FOLDER = Path(__file__).parents[1] / "page"
# Not left to the system's table, where a wrong entry makes browsers refuse the modules.
_MEDIA_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".json": "application/json",
    ".svg": "image/svg+xml",
}
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
        "require-trusted-types-for 'script'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    # Asked for anew each time, so that an upgrade never mixes old modules with new.
    "Cache-Control": "no-cache",
}


@router.api_route("/", methods=["GET", "HEAD"])
async def get_page(request: Request) -> Response:
    return await get_page_file("index.html", request)


@router.get("/page/languages.json")
def list_languages(request: Request) -> Response:
    names = {language: own_name(language) for language in languages()}
    return _answer("languages.json", json.dumps(names).encode(), request)


@router.get("/page/languages/{language}.json")
def get_messages(language: str, request: Request) -> Response:
    content = _messages(language) if language in languages() else None
    return _answer(f"{language}.json", content, request)


@router.get("/page/{name:path}")
async def get_page_file(name: str, request: Request) -> Response:
    return _answer(name, _files().get(name), request)


def _answer(name: str, content: bytes | None, request: Request) -> Response:
    if content is None:
        raise HTTPException(404, "The page has no such file.")
    headers = _HEADERS | {"ETag": f'"{hashlib.sha256(content).hexdigest()[:16]}"'}
    if request.headers.get("If-None-Match") == headers["ETag"]:
        return Response(status_code=304, headers=headers)
    return Response(content, media_type=_MEDIA_TYPES[Path(name).suffix], headers=headers)


@cache
def _files() -> dict[str, bytes]:
    return {
        path.relative_to(_FOLDER).as_posix(): path.read_bytes()
        for path in _FOLDER.rglob("*")
        if path.suffix in _MEDIA_TYPES
    }


@cache
def _messages(language: str) -> bytes:
    """`forms` gives the plural form of each count up to 199, since the page may run no formula."""
    found = catalogue(language)
    messages = {text: found.texts[text] for text in sorted(found.of_page)}
    forms = [found.form_of(count) for count in range(200)]
    return json.dumps({"messages": messages, "forms": forms}, ensure_ascii=False).encode()
