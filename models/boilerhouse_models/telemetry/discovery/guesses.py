"""What a value is that no profile and no announcement explains, going by its name."""

import math
import re
from collections.abc import Sequence

from boilerhouse_models.basics.errors import excerpt
from boilerhouse_models.basics.units import UNITS, Quantity
from boilerhouse_models.site.sections.profiles import Keys
from boilerhouse_models.telemetry.decoding import json_pointer as pointer
from boilerhouse_models.telemetry.discovery.candidates import Candidate, unit_named
from boilerhouse_models.telemetry.discovery.heard_values import STATUS_WORDS, HeardValue

NO_UNIT = "give its unit"
OF_COMMANDS = re.compile(r"(^|/)(cmnd|set|get|command)(/|$)")
_NUMBER = re.compile(r"([+-]?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?) ?([^\d\s.,:-].{0,7})?")
_NO_READING = ("none", "null", "nan", "-", "---", "unavailable", "unknown")
_TIME_KEYS = ("timestamp", "ts", "time")
_TIMES = re.compile(r"(?i)(.*_)?(timestamp|ts|time|date|datetime|last_seen|unixtime)")
_OF_THE_DEVICE = re.compile(
    r"(?i)^(zigbee2mqtt/bridge|tasmota/discovery|ebusd/global|homeassistant/status)\b"
    r"|^tele/.*/(STATE|INFO\d)/|/(sys|wifi|mqtt|cloud|ble|ws|update|rxInfo|txInfo|ESP32)(/|$)"
    r"|/(rx_metadata|f_?cnt|f_?port|dev_?addr|adr|dr|confirmed|uplink_message/settings)(/|$)"
    r"|[/_](rssi|snr|linkquality|uptime|heap|freemem|version)(_[a-z]+)?$"
)
_OF_THE_PAST = re.compile(r"target|_date|history|prev|last|max|min|_month|_year|_\d+_[a-z]\w*$")
_SUGGESTIVE = (
    (re.compile(r"(?<!at)temp(?!l|or|o\b|.*(calibration|offset))|teplot|coll\d*sensor"), "degC"),
    (re.compile("humid"), "%"),
)
_SPELLED = {"pct": "%", "percent": "%", "rh": "%", "lpm": "l/min", "lph": "l/h", "watt": "W"}
_SPELLED |= {"watts": "W", "liters": "l", "litres": "l"}
_SCALED = {"mW": ("W", 1e-3), "mWh": ("Wh", 1e-3), "mbar": ("bar", 1e-3), "hPa": ("bar", 1e-3)}


def unit_keys(text: object) -> Keys:
    """A point's keys for a unit as a device writes it. None if it is not one of ours."""
    if isinstance(text, str) and text in _SCALED:
        return dict(zip(("unit", "scale"), _SCALED[text], strict=True))
    return {"unit": unit} if (unit := unit_named(text)) else {}


def unit_in_name(name: str) -> Keys:
    """From a name such as total_kwh, flowLMin, tempF or "Supply (°F)"."""
    for text in re.findall(r"[(\[]([^()\[\]]+)[)\]]", name):
        if keys := unit_keys(text):
            return keys
    spaced = re.sub(r"(?<=[a-z])(?<!_k)(?<!_m)(?=[A-Z])", "_", name)
    words = re.split(r"[_/ .-]+", spaced.strip())
    is_warm = bool(re.search(r"(?i)temp|^t_", spaced))
    for count, glue in ((2, "/"), (2, ""), (1, "")):
        ending = glue.join(words[-count:])
        ending = _SPELLED.get(ending.casefold(), ending)
        # One letter is too often an index or a phase.
        letters = ("c", "f", "k") if is_warm else ("c", "w", "%")
        is_clear = len(ending) > 1 or ending.casefold() in letters
        if is_clear and (words[count:] or len(ending) > 2) and (keys := unit_keys(ending)):
            return keys
    return {}


def guess_unit(candidate: Candidate, name: str, value: HeardValue | None = None) -> None:
    number = _NUMBER.fullmatch(str(value.value)) if value else None
    siblings = value.siblings if value and _is_main(value) else {}
    stated = [siblings.get(key) for key in ("unit", "Unit", "units", "uom", "unit_of_measurement")]
    stated = [each for each in (number and number[2], *stated) if each and isinstance(each, str)]
    if stated:
        keys = unit_keys(stated[0])
        candidate.keys |= keys or {"unit": "?"}
        candidate.problem = None if keys else f"its unit {excerpt(stated[0])} is not one of ours"
        return
    keys = unit_in_name(name)
    hinted = next((unit for hint, unit in _SUGGESTIVE if hint.search(name.casefold())), None)
    if not keys and hinted:
        whole = pointer.follow(value.document, ("TempUnit",)) if value else None
        keys = {"unit": (hinted == "degC" and unit_named(whole)) or hinted}
        candidate.remark = "its unit is a guess"
    candidate.keys |= keys or {"unit": "?"}
    candidate.problem = None if keys else NO_UNIT


