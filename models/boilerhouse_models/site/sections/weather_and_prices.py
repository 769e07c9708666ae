"""What comes from outside the plant: weather forecasts and prices."""

from decimal import Decimal
from typing import Annotated
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field

from boilerhouse_models.site.fields import Section, Topic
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


class Tariff(Section):
    per_kwh: PricePerKwh
    periods: tuple[PricePeriod, ...] = Field((), max_length=70)
    topic: Topic | None = None
