"""Which device with a profile a value belongs to, and how long that device sleeps."""

import re

from boilerhouse_models.telemetry.discovery.candidates import FoundDevice, Origin
from boilerhouse_models.telemetry.discovery.heard_values import HeardValue
from boilerhouse_models.telemetry.discovery.survey import Survey

_SLEEP_KEY = "wakeup_period"


class Owners:
    def __init__(self, survey: Survey) -> None:
        self._survey = survey
        self.devices = dict(survey.devices)
        self._roots: dict[str, list[Origin]] = {}
        for origin in (*survey.devices, *survey.quiet()):
            profile = survey.profiles[origin.profile or ""]
            for template in {str(each.keys.get("topic")) for each in profile.readings.values()}:
                head, named, _ = template.partition("{name}")
                if named:
                    root = head.replace("{prefix}", profile.prefix or "") + origin.name
                    self._roots.setdefault(root, []).append(origin)

    def of(self, topic: str, value: HeardValue | None = None) -> Origin | None:
        """Also notes the device, if it has no reading that its profile knows."""
        found = self._by_root(topic, value) or self._by_pattern(topic)
        if found:
            keys = {"profile": found.profile, "name": found.name}
            self.devices.setdefault(found, FoundDevice(found.name, keys))
        return found

    def sleeps_s(self) -> dict[Origin, float]:
        """As the device states it, or else as its profile says of such a name."""
        stated = {
            origin: float(value.value)
            for topic, values in self._survey.values.items()
            for value in values.values()
            if value.steps[-1:] == (_SLEEP_KEY,) and type(value.value) is int
            if 0 < value.value < 1e7 and (origin := self.of(topic, value))
        }
        for topic in self._survey.values:
            self.of(topic)
        usual = {
            origin: sleep_s
            for origin in self.devices
            for names, sleep_s in self._survey.profiles[origin.profile or ""].sleeps_s.items()
            if re.fullmatch(names, origin.name)
        }
        return usual | stated

    def _by_root(self, topic: str, value: HeardValue | None) -> Origin | None:
        words = {None, *(word for _, word in (value.match if value else ()))}
        while topic:
            for origin in self._roots.get(topic, ()):
                if origin.serial in words:
                    return origin
            topic = topic.rpartition("/")[0]
        return None

    def _by_pattern(self, topic: str) -> Origin | None:
        """Only where the topic begins as none but this family's do."""
        for recogniser, bound in self._survey.fitting(topic):
            if not (
                recogniser.source["topic"].startswith("{name}") or recogniser.profile.signature
            ):
                return Origin(recogniser.profile_name, bound["name"])
        return None
