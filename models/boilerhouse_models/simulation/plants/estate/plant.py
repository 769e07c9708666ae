"""Two boilers, the flats' mixed circuit, a tank, an annex and a garage. Faults are physical."""

import random
from dataclasses import replace
from datetime import datetime, tzinfo

from boilerhouse_models.basics.times import DAY_S, HOUR_S
from boilerhouse_models.simulation.plants.estate.annex import Annex
from boilerhouse_models.simulation.plants.estate.faults import Fault
from boilerhouse_models.simulation.plants.office.boiler import Boiler
from boilerhouse_models.simulation.plants.office.circuits import BUILDS, MixedCircuit, Tank
from boilerhouse_models.simulation.plants.office.header import Consumer, Header
from boilerhouse_models.simulation.plants.office.parts import CELLAR_C, Controls, clipped, lagged
from boilerhouse_models.simulation.plants.tank import HOURLY_PERCENT
from boilerhouse_models.simulation.plants.weather import Weather, WeatherAt

_STEP_S = 60.0
_MAX_KW = {"new": 120.0, "old": 220.0}
_FILLED_BAR, _BAR_PER_L = 1.5, 0.005
_DAILY_WATER_L, _DRAW_L = 4000.0, 25.0


class _Bypass:
    from_header_kw_k, return_c = 0.0, 0.0

    def step(
        self, controls: Controls, header_c: float, weather: Weather, local: datetime, step_s: float
    ) -> None:
        self.from_header_kw_k, self.return_c = controls.get("flow", 0.0), header_c


