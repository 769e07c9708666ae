"""The message in which the fieldbus service passes on what one device answered."""

import json
from collections.abc import Mapping
from typing import Any, NamedTuple

from boilerhouse_models.telemetry.decoding.conversion import PointCheck
from boilerhouse_models.telemetry.decoding.derived import Results
from boilerhouse_models.telemetry.readings import BadValueError, Reason, Rejection


class Fault(NamedTuple):
    """Stands in place of a value. `detail` is a clause, such as "the meter reports an error"."""

    reason: Reason
    detail: str


# By point, in the point's own unit. A text is a word of the point's `states`.
Values = Mapping[str, float | str | Fault]


def bus_message(time_s: float | None, values: Values) -> str:
    """Without a time, it is dated on arrival."""
    return json.dumps({"time": time_s, "values": values}, separators=(",", ":"))


def bus_results(document: Any, time_s: float | None, checks: Mapping[str, PointCheck]) -> Results:
    """Of the points that `checks` names. Raises `BadValueError`."""
    values = document.get("values") if isinstance(document, dict) else None
    if not isinstance(values, dict):
        raise BadValueError(Reason.MALFORMED, "a message from a bus needs 'values'")
    results: Results = []
    for name, raw in values.items():
        if check := checks.get(name):
            try:
                if type(raw) is list and len(raw) == 2 and raw[0] in list(Reason):
                    raise BadValueError(Reason(raw[0]), str(raw[1]))
                results.append(check.reading(name, time_s, raw))
            except BadValueError as bad:
                results.append(Rejection(name, time_s, bad.reason, bad.detail))
    return results
