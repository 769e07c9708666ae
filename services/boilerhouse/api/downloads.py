"""Answers that are files, and the query parameters that ask for one."""

import re
from typing import Annotated, Any

from fastapi import Query, Response

from boilerhouse.operations.documents.formats import Format
from boilerhouse_models.site.sections.billing_terms import Language

AsFormat = Annotated[Format | None, Query(alias="format", description="Without it, JSON.")]
InLanguage = Annotated[Language | None, Query(description="Default: each reader's own.")]
OfFlat = Annotated[str | None, Query(description="In a file, only this flat or this statement id.")]


def or_a_file(model: Any) -> dict[str, Any]:
    """The arguments of a route that answers with the model, or with a file."""
    files: dict[str, object] = {kind.media_type: {} for kind in Format}
    return {"response_model": model, "responses": {200: {"content": files}}}


def file_answer(content: bytes, name: str, kind: Format) -> Response:
    shown = "inline" if kind.is_page else "attachment"
    return attachment(content, f"{name}.{kind}", kind.media_type, shown)


def attachment(content: bytes, name: str, media_type: str, shown: str = "attachment") -> Response:
    headers = {
        "Content-Disposition": f'{shown}; filename="{plain_file_name(name)}"',
        "X-Content-Type-Options": "nosniff",
        "Cache-Control": "no-store",
    }
    return Response(content, media_type=media_type, headers=headers)


def plain_file_name(name: str) -> str:
    """With nothing that a header or a path would read a meaning into. Unlike names stay unlike."""
    return re.sub(r"[^A-Za-z0-9._-]", lambda found: f"~{ord(found[0]):x}~", name)
