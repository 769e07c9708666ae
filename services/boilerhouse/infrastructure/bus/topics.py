"""The topics between a site's services. They are internal; scripts use REST."""

from boilerhouse_models.site.fields import TOPIC_ROOT


class Topics:
    def __init__(self, site_id: str) -> None:
        self._root = f"{TOPIC_ROOT}/_/{site_id}"
        # These two are public, for Home Assistant.
        self.states = f"{TOPIC_ROOT}/{site_id}/state"
        self.changes = f"{TOPIC_ROOT}/{site_id}/set"
        self.settings = f"{self._root}/settings"
        self.requests = f"{self._root}/requests"
        self.commanded = f"{self._root}/commanded"
        self.recorded = f"{self._root}/recorded"
        self.late_data = f"{self._root}/late-data"
        self.mark = f"{self._root}/mark"
        self.diagnostics_outage = f"{self._root}/diagnostics-outage"

    def status(self, service: str) -> str:
        return f"{self._root}/status/{service}"

    def call(self, service: str, method: str) -> str:
        return f"{self._root}/call/{service}/{method}"

    def reply(self, caller: str) -> str:
        return f"{self._root}/reply/{caller}"
