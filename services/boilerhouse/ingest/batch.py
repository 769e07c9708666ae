"""A batch of messages, turned into what the spool keeps."""

import math
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field, replace
from zlib import crc32

from pydantic import ValidationError

from boilerhouse.infrastructure.bus.messages import Call, Commanded, Recorded
from boilerhouse.infrastructure.bus.packets import REPEATED, RETAINED, Message
from boilerhouse.infrastructure.bus.topics import Topics
from boilerhouse.infrastructure.measurements import COMMAND, RAW_READING, READING, RECORDED
from boilerhouse.infrastructure.store.interface import Sample, to_us
from boilerhouse.ingest.arrival import Arrivals
from boilerhouse_models.basics.times import LATEST_S
from boilerhouse_models.site.schema import Site
from boilerhouse_models.telemetry.decoding.decoder import Decoder, log_topic
from boilerhouse_models.telemetry.decoding.derived import Results
from boilerhouse_models.telemetry.quality.latest import Latest
from boilerhouse_models.telemetry.readings import Reading, Rejection
from boilerhouse_models.telemetry.timekeeping.site_time import FAR_S, FLOOR_S


@dataclass
class Batch:
    """`receipts` name the messages that would be stored anew, at a later time, if sent again."""

    samples: list[Sample] = field(default_factory=list)
    recorded: list[Sample] = field(default_factory=list)
    rejections: list[Rejection] = field(default_factory=list)
    receipts: list[int] = field(default_factory=list)
    marks: list[Call] = field(default_factory=list)


class BatchDecoder:
    def __init__(self, site: Site, earlier: "BatchDecoder | None" = None) -> None:
        self.decoder, self.latest = Decoder(site), Latest(site)
        self.counts: Counter[str] = Counter(messages=0, readings=0, rejected=0, retained_undated=0)
        self._own, self._log_topic = Topics(site.id), log_topic(site.id)
        self._own_topics = (self._own.commanded, self._own.mark, self._own.recorded)
        self.topics = [*self.decoder.topics, *self._own_topics]
        if earlier:
            self.counts = earlier.counts
            self.decoder.carry_on_from(earlier.decoder)
            self.latest.carry_on_from(earlier.latest)

    def unpack(self, messages: list[Message], arrivals: Arrivals, kept: set[int]) -> Batch:
        """`kept` are the receipts of messages whose acknowledgement the broker may have missed."""
        batch, (now_s, stamp_us) = Batch(), arrivals.take(len(messages))
        decoder, is_wrong, dates_s = self.decoder, arrivals.clock.is_wrong, dict[str, float]()
        decoder.reached_s = arrivals.reached_s
        if is_wrong:  # The devices know the time better than we do.
            decoder.reached_s = now_s + FAR_S if now_s >= FLOOR_S else LATEST_S
        decode, update, samples = decoder.decode, self.latest.update, batch.samples
        count = readings = 0
        for place, (topic, payload, flags, number) in enumerate(messages):
            if topic in self._own_topics:
                self._unpack_own(topic, payload, batch)
                continue
            if flags & REPEATED and _receipt(topic, payload, number) in kept:
                continue
            retained, decoder.dated_s = bool(flags & RETAINED), math.nan
            results, is_undated = decode(topic, payload, now_s, retained), False
            if not (retained or math.isnan(decoder.dated_s)):
                dates_s[topic] = decoder.dated_s
            update(_dated(results, None if retained else now_s) if is_wrong else results, now_s)
            count += 1
            for result in results:
                if not isinstance(result, Reading):
                    batch.rejections.append(result)
                    continue
                name, time_s, value, raw = result
                if time_s is None:
                    self.counts["retained_undated"] += 1
                    continue
                is_undated |= time_s == now_s
                time_us = stamp_us + place if time_s == now_s else round(time_s * 1e6)
                samples.append((READING, name, time_us, value))
                readings += 1
                if raw is not None:
                    samples.append((RAW_READING, name, time_us, raw))
            if number and (is_undated or topic in self.decoder.relative_topics):
                batch.receipts.append(_receipt(topic, payload, number))
        dates_s.pop(self._log_topic, None)
        for topic, dated_s in dates_s.items():
            arrivals.clock.hear_device(topic, dated_s, now_s)
        self.counts.update(messages=count, readings=readings, rejected=len(batch.rejections))
        return batch

    def _unpack_own(self, topic: str, payload: bytes, batch: Batch) -> None:
        with suppress(ValidationError):
            if topic == self._own.mark:
                batch.marks.append(Call.model_validate_json(payload))
            elif topic == self._own.recorded:
                noted = Recorded.model_validate_json(payload).samples
                batch.recorded += [(m, n, to_us(t), v) for m, n, t, v in noted if m in RECORDED]
            else:
                sent = Commanded.model_validate_json(payload)
                batch.samples += [
                    (COMMAND, n, to_us(sent.time_s), v) for n, v in sent.values.items()
                ]


def _dated(results: Results, time_s: float | None) -> Results:
    return [
        each._replace(time_s=time_s) if isinstance(each, Reading) else replace(each, time_s=time_s)
        for each in results
    ]


def _receipt(topic: str, payload: bytes, number: int) -> int:
    return number << 32 | crc32(payload, crc32(topic.encode()))
