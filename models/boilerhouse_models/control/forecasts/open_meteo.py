"""The request to Open-Meteo's forecast API, and its answer."""

from urllib.parse import urlencode

from pydantic import BaseModel, ConfigDict, ValidationError

from boilerhouse_models.basics.times import HOUR_S
from boilerhouse_models.control.forecasts.feeds import FeedError, WeatherForecast
from boilerhouse_models.site.sections.weather_and_prices import OpenMeteo

SOURCE = "open-meteo"
_TEMPERATURE = "temperature_2m"


class _Answer(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)

    hourly: dict[str, list[float | None]]


def request_url(service: OpenMeteo) -> str:
    query: dict[str, object] = {
        "latitude": service.latitude,
        "longitude": service.longitude,
        "hourly": f"{_TEMPERATURE},{_radiation(service)}",
        "timeformat": "unixtime",
        "past_days": 1,
        "forecast_days": 3,
    }
    if service.tilt_deg:
        query |= {"tilt": service.tilt_deg, "azimuth": service.azimuth_deg}
    if service.api_key:
        query["apikey"] = service.api_key
    return f"{service.url}?{urlencode(query, safe=',')}"


def read_answer(service: OpenMeteo, body: bytes, now_s: float) -> WeatherForecast:
    try:
        hourly = _Answer.model_validate_json(body).hourly
    except ValidationError as error:
        raise FeedError(f"its answer is no forecast ({error.errors()[0]['msg']})") from None

    def series(
        name: str, low: float, high: float, shift_s: float
    ) -> tuple[tuple[float, float], ...]:
        pairs = zip(hourly.get("time", ()), hourly.get(name, ()), strict=False)
        usable = {t + shift_s: v for t, v in pairs if t and v is not None and low <= v <= high}
        return tuple(sorted(usable.items()))

    outdoor_c = series(_TEMPERATURE, -70, 60, 0)
    if len(outdoor_c) < 2 or outdoor_c[-1][0] <= now_s:
        raise FeedError("its answer holds no temperatures for the coming hours")
    # Radiation is the mean of the hour before its time.
    return WeatherForecast(
        SOURCE, now_s, outdoor_c, series(_radiation(service), 0, 1500, -HOUR_S / 2)
    )


def _radiation(service: OpenMeteo) -> str:
    return "global_tilted_irradiance" if service.tilt_deg else "shortwave_radiation"
