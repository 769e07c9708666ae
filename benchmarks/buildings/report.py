"""The table of results, and a chart of one run."""

from dataclasses import asdict
from pathlib import Path

from benchmarks.buildings.bench import Bench
from benchmarks.buildings.catalogue import HELD_OUT
from benchmarks.buildings.frontier import fuel_at
from benchmarks.buildings.score import LEAD_IN_STEPS, part, score, targets_c
from tests.support.buildings.description import DAY_S
from tests.support.buildings.plant import Sample

_COLUMNS = {
    "Building": "{building}",
    "Case": "{case}",
    "Fuel, kWh": "{fuel_kwh:.0f}",
    "Over the thermostat": "{over_thermostat:+.1%}",
    "Discomfort, K·h/d": "{discomfort_kh_d:.2f}",
    "Deepest fall, K": "{deepest_fall_k:.1f}",
    "Coldest room to old, K": "{coldest_to_old_k:+.1f}",
    "Supply to old, K": "{supply_to_old_k:+.1f}",
    "Travel, K/d": "{travel_k_d:.0f}",
    "Writes/d": "{writes_d:.0f}",
    "Alarms": "{alarms}",
    "CPU s/d": "{seconds_d:.1f}",
}


def result(bench: Bench, case: str, trace: Sample, days: int) -> dict:
    building, (old_trace, thermostats) = bench.building, bench.yardstick
    this, old = score(building, trace, days), score(building, old_trace, days)
    least_kwh = fuel_at([score(building, t, days) for _, t in thermostats], this.discomfort_kh_d)
    name = f"{building.name} (held out)" if building.name in HELD_OUT else building.name
    return (
        {"building": name, "case": case, "days": days}
        | asdict(this)
        | ({"over_thermostat": this.fuel_kwh / least_kwh - 1} if least_kwh else {})
        | {"coldest_to_old_k": this.coldest_room_c - old.coldest_room_c}
        | {"supply_to_old_k": this.mean_supply_c - old.mean_supply_c}
    )


def heading() -> str:
    return f"| {' | '.join(_COLUMNS)} |\n{'|---' * len(_COLUMNS)}|"


def table_row(figures: dict) -> str:
    if "alarm_hours" in figures:
        alarms = [f"`{name}` {hours:.1f} h" for name, hours in figures["alarm_hours"].items()]
        figures = figures | {"alarms": ", ".join(alarms) or "none"}

    def cell(pattern: str) -> str:
        try:
            return pattern.format_map(figures)
        except KeyError:
            return "–"

    return f"| {' | '.join(map(cell, _COLUMNS.values()))} |"


def chart(bench: Bench, case: str, trace: Sample, path: Path) -> None:
    from matplotlib.figure import Figure

    building, run = bench.building, part(trace, LEAD_IN_STEPS)
    old = part(bench.yardstick[0], LEAD_IN_STEPS, len(trace.time_s))
    days = (run.time_s - run.time_s[0]) / DAY_S
    figure = Figure(figsize=(13, 8), layout="constrained")
    rooms, water, outside = figure.subplots(3, sharex=True, height_ratios=(3, 3, 2))
    for room, room_c in zip(building.rooms, run.rooms_c.T, strict=True):
        rooms.plot(days, room_c, label=room.name)
    rooms.plot(days, old.rooms_c.min(axis=1), color="silver", label="old curve, coldest")
    rooms.plot(days, targets_c(building, run.time_s).mean(axis=1), "k:", label="target")
    water.plot(days, old.setpoint_c, color="silver", label="old curve")
    for name in ("setpoint", "supply", "return"):
        water.plot(days, getattr(run, f"{name}_c"), label=name, linewidth=1)
    outside.plot(days, run.outdoor_c, label="outdoor, °C")
    outside.plot(days, run.sun_w_m2 / 50, label="sun, 50 W/m²")
    rooms.set(title=f"{building.name}, {case}", ylabel="Rooms, °C")
    water.set(ylabel="Water, °C")
    outside.set(xlabel="Days")
    for axes in figure.axes:
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    figure.savefig(path)
