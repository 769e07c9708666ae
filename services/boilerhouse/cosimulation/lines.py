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
_MOST_PROBLEMS, _LONGEST_READING = 10, 100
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
    except json.JSONDecodeError as error:
        raise LineError(f"it is not JSON ({error.msg}, character {error.pos + 1})") from None
    except UnicodeDecodeError:
        raise LineError("it is not JSON in UTF-8") from None
    except (ValueError, RecursionError):
        raise LineError("it is not JSON of a usable depth and length of numbers") from None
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
            line.readings[name] = _shortened(raw)
    if (weather := document.get("weather")) is not None:
        try:
            line.weather = WeatherPush.model_validate(weather).forecast(site.timezone, line.time_s)
        except ValidationError as error:
            first = error.errors()[0]
            place = ".".join(map(str, ("weather", *first["loc"])))
            said = "it must be a JSON object" if first["type"] == "model_type" else first["msg"]
            line.problems.append(f"{excerpt(place)}: {said}")
        except FeedError as error:
            line.problems.append(f"weather.{str(error).rstrip('.')}")
    if (more := len(line.problems) - _MOST_PROBLEMS) > 0:
        line.problems[_MOST_PROBLEMS:] = [f"and {more} more"]
    return line


def _shortened(raw: object) -> object:
    """The decoder refuses a huge or deep message whole, and the good readings with it."""
    if isinstance(raw, list | dict):
        return "[…]" if isinstance(raw, list) else "{…}"
    return f"{str(raw)[:20]}…" if len(str(raw)) > _LONGEST_READING else raw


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
