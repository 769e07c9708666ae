"""Weather forecasts, learned demand and prices."""

from decimal import Decimal

from fastapi import APIRouter, HTTPException
from pydantic import BaseModel

from boilerhouse.api.backend import Backend
from boilerhouse.api.dependencies import Caller, SiteBackend
from boilerhouse.infrastructure.bus.messages import AuditEntry, Nothing, PriceFeed, WeatherFeed
from boilerhouse_models.basics.errors import find
from boilerhouse_models.control.forecasts.day_ahead import between, pushed_spans
from boilerhouse_models.control.forecasts.demand import Demand
from boilerhouse_models.control.forecasts.feeds import PricePush, WeatherPush
from boilerhouse_models.control.forecasts.prices import prices_at
from boilerhouse_models.control.planning.plan import step_times_s

router = APIRouter(tags=["forecasts"])


class WeatherStepView(BaseModel):
    time: str
    outdoor_c: float


class WeatherView(BaseModel):
    source: str
    received: str | None
    steps: list[WeatherStepView]


class DemandView(BaseModel):
    """Mean kilowatts by local hour; null where none has been seen."""

    id: str
    working_day_kw: list[float | None]
    day_off_kw: list[float | None]


class PriceStepView(BaseModel):
    """`fallback` says that the site file's price stands in for a day-ahead price."""

    time: str
    per_kwh: Decimal
    fallback: bool = False


class PricesView(BaseModel):
    id: str
    currency: str
    steps: list[PriceStepView]


@router.get("/forecast/weather")
async def get_weather(backend: SiteBackend) -> WeatherView:
    """The outside forecast in use, as it came; or else what the plan makes of the last days."""
    report = await backend.boiler_room_report()
    weather, plan = report.weather, report.state.plan
    if weather is None:
        zone = next(iter(plan.zones.values()), None) if plan else None
        own = [
            WeatherStepView(time=backend.local(s.time_s), outdoor_c=s.outdoor_c)
            for s in (zone.steps if zone else ())
        ]
        return WeatherView(source="history", received=None, steps=own)
    steps = [
        WeatherStepView(time=backend.local(time_s), outdoor_c=c) for time_s, c in weather.outdoor_c
    ]
    return WeatherView(
        source=weather.source, received=backend.local(int(weather.received_s)), steps=steps
    )


@router.put("/forecast/weather")
async def put_weather(body: WeatherPush, backend: SiteBackend) -> WeatherView:
    """Replaces the pushed forecast."""
    feed = WeatherFeed(forecast=body.forecast(backend.site.timezone, backend.clock.now_s()))
    await _push(backend, "weather", feed)
    return await get_weather(backend)


@router.delete("/forecast/weather")
async def withdraw_weather(backend: SiteBackend) -> WeatherView:
    await _push(backend, "weather", WeatherFeed(forecast=None))
    return await get_weather(backend)


@router.get("/forecast/demand")
async def list_demands(backend: SiteBackend) -> list[DemandView]:
    """The learned demand of each hot-water tank, losses included, and of `(cooling)`."""
    state = (await backend.boiler_room_report()).state
    demands = {name: tank.demand for name, tank in state.tanks.items()}
    demands |= {"(cooling)": state.cooling_demand} if backend.site.cooling else {}
    return [
        DemandView(id=name, working_day_kw=_hours(demand, 0), day_off_kw=_hours(demand, 24))
        for name, demand in demands.items()
    ]


@router.get("/prices")
async def list_prices(backend: SiteBackend) -> list[PricesView]:
    """Each price over the next 24 hours."""
    site, pushed = backend.site, (await backend.boiler_room_report()).prices
    times_s, views = step_times_s(backend.clock.now_s()), []
    for name, tariff in site.prices.items():
        pairs = zip(
            times_s, prices_at(tariff, pushed.get(name, ()), site.timezone, times_s), strict=True
        )
        steps = [
            PriceStepView(
                time=backend.local(time_s),
                per_kwh=price,
                fallback=bool(tariff.day_ahead)
                and not between(pushed.get(name, ()), time_s, time_s + 1),
            )
            for time_s, price in pairs
        ]
        views.append(PricesView(id=name, currency=site.site.currency, steps=steps))
    return views


@router.get("/prices/{id}")
async def get_prices(id: str, backend: SiteBackend) -> PricesView:
    return find("price", id, {view.id: view for view in await list_prices(backend)})


@router.put("/prices/{id}")
async def put_prices(id: str, body: PricePush, backend: SiteBackend, by: Caller) -> PricesView:
    """Lays prices over the site file's, and over those pushed before, for the time they cover."""
    tariff, now_s = find("price", id, backend.site.prices), backend.clock.now_s()
    spans = pushed_spans(body, tariff, backend.site.timezone, now_s)
    await _push(backend, "prices", PriceFeed(name=id, spans=spans))
    reason = f"Pushed for {backend.local(spans[0].start_s)} to {backend.local(spans[-1].end_s)}"
    await backend.note(AuditEntry(time_s=now_s, kind="prices", target=id, source=by, reason=reason))
    return await get_prices(id, backend)


@router.delete("/prices/{id}")
async def withdraw_prices(id: str, backend: SiteBackend, by: Caller) -> PricesView:
    """Returns to the prices in the site file."""
    find("price", id, backend.site.prices)
    await _push(backend, "prices", PriceFeed(name=id, spans=()))
    reason, now_s = "Back to the site file", backend.clock.now_s()
    await backend.note(AuditEntry(time_s=now_s, kind="prices", target=id, source=by, reason=reason))
    return await get_prices(id, backend)


async def _push(backend: Backend, method: str, feed: BaseModel) -> None:
    is_billed = method == "prices" and any(p.day_ahead for p in backend.site.prices.values())
    if not (backend.site.has_boiler_room or is_billed):
        raise HTTPException(422, "The site has no zone, boiler or chiller that could use it.")
    await backend.call("boiler", method, feed, Nothing)


def _hours(demand: Demand, first: int) -> list[float | None]:
    known = demand.mean_kw
    return [round(known[slot], 2) if slot in known else None for slot in range(first, first + 24)]
