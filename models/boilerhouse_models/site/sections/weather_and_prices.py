"""What comes from outside the plant: weather forecasts and prices."""

from decimal import Decimal
from typing import Annotated, Literal, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field, model_validator

from boilerhouse_models.site.fields import Id, Section, Topic
from boilerhouse_models.site.sections.schedule import ComfortPeriod

PricePerKwh = Annotated[Decimal, Field(ge=-100_000, le=100_000)]


def _check_url(text: str) -> str:
    parts = urlsplit(text)
    if parts.scheme not in ("http", "https") or not parts.hostname or parts.query:
        raise ValueError("write an http:// or https:// address, with nothing after the path.")
    return text


class OpenMeteo(Section):
    latitude: float = Field(ge=-90, le=90)
    longitude: float = Field(ge=-180, le=180)
    url: Annotated[str, AfterValidator(_check_url)] = "https://api.open-meteo.com/v1/forecast"
    api_key: str | None = Field(None, repr=False)
    tilt_deg: float = Field(0.0, ge=0, le=90)
    azimuth_deg: float = Field(0.0, ge=-180, le=180)


class WeatherSources(Section):
    open_meteo: OpenMeteo | None = None
    topic: Topic | None = None


class PricePeriod(ComfortPeriod):
    per_kwh: PricePerKwh


class DayAhead(Section):
    """A kWh costs (market price × `per_eur` + fees) × (1 + tax)."""

    source: Literal["energy_charts", "awattar", "file", "pushed"]
    zone: str | None = Field(None, pattern=r"^[A-Za-z][A-Za-z0-9-]{1,29}$")
    url: Annotated[str, AfterValidator(_check_url)] | None = None
    file: str | None = Field(None, min_length=1, max_length=1000, pattern=r"^[^\x00-\x1f]+$")
    per_eur: Decimal | None = Field(None, gt=0, le=100_000)
    fees_per_kwh: PricePerKwh = Decimal(0)
    fee_periods: tuple[PricePeriod, ...] = Field((), max_length=70)
    tax_percent: Decimal = Field(Decimal(0), ge=0, le=100)

    @property
    def is_fetched(self) -> bool:
        return self.source in ("energy_charts", "awattar")

    @model_validator(mode="after")
    def _fits_its_source(self) -> Self:
        if self.is_fetched and not self.zone:
            raise ValueError("give the bidding 'zone', such as AT or DE-LU.")
        if self.source == "awattar" and self.zone not in ("AT", "DE", "DE-LU"):
            raise ValueError("aWATTar has the zones AT and DE-LU. For others, use energy_charts.")
        if not self.is_fetched and (self.zone or self.url):
            raise ValueError("'zone' and 'url' are for energy_charts and awattar. Remove them.")
        if (self.source == "file") != bool(self.file):
            raise ValueError("give both or neither of 'source: file' and 'file'.")
        if 0 < self.tax_percent < 1:
            raise ValueError("'tax_percent' is in per cent. Write 20 for a fifth.")
        return self


def _check_window(minutes: int) -> int:
    if minutes not in (15, 30, 60, 120, 180, 240, 360, 720, 1440):
        raise ValueError("write 15, 30, 60, 120, 180, 240, 360, 720 or 1440.")
    return minutes


class PeakCharge(Section):
    """On the highest mean power of any window in a calendar month or year."""

    per_kw: Decimal = Field(gt=0, le=1_000_000)
    window_min: Annotated[int, AfterValidator(_check_window)] = 15
    period: Literal["month", "year"] = "month"
    included_kw: float = Field(0.0, ge=0, le=1_000_000)
    power: Id | None = None
    other_kw: float = Field(0.0, ge=0, le=1_000_000)


class ReturnFee(Section):
    per_kwh_k: Decimal = Field(gt=0, le=1000)
    above_c: float = Field(ge=20, le=90)
    bonus: bool = False
    temperature: Id | None = None

    def charged_k(self, return_c: float) -> float:
        return return_c - self.above_c if self.bonus else max(return_c - self.above_c, 0.0)


class Tariff(Section):
    per_kwh: PricePerKwh
    periods: tuple[PricePeriod, ...] = Field((), max_length=70)
    topic: Topic | None = None
    day_ahead: DayAhead | None = None
    peak: PeakCharge | None = None
    return_fee: ReturnFee | None = None
