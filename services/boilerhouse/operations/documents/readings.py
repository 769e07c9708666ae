"""The part of a statement that shows what was measured: meters, readings and rooms."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from boilerhouse.operations.documents.layout import Block, Heading, Paragraph, Row, Table
from boilerhouse.operations.documents.translation import Translator
from boilerhouse_models.accounting.billing.allocation_file import Device
from boilerhouse_models.accounting.billing.bill import Bill, Reading, RoomArea, Statement


def readings(say: Translator, bill: Bill, statement: Statement) -> Iterator[Block]:
    # Water that is shared by hot water's readings needs no row of its own.
    distinct: dict[tuple[bool, str], Reading] = {}
    for reading in statement.readings:
        distinct.setdefault((reading.service == "heating", reading.unit), reading)
    if distinct or statement.rooms:
        yield Heading(say("readings"))
    if statement.devices:
        yield from _devices(say, statement.devices)
    if distinct:
        yield from _totals(say, bill, list(distinct.values()))
    if statement.rooms:
        yield _rooms(say, statement.rooms)


def _cells(say: Translator, *values: Decimal | None) -> list[str]:
    return ["–" if value is None else say.number(value) for value in values]


def _devices(say: Translator, devices: Sequence[Device]) -> Iterator[Block]:
    rows = [Row((d.name, *_cells(say, d.start, d.end, d.factor, d.amount))) for d in devices]
    head = [say(key) for key in ("meter", "at_start", "at_end", "meter_factor", "meter_used")]
    yield Table((36, 16, 16, 16, 16), 1, rows, head)
    for device in devices:
        for each in device.exchanges:
            old, new = _cells(say, each.old, each.new)
            text = say("exchanged", meter=device.name, day=say.day(each.on), old=old, new=new)
            yield Paragraph(text, small=True)


def _totals(say: Translator, bill: Bill, found: Sequence[Reading]) -> Iterator[Block]:
    costs, rows = {cost.service: cost for cost in bill.costs}, []
    for each in found:
        cost, what = costs[each.service], f"{say(each.service)}, {say.unit(each.unit)}"
        what += f" ({say('estimated')})" if each.origin != "read" and each.units is not None else ""
        figures = each.units, each.factor, each.corrected, cost.units, cost.corrected_units
        rows.append(Row((what, *_cells(say, *figures))))
    keys = ("flat_read", "position_factor", "flat_counted", "building_read", "building_counted")
    yield Table((25, 15, 15, 15, 15, 15), 1, rows, ("", *map(say, keys)))
    for each in found:
        if each.origin != "read":
            yield Paragraph(f"{say(each.service)}: {say(f'origin_{each.origin}')}", small=True)
        elif each.estimated:
            part = say("partly_estimated", amount=say.quantity(each.estimated, each.unit))
            yield Paragraph(f"{say(each.service)}: {part}", small=True)


def _rooms(say: Translator, rooms: Sequence[RoomArea]) -> Table:
    rows = [
        Row(
            (
                r.name or str(number),
                *_cells(say, r.area_m2, r.coefficient, r.area_m2 * r.coefficient),
            )
        )
        for number, r in enumerate(rooms, start=1)
    ]
    areas = f"{say('floor_area')}, m²", f"{say('chargeable_area')}, m²"
    return Table((31, 22, 17, 30), 1, rows, (say("room"), areas[0], say("coefficient"), areas[1]))
