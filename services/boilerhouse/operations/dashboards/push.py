"""Sending dashboards to a Grafana through its HTTP API."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from urllib.parse import urlsplit

from boilerhouse.operations.dashboards.catalogue import KEYS
from boilerhouse.operations.dashboards.layout import Json, uid_of
from boilerhouse_models.basics.errors import BoilerhouseError

TOKEN_VARIABLE = "GRAFANA_TOKEN"
_FOLDER_UID, _FOLDER_TITLE = "boilerhouse", "Boilerhouse"
_TIMEOUT_S = 30.0
_HINTS = {
    401: f" Check {TOKEN_VARIABLE}.",
    403: " Give the token's service account the role Editor.",
    404: " Check the address.",
}


class GrafanaRefusalError(BoilerhouseError):
    def __init__(self, message: str, status: int) -> None:
        super().__init__(message)
        self.status = status


class Grafana:
    def __init__(self, url: str, token: str) -> None:
        self._url, self._token = _checked_url(url), token.strip()
        # What cannot stand in a header would be quoted in the client's error.
        if not re.fullmatch(r"[!-~]+", self._token):
            raise BoilerhouseError(f"Put a service account's token in {TOKEN_VARIABLE}.")
        try:
            from grafana_client import GrafanaApi
        except ImportError:
            raise BoilerhouseError(
                "--push needs grafana-client, which replaces urllib3, so install it apart from the "
                "services. In the checkout: make .venv-grafana, then run "
                ".venv-grafana/bin/boilerhouse. Or with pip, in a new environment: '.[grafana]'."
            ) from None
        # The client puts "api" straight after the path.
        self._api = GrafanaApi.from_url(f"{self._url}/", self._token, timeout=_TIMEOUT_S)
        self._folder_uid = _FOLDER_UID

    def prepare(self, data_source_uid: str) -> None:
        """Checks the data source, and makes the folder if it is missing."""
        with self._asking():
            uids = {folder["title"]: folder["uid"] for folder in self._api.folder.get_all_folders()}
        self._check_data_source(data_source_uid)
        self._folder_uid = uids.get(_FOLDER_TITLE, _FOLDER_UID)
        if self._folder_uid not in uids.values():
            with self._asking():
                self._api.folder.create_folder(_FOLDER_TITLE, _FOLDER_UID)

    def push(self, site_id: str, dashboards: Mapping[str, Json]) -> Iterator[str]:
        """Also removes those that the site no longer has. Yields a line for each thing done."""
        with self._asking():
            for dashboard in dashboards.values():
                saved = {"dashboard": dashboard, "folderUid": self._folder_uid, "overwrite": True}
                self._api.dashboard.update_dashboard(saved)
                yield f"Pushed {self._url}/d/{dashboard['uid']}."
            outdated = {uid_of(site_id, key) for key in KEYS if key not in dashboards}
            for hit in self._api.search.search_dashboards(folder_uids=[self._folder_uid]):
                if hit["uid"] in outdated:
                    self._api.dashboard.delete_dashboard(hit["uid"])
                    yield f"Removed {self._url}/d/{hit['uid']}."

    def _check_data_source(self, uid: str) -> None:
        try:
            with self._asking():
                source = dict(self._api.datasource.get_datasource_by_uid(uid))
        except GrafanaRefusalError as refusal:
            if refusal.status == 403:
                return  # Saving dashboards does not need the right to see data sources.
            if refusal.status != 404:
                raise
            source = {}
        language = source.get("jsonData", {}).get("version", "InfluxQL")
        if (source.get("type"), language) != ("influxdb", "InfluxQL"):
            raise BoilerhouseError(
                f"Grafana at {self._url} has no InfluxQL data source with the uid '{uid}'. "
                "Add one, or name yours with --data-source."
            )

    @contextmanager
    def _asking(self) -> Iterator[None]:
        from grafana_client.client import GrafanaException

        try:
            yield
        except GrafanaException as error:
            if not (status := error.status_code):
                raise BoilerhouseError(f"Grafana at {self._url} does not answer.") from None
            said = error.response.get("message") if isinstance(error.response, dict) else None
            detail = f": {self._shown(said)}" if said else ""
            message = f"Grafana at {self._url} answered {status}{detail}.{_HINTS.get(status, '')}"
            raise GrafanaRefusalError(message, status) from None
        except (ValueError, LookupError, TypeError):  # Such as a login page in front of it.
            raise BoilerhouseError(f"{self._url} does not answer like Grafana.") from None
        except OSError as error:
            cause = self._shown(error)
            raise BoilerhouseError(f"Cannot reach Grafana at {self._url}: {cause}.") from None

    def _shown(self, said: object) -> str:
        return " ".join(str(said).replace(self._token, "***").split())[:300].rstrip(".")


def _checked_url(url: str) -> str:
    """The text is never echoed: it may hold a password."""
    try:
        parts = urlsplit(url)
        is_plain = parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0
    except ValueError:
        is_plain = False
    if not is_plain or "@" in parts.netloc or parts.query or parts.fragment:
        raise BoilerhouseError(
            "Write --push as http://127.0.0.1:3000, with no login and nothing after the path. "
            f"The token goes in {TOKEN_VARIABLE}."
        )
    return url.rstrip("/")
