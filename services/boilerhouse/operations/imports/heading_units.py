"""The unit that a heading shows, wherever in it that stands."""

import re

from boilerhouse.operations.imports.column_names import visible
from boilerhouse_models.basics.units import UNITS, Quantity, Unit, recognise_unit

_DEGREES = re.compile(r"(?:[°˚*]|(?<![a-z])(?:deg(?:rees?)?\.?|grad))[ _-]?([cfk])(?![a-z])", re.I)
_SPELLED_OUT = re.compile(r"(kilo|mega)watt[- ]?(hour|stunde)", re.I)
_IN_BRACKETS = re.compile(r"[\[({]([^\[\](){}]*)[\])}]")
_AFTER_MARK = re.compile(r"(?:[,;:]|\s(?:in|/|-)\s)\s*([^,;:\[({]+?)\s*(?=$|[,;\[({])")
_AFTER_TEMPERATURE = re.compile(r"temp[a-z]*(?:[ _.-]\w+)*?[ _.-]([cf])$", re.I)
_PER_TIME = re.compile(r"(?<![a-z])(m3|l|k?btu)[_ ](?:per[_ ])?(h|s|min)(?![a-z])", re.I)
_PER_INTERVAL = re.compile(r"\s*/\s*(\d+\s*(min|h)|day|d|interval)$", re.I)
_NO_UNIT = re.compile(r"(?<![a-z])(per|pro|je|za)[ _][a-z0-9]+", re.I)
# Words as well as units.
_BAR = re.compile(r"(?<![a-z])bar(?![a-z])", re.I)
_PRESSURE = re.compile(r"press|druck|tlak|^d?p[ _]", re.I)
_NOT_IN_A_NAME = ("count", "ratio", "bool", "db", "pa", "cel", "gal", "therm", "mv", "ohm")
_WITHOUT_DIMENSION = (Quantity.STATE, Quantity.COUNT, Quantity.RATIO)


def whole_unit(label: str) -> Unit | None:
    """The unit, if the label is nothing else."""
    label = visible(label.replace("º", "°")).strip("[](){} ")
    if match := _DEGREES.fullmatch(label):
        label = match[1]
    return recognise_unit(_PER_INTERVAL.sub("", label))


def shown_unit(heading: str) -> Unit | None:
    """One in brackets goes before one after a comma, and that before a word of the name."""
    text = visible(heading[:400].replace("º", "°"))
    if match := _SPELLED_OUT.search(text):
        return UNITS[{"k": "kWh", "m": "MWh"}[match[1][0].lower()]]
    if match := _DEGREES.search(text):
        return recognise_unit(match[1])
    bracketed = [
        part for inner in _IN_BRACKETS.findall(text) for part in (inner, *inner.split(","))
    ]
    name = _PER_TIME.sub(r"\1/\2", _IN_BRACKETS.sub(" ", text)).strip()
    name = _NO_UNIT.sub("", name if _PRESSURE.search(name) else _BAR.sub("", name))
    # A single letter after a colon or a dash is more often a flat or a wing.
    marked = [m[1] for m in _AFTER_MARK.finditer(text) if m[1][1:] or m[0][0] == ","]
    words = [
        word
        for word in re.split(r"[\s_.,:-]+", name)
        if (word[1:] or word == "%") and word.casefold() not in _NOT_IN_A_NAME
    ]
    labels = (*bracketed[::-1], *marked[::-1], *_AFTER_TEMPERATURE.findall(name), *words[::-1])
    return next(filter(None, map(whole_unit, labels)), None)


def contradicts(shown: Unit, unit: str) -> bool:
    """A plain number or a state may stand under any unit, and a sensor's signal under °C."""
    expected = UNITS[unit]
    if shown.quantity is expected.quantity:
        return (shown.scale, shown.offset) != (expected.scale, expected.offset) or (
            shown is not expected and shown.quantity is Quantity.TEMPERATURE
        )
    has_dimensions = not {shown.quantity, expected.quantity} & {*_WITHOUT_DIMENSION}
    return has_dimensions and (len(shown.name) > 1 or shown.name == "%")
