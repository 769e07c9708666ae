"""Storing pipe losses and judging insulation, in the background, so that no alarm waits."""

from collections.abc import Mapping
from concurrent.futures import Future

from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.measurements import PIPE_LOSS
from boilerhouse.infrastructure.runtime.threads import start_daemon
from boilerhouse.infrastructure.store import open_store
from boilerhouse.infrastructure.store.interface import Refusal, StoreError, to_us
from boilerhouse_models.accounting.pipes.segments import loss_now_kw
from boilerhouse_models.basics.times import HOUR_S, elapsed_s
from boilerhouse_models.diagnostics.checks.insulation import insulation_verdicts
from boilerhouse_models.diagnostics.symptom import Verdict

_WRITE_EVERY_S, _JUDGE_EVERY_S, _RETRY_S = 60.0, 6 * HOUR_S, 600.0


class PipeMonitor:
    def __init__(self, context: Context) -> None:
        self._site, self._store = context.site, open_store(context)
        self._log = context.logger("diagnostics")
        self._writing: Future[list[Refusal]] | None = None
        self._judging: Future[dict[str, Verdict]] | None = None
        self._written_s: float | None = None
        self._judged_s: float | None = None

    def step(self, values: Mapping[str, float], now_s: float) -> dict[str, Verdict]:
        """Returns new verdicts, if any have come. An outage leaves a gap in the losses' chart."""
        site, found = self._site, {}
        losses_kw = {name: loss_now_kw(segment, values) for name, segment in site.pipes.items()}
        samples = [
            (PIPE_LOSS, n, to_us(now_s), kw) for n, kw in losses_kw.items() if kw is not None
        ]
        is_free = not self._writing or self._writing.done()
        if samples and is_free and elapsed_s(self._written_s, now_s) >= _WRITE_EVERY_S:
            self._written_s, self._writing = now_s, start_daemon(self._store.write, samples)
        if self._judging and self._judging.done():
            done, self._judging = self._judging, None
            if error := done.exception():
                self._judged_s = now_s - _JUDGE_EVERY_S + _RETRY_S
                if not isinstance(error, StoreError):
                    self._log.error("No balance.", exc_info=error)
            else:
                found = done.result()
        if not self._judging and elapsed_s(self._judged_s, now_s) >= _JUDGE_EVERY_S:
            self._judged_s = now_s
            self._judging = start_daemon(insulation_verdicts, site, self._store, now_s)
        return found