def _is_main(value: HeardValue) -> bool:
    """Whether a unit that stands beside it is its own."""
    ids = {steps[-1] for steps, _ in value.match}
    numbers = {
        key
        for key, each in value.siblings.items()
        if _NUMBER.fullmatch(str(each)) and not (key in ids or _TIMES.fullmatch(key))
    }
    key = "".join(value.steps[-1:])
    return key.casefold() in ("value", "val", "v") or numbers <= {key}


def meter_kind_named(unit: str, words: str, device_class: str = "") -> str | None:
    """For a rising register. "?" if its name does not say what it counts."""
    quantity = UNITS[unit].quantity if unit in UNITS else None
    if quantity not in (Quantity.ENERGY, Quantity.VOLUME):
        return None
    if device_class == "gas" or (device_class == "water" and quantity is Quantity.VOLUME):
        return device_class
    kinds = {"gas": "gas", "oil": "oil", "water": "water"}
    if quantity is Quantity.ENERGY:
        kinds = {"gas": "gas", "cool(ing)?": "cooling", "heat(meter)?": "heat"}
    named = [kind for word, kind in kinds.items() if re.search(rf"(?i)\b{word}\b", _spaced(words))]
    return named[0] if len(named) == 1 else "?"


def _spaced(text: str) -> str:
    return text.replace("_", " ")


def reason_for_no_point(value: HeardValue, is_meter: bool) -> str | None:
    """`is_meter` says that its message is of a kind whose profile takes all present values."""
    key, raw = "".join(value.steps[-1:]), value.value
    if OF_COMMANDS.search(value.topic) or "cmd" in value.siblings:
        return "it is part of a command"
    if re.fullmatch(r".*(?<!/events)(?<!/boilerhouse)/rpc", value.topic):
        return "it is part of a request or of its answer"
    if any(value.at(steps) == value.steps for steps, _ in value.match):
        return "it says whose the message is"
    if _OF_THE_DEVICE.search(value.topic + value.path):
        return "it is about the device's own working"
    if _TIMES.fullmatch(key) or (value.format == "senml" and key == "t"):
        return "it is a time"
    if not (_is_state(raw) or _NUMBER.fullmatch(str(raw)) or _is_lost(raw)):
        return "it is text"
    if is_meter and _OF_THE_PAST.search(key):
        return "it is a stored value, and not a present one"
    return None


def guessed(value: HeardValue, label: str) -> Candidate:
    candidate = Candidate(None, label, {"unit": "bool"} | value.keys, samples=value.samples)
    document = value.document if isinstance(value.document, dict) else {}
    for key in _TIME_KEYS:
        if _is_universal_time(document.get(key)):
            candidate.keys.setdefault("time_path", f"/{key}")
    candidate.keys |= status_check(value)
    if not _is_state(value.value):
        guess_unit(candidate, name_of(value), value)
        if re.search(r"(?i)total|meter|counter", name_of(value)):
            candidate.meter = meter_kind_named(candidate.keys["unit"], "")
    return candidate


def name_of(value: HeardValue) -> str:
    """The last part of its address that says what it is."""
    parts = [*value.topic.split("/"), *value.address]
    parts = [p for p in parts if p not in ("value", "state", "val", "*") and not p.isdecimal()]
    if "".join(value.steps[-1:]) in ("value", "val"):
        names = (value.siblings.get(key) for key in ("name", "parameter", "param", "sensor", "id"))
        parts += [name for name in names if isinstance(name, str) and name not in STATUS_WORDS][:1]
    return "".join(parts[-1:])


def status_check(value: HeardValue) -> Keys:
    """ebusd gives a plausible number for a broken sensor, and says so in a later field."""
    later: Sequence[pointer.Steps]
    if value.format == "fields":
        later = [(str(i),) for i in range(int(value.steps[0]) + 1, len(value.document))][:2]
    elif list(value.siblings) in (["value"], ["name", "value"]) and value.steps[1:]:
        holder = pointer.follow(value.document, value.steps[:-2])
        keys = list(holder) if isinstance(holder, dict) else [value.steps[-2]]
        after = keys[keys.index(value.steps[-2]) + 1 :]
        later = [(*value.address[:-2], key, "value") for key in after]
    elif value.steps[-1:] == ("value",) and type(value.siblings.get("error")) is int:  # BSB-LAN
        return {"valid_if": {pointer.joined((*value.address[:-1], "error")): "0"}}
    else:
        later = [(*value.address[:-1], key) for key in ("sensor", "status") if value.steps]
    for steps in later[:2]:
        if pointer.follow(value.document, value.at(steps)) in STATUS_WORDS:
            return {"valid_if": {pointer.joined(steps): "ok"}}
    return {}


def _is_state(raw: object) -> bool:
    return str(raw).casefold() in ("on", "off", "true", "false")


def _is_lost(raw: object) -> bool:
    return str(raw).casefold() in _NO_READING or (isinstance(raw, float) and math.isinf(raw))


def _is_universal_time(stamp: object) -> bool:
    return bool(re.fullmatch(r"\d{10}(\d{3}|\.\d+)?|\d{4}-.*T.*(Z|[+-]\d\d:\d\d)", str(stamp)))
