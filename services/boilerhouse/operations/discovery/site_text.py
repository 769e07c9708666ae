"""The text that a draft is added to: the site file as it is, or the head of a new one."""

import os
import re
from contextlib import suppress
from pathlib import Path

from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.basics.text import decode_yaml
from boilerhouse_models.diagnostics.site_file import parse_site_file
from boilerhouse_models.site.fields import check_timezone
from boilerhouse_models.site.sections.connections import Mqtt
from boilerhouse_models.site.yaml_file.error_messages import checked
from boilerhouse_models.site.yaml_file.insertion import Line, with_lines

_HEAD = """\
# Drafted by "boilerhouse discover". It runs as it is: rename what you like, and delete the rest.
# Beside each point stands the value that it had.
version: 1

site:
  id: my-site
  timezone: {zone}   # This computer's. Days, months and schedules follow it.
  mode: shadow   # Nothing is commanded until this says auto.
"""
_DECLARED_ENCODING = re.compile(r"(?m)^([ \t]*#.*?coding[:=][ \t]*)[-\w.]+")


def site_text(path: Path) -> str:
    content = path.read_bytes() if path.exists() else b""
    if not content.strip():
        return _HEAD.format(zone=local_zone())
    parse_site_file(content, os.environ, str(path))
    return _DECLARED_ENCODING.sub(r"\1utf-8", re.sub("\r\n?", "\n", decode_yaml(content)))


def local_zone() -> str:
    linked = str(Path("/etc/localtime").resolve()).partition("zoneinfo/")[2]
    for name in filter(None, (os.environ.get("TZ"), linked)):
        with suppress(ValueError):
            return check_timezone(name)
    return "UTC"


def with_broker(text: str, file_name: str, url: str | None, username: str | None) -> str:
    if not url:
        if username:
            raise BoilerhouseError("--username goes with --mqtt.")
        return text
    environment = os.environ | {"BOILERHOUSE_MQTT_URL": ""}
    named = parse_site_file(text.encode(), environment, file_name)[0].mqtt
    if named and named.url != checked(Mqtt, {"url": url}).url:
        raise BoilerhouseError(f"{file_name} names the broker {named.url}. Leave out --mqtt.")
    checked(Mqtt, {"url": url})
    login = [Line("username", username), Line("password", "${MQTT_PASSWORD}")] if username else []
    return text if named else with_lines(text, "mqtt", [Line("url", url), *login])
