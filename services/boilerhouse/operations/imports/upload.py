"""Importing a log that came through REST, within the limits that a shared service needs."""

import gzip
import zipfile
import zlib
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import Any

from boilerhouse.operations.billing.accounts import Accounts
from boilerhouse.operations.imports.importer import import_with_rollups
from boilerhouse.operations.imports.log_file import LogFile
from boilerhouse.operations.imports.options import LogError, LogOptions
from boilerhouse.operations.imports.report import import_report
from boilerhouse_models.basics.plurals import counted

MOST_UPLOAD_BYTES = 20_000_000
MOST_UNPACKED_BYTES = 100_000_000


def import_upload(accounts: Accounts, path: Path, name: str, options: LogOptions) -> dict[str, Any]:
    """`name` is only ever shown. It takes the place of `path` in all that the user reads."""
    context = accounts.context
    if _unpacked_bytes(path) > MOST_UNPACKED_BYTES:
        raise LogError(f"{name} unpacks to over {MOST_UNPACKED_BYTES // 10**6} MB. Split it.")
    try:
        log = LogFile(path, context.site, options, context.clock.now_s())
        accounts.store.prepare()
        result = import_with_rollups(
            context, accounts.store, log, None, lambda _: nullcontext(lambda _: None)
        )
    except LogError as error:
        raise LogError(str(error).replace(str(path), name)) from None
    report = import_report(log, result, context.site.timezone)
    report["file"] = log.name.replace(str(path), name)
    if result.readings:
        said = f"Imported {counted(result.readings, 'reading')}, {report['from']} to {report['to']}"
        accounts.ledger.note(accounts.audit_entry("reading", name, said))
    return report


def _unpacked_bytes(path: Path) -> int:
    """It stops counting at the limit. Damage is left for the importer to describe."""
    size = 0
    with suppress(OSError, EOFError, zlib.error), gzip.open(path) as content:
        while size <= MOST_UNPACKED_BYTES and (chunk := content.read(2**20)):
            size += len(chunk)
    with suppress(zipfile.BadZipFile, ValueError, NotImplementedError), zipfile.ZipFile(path) as f:
        size += sum(member.file_size for member in f.infolist())
    return size
