"""InfluxDB's HTTP API through influxdb-client, across the differences between 1.x, 2.x and 3."""

import base64
import json
from typing import Any

import urllib3
from influxdb_client.client.influxdb_client import InfluxDBClient
from influxdb_client.rest import ApiException

from boilerhouse.store.contract import StoreError
from boilerhouse_models.site.connections import Influx

_TIMEOUT_MS = 20_000


class InfluxRefusalError(StoreError):
    """The server answered, with an error."""

    def __init__(self, url: str, status: int, detail: str) -> None:
        hint = " Check store.token." if status in (401, 403) else ""
        super().__init__(f"InfluxDB at {url} answered {status}: {detail}.{hint}")
        self.status = status
        self.detail = detail


class InfluxServer:
    def __init__(self, config: Influx) -> None:
        self._config = config
        self._token = config.token.get_secret_value() if config.token else ""
        self._client = InfluxDBClient(config.url, token=self._token, timeout=_TIMEOUT_MS)
        self._major: str | None = None
        self._has_v2_write = True

    def create_bucket(self) -> None:
        """Creates it if it is missing. InfluxDB 3 does so itself at the first write."""
        bucket = self._config.bucket
        if self._version() == "1":
            quoted = bucket.replace("\\", "\\\\").replace('"', '\\"')
            if [bucket] not in self.rows("SHOW DATABASES"):
                self._json("POST", "/query", {"q": f'CREATE DATABASE "{quoted}"'})
        elif self._version() == "2":
            org = self._org()
            try:
                found = self._json("GET", "/api/v2/buckets", {"name": bucket, "org": org})
            except InfluxRefusalError as refusal:
                if refusal.status != 404:
                    raise
                found = {}
            if not found.get("buckets"):
                orgs = self._json("GET", "/api/v2/orgs", {"org": org}).get("orgs")
                if not orgs:
                    raise StoreError(f"InfluxDB has no organisation '{org}'. Check store.org.")
                body = {"orgID": orgs[0]["id"], "name": bucket, "retentionRules": []}
                self._json("POST", "/api/v2/buckets", {}, body)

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
        answer = self._json("GET", "/query", {"db": self._config.bucket, "epoch": "ns", "q": query})
        return list(answer.get("results", [{}])[0].get("series", []))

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
            # Only InfluxDB Cloud, which has the 2.x API, shows a name in place of a number.
            self._major = version if version.isdecimal() else "2" if self._config.org else "1"
            if self._major == "1" and ":" in self._token:
                basic = base64.b64encode(self._token.encode()).decode()
                self._client.api_client.set_default_header("Authorization", f"Basic {basic}")
        return self._major

    def _json(self, method: str, path: str, query: dict[str, str], body: object = None) -> Any:
        response = self._request(method, path, query, body)
        try:
            answer = json.loads(response.data)
            error = answer.get("results", [{}])[0].get("error")
        except (ValueError, AttributeError, IndexError):
            raise StoreError(f"{self._config.url} does not answer like InfluxDB.") from None
        if error:
            raise InfluxRefusalError(self._config.url, response.status, error)
        return answer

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
            raise InfluxRefusalError(self._config.url, error.status or 0, detail) from None
        except (urllib3.exceptions.HTTPError, OSError) as error:
            self._major = None
            cause = str(error.__cause__ or error)
            raise StoreError(f"Cannot reach InfluxDB at {self._config.url}: {cause}.") from None
        return response


def _error_text(body: bytes | str | None) -> str:
    text = body.decode(errors="replace") if isinstance(body, bytes) else body or ""
    try:
        answer = json.loads(text)
        text = str(answer.get("message") or answer.get("error") or text)
    except (ValueError, AttributeError):
        pass
    return " ".join(text.split())[:300].rstrip(".")
