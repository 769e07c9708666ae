"""What a site file's devices cannot do, though control may count on it."""

from collections.abc import Iterator

from boilerhouse_models.basics.plurals import counted
from boilerhouse_models.site.fields import Finding
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.points_and_actuators import Number, Switch
from boilerhouse_models.site.sections.profiles import CommandTemplate, Profile, profile_named

_SLOW_AGE_S = 900.0


def device_warnings(site: Site) -> Iterator[Finding]:
    for name in (loop.collector for loop in site.solar.values()):
        if site.points[name].device and (age_s := site.points[name].max_age_s) >= _SLOW_AGE_S:
            said = (
                "if this sensor fails, the pump runs on its last value for "
                f"{counted(age_s / 60, 'minute', 'g')}."
            )
            yield ("points", name), f"{said} Let it report often, and add 'max_age_s: 60'."
    steering = {zone.steer.actuator for zone in site.zones.values() if zone.steer}
    sole_stops = _setpoints_without_a_switch(site)
    for name, actuator in site.actuators.items():
        if (device := site.devices.get(actuator.device or "")) is None:
            continue
        profile = profile_named(device.profile or "", site.profiles) or Profile()
        template = profile.commands.get(actuator.command or "", CommandTemplate())
        # For one that steers, another warning says what stays in the device.
        is_told = name in steering and not actuator.dead_man_s
        if not is_told and (timer := _timer_warning(actuator, template)):
            yield ("actuators", name), timer
        stops = isinstance(actuator, Number) and actuator.stop
        if name in sole_stops and template.stop_advice and not stops:
            said = "its lowest value does not stop the heating."
            yield ("actuators", name), f"{said} {template.stop_advice}"


def _timer_warning(actuator: Switch | Number, template: CommandTemplate) -> str | None:
    said = "it has no dead-man timer, so it keeps its last command if Boilerhouse dies."
    timer = {False: template.timed_off, True: template.timed_on, None: None}
    if not actuator.dead_man_s:
        return f"{said} {template.advice}"
    if isinstance(actuator, Switch) and not (template.has_own_timer or timer[actuator.safe]):
        return f"{said} The device's timer cannot lead to this 'safe' state."
    if template.most_dead_man_s and actuator.dead_man_s > template.most_dead_man_s:
        return f"its dead-man timer counts to {template.most_dead_man_s:g} s. Lower 'dead_man_s'."
    return None


def _setpoints_without_a_switch(site: Site) -> set[str | None]:
    sources = site.heat_sources.values()
    setpoints = {source.setpoint for source in sources if not source.enable}
    if not any(source.enable for source in sources):
        setpoints |= {zone.supply_setpoint for zone in site.zones.values() if not zone.pump}
    return setpoints
