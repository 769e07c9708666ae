"""`demo --fault`: the estate in January, run up to the moment at which a fault is found."""

import json
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer

from boilerhouse.diagnostics.database import FILE_NAME, DiagnosticsDatabase, packed
from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.measurements import READING
from boilerhouse.infrastructure.store import open_store
from boilerhouse.infrastructure.store.interface import to_us
from boilerhouse_models.basics.times import HOUR_S, format_time
from boilerhouse_models.simulation.evaluation.faults import (
    DETECTION_LIMIT_DAYS,
    HEALTHY_DAYS,
    FaultSimulation,
)
from boilerhouse_models.simulation.plants.estate.faults import ALARMS, Fault

SPEED = 30.0
# What the checks need to have learned the healthy plant.
_HEALTHY_DAYS = {
    Fault.WET_INSULATION: HEALTHY_DAYS,
    Fault.COMBUSTION: 14,
    Fault.SCALE: 8,
    Fault.HIDDEN_LEAK: 6,
}
_USUAL_HEALTHY_DAYS = 2


class _Printer(BaseHTTPRequestHandler):
    def do_POST(self) -> None:
        message = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        body = "\n".join(f"  {line}" for line in message["message"].splitlines())
        print(f"A notification has come: {message['title']}\n\n{body}\n", flush=True)
        self.send_response(200)
        self.end_headers()

    def log_message(self, format: str, *args: object) -> None:
        """The message itself is the log."""


@contextmanager
def printing_receiver() -> Iterator[bytes]:
    """A webhook on loopback. Yields the section of the site file that names it."""
    with HTTPServer(("127.0.0.1", 0), _Printer) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        url = f"json://127.0.0.1:{server.server_port}"
        try:
            yield f'\nnotifications:\n  terminal: {{url: "{url}", severity: info}}\n'.encode()
        finally:
            server.shutdown()


def simulate_fault(
    context: Context, fault: Fault, seed: int, on_progress: Callable[[float], None]
) -> tuple[FaultSimulation, str]:
    """Fills the store and the diagnostics' database. Returns the trial, and what has happened."""
    trial, days = (
        FaultSimulation(context.site, "winter", seed),
        _HEALTHY_DAYS.get(fault, _USUAL_HEALTHY_DAYS),
    )
    for day in range(days):
        list(trial.run(1))
        on_progress(day / (days + 1))
    trial.devices.estate.fault, began_s = fault, trial.devices.time_s
    records = trial.monitor.records
    # The services are to raise it themselves.
    if alarm := next((a for a in trial.run(DETECTION_LIMIT_DAYS) if a.id == ALARMS[fault]), None):
        records.alarm_states.standing[alarm.id] = replace(alarm, raised_s=None)
    with (
        closing(DiagnosticsDatabase(context.path(FILE_NAME))) as database,
        closing(open_store(context)) as store,
    ):
        database.save(packed(records, {}), [])
        for point, times_s in trial.recording.times_s.items():
            pairs = zip(times_s, trial.recording.values[point], strict=True)
            store.write([(READING, point, to_us(time_s), value) for time_s, value in pairs])
    hours = (trial.devices.time_s - began_s) / HOUR_S
    return trial, (
        f"The fault '{fault}' began at {format_time(began_s, context.site.timezone)[:16]}, "
        f"{hours:,.1f} hours ago, and the clock runs {SPEED:g} times as fast as a real one.\n"
        f"Within a minute the alarm {ALARMS[fault]} is raised, and its notification comes here."
    )
