"""Where the broker and the time-series store are, and how much is kept."""

from typing import Annotated, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field, SecretStr, model_validator

from boilerhouse_models.site.fields import Section, Topic


def _url_of(*schemes: str, example: str) -> AfterValidator:
    def check(text: str) -> str:
        try:
            parts = urlsplit(text)
            valid = parts.scheme in schemes and bool(parts.hostname) and parts.port != 0
        except ValueError:
            valid = False
        # The text is never echoed: it may hold a password.
        if not valid:
            raise ValueError(f"this is not a {' or '.join(schemes)} URL. Write it as {example}")
        if "@" in parts.netloc:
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


class Ingest(Section):
    spool_max_mb: Annotated[float, Field(gt=0)] = 512.0


class HomeAssistant(Section):
    prefix: Topic = "homeassistant"
    accept_changes: bool = True


class Retention(Section):
    # A model is refitted on the last two months.
    readings_days: int = Field(ge=90, le=36_500)
