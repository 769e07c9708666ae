"""What the boiler service keeps on disk: models, pushed forecasts and prices, and past plans."""

import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar

from pydantic import TypeAdapter

from boilerhouse.infrastructure.files.database import Database
from boilerhouse_models.basics.times import DAY_S
from boilerhouse_models.control.building.fit_result import Learned
from boilerhouse_models.control.feedback.old_curve import OldCurve
from boilerhouse_models.control.forecasts.feeds import PriceSpan, WeatherForecast
from boilerhouse_models.control.loop_model import FittedLoop
from boilerhouse_models.control.planning.plan import Plan

FILE_NAME = "boiler.sqlite"
PLANS_KEPT_DAYS = 30
_MIGRATIONS = [
    [
        "CREATE TABLE entries (kind TEXT NOT NULL, id TEXT NOT NULL, json TEXT NOT NULL,"
        " PRIMARY KEY (kind, id))",
        "CREATE TABLE plans (made_s REAL PRIMARY KEY, deflated_json BLOB NOT NULL)",
    ]
]
_PLAN = TypeAdapter(Plan)
T = TypeVar("T")


@dataclass(frozen=True)
class MarketPrices:
    """Stored. In euros per kWh, before fees and tax."""

    zone: str | None
    spans: tuple[PriceSpan, ...]


class Table(Generic[T]):
    """The entries of one kind, by id."""

    def __init__(self, database: Database, kind: str, entry_type: Any) -> None:
        self._database, self._kind = database, kind
        self._adapter: TypeAdapter[T] = TypeAdapter(entry_type)

    def all(self) -> dict[str, T]:
        def parse(name: str, stored: str) -> tuple[str, T]:
            return name, self._adapter.validate_json(stored)

        return dict(
            self._database.parsed(parse, "id, json", "entries", "WHERE kind = ?", self._kind)
        )

    def put(self, name: str, entry: T) -> None:
        stored = self._adapter.dump_json(entry).decode()
        self._database.execute("REPLACE INTO entries VALUES (?, ?, ?)", self._kind, name, stored)

    def remove(self, name: str) -> None:
        self._database.execute("DELETE FROM entries WHERE kind = ? AND id = ?", self._kind, name)


class BoilerDatabase:
    """`identify` and `tune` write models here too, and a running service takes them up."""

    def __init__(self, path: Path) -> None:
        self._database = database = Database(path, _MIGRATIONS)
        self.zones: Table[Learned] = Table(database, "zone", Learned)
        self.old_curves: Table[OldCurve] = Table(database, "old_curve", OldCurve)
        self.loops: Table[FittedLoop] = Table(database, "loop", FittedLoop)
        self.weather: Table[WeatherForecast] = Table(database, "weather", WeatherForecast)
        self.prices: Table[tuple[PriceSpan, ...]] = Table(database, "prices", tuple[PriceSpan, ...])
        self.market: Table[MarketPrices] = Table(database, "market", MarketPrices)

    def add_plan(self, plan: Plan) -> None:
        with self._database.transaction() as connection:
            row = (plan.made_s, zlib.compress(_PLAN.dump_json(plan)))
            connection.execute("REPLACE INTO plans VALUES (?, ?)", row)
            connection.execute(
                "DELETE FROM plans WHERE made_s < ?", (plan.made_s - PLANS_KEPT_DAYS * DAY_S,)
            )

    def plan_at(self, time_s: float) -> Plan | None:
        plans = self._database.parsed(
            lambda stored: _PLAN.validate_json(zlib.decompress(stored)),
            "deflated_json",
            "plans",
            "WHERE made_s BETWEEN ? AND ? ORDER BY made_s DESC LIMIT 1",
            *(time_s - DAY_S, time_s),
        )
        return plans[0] if plans else None

    def close(self) -> None:
        self._database.close()
