"""A request to the user's monitor, which raises its own alarm when the requests stop."""

import math
import time
from concurrent.futures import Future
from http.client import HTTPException
from urllib.error import HTTPError
from urllib.request import Request, urlopen

from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.runtime.service_statuses import ServiceStatuses
from boilerhouse.infrastructure.runtime.threads import start_daemon
from boilerhouse_models.basics.alarm import Alarm

_CONTROL = ("fieldbus", "boiler", "solar", "gate")
_TIMEOUT_S, _RETRY_S = 10.0, 15.0
_TOO_SLOW = f"no answer within {_TIMEOUT_S:g} s"
# Healthchecks says this with status 200.
_UNKNOWN_CHECK = b"OK (not found)"


def ping(url: str) -> str | None:
    """Waits for the network. Returns why it failed, in words that never hold the URL."""
    try:
        request = Request(url, headers={"User-Agent": "Boilerhouse"})
        with urlopen(request, timeout=_TIMEOUT_S) as answer:
            unknown = answer.read(len(_UNKNOWN_CHECK)) == _UNKNOWN_CHECK
        return "the monitor does not know this URL" if unknown else None
    except HTTPError as error:
        error.close()
        return f"the monitor answers with status {error.code}"
    except (OSError, HTTPException, ValueError) as error:
        slow = isinstance(getattr(error, "reason", error), TimeoutError)
        return _TOO_SLOW if slow else "the monitor cannot be reached"


class Heartbeat:
    """Timed without the wall clock, so that setting it causes no gap."""

    def __init__(self, context: Context, statuses: ServiceStatuses) -> None:
        self._monitor, self._clock, self._statuses = context.site.heartbeat, context.clock, statuses
        self._request: Future[str | None] | None = None
        self._sent_s = -math.inf
        self._problem: str | None = None

    def update(self) -> None:
        """To be called after each cycle that has worked. It never waits."""
        if self._monitor is None:
            return
        since_s = time.monotonic() - self._sent_s
        if self._request and self._request.done():
            self._problem, self._request = self._request.result(), None
        elif self._request and since_s > 3 * _TIMEOUT_S:  # An answer can trickle in for ever.
            self._problem, self._request = _TOO_SLOW, None
        every_s = min(self._monitor.every_s, _RETRY_S if self._problem else math.inf)
        if not self._request and since_s >= every_s / self._clock.speed and self._all_work():
            self._sent_s = time.monotonic()
            self._request = start_daemon(ping, self._monitor.url.get_secret_value())

    def alarms(self) -> list[Alarm]:
        said = f"The heartbeat does not get through: {self._problem}."
        return [Alarm("heartbeat:failing", said)] if self._problem else []

    def _all_work(self) -> bool:
        statuses = self._statuses
        needed = (name for name in _CONTROL if name in statuses.services)
        return statuses.has_broker and all(map(statuses.is_working, needed))
