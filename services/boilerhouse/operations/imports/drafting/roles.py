"""What the words of a heading suggest, in English, German and Czech."""

import re
import unicodedata
from enum import StrEnum

from boilerhouse.operations.imports.column_names import visible
from boilerhouse_models.basics.units import Quantity


class Role(StrEnum):
    SETPOINT = "a setpoint or a forecast"
    WEATHER = "weather other than the temperature"
    FIRING = "the firing rate"
    RUNNING = "whether it runs"
    OUTDOOR = "the outdoor temperature"
    RETURN = "the return temperature"
    SUPPLY = "the supply temperature"
    FLOW = "the water's flow"
    ROOM = "a room's temperature"
    GAS = "gas"
    ELECTRICITY = "electricity"
    WATER = "water"
    POWER = "heat output"
    ENERGY = "heat"
    TEMPERATURE = "a temperature"


_HOT, _AMOUNT = (Quantity.TEMPERATURE,), (Quantity.ENERGY, Quantity.VOLUME)
_ON = (Quantity.STATE, Quantity.SHARE, Quantity.RATIO)
# The first that fits holds. Each has its possible quantities, and whole words without accents.
_WORDS: tuple[tuple[Role, tuple[Quantity, ...], str], ...] = (
    (Role.SETPOINT, tuple(Quantity), r"set ?point|stpt|sp|ref|\w*soll\w*|zadan\w*|forecast|target"),
    (Role.WEATHER, tuple(Quantity), r"rh|hum|humidity|\w*feuchte|vlhkost|dew|wind|index"),
    (Role.FIRING, _ON, r"fire|firing|modula\w+|\w*brenner\w*|burner|flamme?|horak\w*|plamen"),
    (Role.RUNNING, _ON, r"oper|run|running|betrieb|chod|provoz|(boiler|kessel|kotel) .*status"),
    (
        Role.OUTDOOR,
        _HOT,
        r"outdoor|outside|oat|oa t\w*|t out|amb|ambient|^ta$|^at$|aussen\w*|venkov\w*|venku",
    ),
    (Role.RETURN, _HOT, r"ret|return|hh?wrt?|rwt|rue?cklauf\w*|t?rl|zpat\w*|vrat\w*"),
    (
        Role.SUPPLY,
        _HOT,
        r"sup|supply|hh?wst?|swt|vorlauf\w*|t?vl|privod\w*|nabeh\w*|vystup\w*|flow temp\w*|"
        r"kesseltemp\w*|boiler temp\w*",
    ),
    (Role.FLOW, (Quantity.FLOW,), r"flow|flowrate|vf|durchfluss|volumenstrom|prutok"),
    (Role.SUPPLY, _HOT, r"flow"),
    (
        Role.ROOM,
        _HOT,
        r"room|indoor|inside|^ti$|zone temp\w*|raum\w*|innen\w*|mistnost\w*|pokoj\w*|vnitrni|"
        r"(flat|apartment|wohnung|byt) .*te[mp]\w+|^temperature( [a-z]{1,2})? \d+",
    ),
    (Role.GAS, (*_AMOUNT, Quantity.POWER), r"\w*gas(verbrauch|zae?hler\w*)?|plyn\w*"),
    (Role.ELECTRICITY, (Quantity.ENERGY, Quantity.POWER), r"elec\w*|elektr\w*|strom\w*"),
    (Role.TEMPERATURE, _HOT, r"\w*temp\w*|teplot\w*|^te? \w+"),
    (Role.POWER, (Quantity.POWER,), r"power|\w*leistung|vykon\w*|^hh?w$|^p[eh]$|load"),
    (
        Role.ENERGY,
        (Quantity.ENERGY, Quantity.POWER),
        r"heat|energ\w+|wae?rme\w*|tepl[oa]|^e$|^q(izm)?$|usage|consumption|verbrauch|spotreba",
    ),
    (Role.WATER, (Quantity.VOLUME,), r"water|\w*wasser|vod[ay]|volumen?|objem"),
)
# Of other plant than the heating, so their supply and return are not its.
_ELSEWHERE = re.compile(
    r"\b(dhw|chw\w*|chill\w*|ahu|supply air|return air|solar\w*|[kc]olle[kc]tor\w*|tuv|ww|"
    r"warmwasser\w*|zirk\w*|flue|abgas\w*|pump\w*|fan|cerpadl\w*)\b"
)


def words(label: str) -> str:
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[^\W\d])(?=\d)", " ", visible(label[:200]))
    letters = unicodedata.normalize("NFKD", text.casefold())
    return " ".join(re.findall(r"[a-z0-9]+", "".join(c for c in letters if c.isascii())))


def without_unit(label: str) -> str:
    return re.sub(r"\s*[\[(][^\])]*[\])]|,\s*°.*", "", label) or label


def role_of(label: str, quantity: Quantity | None) -> Role | None:
    text = words(without_unit(label))
    for role, quantities, pattern in _WORDS:
        if (quantity is None or quantity in quantities) and re.search(rf"\b({pattern})\b", text):
            if _ELSEWHERE.search(text) and Quantity.VOLUME not in quantities:
                return Role.TEMPERATURE if quantities is _HOT else None
            return role
    return None


def is_primary(label: str) -> bool:
    """On the network's side of a substation."""
    return bool(re.search(r"\bprim|\bfernwae?rme", words(label)))
