"""Checks of the boiler room that span sections."""

from collections.abc import Iterator, Mapping

from boilerhouse_models.basics.errors import suggest
from boilerhouse_models.site.fields import Finding, KeyPath
from boilerhouse_models.site.loops import loop_pairings
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.boiler import Boiler
from boilerhouse_models.site.sections.boiler_room import Chiller
from boilerhouse_models.site.sections.heat_source import HeatSource
from boilerhouse_models.site.sections.points_and_actuators import Number

_SAFE_STATE_ADVICE = "'safe: true' or 'safe: null', so that the building stays warm"
_MOST_LOOP_STEPS = 15
_LEAST_SETPOINT_C = 30


def boiler_room_errors(site: Site) -> Iterator[Finding]:
    sources = dict(_sources_by_place(site))
    chillers: dict[KeyPath, Chiller] = {("chillers", n): each for n, each in site.chillers.items()}
    yield from _price_errors(site, sources)
    yield from _price_errors(site, chillers)
    for place, source in sources.items():
        if source.start_cost is not None and not source.price:
            yield (*place, "start_cost"), "money needs a 'price' beside it. Add one."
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
    if site.boiler_room.night_cap and not site.heat_sources:
        yield (
            ("boiler_room", "night_cap"),
            "there are no 'boilers' or 'heat_pumps' to cap. Add them.",
        )
    seen: dict[str, str] = {}
    for kind in ("zones", *site.heat_source_sections, "hot_water", "chillers"):
        for name in getattr(site, kind):
            if (first := seen.setdefault(name, kind)) != kind:
                yield (kind, name), f"this id is taken under '{first}'. Choose another."
    yield from _feed_errors(site)


def boiler_room_warnings(site: Site) -> Iterator[Finding]:
    def stops(*switches: str | None) -> bool:
        return any(switch and site.actuators[switch].safe is False for switch in switches)

    for name, zone in site.zones.items():
        if not (zone.sets_supply or zone.pump or site.commands_heat_sources):
            yield ("zones", name), "no 'supply_setpoint' or 'valve', so its plan is advice only."
        if site.heat_sources and not (zone.heat or zone.design_heat_kw):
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
                f"it is switched off when Boilerhouse stops. Give it {_SAFE_STATE_ADVICE}.",
            )
    sources = dict(_sources_by_place(site))
    if sources and all(stops(source.enable, source.pump) for source in sources.values()):
        place, first = next(iter(sources.items()))
        fix = f"Give one {first.noun}'s 'enable' and 'pump' {_SAFE_STATE_ADVICE}."
        yield place[:1], f"all are switched off when Boilerhouse stops. {fix}"
    if site.hot_water and (site.heat_sources or site.zones) and not site.commands_heat_sources:
        yield (
            ("hot_water",),
            "no heat source has 'enable' or 'setpoint', so none can be made hot for it.",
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
    for place, source in sources.items():
        if source.is_commanded and not source.temperature:
            key = "max_c" if isinstance(source, Boiler) else "max_supply_c"
            yield place, f"no 'temperature', so the gate cannot guard its '{key}'."
        setpoint = site.actuators.get(source.setpoint or "")
        if isinstance(setpoint, Number) and setpoint.max < _LEAST_SETPOINT_C:
            yield (
                (*place, "setpoint"),
                "it is sent in °C, but its 'max' is too low for that.",
            )
        if isinstance(source, Boiler) and source.lowest_return_c and not source.return_point:
            yield place, "no 'return', so the gate cannot guard against a cold one."
        if cap and 0 < cap.max_kw < source.lowest_kw:
            yield place, "its lowest output is over the night cap, so it rests then."
        elif (
            cap
            and 0 < cap.max_kw < source.max_kw
            and isinstance(source, Boiler)
            and not source.output_actuators
        ):
            yield (
                place,
                "no 'firing', so the night cap can limit its load but not its flame.",
            )
    most_s = _MOST_LOOP_STEPS * site.boiler_room.loop_step_s
    for name, loop in loop_pairings(site).items():
        if site.points[loop.point].max_age_s > most_s:
            yield (
                ("points", loop.point),
                f"loop '{name}' would steer by old values. Lower its 'max_age_s' to {most_s:g}.",
            )


def _sources_by_place(site: Site) -> Iterator[tuple[KeyPath, HeatSource]]:
    for section in site.heat_source_sections:
        for name, source in getattr(site, section).items():
            yield (section, name), source


def _price_errors(
    site: Site, machines: Mapping[KeyPath, HeatSource | Chiller]
) -> Iterator[Finding]:
    """Machines that compete for one load all have a price, or none has."""
    any_priced = any(machine.price for machine in machines.values())
    for place, machine in machines.items():
        if machine.price and machine.price not in site.prices:
            fix = suggest(machine.price, site.prices)
            yield (*place, "price"), f"there is no price '{machine.price}'. {fix}"
        elif not machine.price and site.prices and any_priced:
            yield place, "it has no 'price' to compare with the others'. Add one."


def _feed_errors(site: Site) -> Iterator[Finding]:
    taken = {p.topic: f"point '{name}'" for name, p in site.points.items() if p.topic}
    taken |= {a.topic: f"actuator '{name}'" for name, a in site.actuators.items()}
    feeds: list[tuple[KeyPath, str | None]] = [(("weather", "topic"), site.weather.topic)]
    feeds += [(("prices", name, "topic"), tariff.topic) for name, tariff in site.prices.items()]
    for path, topic in feeds:
        place = ".".join(map(str, path[:-1]))
        if topic and (user := taken.setdefault(topic, place)) != place:
            yield path, f"{user} uses this topic too. Give it one of its own."
