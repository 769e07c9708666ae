"""Changes of settings, with the same limits and audit trail wherever they come from."""

from boilerhouse.api.backend import Backend
from boilerhouse.infrastructure.bus.messages import AuditEntry
from boilerhouse_models.basics.errors import BoilerhouseError, find
from boilerhouse_models.site.schema import Mode
from boilerhouse_models.site.settings import conflict, setpoints_of

RESET = "Back to the site file"


async def change_setpoint(backend: Backend, name: str, value: float | None, by: str) -> None:
    """Without a value, the site file's applies again."""
    old = find("setpoint", name, setpoints_of(backend.site))
    if value is not None:
        if not old.min <= value <= old.max:
            raise BoilerhouseError(f"'{name}' must be from {old.min:g} to {old.max:g} {old.unit}.")
        if problem := conflict(backend.site, name, value):
            raise BoilerhouseError(problem)
    entry = AuditEntry(
        time_s=backend.clock.now_s(),
        kind="setpoint",
        target=name,
        source=by,
        reason=f"{RESET if value is None else 'Changed'} from {old.value:g}",
        value=setpoints_of(backend.site_file)[name].value if value is None else value,
    )
    await backend.change_setting(entry, value)


async def change_mode(backend: Backend, mode: Mode | None, by: str) -> None:
    """Only a mode that differs from the site file's is kept, so editing the file always acts."""
    written = backend.site_file.site.mode
    entry = AuditEntry(
        time_s=backend.clock.now_s(),
        kind="mode",
        target="site",
        source=by,
        reason=f"{RESET if mode is None else 'Changed'} from {backend.site.site.mode}",
        mode=mode or written,
    )
    await backend.change_setting(entry, None if mode == written else mode)
