"""Sites that `discover` drafts, set to hear their messages."""

import json

from boilerhouse_models.telemetry.decoding.decoder import Decoder
from boilerhouse_models.telemetry.quality.latest import Latest
from tests.models.telemetry.discovery.test_survey import NOW, drafted
from tests.support.sites import site_of


class Running:
    """A site that is drafted from the messages, and then hears them."""

    def __init__(self, *messages):
        self.text = drafted(messages)
        self.site = site_of(self.text)
        self.decoder, self.latest, self.now_s = Decoder(self.site), Latest(self.site), NOW
        self.hear(*messages)
        assert drafted(messages, self.text) == self.text

    def hear(self, *messages, after_s=1):
        for topic, payload, *_ in messages:
            self.now_s += after_s
            text = payload if isinstance(payload, str) else json.dumps(payload)
            self.latest.update(self.decoder.decode(topic, text.encode(), self.now_s), self.now_s)
        return self

    @property
    def values(self):
        return {name: round(value, 3) for name, value in self.latest.fresh(self.now_s).items()}

    @property
    def meters(self):
        return {m.kind: self.values[m.register_point] for m in self.site.meters.values()}


def telegram(media, **fields):
    return "wmbusmeters/m", {"media": media, "driver": "x", "name": "m", "id": "0042"} | fields
