"""The site files that a process serves: one, or a folder of them."""

import logging
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Self

from boilerhouse.infrastructure.clock import Clock
from boilerhouse.infrastructure.context import Context, load_site
from boilerhouse.infrastructure.runtime.site_clock import SiteClock
from boilerhouse_models.basics.errors import BoilerhouseError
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

    def __init__(
        self,
        path: Path | None,
        data_dir: Path,
        clock: Clock,
        tuned: Callable[[Context], Context] = lambda context: context,
    ) -> None:
        """`tuned` adds what was changed through REST, since that may be the mode."""
        self._tuned = tuned
        self.is_folder = bool(path and path.is_dir())
        self.contexts: dict[str, Context] = {}
        self.failures: dict[str, str] = {}
        self._errors: dict[str, str] = {}
        self._path, self._data_dir, self._clock = path, data_dir, clock
        self._site_clocks: dict[str, SiteClock] = {}
        self._read_state = self._seen_state = self._state()

    @classmethod
    def fixed(cls, context: Context) -> Self:
        files = cls(None, context.data_dir, context.clock)
        files.contexts = {context.site.id: context}
        return files

    @property
    def problems(self) -> list[str]:
        return [*self._errors.values(), *self.failures.values()]

    def is_refused(self, site_id: str) -> bool:
        """Whether the site runs on an older file than the one on disk."""
        return any(n in self.contexts and self.contexts[n].site.id == site_id for n in self._errors)

    def have_changed(self) -> bool:
        """Only once they have been the same twice, so that no half-saved file is taken."""
        before, self._seen_state = self._seen_state, self._state()
        return before == self._seen_state != self._read_state

    def read(self) -> None:
        """A site whose file is now faulty stays as it was. Raises only if a lone one never ran."""
        if self._path is None:
            return
        self._read_state = self._seen_state = self._state()
        errors: dict[str, str] = {}
        try:
            paths = site_files_in(self._path) if self.is_folder else [self._path]
            present = {name: self.contexts.get(name) for name in map(str, paths)}
        except BoilerhouseError as error:
            paths, present, errors = [], dict(self.contexts), {"": str(error)}
        old = {name: context for name, context in present.items() if context}
        new: dict[str, Context] = {}
        for name in map(str, paths):
            try:
                context = self._context_of(load_site(Path(name))[0])
                new[name] = old[name] if name in old and old[name].site == context.site else context
            except BoilerhouseError as error:
                if not (old or self.is_folder):
                    raise
                errors[name] = str(error)
        while self.is_folder and (clash := self._first_clash(old, new)):
            errors[clash[0]] = clash[1]
            del new[clash[0]]
        for name in errors.keys() & old.keys():
            errors[name] += f"\nSite '{old[name].site.id}' goes on as it was."
        contexts = dict(sorted((old | new).items()))
        for problem in errors.values():
            _log.error("%s", problem)
        self.contexts, self._errors = contexts, errors
        self.failures = {name: text for name, text in self.failures.items() if name in contexts}

    def _first_clash(
        self, old: dict[str, Context], new: dict[str, Context]
    ) -> tuple[str, str] | None:
        """Those that already run keep their id and their equipment against a newcomer."""
        before, after = (
            {name: claims_of(self._tuned(context).site) for name, context in contexts.items()}
            for contexts in (old, old | new)
        )
        owners = {c: name for name in old for c in before[name].keys() & after[name].keys()}
        for name in new:
            for claimed, what in after[name].items():
                if (owner := owners.setdefault(claimed, name)) != name:
                    return name, f"{name}: {owner} also {what}. Change one of them."
        return None

    def _context_of(self, site: Site) -> Context:
        """A site keeps its clock across reloads."""
        if site.id not in self._site_clocks:
            self._site_clocks[site.id] = SiteClock(Context(site, self._data_dir, self._clock))
        return Context(site, self._data_dir, self._site_clocks[site.id])

    def _state(self) -> list[tuple[Path, int, int]]:
        state = []
        with suppress(BoilerhouseError):
            paths = site_files_in(self._path) if self._path and self.is_folder else [self._path]
            for path in filter(None, paths):
                with suppress(OSError):
                    state.append((path, path.stat().st_mtime_ns, path.stat().st_size))
        return state


def claims_of(site: Site) -> dict[object, str]:
    """What no two sites may share. One in shadow mode may watch another's equipment."""
    claims: dict[object, str] = {site.id: f"has the id '{site.id}'"}
    if site.mqtt and site.site.mode == "auto":
        topics = (actuator.topic for actuator in site.actuators.values())
        claims |= {(site.mqtt.url, topic): f"sends commands on {topic}" for topic in topics}
    for each in site.actuators.values() if site.site.mode == "auto" else ():
        if bus := site.buses.get(each.bus or ""):
            place = (bus.host_and_port or bus.link, each.address, each.table, each.first_register)
            claims[place] = f"writes register {each.first_register} at {bus.link}"
    return claims
