"""All the papers of an issued bill in one download."""

import io
import zipfile
from typing import Annotated

from fastapi import APIRouter, Query, Response

from boilerhouse.api.dependencies import SiteAccounts, needs
from boilerhouse.api.downloads import InLanguage, attachment, plain_file_name
from boilerhouse.api.routes.bills import PeriodId
from boilerhouse.operations.access.tokens import Role
from boilerhouse.operations.billing import bills
from boilerhouse.operations.documents.file_sets import bill_files
from boilerhouse.operations.documents.formats import Format, bill_name
from boilerhouse_models.accounting.billing.periods import parse_period

router = APIRouter(tags=["billing"])
_ZIP = "application/zip"


@router.get(
    "/bills/{id}/archive",
    dependencies=needs(Role.OPERATOR),
    response_class=Response,
    responses={200: {"content": {_ZIP: {}}}},
)
def get_archive(
    id: PeriodId,
    accounts: SiteAccounts,
    revision: Annotated[int | None, Query(ge=1, le=10**6, description="Default: newest.")] = None,
    language: InLanguage = None,
) -> Response:
    """A ZIP file with a PDF of each statement, one PDF of them all, and the CSV and XLSX tables."""
    bill = bills.issued(accounts, parse_period(id), revision)
    files = bill_files(bill, [Format.PDF, Format.CSV, Format.XLSX], language, None, draft=False)
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, make in files.items():
            archive.writestr(plain_file_name(name), make())
    return attachment(content.getvalue(), f"{bill_name(bill, False, None)}.zip", _ZIP)
