"""The diagnostics on the simulated estate: healthy months, and each fault in turn."""

import copy
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from multiprocessing.pool import Pool

from boilerhouse_models.basics.series import Series
from boilerhouse_models.basics.times import DAY_S, HOUR_S
from boilerhouse_models.control.gate.cycle import gate_alarms
from boilerhouse_models.control.site_control import Controllers
from boilerhouse_models.diagnostics.alarms.states import CurrentAlarm
from boilerhouse_models.diagnostics.check import Moment
from boilerhouse_models.diagnostics.checks.insulation import insulation_verdicts
from boilerhouse_models.diagnostics.monitor import Monitor, Records
from boilerhouse_models.simulation.plants.estate.devices import EstateDevices
from boilerhouse_models.simulation.plants.estate.faults import ALARMS, Fault
from boilerhouse_models.simulation.plants.weather import weather_at
from boilerhouse_models.site.schema import Site
from boilerhouse_models.telemetry.decoding.decoder import Decoder
from boilerhouse_models.telemetry.quality.latest import Latest
from boilerhouse_models.telemetry.readings import Reading

HEALTHY_DAYS, DETECTION_LIMIT_DAYS = 30, 21
SEASONS = {"winter": (2026, 1, 1), "summer": (2026, 7, 1)}
_STEP_S, _LOGGED_EVERY_S = 60.0, 600.0


class Recording:
    """What a store would hold."""

    def __init__(self) -> None:
        self.times_s: dict[str, list[float]] = {}
        self.values: dict[str, list[float]] = {}

    def add(self, point: str, time_s: float, value: float) -> None:
        self.times_s.setdefault(point, []).append(time_s)
        self.values.setdefault(point, []).append(value)

    def readings(self, point: str, start_s: float, end_s: float) -> Series:
        times_s = self.times_s.get(point, [])
        span = slice(bisect_left(times_s, start_s), bisect_left(times_s, end_s))
        return Series.of(list(zip(times_s[span], self.values.get(point, [])[span], strict=True)))

    def nonzero_times(self, point: str, time_s: float, count: int) -> list[float]:
        pairs = zip(self.times_s.get(point, []), self.values.get(point, []), strict=True)
        times_s = [t for t, value in pairs if value and (t >= time_s) == (count > 0)]
        return (times_s if count > 0 else times_s[::-1])[: abs(count)]

    def manual_readings(self, point: str) -> Series:
        return Series.of([])


class FaultSimulation:
    """The plant's messages go through the decoder to the gate and the diagnostics, and no more."""

    def __init__(self, site: Site, season: str, seed: int) -> None:
        year, month, day = SEASONS[season]
        start_s = datetime(year, month, day, tzinfo=site.timezone).timestamp()
        self.site, self.devices = site, EstateDevices(start_s, site.timezone, seed, weather_at)
        self.monitor, self.recording = Monitor(site, Records()), Recording()
        self._decoder = Decoder(site)
        self._latest = Latest(site)
        self._gate = Controllers(site, None)

    def run(self, days: float) -> Iterator[CurrentAlarm]:
        """Yields each alarm as it is raised."""
        end_s = self.devices.time_s + days * DAY_S
        while (now_s := self.devices.time_s) < end_s:
            for topic, payload in self.devices.telemetry():
                results = self._decoder.decode(topic, payload.encode(), now_s)
                self._latest.update(results, now_s)
                for result in results if now_s % _LOGGED_EVERY_S == 0 else ():
                    if isinstance(result, Reading):
                        self.recording.add(result.point, now_s, result.value)
            if now_s % DAY_S == HOUR_S:
                self.monitor.slow = insulation_verdicts(self.site, self.recording, now_s)
            values = self._latest.fresh(now_s)
            for command in self._gate.gate(values, [], now_s):
                self.devices.command(command.topic, command.payload)
            moment = Moment(
                now_s, _STEP_S, values, self._latest.heard_s(), self._latest.invalid(now_s)
            )
            events = self.monitor.step(moment, gate_alarms(self._gate.actuator_states))
            self.devices.advance_to(now_s + _STEP_S)
            yield from (e.alarm for e in events if e.alarm and e.event == "raised")


@dataclass(frozen=True)
class Trial:
    """`first` is the first alarm of any kind after the fault began."""

    fault: Fault
    expected: str
    first: str | None
    hours: float | None
    evidence: str | None


@dataclass(frozen=True)
class FaultReport:
    injected: int
    detected: int
    false_alarms: int
    healthy_days: dict[str, int]
    false: list[str]
    faults: list[Trial]


def healthy(site: Site, season: str, seed: int, days: int) -> tuple[FaultSimulation, list[str]]:
    simulated = FaultSimulation(site, season, seed)
    return simulated, [f"{season}: {alarm.id}: {alarm.evidence}" for alarm in simulated.run(days)]


def trial(task: tuple[FaultSimulation, Fault]) -> Trial:
    simulated, fault = copy.deepcopy(task[0]), task[1]
    simulated.devices.estate.fault, start_s = fault, simulated.devices.time_s
    if not (alarm := next(simulated.run(DETECTION_LIMIT_DAYS), None)):
        return Trial(fault, ALARMS[fault], None, None, None)
    hours = round(((alarm.raised_s or 0.0) - start_s) / HOUR_S, 2)
    return Trial(fault, ALARMS[fault], alarm.id, hours, alarm.evidence or alarm.message)


def evaluate_faults(
    site: Site,
    seed: int,
    days: int,
    faults: Sequence[Fault],
    pool: Pool,
    on_progress: Callable[[float], None],
) -> FaultReport:
    """Each fault begins where the healthy winter ends."""
    runs = pool.starmap(healthy, [(site, season, seed, days) for season in SEASONS])
    trials = []
    for result in pool.imap(trial, [(runs[0][0], fault) for fault in faults]):
        trials.append(result)
        on_progress(len(trials) / len(faults))
    false = [text for _, texts in runs for text in texts]
    detected = sum(each.first == each.expected for each in trials)
    return FaultReport(
        len(trials), detected, len(false), dict.fromkeys(SEASONS, days), false, trials
    )
