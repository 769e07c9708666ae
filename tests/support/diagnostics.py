"""The diagnostics, stepped by hand."""

from boilerhouse_models.diagnostics.check import Moment
from boilerhouse_models.diagnostics.monitor import Monitor, Records
from tests.support.sites import HEAD, at, site_of


class Watch:
    """Points report at each step until they are set to None."""

    def __init__(self, text, time="2026-01-14T12:00+01:00", **values):
        self.site, self.now_s = site_of(HEAD, text), at(time)
        self.monitor = Monitor(self.site, Records())
        self.values, self.heard_s, self.reported, self.events = values, {}, [], []
        self.listening_s = self.now_s
        self.away, self._last = [], {}

    def run(self, minutes, step_min=1, **changes):
        """A change may be a function of the step's number."""
        self.values |= changes
        for step in range(round(minutes / step_min)):
            self.now_s += 60 * step_min
            for name, value in self.values.items():
                if value is not None:
                    self._last[name] = value(step) if callable(value) else value
                    self.heard_s[name] = self.now_s
            fresh = {
                name: value
                for name, value in self._last.items()
                if self.now_s - self.heard_s[name] <= self.site.points[name].max_age_s
            }
            moment = Moment(self.now_s, 60 * step_min, fresh, self.heard_s)
            self.events += self.monitor.step(moment, self.reported, self.listening_s, self.away)
        return self

    @property
    def alarm_states(self):
        return self.monitor.records.alarm_states

    @property
    def raised(self):
        return sorted(self.alarm_states.raised - self.alarm_states.covered)


def around(value, swing=0.1):
    return lambda step: value + swing * (step % 3 - 1)
