"""The manual's page of every kind of alarm. Run as a module, it prints the page."""

import sys
from collections.abc import Iterable

from boilerhouse_models.diagnostics.alarm_kind import AlarmKind
from boilerhouse_models.diagnostics.alarms.service_kinds import SERVICE_KINDS
from boilerhouse_models.diagnostics.checks import check_groups

_INTRODUCTION = """\
# Kinds of alarm

<!-- Written by "make reference" from the kinds that the code declares. Do not edit it. -->

This page lists each kind of alarm with its defaults, its likely cause and what to do about it.

An alarm's id has the form `SUBJECT.NAME:FAULT`, such as `boiler.b1:short_cycling`. The tables
leave out the name, and give only the fault where it can have several subjects. *Delay* is how long
the symptom must show before the alarm is raised, and *Clear* is how long it must be gone before the
alarm ends. The `alarms` section of the [site file](site-file.md) changes both, and the severity.

An alarm on a room, a supply or scalding water turns critical as the harm grows. A rule has the
severity and the delay that the site file gives it. A service's alarm that is not listed here is a
warning, with a delay of 5 minutes, and clears after 2.
"""


def alarm_reference() -> str:
    of_checks = [kind for group in check_groups() for kind in group.kinds]
    parts = [_INTRODUCTION, "## Raised by checks\n", _table(of_checks, with_titles=True)]
    parts += ["## Raised by services\n", "Each of these comes with a message of its own.\n"]
    for heading, kinds in SERVICE_KINDS.items():
        parts += [f"### {heading}\n", _table(kinds, with_titles=False)]
    return "\n".join(parts)


def _table(kinds: Iterable[AlarmKind], with_titles: bool) -> str:
    headings = ["Kind", *["Title"] * with_titles, "Severity", "Delay", "Clear", "Cause", "Action"]
    rows = [headings, ["---"] * len(headings)]
    for kind in kinds:
        title = [kind.title.format(subject="…", name="NAME")] * with_titles
        times = map(_duration, (kind.delay_min, kind.clear_min))
        rows.append([f"`{kind.id}`", *title, kind.severity, *times, kind.cause, kind.action])
    return "".join("| " + " | ".join(c.replace("|", r"\|") for c in row) + " |\n" for row in rows)


def _duration(minutes: float) -> str:
    return f"{minutes / 60:g} h" if minutes and not minutes % 60 else f"{minutes:g} min"


if __name__ == "__main__":
    sys.stdout.buffer.write(alarm_reference().encode())
