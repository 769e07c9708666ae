"""Decoding a message so that a wrong clock of ours rejects no device's readings."""

import math

from boilerhouse.infrastructure.clock import Clock
from boilerhouse_models.telemetry.decoding.decoder import Decoder
from boilerhouse_models.telemetry.decoding.derived import Results


def decode_for_control(
    decoder: Decoder, clock: Clock, topic: str, payload: bytes, now_s: float, retained: bool
) -> Results:
    """While our clock is wrong, a reading is as old as its message, whatever date it bears."""
    decoder.dates_by_arrival, decoder.dated_s = clock.is_wrong, math.nan
    results = decoder.decode(topic, payload, now_s, retained)
    if not (retained or math.isnan(decoder.dated_s)):
        clock.hear_device(topic, decoder.dated_s, now_s)
    return results
