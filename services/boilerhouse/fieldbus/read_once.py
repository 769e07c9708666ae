"""Reading a device once, for a person who compares it with its display. Nothing is written."""

import asyncio
import time
import uuid
from collections.abc import Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Any

from pydantic import Field

from boilerhouse.fieldbus.driver import Answer, LinkError, NoAnswerError, driver_for
from boilerhouse.infrastructure.bus.client import Bus, UnreachableError
from boilerhouse.infrastructure.bus.messages import Message
from boilerhouse.infrastructure.bus.topics import Topics
from boilerhouse.infrastructure.context import Context
from boilerhouse.infrastructure.runtime.liveness import is_alive
from boilerhouse_models.basics.errors import BoilerhouseError, excerpt, suggest
from boilerhouse_models.site.bus_expansion import from_device
from boilerhouse_models.site.bus_units import BusUnit, bus_units
from boilerhouse_models.site.schema import Site
from boilerhouse_models.site.sections.buses import BusSource
from boilerhouse_models.site.sections.points_and_actuators import Point
from boilerhouse_models.site.sections.profiles import profile_named
from boilerhouse_models.telemetry.decoding.bus_messages import Fault
from boilerhouse_models.telemetry.decoding.conversion import PointCheck
from boilerhouse_models.telemetry.decoding.decoder import Decoder
from boilerhouse_models.telemetry.readings import BadValueError, Reading, Reason

Records = tuple[tuple[str, str], ...]
_CONNECT_S, _SERVICE_WAIT_S = 6.0, 120.0


@dataclass(frozen=True)
class Shown:
    """One value, in `unit`, or else the `problem`."""

    name: str
    place: str
    unit: str
    value: float | None = None
    problem: str | None = None


class ReadOrder(Message):
    """Asks the running service, which holds the device's one connection."""

    link: str
    points: dict[str, dict[str, Any]]


class ReadResult(Message):
    """With neither values nor a problem, the service does not use that link."""

    values: dict[str, float | str | tuple[Reason, str]] = Field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    records: tuple[tuple[str, str], ...] = ()
    problem: str | None = None


def points_named(site: Site, name: str) -> dict[str, Point]:
    """Those of a device, with all that its profile knows; or those of a bus; or one point."""
    if device := site.devices.get(name):
        points = {n: point for n, point in site.points.items() if point.device == name}
        profile = profile_named(device.profile or "", site.profiles)
        used = {point.reading for point in points.values()}
        for reading, template in profile.readings.items() if profile and device.bus else ():
            if reading not in used and template.keys.keys() >= {"register", "unit"}:
                keys = from_device(device, template.keys) | {"power_on_check": False}
                points[f"{name}.{reading}"] = Point.model_validate(keys)
    elif name in site.buses:
        points = {n: point for n, point in site.points.items() if point.bus == name}
    elif name in site.points:
        points = {name: site.points[name]}
    else:
        fix = suggest(name, [*site.devices, *site.buses, *site.points])
        raise BoilerhouseError(f"There is no device, bus or point {excerpt(name)}. {fix}")
    if not (points := {n: point for n, point in points.items() if point.bus or point.topic}):
        raise BoilerhouseError(f"Nothing can be read of '{name}'. Give it a point.")
    return points


def read_buses(
    context: Context, points: Mapping[str, Point]
) -> tuple[list[Shown], list[str], dict[str, Records]]:
    """The values, the devices' warnings, and all the records of each meter."""
    shown, warnings, site = list[Shown](), list[str](), context.site
    records: dict[str, Records] = {}
    is_running = context.folder.exists() and is_alive(context, "fieldbus")
    for name, bus in site.buses.items():
        for unit in bus_units({name: bus}, points):
            try:
                answer = asyncio.run(_ask_service(context, unit)) if is_running else None
                if answer is None:
                    with closing(driver_for(bus)) as driver:
                        answer = driver.read_all(unit)
            except (NoAnswerError, LinkError) as error:
                at = f"{bus.link}: " if isinstance(error, LinkError) else ""
                answer = Answer(dict.fromkeys(unit.points, Fault(Reason.OFFLINE, f"{at}{error}")))
            shown += _checked(unit, answer)
            warnings += [f"The device at {unit.label}: {each}." for each in answer.warnings]
            if answer.records:
                records[unit.label] = answer.records
    return shown, warnings, records


async def read_topics(context: Context, points: Mapping[str, Point], wait_s: float) -> list[Shown]:
    """Sends the points' polls, and listens until each has come or the time is up."""
    decoder, heard = Decoder(context.site, points), dict[str, Shown]()
    silent = {
        name: Shown(name, p.topic or "", p.quantity, problem=f"nothing came in {wait_s:g} s")
        for name, p in points.items()
    }

    def hear(topic: str, payload: bytes, retained: bool) -> None:
        for result in decoder.decode(topic, payload, context.clock.now_s(), retained):
            if (entry := silent.get(result.point)) is None:
                continue
            if not isinstance(result, Reading):
                heard[result.point] = replace(entry, problem=result.detail)
            elif result.time_s is None:
                problem = f"only a retained value of unknown age came: {result.value:g}"
                silent[result.point] = replace(entry, problem=problem)
            else:
                heard[result.point] = replace(entry, value=result.value, problem=None)

    bus = Bus(context, f"read-{uuid.uuid4().hex[:12]}")
    for topic in decoder.topics:
        bus.subscribe(topic, hear)
    async with bus:
        await _connected(bus)
        for poll in {point.poll for point in points.values() if point.poll}:
            await bus.publish(poll.topic, poll.payload)
        deadline_s = time.monotonic() + wait_s
        while len(heard) < len(points) and time.monotonic() < deadline_s:
            await asyncio.sleep(0.05)
    return list((silent | heard).values())


async def _connected(bus: Bus) -> None:
    deadline_s = time.monotonic() + _CONNECT_S
    while not (bus.connected or bus.problem or time.monotonic() > deadline_s):
        await asyncio.sleep(0.02)
    if not bus.connected:
        raise UnreachableError(bus.problem or "The broker does not answer.")


async def _ask_service(context: Context, unit: BusUnit) -> Answer | None:
    wanted = {*BusSource.model_fields, "unit", "states"}
    points = {
        name: point.model_dump(mode="json", by_alias=True, exclude_unset=True, include=wanted)
        for name, point in unit.points.items()
    }
    order = ReadOrder(link=context.site.buses[unit.bus].link, points=points)
    async with Bus(context, f"read-{uuid.uuid4().hex[:12]}") as bus:
        await _connected(bus)
        topic = Topics(context.site.id).call("fieldbus", "read")
        result = await bus.call(topic, order, ReadResult, _SERVICE_WAIT_S)
    if result.problem:
        raise NoAnswerError(result.problem)
    values = {n: Fault(*v) if isinstance(v, tuple) else v for n, v in result.values.items()}
    return Answer(values, result.warnings, result.records) if values else None


def _checked(unit: BusUnit, answer: Answer) -> Iterator[Shown]:
    for name, point in unit.points.items():
        where = point.record or f"{point.table} {point.first_register}"
        entry = Shown(name, f"{unit.secondary_address or unit.address}: {where}", point.unit)
        raw = answer.values.get(name, Fault(Reason.MISSING, "the answer lacks it"))
        try:
            if isinstance(raw, Fault):
                raise BadValueError(*raw)
            checked = PointCheck(point).canonical(raw)
        except BadValueError as bad:
            yield replace(entry, problem=bad.detail)
        else:
            yield replace(entry, value=checked if isinstance(raw, str) else raw)
