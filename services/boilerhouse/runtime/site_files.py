"""The site files that a process serves: one, or a folder of them."""

import logging
from contextlib import suppress
from pathlib import Path
from typing import Self

from boilerhouse.runtime.clock import Clock
from boilerhouse.runtime.context import Context, load_site
from boilerhouse_models.errors import BoilerhouseError
from boilerhouse_models.site.schema import Site

_log = logging.getLogger("boilerhouse")


def site_files_in(folder: Path) -> list[Path]:
    """Hidden files are editors' copies, or the links behind a Kubernetes volume."""
    try:
        found = sorted(folder.iterdir())
    except OSError as error:
        raise BoilerhouseError(f"Cannot read the folder {folder}: {error.strerror}.") from None
    return [p for p in found if p.suffix in (".yaml", ".yml") and not p.name.startswith(".")]


class SiteFiles:
    """By file: the last good `contexts`, and the `failures` of sites that could not run."""

    def __init__(self, path: Path | None, data_dir: Path, clock: Clock) -> None:
        self.is_folder = bool(path and path.is_dir())
        self.contexts: dict[str, Context] = {}
        self.failures: dict[str, str] = {}
        self._errors: dict[str, str] = {}
        self._path, self._data_dir, self._clock = path, data_dir, clock
        self._read_state = self._seen_state = self._state()

    @classmethod
    def fixed(cls, context: Context) -> Self:
        files = cls(None, context.data_dir, context.clock)
        files.contexts = {context.site.id: context}
        return files

    @property
    def problems(self) -> list[str]:
        return [*self._errors.values(), *self.failures.values()]

    def have_changed(self) -> bool:
        """Only once they have been the same twice, so that no half-saved file is taken."""
        before, self._seen_state = self._seen_state, self._state()
        return before == self._seen_state != self._read_state

    def read(self) -> None:
        """A site whose file is now faulty stays as it was. Raises only if a lone one never ran."""
        if self._path is None:
            return
        self._read_state = self._seen_state = self._state()
        contexts: dict[str, Context] = {}
        errors: dict[str, str] = {}
        try:
            paths = site_files_in(self._path) if self.is_folder else [self._path]
        except BoilerhouseError as error:
            paths, contexts, errors = [], self.contexts, {"": str(error)}
        owners: dict[object, str] = {}
        # Those that already run keep their id and their equipment against a newcomer.
        for name, context in self.contexts.items():
            if Path(name) in paths:
                owners |= dict.fromkeys(_claims(context.site), name)
        for path in paths:
            name, old = str(path), self.contexts.get(str(path))
            try:
                site = load_site(path)[0]
                _claim(site, name, owners)
                unchanged = old and old.site == site
                contexts[name] = (
                    old if old and unchanged else Context(site, self._data_dir, self._clock)
                )
            except BoilerhouseError as error:
                if not (old or self.is_folder):
                    raise
                kept = f"\nSite '{old.site.id}' goes on as it was." if old else ""
                errors[name] = f"{error}{kept}"
                contexts |= {name: old} if old else {}
        for problem in errors.values():
            _log.error("%s", problem)
        self.contexts, self._errors = contexts, errors
        self.failures = {name: text for name, text in self.failures.items() if name in contexts}

    def _state(self) -> list[tuple[Path, int, int]]:
        state = []
        with suppress(BoilerhouseError):
            paths = site_files_in(self._path) if self._path and self.is_folder else [self._path]
            for path in filter(None, paths):
                with suppress(OSError):
                    state.append((path, path.stat().st_mtime_ns, path.stat().st_size))
        return state


def _claims(site: Site) -> dict[object, str]:
    """What no two sites may share. One in shadow mode may watch another's equipment."""
    claims: dict[object, str] = {site.id: f"has the id '{site.id}'"}
    if site.mqtt and site.site.mode == "auto":
        topics = (actuator.topic for actuator in site.actuators.values())
        claims |= {(site.mqtt.url, topic): f"sends commands on {topic}" for topic in topics}
    return claims


def _claim(site: Site, name: str, owners: dict[object, str]) -> None:
    claims = _claims(site)
    for claimed, what in claims.items():
        if owners.get(claimed, name) != name:
            raise BoilerhouseError(f"{name}: {owners[claimed]} also {what}. Change one of them.")
    owners |= dict.fromkeys(claims, name)
