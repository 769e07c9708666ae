"""`discover`: listen to a broker, and draft the site file."""

import os
import re
import sys
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from boilerhouse.cli.common import DATA_DIR, SITE_FILE, DataOption, SiteOption, progress_bar, warn
from boilerhouse.cli.schema import with_schema_beside
from boilerhouse.infrastructure.bus.address import MQTT_PORT, describe_broker
from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.files.atomic_write import replacing
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.diagnostics.site_file import parse_site_file
from boilerhouse_models.site.fields import check_timezone
from boilerhouse_models.site.schema import Site

if TYPE_CHECKING:
    from boilerhouse_models.telemetry.discovery.survey import Survey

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


def discover(
    seconds: Annotated[
        float, typer.Option(min=0.1, max=86_400, help="Tasmota reports every 300. Ctrl-C ends it.")
    ] = 310,
    mqtt: Annotated[
        str | None,
        typer.Option(metavar="URL", help="The broker, for a site file that names none."),
    ] = None,
    username: Annotated[
        str | None, typer.Option(help="With --mqtt. The password comes from MQTT_PASSWORD.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(help="Write it here, which may be the site file itself.")
    ] = None,
    site: SiteOption = SITE_FILE,
    data_dir: DataOption = DATA_DIR,
) -> None:
    """Listen for devices, and print the site file with what is new added. Nothing is sent."""
    import time

    from boilerhouse_models.telemetry.discovery.draft import draft_of
    from boilerhouse_models.telemetry.discovery.survey import MOST_FINDS, Survey

    if out and out.exists() and not (site.exists() and out.samefile(site)):
        raise BoilerhouseError(f"{out} already exists. To add to it, also name it with --site.")
    if username and not os.environ.get("MQTT_PASSWORD"):
        raise BoilerhouseError("--username takes its password from MQTT_PASSWORD. Export that.")
    if out and not os.access(out.resolve().parent, os.W_OK):
        raise BoilerhouseError(f"Cannot write in {out.resolve().parent}. Choose another --out.")

    def given() -> tuple[str, Site]:
        text = _with_broker(_given_text(site), str(site), mqtt, username)
        return text, parse_site_file(text.encode(), os.environ, str(site))[0]

    context = Context(given()[1], data_dir)
    survey = Survey(context.site)
    _listen(context, seconds, survey)
    text, known = given()  # It may have been edited meanwhile.
    draft = draft_of(survey, known, time.time())
    text = draft.added_to(text)
    parse_site_file(text.encode(), os.environ, "the draft")
    if out:
        if not site.exists() and not out.exists():
            text = with_schema_beside(out, text)
        with replacing(out) as passing:
            passing.write_text(text, encoding="utf-8")
    else:
        sys.stdout.buffer.write(text.encode())
    devices, points = (
        sum(bool(e.name) and e.active for e in s) for s in (draft.devices, draft.points)
    )
    warn(f"Heard {survey.messages:,} messages. New devices: {devices}. New points: {points}.")
    if doubtful := len(draft.points) - points:
        warn(f"Points left as comments, each with its reason: {doubtful}.")
    if survey.is_full:
        warn(
            f"It stopped at about {MOST_FINDS:,} topics and points. Use an account that sees fewer."
        )
    if context.site.mqtt and context.site.mqtt.username:
        warn("If a device is missing, see that the broker's rules allow its topic ('acl --allow').")
    if not survey.messages:
        warn(f"Nothing came through {describe_broker(context)}. Check the devices' settings.")


def _given_text(path: Path) -> str:
    from boilerhouse_models.basics.text import decode_yaml

    content = path.read_bytes() if path.exists() else b""
    if not content.strip():
        return _HEAD.format(zone=_local_zone())
    parse_site_file(content, os.environ, str(path))
    return _DECLARED_ENCODING.sub(r"\1utf-8", re.sub("\r\n?", "\n", decode_yaml(content)))


def _local_zone() -> str:
    linked = str(Path("/etc/localtime").resolve()).partition("zoneinfo/")[2]
    for name in filter(None, (os.environ.get("TZ"), linked)):
        with suppress(ValueError):
            return check_timezone(name)
    return "UTC"


def _with_broker(text: str, file_name: str, url: str | None, username: str | None) -> str:
    from boilerhouse_models.site.sections.connections import Mqtt
    from boilerhouse_models.site.yaml_file.error_messages import checked
    from boilerhouse_models.site.yaml_file.insertion import Line, with_lines

    if not url:
        if username:
            raise BoilerhouseError("--username goes with --mqtt.")
        return text
    named = parse_site_file(text.encode(), os.environ | {"BOILERHOUSE_MQTT_URL": ""}, file_name)[
        0
    ].mqtt
    if named and named.url != checked(Mqtt, {"url": url}).url:
        raise BoilerhouseError(f"{file_name} names the broker {named.url}. Leave out --mqtt.")
    checked(Mqtt, {"url": url})
    login = [Line("username", username), Line("password", "${MQTT_PASSWORD}")] if username else []
    return text if named else with_lines(text, "mqtt", [Line("url", url), *login])


def _listen(context: Context, seconds: float, survey: "Survey") -> None:
    import time
    import uuid

    from boilerhouse.infrastructure.bus.embedded import embedded_broker
    from boilerhouse.infrastructure.bus.packets import RETAINED
    from boilerhouse.infrastructure.bus.subscriber import Subscriber

    with ExitStack() as stack, suppress(KeyboardInterrupt):
        if context.site.mqtt is None:
            stack.enter_context(embedded_broker(context, MQTT_PORT))
        try:
            name = f"discover-{uuid.uuid4().hex[:12]}"
            link = stack.enter_context(closing(Subscriber(context, name, persistent=False)))
            link.subscribe(["#"], qos=0)
            warn(f"Listening to {describe_broker(context)} for {seconds:g} s.")
            on_progress, start_s = stack.enter_context(progress_bar("Listening")), time.monotonic()
            while (passed_s := time.monotonic() - start_s) < seconds and not link.denied:
                for topic, payload, flags, _ in link.receive(0.1):
                    survey.hear(topic, payload, bool(flags & RETAINED))
                on_progress(passed_s / seconds)
        except (OSError, UnicodeError) as error:
            problem = f"Cannot reach {describe_broker(context)}: {error}."
            if not survey.messages:
                raise BoilerhouseError(problem) from None
            warn(f"{problem} The draft has what came until then.")
        else:
            if link.denied:
                raise BoilerhouseError("The broker does not let this account listen to all topics.")
