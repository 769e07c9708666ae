"""A plan of 96 steps for a heat pump, a boiler and a buffer, in turn with EMHASS's.

python -m venv ../emhass && ../emhass/bin/pip install emhass
python -m benchmarks.heat_pump_plan ../emhass/bin/python

Both get the same sizes, prices and weather, and one thread. EMHASS is given the heat load, so the
like problem is a zone on its curve. The second plan also optimises the building and the supply.
"""

import json
import math
import subprocess
import sys
import time
from decimal import Decimal
from pathlib import Path
from statistics import median

from boilerhouse_models.control.boiler_room.controller import BoilerRoomController, optimising
from boilerhouse_models.control.forecasts.feeds import PriceSpan, WeatherForecast
from boilerhouse_models.control.models_and_forecasts import ModelsAndForecasts
from tests.support.boiler_room import NOON, Room, new_solver
from tests.support.sites import HEAD, site_of

_ROUNDS = 21
_GAS = 0.09
_SITE = """
points: {room: {unit: degC}, outdoor: {unit: degC}, header: {unit: degC}}
actuators:
  supply: {kind: number, topic: supply, min: 20, max: 70, safe: 45}
  air: {kind: number, topic: air, min: 20, max: 60, safe: 45}
  boiler: {kind: number, topic: boiler, min: 20, max: 80, safe: 45}
zones:
  flats: {temperature: room, outdoor: outdoor, supply_setpoint: supply, design_heat_kw: 50,
          design_supply_c: 50, design_return_c: 40, learn: false, control: CONTROL}
boiler_room: {header: header, buffer: {volume_l: 2000, max_c: 55}}
boilers: {boiler: {type: condensing, max_kw: 60, min_kw: 12, price: gas, setpoint: boiler}}
heat_pumps:
  air: {source: outdoor, max_kw: 40, min_kw: 12, max_supply_c: 58, price: power, setpoint: air,
        cop: [{source_c: -7, supply_c: 35, cop: 3.3}, {source_c: 7, supply_c: 35, cop: 5.0},
              {source_c: -7, supply_c: 55, cop: 2.4}, {source_c: 7, supply_c: 55, cop: 3.1}]}
prices: {gas: {per_kwh: 0.09}, power: {per_kwh: 0.28}}
"""


class _TimedRoom(Room):
    def __init__(self, control):
        super().__init__(site_of(HEAD, _SITE.replace("CONTROL", control)), room=21, header=45)
        planner, self.timings = optimising(new_solver()), []

        def timed(*given):
            began = time.process_time(), time.perf_counter()
            plan = planner(*given)
            cpu_s, wall_s = time.process_time() - began[0], time.perf_counter() - began[1]
            self.timings.append({"cpu_s": cpu_s, "wall_s": wall_s})
            assert plan.fault is None
            assert plan.buffer_c
            return plan

        self.controller = BoilerRoomController(self.site, timed)

    def plan_for(self, number, power, outdoor_c):
        times_s = [NOON + 900 * (number + 1 + step) for step in range(96)]
        spans = (
            PriceSpan(t, t + 900, Decimal(f"{p:.4f}")) for t, p in zip(times_s, power, strict=True)
        )
        weather = WeatherForecast("pushed", times_s[0], tuple(zip(times_s, outdoor_c, strict=True)))
        self.models_and_forecasts = ModelsAndForecasts(
            number, weather=weather, prices={"power": tuple(spans)}
        )
        self.step(900, outdoor=outdoor_c[0])


def main(peer_python: str) -> None:
    like, whole, theirs = _TimedRoom("curve"), _TimedRoom("mpc"), []
    command = [peer_python, "-I", str(Path(__file__).with_name("emhass_peer.py"))]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **pipes) as peer:
        for number in range(_ROUNDS + 1):
            turns = [2 * math.pi * (step + 5 * number) / 96 for step in range(96)]
            power = [0.28 + 0.08 * math.sin(2 * turn) for turn in turns]
            outdoor_c = [number % 7 - 3 + 4 * math.cos(turn) for turn in turns]
            for room in (like, whole):
                room.plan_for(number, power, outdoor_c)
            load_kwh = [step.heat_kw / 4 for step in like.plan.zones["flats"].steps]
            case = {"load_kwh": load_kwh, "power": power, "gas": _GAS, "outdoor": outdoor_c}
            print(json.dumps(case), file=peer.stdin, flush=True)
            answer = next(line for line in peer.stdout if line.startswith("plan "))
            theirs.append(json.loads(answer.removeprefix("plan ")))
            assert theirs[-1]["status"] == "Optimal", theirs[-1]
    print(f"EMHASS {theirs[0]['version']}; medians of {_ROUNDS} plans after a first one")
    for key in ("cpu_s", "wall_s"):
        peer_s = median(each[key] for each in theirs[1:])
        print(f"{key}: EMHASS {peer_s:.3f}")
        for name, room in (("the like problem", like), ("with the building", whole)):
            own_s = median(each[key] for each in room.timings[1:])
            print(f"  {name}: {own_s:.3f}, {own_s / peer_s:.2f} of EMHASS's")


if __name__ == "__main__":
    main(sys.argv[1])
