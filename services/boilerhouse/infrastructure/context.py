"""The site, its folder and its clock."""

import logging
import os
from dataclasses import dataclass, field
from pathlib import Path

from boilerhouse.infrastructure.clock import Clock
from boilerhouse.infrastructure.files.data_folder import served
from boilerhouse_models.basics.errors import BoilerhouseError
from boilerhouse_models.diagnostics.site_file import parse_site_file
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.yaml_file.document import Problem


@dataclass(frozen=True)
class Context:
    site: Site
    data_dir: Path
    clock: Clock = field(default_factory=Clock)

    def logger(self, part: str) -> logging.Logger:
        """It names the site, since many may share a log."""
        return logging.getLogger(f"boilerhouse.{self.site.id}.{part}")

    @property
    def folder(self) -> Path:
        return self.data_dir / self.site.id

    def path(self, name: str) -> Path:
        """A file in the site's own folder, which is made if need be."""
        directory = self.folder
        try:
            directory.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            if not served(directory):  # Services carry on without it, and raise an alarm.
                raise BoilerhouseError(
                    f"Cannot create {directory}: {error.strerror}. Choose another with --data-dir."
                ) from None
        return directory / name


def load_site(path: Path) -> tuple[Site, list[Problem]]:
    try:
        content = path.read_bytes()
    except OSError as error:
        raise BoilerhouseError(
            f"Cannot read the site file {path}: {error.strerror}. "
            "Name it with --site, or write one with 'boilerhouse init'."
        ) from None
    site, warnings = parse_site_file(content, os.environ, str(path))
    return _with_full_paths(site, path.absolute().parent), warnings


def _with_full_paths(site: Site, folder: Path) -> Site:
    prices = dict(site.prices)
    for name, tariff in site.prices.items():
        if tariff.day_ahead and tariff.day_ahead.file:
            found = tariff.day_ahead.model_copy(
                update={"file": str(folder / tariff.day_ahead.file)}
            )
            prices[name] = tariff.model_copy(update={"day_ahead": found})
    return site if prices == site.prices else site.model_copy(update={"prices": prices})
