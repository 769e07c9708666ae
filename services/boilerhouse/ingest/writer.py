"""Spool to store, in batches, for as long as it takes."""

import logging
import sqlite3
import threading
import time
from collections import Counter
from collections.abc import Callable

from boilerhouse.infrastructure.store.interface import BATCH_SAMPLES, Sample, Store, StoreError
from boilerhouse.infrastructure.store.spool import Spool

_GATHER_S = 0.1
_FIRST_RETRY_S, _LONGEST_RETRY_S = 0.5, 5.0
_LONGEST_ASKED_WAIT_S = 300.0
_FIRST_OFFER_S = 60.0
_STOP_TIMEOUT_S = 3.0


class Writer(threading.Thread):
    def __init__(
        self,
        spool: Spool,
        store: Store,
        on_written: Callable[[list[Sample]], None],
        log: logging.Logger,
    ) -> None:
        super().__init__(name="writer", daemon=True)
        self.counts = Counter(stored=0, refused=0, store_failures=0)
        self.problem: str | None = None
        self.last_refusal: tuple[float, str] | None = None
        self.prepared = False
        self._spool, self.store, self._on_written = spool, store, on_written
        self._log = log
        self._offer_wait_s = _FIRST_OFFER_S
        self._offer_at_s: float | None = None
        self._work = threading.Event()
        self._stopping = threading.Event()

    def use(self, store: Store) -> None:
        self.store, self.prepared = store, False
        self.notify()

    def notify(self) -> None:
        self._work.set()

    def stop(self) -> None:
        """Writes what it can in a few seconds. The rest is safe in the spool."""
        self._stopping.set()
        self._work.set()
        self.join(_STOP_TIMEOUT_S)

    def run(self) -> None:
        retry_s = _FIRST_RETRY_S
        while True:
            last_round = self._stopping.is_set()
            self._work.clear()
            try:
                self._drain()
            except Exception as error:
                if not isinstance(error, StoreError | sqlite3.Error) and str(error) != self.problem:
                    self._log.exception("Writing failed; trying again.")
                self.problem, self.prepared = str(error), False
                self.counts["store_failures"] += 1
                asked_s = error.retry_after_s if isinstance(error, StoreError) else 0.0
                self._stopping.wait(max(retry_s, min(asked_s, _LONGEST_ASKED_WAIT_S)))
                retry_s = min(2 * retry_s, _LONGEST_RETRY_S)
            else:
                retry_s = _FIRST_RETRY_S
                if not self._stopping.is_set():
                    self._work.wait(_FIRST_OFFER_S)
                    self._stopping.wait(_GATHER_S)
            if last_round:
                return

    def _drain(self) -> None:
        if not self.prepared:
            self.store.prepare()
            self.prepared = True
        self._offer_refused()
        while taken := self._spool.take(BATCH_SAMPLES):
            refusals = self.store.write(taken.samples)
            self._spool.remove(taken, refusals)
            self.problem = None
            self.counts["stored"] += max(taken.readings - len(refusals), 0)
            self.counts["refused"] += len(refusals)
            if refusals:
                self.last_refusal = time.monotonic(), refusals[-1][1]
                self._offer_at_s = self._offer_at_s or time.monotonic() + self._offer_wait_s
            self._on_written(taken.samples)
            if len(taken.samples) < BATCH_SAMPLES and not self._stopping.is_set():
                break  # Let the next batch gather.
        self.problem = None

    def _offer_refused(self) -> None:
        """After a minute, and ever more seldom while the refusals go on."""
        if self._offer_at_s and time.monotonic() >= self._offer_at_s:
            self._spool.offer_again()
            self._offer_at_s, self._offer_wait_s = None, 4 * self._offer_wait_s
        elif self.last_refusal and time.monotonic() - self.last_refusal[0] > self._offer_wait_s:
            self._offer_wait_s = _FIRST_OFFER_S
