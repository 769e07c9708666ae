"""Uploading a log. The body is the file itself, and goes to disk as it arrives."""

import asyncio
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, Any

from fastapi import APIRouter, HTTPException, Query, Request
from pydantic import Field
from starlette.requests import ClientDisconnect

from boilerhouse.api.dependencies import SiteAccounts, SiteBackend, needs
from boilerhouse.infrastructure.runtime.threads import in_background
from boilerhouse.operations.access.tokens import Role
from boilerhouse.operations.imports.options import DateOrder, DecimalMark, LogOptions, with_times
from boilerhouse.operations.imports.upload import MOST_UPLOAD_BYTES, import_upload
from boilerhouse_models.site.fields import Section
from boilerhouse_models.site.sections.billing_terms import Text

router = APIRouter(tags=["readings"])
_TIMEOUT_S = 300.0
_FILE = {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}


class UploadQuery(Section):
    """The options of `boilerhouse import`."""

    name: Text = Field("log", description="What the answer and the audit trail call the file")
    timezone: Text | None = None
    time_column: Text | None = None
    date_order: DateOrder | None = None
    decimal: DecimalMark | None = None
    encoding: Text | None = None
    sheet: Text | None = None
    name_column: Text | None = None
    value_column: Text | None = None
    time_origin: Text | None = None


@router.post(
    "/imports",
    dependencies=needs(Role.OPERATOR),
    openapi_extra={"requestBody": {"required": True, "content": _FILE}},
)
async def upload_log(
    query: Annotated[UploadQuery, Query()],
    request: Request,
    backend: SiteBackend,
    accounts: SiteAccounts,
) -> dict[str, Any]:
    """Loads a CSV, TSV or XLSX file of up to 20 MB, and answers as `import --json` does for it."""
    plain = LogOptions(**query.model_dump(exclude={"name", "timezone", "time_origin"}))
    options = with_times(plain, backend.site.timezone, query.timezone, query.time_origin)
    try:
        with TemporaryDirectory(prefix="boilerhouse-upload-") as folder:
            path = Path(folder, "log")
            await _save(request, path)
            return await in_background(import_upload, accounts, path, query.name, options)
    except OSError as error:
        raise HTTPException(503, f"The upload cannot be held: {error.strerror}.") from None


async def _save(request: Request, path: Path) -> None:
    too_large = HTTPException(
        413, f"The file is over {MOST_UPLOAD_BYTES // 10**6} MB. Split it, or pack it with gzip."
    )
    if int(request.headers.get("content-length", 0)) > MOST_UPLOAD_BYTES:
        raise too_large
    try:
        with path.open("wb") as file, suppress(ClientDisconnect):
            async with asyncio.timeout(_TIMEOUT_S):
                async for chunk in request.stream():
                    if file.tell() + len(chunk) > MOST_UPLOAD_BYTES:
                        raise too_large
                    file.write(chunk)
            return
    except TimeoutError:
        raise HTTPException(408, f"The file took over {_TIMEOUT_S:g} s to arrive.") from None
    raise HTTPException(400, "The connection ended inside the file, so nothing was imported.")