class Estate(Header):
    def __init__(self, time_s: float, timezone: tzinfo, seed: int, weather: WeatherAt) -> None:
        self._rng = rng = random.Random(seed)
        self.time_s, self.weather = time_s, weather(time_s, seed)
        self.fault: Fault | None = None
        self.flats = MixedCircuit(replace(BUILDS["radiators"], excess_k=35), 20.5, rng)
        self.tank, self.annex = Tank(rng), Annex(seed, 0.6 * self.weather.outdoor_c + 5)
        consumers: dict[str, Consumer] = {"flats": self.flats, "tank": self.tank}
        boilers = {
            "new": Boiler(20, _MAX_KW["new"], condensing=True, modulating=True),
            "old": Boiler(45, _MAX_KW["old"], condensing=False, modulating=True),
        }
        super().__init__(boilers, consumers | {"annex": self.annex, "bypass": _Bypass()})
        self.flue_c, self.fuel_kw = dict.fromkeys(boilers, 40.0), dict.fromkeys(boilers, 0.0)
        self.circulating = self.garage_flows = True
        self.circulation_c, self.garage_c, self.noise_db = 50.0, 30.0, 25.0
        self.water_m3, self.make_up_m3, self._missing_l = 8200.0, 3.2, 0.0
        self._timezone, self._seed, self._weather_at = timezone, seed, weather
        self._faulty_days = self._lacking_k = 0.0

    @property
    def pressure_bar(self) -> float:
        warm_bar = 0.008 * ((self.header_c + self.return_c) / 2 - 20)
        burst_bar = 1.3 * (self.fault is Fault.BURST_VESSEL)
        return max(_FILLED_BAR + warm_bar - _BAR_PER_L * self._missing_l - burst_bar, 0.0)

    def advance_to(self, time_s: float) -> None:
        while self.time_s < time_s:
            step_s = min(time_s - self.time_s, _STEP_S)
            self.time_s += step_s
            self.weather = self._weather_at(self.time_s, self._seed)
            local = datetime.fromtimestamp(self.time_s, self._timezone)
            self._control(local, step_s)
            self._apply_fault(step_s)
            before_kwh = {name: boiler.fuel_kwh for name, boiler in self.boilers.items()}
            self._circulate(self.weather, local, step_s)
            self._burn(before_kwh, step_s)
            self._carry_water(local, step_s)

    def _control(self, local: datetime, step_s: float) -> None:
        """The old boiler joins in when the header has been too cool for a while."""
        controls, outdoor_c = self.controls, self.weather.outdoor_c
        setpoint_c = 88.0 if self.fault is Fault.BYPASS else clipped(68 - 0.5 * outdoor_c, 66, 80)
        self._lacking_k = lagged(self._lacking_k, setpoint_c - self.header_c, 1200, step_s)
        load_kw = sum(boiler.output_kw for boiler in self.boilers.values())
        needed = controls["old"].get("enable") and load_kw > 0.7 * _MAX_KW["new"]
        controls["new"] = {"setpoint": setpoint_c}
        controls["old"] = {
            "setpoint": max(setpoint_c, 72),
            "enable": bool(needed or self._lacking_k > 8),
        }
        # Together, they pump no more than the circuits take.
        self.boilers["old"].pump_share = 0.4
        self.boilers["new"].pump_share = 0.6 if controls["old"]["enable"] else 1.0
        resting = not 4 <= local.hour < 22 and outdoor_c > -8
        controls["flats"] = {"setpoint": 10.0} if resting or outdoor_c > 15 else {}

    def _apply_fault(self, step_s: float) -> None:
        """Wear sets in over three days."""
        fault, new, controls = self.fault, self.boilers["new"], self.controls
        self._faulty_days += bool(fault) * step_s / DAY_S
        worn = min(self._faulty_days / 3, 1.0)
        match fault:
            case Fault.SHORT_CYCLING:
                new.pump_share, new.band_share = 0.04, 0.15
            case Fault.BOILER_PUMP:
                new.pump_broken = True
            case Fault.RETURN_VALVE:
                controls["old"]["valve"] = 100.0
            case Fault.BYPASS:
                controls["bypass"]["flow"] = 8.0
            case Fault.FAST_PUMP:
                new.fixed_flow_kw_k = 22.0
            case Fault.SOOT | Fault.COMBUSTION:
                new.waste = worn * (0.018 if fault is Fault.SOOT else 0.08)
            case Fault.LOCKOUT:
                new.locked_out = True
            case Fault.LEAKING_VALVE:
                self.flats.valve.leak = 0.2
            case Fault.STUCK_VALVE:
                self.flats.valve.seized = True
            case Fault.SCALE:
                self.annex.scale_k_kw = 0.15 * worn
            case Fault.WET_INSULATION:
                self.annex.wetness = 1 + 0.6 * worn
            case Fault.COOL_TANK:
                controls["tank"]["pump"] = self.tank.layers_c[1] < (45 if self.tank.pumping else 40)

    def _burn(self, before_kwh: dict[str, float], step_s: float) -> None:
        noise_db = 24.0
        for name, boiler in self.boilers.items():
            load = boiler.output_kw / _MAX_KW[name]
            self.fuel_kw[name] = (boiler.fuel_kwh - before_kwh[name]) * HOUR_S / step_s
            rise_k = 5 + 20 * load if name == "new" else 60 + 70 * load
            rise_k += boiler.waste * (2000 if self.fault is Fault.SOOT else 60)
            flue_c = boiler.inlet_c + rise_k * boiler.burning
            self.flue_c[name] = lagged(self.flue_c[name], flue_c, 120, step_s)
            noise_db += (
                2.5 * load + 9 * (self.fault is Fault.NOISY_FAN and name == "new") * boiler.burning
            )
        self.noise_db = noise_db

    def _carry_water(self, local: datetime, step_s: float) -> None:
        fault, step_h = self.fault, step_s / HOUR_S
        circulates = self.circulating and fault is not Fault.CIRCULATION_PUMP
        back_c = self.tank.layers_c[-1] - 4 if circulates else CELLAR_C + 5
        self.circulation_c = lagged(
            self.circulation_c, back_c, 300 if circulates else 2 * HOUR_S, step_s
        )
        self.garage_flows = flows = fault is not Fault.GARAGE_PUMP
        garage_c = self.return_c - 5 if flows else self.weather.outdoor_c
        self.garage_c = lagged(self.garage_c, garage_c, 300 if flows else 3.5 * HOUR_S, step_s)
        draws = _DAILY_WATER_L / _DRAW_L * HOURLY_PERCENT[local.hour] / 100 * step_h
        drawn_l = _DRAW_L * self._rng.uniform(0.2, 1.8) * (self._rng.random() < draws)
        self.water_m3 += (drawn_l + 30 * step_h * (fault is Fault.RUNNING_TOILET)) / 1000
        self._missing_l += step_h * (1.5 if fault in (Fault.SLOW_LEAK, Fault.HIDDEN_LEAK) else 0.04)
        # The filling valve opens now and then. In the slow leak it has been left shut.
        if self._missing_l > 8 and fault is not Fault.SLOW_LEAK:
            self.make_up_m3, self._missing_l = self.make_up_m3 + self._missing_l / 1000, 0.0
