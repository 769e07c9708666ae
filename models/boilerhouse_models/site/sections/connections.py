"""Where the broker, the time-series store and the monitor are, and how much is kept."""

import re
from typing import Annotated, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field, SecretStr, field_validator, model_validator

from boilerhouse_models.site.fields import Section, Topic


def _is_url(text: str, schemes: tuple[str, ...]) -> bool:
    try:
        parts = urlsplit(text)
        return parts.scheme in schemes and bool(parts.hostname) and parts.port != 0
    except ValueError:
        return False


def _url_of(*schemes: str, example: str) -> AfterValidator:
    def check(text: str) -> str:
        # The text is never echoed: it may hold a password.
        if not _is_url(text, schemes):
            raise ValueError(f"this is not a {' or '.join(schemes)} URL. Write it as {example}")
        if "@" in urlsplit(text).netloc:
            raise ValueError("credentials do not belong in the URL. Use the keys beside 'url'.")
        return text.rstrip("/")

    return AfterValidator(check)


class Mqtt(Section):
    url: Annotated[str, _url_of("mqtt", "mqtts", example="mqtt://127.0.0.1:1883")]
    username: str | None = None
    password: SecretStr | None = None
    ca_file: str | None = None
    cert_file: str | None = None
    key_file: str | None = None
    client_id_suffix: SecretStr | None = None

    @model_validator(mode="after")
    def _tls_fits(self) -> Self:
        if (self.ca_file or self.cert_file) and not self.url.startswith("mqtts:"):
            raise ValueError("certificates need an address that starts with mqtts://")
        if self.key_file and not self.cert_file:
            raise ValueError("'key_file' needs 'cert_file'. Add it.")
        return self


class Influx(Section):
    url: Annotated[str, _url_of("http", "https", example="http://127.0.0.1:8086")]
    bucket: Annotated[str, Field(min_length=1)] = "boilerhouse"
    org: str | None = None
    token: SecretStr | None = None
    ca_file: str | None = None


class Heartbeat(Section):
    """Whoever knows the URL can feign a heartbeat, so it is never shown."""

    url: SecretStr
    # Half of the minute that Uptime Kuma waits by default.
    every_s: float = Field(30.0, ge=1, le=86_400)

    @field_validator("url")
    @classmethod
    def _is_web_address(cls, url: SecretStr) -> SecretStr:
        text = url.get_secret_value()
        if not (_is_url(text, ("http", "https")) and re.fullmatch(r"[!-~]+", text)):
            raise ValueError("this is not an http or https URL. Copy it from your monitor.")
        if "@" in urlsplit(text).netloc:
            raise ValueError("a user name and a password cannot be sent. Use a URL with a token.")
        return url


class Ingest(Section):
    spool_max_mb: Annotated[float, Field(gt=0)] = 512.0


class HomeAssistant(Section):
    prefix: Topic = "homeassistant"
    accept_changes: bool = True


class Retention(Section):
    # A model is refitted on the last two months.
    readings_days: int = Field(ge=90, le=36_500)
