"""Neighbouring registers, joined into one read."""

from collections.abc import Mapping
from dataclasses import dataclass

from boilerhouse_models.site.sections.buses import Table
from boilerhouse_models.site.sections.points_and_actuators import Point


@dataclass(frozen=True)
class Block:
    table: Table
    registers: range
    points: dict[str, Point]

    @property
    def label(self) -> str:
        first, last = self.registers[0], self.registers[-1]
        return f"{self.table} {first}" + f" to {last}" * (last > first)

    def split(self) -> list["Block"]:
        """One for each value."""
        apart: dict[range, dict[str, Point]] = {}
        for name, point in self.points.items():
            apart.setdefault(point.registers, {})[name] = point
        return [Block(self.table, registers, points) for registers, points in apart.items()]


def blocks_of(points: Mapping[str, Point], most_registers: int) -> list[Block]:
    """No block holds a register that no point names, and no value is torn between two."""
    blocks: list[Block] = []
    for name, point in sorted(points.items(), key=lambda p: (p[1].table, p[1].registers.start)):
        own, last = point.registers, blocks[-1] if blocks else None
        if last and last.table == point.table and own.start <= last.registers.stop:
            joined = range(last.registers.start, max(own.stop, last.registers.stop))
            if len(joined) <= most_registers:
                blocks[-1] = Block(point.table, joined, last.points | {name: point})
                continue
        blocks.append(Block(point.table, own, {name: point}))
    return blocks
