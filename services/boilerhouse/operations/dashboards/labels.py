"""Grafana's names for units, the words for stored numbers, and users' text."""

import re
from collections.abc import Iterable

from grafana_foundation_sdk.models import units
from grafana_foundation_sdk.models.dashboard import (
    DashboardRangeMapOptions,
    RangeMap,
    ValueMap,
    ValueMapping,
    ValueMappingResult,
)

from boilerhouse_models.control.solar.state import Mode
from boilerhouse_models.diagnostics.alarms.catalogue import SEVERITIES
from boilerhouse_models.site.schema import Site

CELSIUS, KW, KWH, PERCENT = units.Celsius, units.KiloWatt, units.KiloWattHour, units.Percent
NUMBER = "none"
# By the canonical unit of a point, a meter or a setpoint.
UNITS: dict[str, str] = {
    "degC": CELSIUS,
    "K": units.Kelvin,
    "kW": KW,
    "kWh": KWH,
    "m3": units.CubicMeter,
    "m3/h": "suffix:m³/h",
    "bar": units.Bars,
    "W/m2": units.WattPerSquareMeter,
    "%": PERCENT,
    "dB": units.Decibel,
    "Kh": "suffix:K·h",
    **dict.fromkeys(("bool", "count", "ratio", "units"), NUMBER),
}
_WORD_JOINER = "\u2060"
_SOLAR_COLOURS = {
    Mode.IDLE: "transparent",
    Mode.WARMING: "yellow",
    Mode.CHARGING: "green",
    Mode.TANK_FULL: "orange",
    Mode.OVERHEATED: "red",
    Mode.SENSOR_LOST: "purple",
}


def as_text(text: str) -> str:
    """Grafana takes `$x` and `[[x]]` for variables, so an unseen character breaks them up."""
    return re.sub(r"\$|\[(?=\[)", rf"\g<0>{_WORD_JOINER}", " ".join(text.split()))


def money_unit(site: Site) -> str:
    return f"suffix:{as_text(site.site.currency)}"


def meter_labels(site: Site, meters: Iterable[str]) -> dict[str, str]:
    """A label that two meters share is followed by the id."""
    labels = [meter.label for meter in site.meters.values()]
    return {
        name: as_text(label if labels.count(label) == 1 else f"{label} ({name})")
        for name in meters
        if (label := site.meters[name].label)
    }


def _words(*entries: tuple[str, str]) -> list[ValueMapping]:
    """The text and colour of 0, 1, 2 and so on."""
    results = (
        ValueMappingResult(text, colour, index=i) for i, (text, colour) in enumerate(entries)
    )
    return [ValueMap({str(result.index): result for result in results})]


ON_OFF = [
    *_words(("off", "transparent"), ("on", "green")),
    # An hourly mean. The first mapping that fits wins.
    RangeMap(
        DashboardRangeMapOptions(0, 1, ValueMappingResult("at times", "light-green", index=2))
    ),
]
RUNNING = _words(("down", "red"), ("running", "green"))
SEVERITY = _words(
    ("cleared", "transparent"), *zip(SEVERITIES, ("blue", "orange", "red"), strict=True)
)
SOLAR_MODES = _words(*((mode.replace("_", " "), _SOLAR_COLOURS.get(mode, "blue")) for mode in Mode))
