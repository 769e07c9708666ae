"""Tokens. There is no default: the first is given, or made at random, and it makes the others."""

import hashlib
import secrets
import sqlite3
from collections.abc import Callable
from contextlib import suppress
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Self

from pydantic import Field, model_validator

from boilerhouse.infrastructure.files.data_folder import served
from boilerhouse.infrastructure.files.database import Database, Durability
from boilerhouse.infrastructure.runtime.site_clock import latest_time_s
from boilerhouse_models.basics.errors import BoilerhouseError, find
from boilerhouse_models.basics.times import DAY_S
from boilerhouse_models.site.fields import Id, Section
from boilerhouse_models.site.sections.billing_terms import Text
from boilerhouse_models.telemetry.timekeeping.site_time import FLOOR_S

TOKEN_VARIABLE = "BOILERHOUSE_ADMIN_TOKEN"
FILE_NAME = "tokens.sqlite"
_MIGRATIONS = [
    ["CREATE TABLE tokens (name TEXT PRIMARY KEY, sha256 TEXT NOT NULL UNIQUE, json TEXT NOT NULL)"]
]


class Role(StrEnum):
    TENANT = "tenant"
    VIEWER = "viewer"
    OPERATOR = "operator"
    ADMIN = "admin"

    def covers(self, other: "Role") -> bool:
        return list(Role).index(self) >= list(Role).index(other)


class Grant(Section):
    """What a token allows. With no `sites` it holds for all."""

    name: Id
    role: Role
    sites: Annotated[tuple[Id, ...], Field(min_length=1, max_length=1000)] | None = None
    flat: Id | None = None
    tenant: Text | None = None

    def reaches(self, site_id: str) -> bool:
        return self.sites is None or site_id in self.sites

    def includes(self, other: "Grant") -> bool:
        return self.sites is None or (other.sites is not None and set(other.sites) <= {*self.sites})

    @model_validator(mode="after")
    def _one_flat(self) -> Self:
        if self.role is Role.TENANT and not (self.flat and len(self.sites or ()) == 1):
            raise ValueError("a tenant's token needs one site and a flat.")
        if self.role is not Role.TENANT and (self.flat or self.tenant):
            raise ValueError("only a tenant's token has a flat or a tenant.")
        return self


class TokenRecord(Grant):
    """A stored format: add fields only with defaults."""

    made_s: float = 0.0
    made_by: str = ""
    expires_s: float | None = None
    revoked_s: float | None = None
    has_expired: bool = False


FIRST = TokenRecord(name="admin", role=Role.ADMIN)


class TokenStore:
    """Tokens are random, so a quick hash keeps them as safe as a slow one would."""

    def __init__(self, data_dir: Path, first_token: str = "") -> None:
        if not served(data_dir):
            data_dir.mkdir(parents=True, exist_ok=True)
        self._database = Database(
            data_dir / FILE_NAME, _MIGRATIONS, Durability.DURABLE, write_ahead=False
        )
        self._first_hash = _hashed(first_token) if first_token else ""

    def record_of(self, token: str) -> TokenRecord | None:
        if secrets.compare_digest(hashed := _hashed(token), self._first_hash):
            return FIRST
        for record in self._records("WHERE sha256 = ?", hashed).values():
            now_s = latest_time_s()
            if record.revoked_s is not None or record.has_expired:
                return None
            if record.expires_s is None or FLOOR_S <= now_s < record.expires_s:
                return record
            if now_s >= record.expires_s:  # Written down, so that no clock can bring it back.
                stored = record.model_copy(update={"has_expired": True}).model_dump_json()
                with suppress(sqlite3.Error):
                    update = "UPDATE tokens SET json = ? WHERE sha256 = ?"
                    self._database.execute(update, stored, hashed)
        return None

    @property
    def was_lost(self) -> bool:
        """Whether the file has lost tokens within the last day."""
        folder = served(self._database.path.parent)
        return bool(folder and folder.has_lost(FILE_NAME))

    def records(self) -> dict[str, TokenRecord]:
        return {record.name: record for record in self._records("ORDER BY name").values()}

    def add(
        self, grant: Grant, by: str, days: float | None, until_s: float | None = None
    ) -> tuple[TokenRecord, str]:
        """The token is returned this once. A name stays taken, as audit trails refer to it."""
        token, now_s = f"bh_{secrets.token_urlsafe(24)}", float(round(latest_time_s()))
        expires_s = min(filter(None, (days and now_s + days * DAY_S, until_s)), default=None)
        record = TokenRecord(**dict(grant), made_s=now_s, made_by=by, expires_s=expires_s)
        row = (record.name, _hashed(token), record.model_dump_json())
        with self._database.transaction() as connection:
            insert = "INSERT OR IGNORE INTO tokens VALUES (?, ?, ?)"
            if grant.name == FIRST.name or not connection.execute(insert, row).rowcount:
                raise BoilerhouseError(f"The name '{grant.name}' is taken. Choose another.")
        return record, token

    def revoke(
        self, name: str, among: Callable[[TokenRecord], bool] = lambda _: True
    ) -> TokenRecord:
        record = find("token", name, {n: h for n, h in self.records().items() if among(h)})
        record = record.model_copy(update={"revoked_s": record.revoked_s or round(latest_time_s())})
        stored = record.model_dump_json()
        self._database.execute("UPDATE tokens SET json = ? WHERE name = ?", stored, name)
        return record

    def of_site(self, site_id: str) -> dict[str, TokenRecord]:
        """By hash."""
        records = self._records()
        return {hashed: record for hashed, record in records.items() if record.reaches(site_id)}

    def take_over(self, records: dict[str, TokenRecord], site_id: str) -> None:
        """From a backup, for its site alone. One that has been revoked here stays revoked."""
        for hashed, record in records.items():
            known = self._records("WHERE sha256 = ?", hashed).get(hashed)
            if not (known and known.reaches(site_id)):
                sites = (*((known and known.sites) or ()), site_id)
                stored = (known or record).model_copy(update={"sites": sites}).model_dump_json()
                verb = "REPLACE" if known else "INSERT OR IGNORE"
                self._database.execute(
                    f"{verb} INTO tokens VALUES (?, ?, ?)", record.name, hashed, stored
                )

    def close(self) -> None:
        self._database.close()

    def _records(self, rest: str = "", *parameters: object) -> dict[str, TokenRecord]:
        def parse(hashed: str, stored: str) -> tuple[str, TokenRecord]:
            return hashed, TokenRecord.model_validate_json(stored)

        return dict(self._database.parsed(parse, "sha256, json", "tokens", rest, *parameters))


def _hashed(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()
