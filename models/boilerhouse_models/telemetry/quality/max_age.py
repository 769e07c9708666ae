"""How long a reading holds: as the site file says, or else to match how often the point reports."""

from collections.abc import Mapping
from dataclasses import dataclass

from boilerhouse_models.basics.times import DAY_S, HOUR_S
from boilerhouse_models.site.schema import Site

# A longer pause between two reports comes too near the default age.
SLOW_GAP_S = 720.0
# One report may go missing.
_OVER_GAP = 2.2
_UNKNOWN_S, _LONGEST_S = _OVER_GAP * HOUR_S, _OVER_GAP * DAY_S
_GAPS_KEPT = 12
# Reports that go on for this long are more than one burst; for the second span, a new pattern.
_PROMPT_AFTER_S, _FORGET_AFTER_S = 60.0, 3 * HOUR_S


@dataclass(frozen=True)
class ReportingPattern:
    """A stored format. `prompt` says that the point has been seen to report often."""

    slow_gaps_s: tuple[float, ...] = ()
    prompt: bool = False

    @property
    def age_s(self) -> float:
        """By the second longest pause, since the longest may have been an outage."""
        if len(self.slow_gaps_s) <= self.prompt:
            return 0.0 if self.prompt else _UNKNOWN_S
        return min(_OVER_GAP * sorted(self.slow_gaps_s)[-2:][0], _LONGEST_S)


class MaxAges:
    def __init__(self, site: Site) -> None:
        self.max_age_s = {name: point.max_age_s for name, point in site.points.items()}
        self.habits: dict[str, ReportingPattern] = {}
        self.learning = {
            name: point.max_age_s
            for name, point in site.points.items()
            if "max_age_s" not in point.model_fields_set
        }
        # A solar pump must not run on an old value because of a guess.
        self._never_guessed = {sensor for loop in site.solar.values() for sensor in loop.sensors}
        # When each point's present run of frequent reports began, and its last report.
        self._runs_s: dict[str, tuple[float, float]] = {}

    def restore(self, habits: Mapping[str, ReportingPattern]) -> None:
        for point, pattern in list(habits.items()):
            if point in self.learning:
                self._adopt(point, pattern)

    def hear(self, point: str, time_s: float, before_s: float | None, now_s: float) -> None:
        """Takes a point's first report, and each that ends a pause since `before_s`."""
        if point not in self.learning:
            return
        pattern = self.habits.get(point)
        # A pause that began before this process did may hide reports.
        if before_s is not None and point in self._runs_s:
            self.follow(point, before_s)
            pattern = self.habits.get(point, ReportingPattern())
            gaps_s = (*pattern.slow_gaps_s[1 - _GAPS_KEPT :], round(time_s - before_s))
            self._adopt(point, ReportingPattern(gaps_s, pattern.prompt))
        elif pattern is None and now_s - time_s <= self.learning[point]:
            self._adopt(point, ReportingPattern(prompt=point in self._never_guessed))
        self._runs_s[point] = time_s, time_s

    def follow(self, point: str, time_s: float) -> None:
        """Takes the time of a point's newest report, now and then."""
        first_s, last_s = self._runs_s.get(point, (time_s, None))
        if time_s == last_s:
            return
        self._runs_s[point] = min(first_s, time_s), time_s
        pattern = self.habits.get(point, ReportingPattern())
        if time_s - first_s >= _PROMPT_AFTER_S and (pattern.slow_gaps_s or not pattern.prompt):
            forgotten = time_s - first_s >= _FORGET_AFTER_S
            self._adopt(
                point, ReportingPattern(() if forgotten else pattern.slow_gaps_s, prompt=True)
            )

    def _adopt(self, point: str, pattern: ReportingPattern) -> None:
        self.habits[point] = pattern
        self.max_age_s[point] = max(self.learning[point], pattern.age_s)
