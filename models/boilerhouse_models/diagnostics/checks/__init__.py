"""The checks, one subject a file. Each file here is found by itself, through its `CHECK_GROUP`."""

from collections.abc import Iterator
from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from boilerhouse_models.diagnostics.check import Check, CheckGroup, Stage
from boilerhouse_models.site.schema import Site


@cache
def check_groups() -> tuple[CheckGroup, ...]:
    """By position, and then by the file's name."""
    groups = []
    for name in sorted(module.name for module in iter_modules(__path__)):
        group = getattr(import_module(f"{__name__}.{name}"), "CHECK_GROUP", None)
        if not isinstance(group, CheckGroup):
            raise TypeError(f"{__name__}.{name} needs 'CHECK_GROUP = CheckGroup(...)'.")
        groups.append(group)
    return tuple(sorted(groups, key=lambda group: group.position))


def checks_of(site: Site, *stages: Stage) -> Iterator[Check]:
    for stage in stages:
        for group in check_groups():
            if group.stage == stage and group.checks:
                yield from group.checks(site)
