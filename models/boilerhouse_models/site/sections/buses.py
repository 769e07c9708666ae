"""Field buses, and where on one a value is."""

from typing import Annotated, Any, Literal, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from boilerhouse_models.basics.errors import excerpt
from boilerhouse_models.site.fields import UNPRINTABLE, Id, Section, listed

Protocol = Literal["modbus", "mbus"]
Table = Literal["holding", "input", "coil", "discrete"]
ValueType = Literal["int16", "uint16", "int32", "uint32", "int64", "uint64", "float32", "float64"]
Order = Literal["high_first", "low_first"]
BIT_TABLES = ("coil", "discrete")
LAST_REGISTER = 65_535
_USUAL: dict[Protocol, dict[str, float]] = {
    "modbus": {"baud": 19_200, "timeout_s": 1.0, "every_s": 10.0},
    "mbus": {"baud": 2400, "timeout_s": 3.0, "every_s": 900.0},
}
_MODBUS_PORT = 502


def _check_link(text: str) -> str:
    if text.startswith(("/", "./")) and not UNPRINTABLE.search(text):
        return text
    try:
        url = urlsplit(text)
        is_plain = not (url.username or url.path.strip("/") or url.query or url.fragment)
        if url.scheme == "tcp" and url.hostname and url.port != 0 and is_plain:
            url.hostname.encode("idna")
            return text
    except ValueError:
        pass
    raise ValueError(
        f"{excerpt(text)} is neither tcp://HOST:PORT nor a serial port such as /dev/ttyUSB0."
    )


def _whole(value: Any) -> Any:
    """Manuals give registers and their special values in hexadecimal too."""
    try:
        is_hexadecimal = isinstance(value, str) and value.lower().startswith("0x")
        return int(value, 16) if is_hexadecimal else value
    except ValueError:
        return value


def _check_secondary(text: str) -> str:
    is_hexadecimal = all(each in "0123456789abcdefABCDEF" for each in text)
    if len(text) not in (8, 16) or not is_hexadecimal or "F" in text[:8].upper():
        raise ValueError(
            f"{excerpt(text)} is not a secondary address. Give the meter's number in 8 digits, "
            "or 16 with its maker, version and medium."
        )
    return text.upper()


Link = Annotated[str, AfterValidator(_check_link)]
Word = Annotated[int, Field(ge=0, le=LAST_REGISTER), BeforeValidator(_whole)]
Interval = Annotated[float, Field(ge=1, le=604_800)]


class FieldBus(Section):
    modbus: Link | None = None
    mbus: Link | None = None
    framing: Literal["tcp", "rtu"] | None = None
    given_baud: int | None = Field(None, alias="baud", ge=300, le=921_600)
    parity: Literal["even", "odd", "none"] = "even"
    stop_bits: int = Field(1, ge=1, le=2)
    given_timeout_s: float | None = Field(None, alias="timeout_s", ge=0.05, le=30)
    given_every_s: Interval | None = Field(None, alias="every_s")
    pause_s: float = Field(0.0, ge=0, le=10)
    max_registers: int = Field(100, ge=1, le=125)

    @property
    def protocol(self) -> Protocol:
        return "modbus" if self.modbus else "mbus"

    @property
    def link(self) -> str:
        return self.modbus or self.mbus or ""

    @property
    def host_and_port(self) -> tuple[str, int] | None:
        """None for a serial port, whose path is `link`."""
        if not self.link.lower().startswith("tcp:"):
            return None
        url = urlsplit(self.link)
        return url.hostname or "", url.port or _MODBUS_PORT

    @property
    def is_rtu(self) -> bool:
        return bool(self.modbus) and (self.framing == "rtu" or not self.host_and_port)

    @property
    def baud(self) -> int:
        return self.given_baud or int(_USUAL[self.protocol]["baud"])

    @property
    def timeout_s(self) -> float:
        return self.given_timeout_s or _USUAL[self.protocol]["timeout_s"]

    @property
    def every_s(self) -> float:
        return self.given_every_s or _USUAL[self.protocol]["every_s"]

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        given = self.model_fields_set
        if bool(self.modbus) == bool(self.mbus):
            raise ValueError("give either 'modbus' or 'mbus', with its address or serial port.")
        if self.mbus and given & {"framing", "max_registers"}:
            raise ValueError("'framing' and 'max_registers' are for Modbus.")
        if self.mbus and self.host_and_port and not urlsplit(self.mbus).port:
            raise ValueError("M-Bus converters have no usual port. Write tcp://HOST:PORT.")
        if self.framing == "tcp" and not self.host_and_port:
            raise ValueError("a serial port takes 'framing: rtu'.")
        if self.host_and_port and given & {"given_baud", "parity", "stop_bits"}:
            raise ValueError(
                "'baud', 'parity' and 'stop_bits' are for a serial port. Set them on the converter."
            )
        return self


class OnBus(Section):
    bus: Id | None = None
    address: int | None = Field(None, ge=0, le=255)


class Polled(OnBus):
    secondary_address: Annotated[str, AfterValidator(_check_secondary)] | None = None
    every_s: Interval | None = None


class InRegister(OnBus):
    first_register: Word | None = Field(None, alias="register")
    table: Table = "holding"
    type: ValueType = "int16"
    word_order: Order = "high_first"
    byte_order: Order = "high_first"
    scale: float = Field(1.0, ge=-1e12, le=1e12)

    @property
    def registers(self) -> range:
        """In a table of bits, the one bit."""
        first = self.first_register or 0
        return range(first, first + (1 if self.table in BIT_TABLES else int(self.type[-2:]) // 16))


class BusSource(InRegister, Polled):
    bit: int | None = Field(None, ge=0, le=63)
    no_sensor: Annotated[
        tuple[Annotated[int, BeforeValidator(_whole)], ...], BeforeValidator(listed)
    ] = ()
    record: str | None = None
    storage: int = Field(0, ge=0)
    tariff: int = Field(0, ge=0)
    subdevice: int = Field(0, ge=0)


class BusTarget(InRegister):
    write_multiple: bool = False
    key_register: Word | None = None
    key_number: Word | None = None
