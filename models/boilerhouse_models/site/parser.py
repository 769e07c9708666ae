"""From the bytes of a site file to a `Site`, or to problems that name line, key and fix."""

from collections.abc import Iterator, Mapping

from pydantic import ValidationError

from boilerhouse_models.site.fields import Finding, KeyPath
from boilerhouse_models.site.profile_expansion import expanded
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.connections import Influx, Mqtt
from boilerhouse_models.site.validation.devices import device_warnings
from boilerhouse_models.site.validation.diagnostics import PatternCheck
from boilerhouse_models.site.validation.references import broken_references, site_warnings
from boilerhouse_models.site.yaml_file.document import Document, DocumentError, Problem
from boilerhouse_models.site.yaml_file.error_messages import explain

_SECRETS: dict[KeyPath, str] = {
    ("mqtt", "password"): "MQTT_PASSWORD",
    ("mqtt", "client_id_suffix"): "MQTT_CLIENT_ID_SUFFIX",
    ("store", "token"): "INFLUX_TOKEN",
    ("weather", "open_meteo", "api_key"): "OPEN_METEO_KEY",
    ("heartbeat", "url"): "HEARTBEAT_URL",
}


def parse_site(
    content: bytes,
    environment: Mapping[str, str],
    file_name: str = "site file",
    pattern_error: PatternCheck | None = None,
) -> tuple[Site, list[Problem]]:
    """The site and any warnings. Raises `DocumentError` with every problem found.

    This layer does not know the alarms. Read a user's file with `diagnostics.site_file`, which
    gives `pattern_error`.
    """
    document = Document(content, environment)
    if document.problems:
        raise DocumentError(file_name, document.problems)
    data = document.data
    if data is None:
        empty = "the file is empty. 'boilerhouse init' writes a starter."
        raise DocumentError(file_name, [document.problem((), empty)])
    if isinstance(data, dict):
        # A heading whose entries are all commented out counts as left out.
        written = {k: v for k, v in data.items() if v is not None or k not in Site.model_fields}
        written |= {key: {} for key in (data.keys() & {"home_assistant"}) - written.keys()}
        data = _connections_from(environment) | written
    try:
        data, findings = expanded(data) if isinstance(data, dict) else (data, [])
        if not findings:
            site = Site.model_validate(data)
            findings = list(broken_references(site, pattern_error))
    except ValidationError as error:
        findings = explain(error, Site, document.from_environment | _secrets(document).keys())
    if findings:
        raise DocumentError(file_name, [document.problem(*finding) for finding in findings])
    return site, [document.problem(*finding) for finding in _warnings(site, document)]


def _connections_from(environment: Mapping[str, str]) -> dict[str, dict[str, str]]:
    """Stand-ins for sections that the file leaves out, so that one file runs anywhere."""
    keys = {"mqtt": Mqtt.model_fields, "store": Influx.model_fields}
    sections = {
        section: {
            key: value
            for key in names
            if (value := environment.get(f"BOILERHOUSE_{section}_{key}".upper()))
        }
        for section, names in keys.items()
    }
    return {name: section for name, section in sections.items() if "url" in section}


def _secrets(document: Document) -> dict[KeyPath, str]:
    receivers = document.data.get("notifications") if isinstance(document.data, dict) else None
    names = list(receivers) if isinstance(receivers, dict) else []
    found: dict[KeyPath, str] = {("notifications", name, "url"): "NOTIFY_URL" for name in names}
    # An address that stands in place of a whole section is not echoed either.
    for path in (("heartbeat",), ("notifications",), *(("notifications", name) for name in names)):
        found[path] = ""
    return _SECRETS | found


def _warnings(site: Site, document: Document) -> Iterator[Finding]:
    for path, variable in _secrets(document).items():
        written = document.data
        for key in path:
            written = written.get(key) if isinstance(written, dict) else None
        if variable and written and path not in document.from_environment:
            yield path, f"keep secrets out of this file. Write ${{{variable}}} and export it."
    yield from site_warnings(site)
    yield from device_warnings(site)
