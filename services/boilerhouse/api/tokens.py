"""Tokens. There is no default: the first is given, or made at random, and it makes the others."""

import hashlib
import logging
import os
import secrets
import time
from collections.abc import Callable
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Self

from pydantic import Field, model_validator

from boilerhouse.runtime.database import Database, Keeping
from boilerhouse_models.billing.terms import Text
from boilerhouse_models.errors import BoilerhouseError, find
from boilerhouse_models.site.fields import Id, Section
from boilerhouse_models.times import DAY_S

TOKEN_VARIABLE = "BOILERHOUSE_ADMIN_TOKEN"
FILE_NAME = "tokens.sqlite"
_SHORTEST_ADVISED = 16
_MIGRATIONS = [
    ["CREATE TABLE tokens (name TEXT PRIMARY KEY, sha256 TEXT NOT NULL UNIQUE, json TEXT NOT NULL)"]
]
_log = logging.getLogger("boilerhouse.api")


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


class Holder(Grant):
    """A stored format: add fields only with defaults."""

    made_s: float = 0.0
    made_by: str = ""
    expires_s: float | None = None
    revoked_s: float | None = None


FIRST = Holder(name="admin", role=Role.ADMIN)


class Keyring:
    """Tokens are random, so a quick hash keeps them as safe as a slow one would."""

    def __init__(self, data_dir: Path, first_token: str = "") -> None:
        data_dir.mkdir(parents=True, exist_ok=True)
        self._database = Database(
            data_dir / FILE_NAME, _MIGRATIONS, Keeping.DURABLE, write_ahead=False
        )
        self._first_hash = _hashed(first_token) if first_token else ""

    def holder_of(self, token: str) -> Holder | None:
        if secrets.compare_digest(hashed := _hashed(token), self._first_hash):
            return FIRST
        for (stored,) in self._database.execute("SELECT json FROM tokens WHERE sha256 = ?", hashed):
            holder = Holder.model_validate_json(stored)
            if holder.revoked_s is None and time.time() < (holder.expires_s or float("inf")):
                return holder
        return None

    def holders(self) -> dict[str, Holder]:
        rows = self._database.execute("SELECT name, json FROM tokens ORDER BY name")
        return {name: Holder.model_validate_json(stored) for name, stored in rows}

    def add(
        self, grant: Grant, by: str, days: float | None, until_s: float | None = None
    ) -> tuple[Holder, str]:
        """The token is returned this once. A name stays taken, as audit trails refer to it."""
        token, now_s = f"bh_{secrets.token_urlsafe(24)}", float(round(time.time()))
        expires_s = min(filter(None, (days and now_s + days * DAY_S, until_s)), default=None)
        holder = Holder(**dict(grant), made_s=now_s, made_by=by, expires_s=expires_s)
        row = (holder.name, _hashed(token), holder.model_dump_json())
        with self._database.transaction() as connection:
            insert = "INSERT OR IGNORE INTO tokens VALUES (?, ?, ?)"
            if grant.name == FIRST.name or not connection.execute(insert, row).rowcount:
                raise BoilerhouseError(f"The name '{grant.name}' is taken. Choose another.")
        return holder, token

    def revoke(self, name: str, among: Callable[[Holder], bool] = lambda _: True) -> Holder:
        holder = find("token", name, {n: h for n, h in self.holders().items() if among(h)})
        holder = holder.model_copy(update={"revoked_s": holder.revoked_s or round(time.time())})
        stored = holder.model_dump_json()
        self._database.execute("UPDATE tokens SET json = ? WHERE name = ?", stored, name)
        return holder

    def of_site(self, site_id: str) -> dict[str, Holder]:
        """By hash."""
        rows = self._database.execute("SELECT sha256, json FROM tokens")
        holders = {hashed: Holder.model_validate_json(stored) for hashed, stored in rows}
        return {hashed: holder for hashed, holder in holders.items() if holder.reaches(site_id)}

    def take_over(self, holders: dict[str, Holder], site_id: str) -> None:
        """From a backup, for its site alone. One that has been revoked here stays revoked."""
        for hashed, holder in holders.items():
            rows = self._database.execute("SELECT json FROM tokens WHERE sha256 = ?", hashed)
            known = Holder.model_validate_json(rows[0][0]) if rows else None
            if not (known and known.reaches(site_id)):
                sites = (*((known and known.sites) or ()), site_id)
                stored = (known or holder).model_copy(update={"sites": sites}).model_dump_json()
                verb = "REPLACE" if known else "INSERT OR IGNORE"
                self._database.execute(
                    f"{verb} INTO tokens VALUES (?, ?, ?)", holder.name, hashed, stored
                )

    def close(self) -> None:
        self._database.close()


def first_token(path: Path) -> str:
    """From the environment, or else kept at `path`."""
    if token := os.environ.get(TOKEN_VARIABLE, "").strip():
        if len(token) < _SHORTEST_ADVISED:
            _log.warning(
                "%s is short; use %d or more characters.", TOKEN_VARIABLE, _SHORTEST_ADVISED
            )
        return token
    path.parent.mkdir(parents=True, exist_ok=True)
    path.touch(mode=0o600)
    if not (token := path.read_text().strip()):
        token = secrets.token_urlsafe(24)
        path.write_text(token + "\n")
    _log.info("%s is not set, so the token is the one in %s", TOKEN_VARIABLE, path)
    return token


def _hashed(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()
