"""The lines that a simulator sends."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO

from pydantic import ValidationError

from boilerhouse_models.basics.errors import BoilerhouseError, excerpt
from boilerhouse_models.basics.times import DAY_S, LATEST_S
from boilerhouse_models.control.forecasts.feeds import FeedError, WeatherForecast, WeatherPush
from boilerhouse_models.site.schema import Site

_MOST_BYTES = 1_000_000
_YEAR_2000_S = 946_684_800
# One mistyped time must not make all later lines too early.
_LONGEST_STEP_DAYS = 7
_KEYS = ("time", "readings", "weather")


class LineError(BoilerhouseError):
    """Nothing of the line can be used."""


@dataclass
class Line:
    """`problems` name the parts that were left out."""

    time_s: float
    readings: dict[str, object] = field(default_factory=dict)
    weather: WeatherForecast | None = None
    problems: list[str] = field(default_factory=list)


def lines_of(stream: IO[bytes]) -> Iterator[bytes]:
    """A line over the limit is cut just past it."""
    while line := stream.readline(_MOST_BYTES + 1):
        rest = line
        while rest and not rest.endswith(b"\n"):
            rest = stream.readline(_MOST_BYTES)
        yield line


def parse_line(site: Site, text: bytes, last_s: float | None) -> Line:
    if len(text) > _MOST_BYTES:
        raise LineError("it is over 1 MB")
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise LineError(f"it is not JSON ({getattr(error, 'msg', error)})") from None
    if not isinstance(document, dict):
        raise LineError("it must be a JSON object with 'time' and 'readings'")
    readings = {} if document.get("readings") is None else document["readings"]
    if not isinstance(readings, dict):
        raise LineError("'readings' must be an object with a value for each point")
    line = Line(_time_s(document.get("time"), last_s))
    line.problems += [f"there is no key {excerpt(key)}" for key in document if key not in _KEYS]
    for name, raw in readings.items():
        if name not in site.points:
            line.problems.append(f"the site file has no point {excerpt(name)}")
        elif site.points[name].formula:
            line.problems.append(f"'{name}' is worked out from other points")
        else:
            line.readings[name] = raw
    if (weather := document.get("weather")) is not None:
        try:
            line.weather = WeatherPush.model_validate(weather).forecast(site.timezone, line.time_s)
        except ValidationError as error:
            first = error.errors()[0]
            place = ".".join(map(str, ("weather", *first["loc"])))
            line.problems.append(f"{excerpt(place)}: {first['msg']}")
        except FeedError as error:
            line.problems.append(f"weather.{str(error).rstrip('.')}")
    return line


def _time_s(given: object, last_s: float | None) -> float:
    if given is None:
        raise LineError("it has no 'time'")
    if not isinstance(given, int | float) or not _YEAR_2000_S <= given < LATEST_S:
        raise LineError(f"'time' must be epoch seconds from 2000 to 2199, not {excerpt(given)}")
    if last_s is not None and given <= last_s:
        raise LineError(f"'time' must be later than the last one, {last_s:.15g}")
    if last_s is not None and given > last_s + _LONGEST_STEP_DAYS * DAY_S:
        raise LineError(f"'time' is over {_LONGEST_STEP_DAYS} days after the last, {last_s:.15g}")
    return float(given)
