"""Checks of the boiler room that span sections."""

from collections.abc import Iterator

from boilerhouse_models.basics.errors import suggest
from boilerhouse_models.site.fields import Finding, KeyPath
from boilerhouse_models.site.loops import loop_pairings
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.points_and_actuators import Number

_STAYS = "'safe: true' or 'safe: null', so that the building stays warm"
_MOST_LOOP_STEPS = 15
_LEAST_SETPOINT_C = 30


def boiler_room_errors(site: Site) -> Iterator[Finding]:
    for kind, machines in (("boilers", site.boilers), ("chillers", site.chillers)):
        for name, machine in machines.items():
            if machine.price and machine.price not in site.prices:
                fix = suggest(machine.price, site.prices)
                yield (kind, name, "price"), f"there is no price '{machine.price}'. {fix}"
            elif not machine.price and site.prices and not _priced_alike(site, kind):
                yield (kind, name), "it has no 'price' to compare with the others'. Add one."
    for name, boiler in site.boilers.items():
        if boiler.start_cost is not None and not boiler.price:
            yield ("boilers", name, "start_cost"), "money needs a 'price' beside it. Add one."
    for name, tank in site.hot_water.items():
        if tank.solar and tank.solar not in site.solar:
            fix = suggest(tank.solar, site.solar)
            yield ("hot_water", name, "solar"), f"there is no solar loop '{tank.solar}'. {fix}"
        elif tank.solar and not site.solar[tank.solar].collectors:
            yield ("solar", tank.solar), f"'{name}' waits for its sun, so it needs 'collectors'."
    for name, loop in site.solar.items():
        if loop.holiday_cooling and name in site.zones:
            yield ("solar", name), "a zone has this id too, so their holidays would mix."
    if site.chillers and not site.cooling:
        yield ("chillers",), "chillers need a 'cooling' section that names the 'load'. Add it."
    if site.cooling and not site.chillers:
        yield ("cooling",), "there are no 'chillers'. Add them."
    if site.boiler_room.night_cap and not site.boilers:
        yield ("boiler_room", "night_cap"), "there are no 'boilers' to cap. Add them."
    seen: dict[str, str] = {}
    for kind in ("zones", "boilers", "hot_water", "chillers"):
        for name in getattr(site, kind):
            if (first := seen.setdefault(name, kind)) != kind:
                yield (kind, name), f"this id is taken under '{first}'. Choose another."
    yield from _feed_errors(site)


def boiler_room_warnings(site: Site) -> Iterator[Finding]:
    def stops(*switches: str | None) -> bool:
        return any(switch and site.actuators[switch].safe is False for switch in switches)

    for name, zone in site.zones.items():
        if not (zone.sets_supply or zone.pump or site.commands_boilers):
            yield ("zones", name), "no 'supply_setpoint' or 'valve', so its plan is advice only."
        if site.boilers and not (zone.heat or zone.design_heat_kw):
            yield ("zones", name), "no 'heat' or 'design_heat_kw', so its load is a guess."
        if zone.outdoor in zone.temperature:
            yield ("zones", name, "outdoor"), "this point is also one of its rooms."
        if zone.max_supply_c and zone.max_supply_c < zone.design_supply_c:
            yield (
                ("zones", name, "max_supply_c"),
                "it is below 'design_supply_c', so rooms may stay cold.",
            )
        if stops(zone.pump):
            yield (
                ("zones", name, "pump"),
                f"it is switched off when Boilerhouse stops. Give it {_STAYS}.",
            )
    if site.boilers and all(stops(boiler.enable, boiler.pump) for boiler in site.boilers.values()):
        fix = f"Give one boiler's 'enable' and 'pump' {_STAYS}."
        yield ("boilers",), f"all are switched off when Boilerhouse stops. {fix}"
    if site.hot_water and (site.boilers or site.zones) and not site.commands_boilers:
        yield (
            ("hot_water",),
            "no boiler has 'enable' or 'setpoint', so none can be made hot for it.",
        )
    has_forecast = site.weather.open_meteo or site.weather.topic
    for name, tank in site.hot_water.items():
        if tank.solar and not (site.solar[tank.solar].irradiance or has_forecast):
            yield (
                ("hot_water", name, "solar"),
                "with no 'irradiance' or forecast, no sun is expected.",
            )
    for name, solar in site.solar.items():
        if solar.frost_protection and not solar.outdoor:
            yield (
                ("solar", name),
                "no 'outdoor', so the frost rule is blind if the collector's sensor fails.",
            )
        if solar.pump and site.actuators[solar.pump].safe is not False:
            yield (
                ("solar", name, "pump"),
                "it may run on with no controller. Give it 'safe: false'.",
            )
    cap = site.boiler_room.night_cap
    for name, boiler in site.boilers.items():
        if (boiler.enable or boiler.setpoint) and not boiler.temperature:
            yield ("boilers", name), "no 'temperature', so the gate cannot guard its 'max_c'."
        setpoint = site.actuators.get(boiler.setpoint or "")
        if isinstance(setpoint, Number) and setpoint.max < _LEAST_SETPOINT_C:
            yield (
                ("boilers", name, "setpoint"),
                "it is sent in °C, but its 'max' is too low for that.",
            )
        if boiler.lowest_return_c and not boiler.return_point:
            yield ("boilers", name), "no 'return', so the gate cannot guard against a cold one."
        if cap and 0 < cap.max_kw < boiler.lowest_kw:
            yield ("boilers", name), "its lowest output is over the night cap, so it rests then."
        elif cap and 0 < cap.max_kw < boiler.max_kw and not (boiler.firing or boiler.second_stage):
            yield (
                ("boilers", name),
                "no 'firing', so the night cap can limit its load but not its flame.",
            )
    most_s = _MOST_LOOP_STEPS * site.boiler_room.loop_step_s
    for name, loop in loop_pairings(site).items():
        if site.points[loop.point].max_age_s > most_s:
            yield (
                ("points", loop.point),
                f"loop '{name}' would steer by old values. Lower its 'max_age_s' to {most_s:g}.",
            )


def _priced_alike(site: Site, kind: str) -> bool:
    return not any(machine.price for machine in getattr(site, kind).values())


def _feed_errors(site: Site) -> Iterator[Finding]:
    taken = {p.topic: f"point '{name}'" for name, p in site.points.items() if p.topic}
    taken |= {a.topic: f"actuator '{name}'" for name, a in site.actuators.items()}
    feeds: list[tuple[KeyPath, str | None]] = [(("weather", "topic"), site.weather.topic)]
    feeds += [(("prices", name, "topic"), tariff.topic) for name, tariff in site.prices.items()]
    for path, topic in feeds:
        place = ".".join(map(str, path[:-1]))
        if topic and (user := taken.setdefault(topic, place)) != place:
            yield path, f"{user} uses this topic too. Give it one of its own."
