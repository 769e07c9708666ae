"""InfluxDB's HTTP API through influxdb-client, across the differences between 1.x, 2.x and 3."""

import base64
import json
import re
import time
from datetime import UTC, datetime, timedelta
from email.utils import mktime_tz, parsedate_tz
from typing import Any

import urllib3
from influxdb_client.client.influxdb_client import InfluxDBClient
from influxdb_client.rest import ApiException

from boilerhouse.infrastructure.store.interface import CannotDeleteError, StoreError
from boilerhouse_models.site.sections.connections import Influx

_TIMEOUT_MS = 20_000
_DECODER = json.JSONDecoder()
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


class InfluxRefusalError(StoreError):
    """The server answered, with an error."""

    def __init__(self, url: str, status: int, detail: str) -> None:
        hint = " Check store.token." if status in (401, 403) else ""
        if "file limit" in detail:
            hint = " InfluxDB 3 Core reads about three days at once. Raise its --query-file-limit."
        super().__init__(f"InfluxDB at {url} answered {status}: {detail}.{hint}")
        self.status = status
        self.detail = detail


class InfluxServer:
    def __init__(self, config: Influx) -> None:
        self._config = config
        self._token = config.token.get_secret_value() if config.token else ""
        self._client = InfluxDBClient(
            config.url, token=self._token, timeout=_TIMEOUT_MS, ssl_ca_cert=config.ca_file
        )
        self._major: str | None = None
        self._has_v2_write = True
        self._is_cloud = False

    def create_bucket(self) -> None:
        """Creates it if it is missing. InfluxDB 3 does so itself at the first write."""
        bucket = self._config.bucket
        if self._version() == "1":
            if [bucket] not in self.rows("SHOW DATABASES"):
                self._json("POST", "/query", {"q": f"CREATE DATABASE {_identifier(bucket)}"})
        elif self._version() == "2":
            bucket_2 = self._bucket_2() or self._create_bucket_2()
            if bucket_2 and self._is_cloud:
                self._map_database(bucket_2)

    def write(self, lines: str) -> None:
        """Line protocol, with times in nanoseconds."""
        bucket, version = self._config.bucket, self._version()
        if self._has_v2_write:
            org = self._org() if version == "2" else self._config.org or "-"
            try:
                self._request("POST", "/api/v2/write", {"bucket": bucket, "org": org}, lines)
                return
            except InfluxRefusalError as refusal:
                # The route came with 1.8.
                if refusal.status != 404 or version != "1":
                    raise
                self._has_v2_write = False
        self._request("POST", "/write", {"db": bucket}, lines)

    def series(self, query: str) -> list[dict[str, Any]]:
        """The series of one InfluxQL statement, with times in nanoseconds."""
        self._version()
        # In chunks, since 1.x cuts any other answer at its row limit, and does not always say so.
        parameters = {"db": self._config.bucket, "epoch": "ns", "chunked": "true", "q": query}
        merged: dict[str, dict[str, Any]] = {}
        for answer in self._answers("GET", "/query", parameters):
            result = (answer.get("results") or [{}])[0]
            for part in result.get("series", []):
                whole = merged.setdefault(f"{part.get('name')}{part.get('tags')}", part)
                if whole is not part:
                    whole["values"] += part["values"]
        return list(merged.values())

    def delete(self, measurement: str, tags: dict[str, str], before_us: int, since_us: int) -> None:
        """Names and tags are ids, which need no escaping."""
        if self._version() == "1":
            where = " AND ".join(f"\"{tag}\" = '{value}'" for tag, value in tags.items())
            where += f" AND time >= {since_us * 1000}"
            query = f'DELETE FROM "{measurement}" WHERE {where} AND time < {before_us * 1000}'
            self._json("POST", "/query", {"db": self._config.bucket, "q": query})
        elif self._version() == "2":
            tags = {"_measurement": measurement, **tags}
            body = {
                "start": (_EPOCH + timedelta(microseconds=since_us)).isoformat(),
                "stop": (_EPOCH + timedelta(microseconds=before_us - 1)).isoformat(),  # Included.
                "predicate": " AND ".join(f'{tag}="{value}"' for tag, value in tags.items()),
            }
            where_2 = {"bucket": self._config.bucket, "org": self._org()}
            self._request("POST", "/api/v2/delete", where_2, body)
        else:
            raise CannotDeleteError("InfluxDB 3 cannot delete readings. Remove 'retention'.")

    def retention_s(self) -> float | None:
        if self._version() == "2":  # Its InfluxQL says "for ever" of every bucket.
            rules = (self._bucket_2() or {}).get("retentionRules") or [{}]
            return rules[0].get("everySeconds") or None
        for series in self.series(f"SHOW RETENTION POLICIES ON {_identifier(self._config.bucket)}"):
            for values in series["values"]:
                policy = dict(zip(series["columns"], values, strict=True))
                hours = re.match(r"(\d+)h", policy.get("duration") or "")
                if hours and policy.get("default", True):
                    return int(hours[1]) * 3600.0
        return None

    def clock_lead_s(self) -> float | None:
        shown = parsedate_tz(self._request("GET", "/ping", {}).headers.get("Date", ""))
        return mktime_tz(shown) - time.time() if shown else None

    def rows(self, query: str) -> list[list[Any]]:
        return [row for series in self.series(query) for row in series.get("values", [])]

    def close(self) -> None:
        self._client.close()

    def _org(self) -> str:
        if not self._config.org:
            raise StoreError(f"{self._config.url} is InfluxDB 2, which needs store.org. Set it.")
        return self._config.org

    def _version(self) -> str:
        if self._major is None:
            header = self._request("GET", "/ping", {}).headers.get("X-Influxdb-Version", "")
            version = header.lstrip("v")[:1]
            self._is_cloud = not version.isdecimal()
            # Only InfluxDB Cloud, which has the 2.x API, shows a name in place of a number.
            self._major = version if version.isdecimal() else "2" if self._config.org else "1"
            if self._major == "1" and ":" in self._token:
                basic = base64.b64encode(self._token.encode()).decode()
                self._client.api_client.set_default_header("Authorization", f"Basic {basic}")
        return self._major

    def _bucket_2(self) -> dict[str, Any] | None:
        wanted = {"name": self._config.bucket, "org": self._org()}
        try:
            return next(iter(self._json("GET", "/api/v2/buckets", wanted).get("buckets", ())), None)
        except InfluxRefusalError as refusal:
            if refusal.status != 404:
                raise
        return None

    def _create_bucket_2(self) -> dict[str, Any] | None:
        # A token that may only write is shown no bucket and no organisation, and no error either.
        for org in self._json("GET", "/api/v2/orgs", {"org": self._org()}).get("orgs", [])[:1]:
            body = {"orgID": org["id"], "name": self._config.bucket, "retentionRules": []}
            return dict(self._json("POST", "/api/v2/buckets", {}, body))
        return None

    def _map_database(self, bucket: dict[str, Any]) -> None:
        """InfluxQL needs it, and only the open-source server does it by itself."""
        wanted = {"orgID": bucket["orgID"], "db": bucket["name"]}
        if not self._json("GET", "/api/v2/dbrps", wanted).get("content"):
            body = {"orgID": bucket["orgID"], "bucketID": bucket["id"], "database": bucket["name"]}
            self._json(
                "POST", "/api/v2/dbrps", {}, body | {"retention_policy": "autogen", "default": True}
            )

    def _json(self, method: str, path: str, query: dict[str, str], body: object = None) -> Any:
        return self._answers(method, path, query, body)[0]

    def _answers(
        self, method: str, path: str, query: dict[str, str], body: object = None
    ) -> list[Any]:
        """A chunked answer is one JSON document after another."""
        response = self._request(method, path, query, body)
        answers: list[Any] = []
        try:
            text, end = response.data.decode().strip(), 0
            while end < len(text) or not answers:
                answer, end = _DECODER.raw_decode(text, text.index("{", end))
                answers.append(answer)
                if error := answer.get("error") or (answer.get("results") or [{}])[0].get("error"):
                    raise InfluxRefusalError(self._config.url, response.status, error)
        except (ValueError, AttributeError, LookupError):
            raise StoreError(f"{self._config.url} does not answer like InfluxDB.") from None
        return answers

    def _request(self, method: str, path: str, query: dict[str, str], body: object = None) -> Any:
        is_text = isinstance(body, str)
        try:
            response = self._client.api_client.call_api(
                path,
                method,
                query_params=list(query.items()),
                header_params={"Content-Type": "text/plain" if is_text else "application/json"},
                body=body,
                _return_http_data_only=True,
                _preload_content=False,
            )
            response.data  # noqa: B018  Reading the body frees the connection.
        except ApiException as error:
            detail = _error_text(error.body) or str(error.reason)
            refusal = InfluxRefusalError(self._config.url, error.status or 0, detail)
            headers: Any = error.headers or {}
            wait = str(headers.get("Retry-After", ""))
            refusal.retry_after_s = float(wait) if wait.isdecimal() else 0.0
            raise refusal from None
        except (urllib3.exceptions.HTTPError, OSError) as error:
            self._major = None
            cause = str(error.__cause__ or error)
            raise StoreError(f"Cannot reach InfluxDB at {self._config.url}: {cause}.") from None
        return response


def _identifier(name: str) -> str:
    return '"' + name.replace("\\", "\\\\").replace('"', '\\"') + '"'


def _error_text(body: bytes | str | None) -> str:
    text = body.decode(errors="replace") if isinstance(body, bytes) else body or ""
    try:
        answer = json.loads(text)
        # InfluxDB 3 gives the cause in `data`.
        text = f"{answer.get('message') or answer.get('error') or text} {answer.get('data') or ''}"
    except (ValueError, AttributeError):
        pass
    return " ".join(text.split())[:300].rstrip(".")
