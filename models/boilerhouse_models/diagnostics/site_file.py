"""A user's site file, with the one check that needs to know the alarms."""

from collections.abc import Mapping

from boilerhouse_models.diagnostics.alarm_ids import pattern_error
from boilerhouse_models.site.parser import parse_site
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.yaml_file.document import Problem


def parse_site_file(
    content: bytes, environment: Mapping[str, str], file_name: str = "site file"
) -> tuple[Site, list[Problem]]:
    """As `parse_site`, and each id under `alarms` must be able to match an alarm."""
    return parse_site(content, environment, file_name, pattern_error)
