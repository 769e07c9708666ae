"""Where the broker and the time-series store are."""

from typing import Annotated
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field, SecretStr

from boilerhouse_models.site.fields import Section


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


class Influx(Section):
    url: Annotated[str, _url_of("http", "https", example="http://127.0.0.1:8086")]
    bucket: Annotated[str, Field(min_length=1)] = "boilerhouse"
    org: str | None = None
    token: SecretStr | None = None


class Ingest(Section):
    spool_max_mb: Annotated[float, Field(gt=0)] = 512.0
