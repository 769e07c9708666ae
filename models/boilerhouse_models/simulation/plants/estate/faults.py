"""The faults that can be put into the estate, and the alarm that each should raise."""

from enum import StrEnum


class Fault(StrEnum):
    SHORT_CYCLING = "short-cycling"
    BOILER_PUMP = "boiler-pump"
    RETURN_VALVE = "return-valve"
    BYPASS = "bypass"
    FAST_PUMP = "fast-pump"
    SOOT = "soot"
    COMBUSTION = "combustion"
    LOCKOUT = "lockout"
    BURST_VESSEL = "burst-vessel"
    SLOW_LEAK = "slow-leak"
    HIDDEN_LEAK = "hidden-leak"
    LEAKING_VALVE = "leaking-valve"
    STUCK_VALVE = "stuck-valve"
    SCALE = "scale"
    WET_INSULATION = "wet-insulation"
    COOL_TANK = "cool-tank"
    CIRCULATION_PUMP = "circulation-pump"
    RUNNING_TOILET = "running-toilet"
    GARAGE_PUMP = "garage-pump"
    DEAD_RELAY = "dead-relay"
    NOISY_FAN = "noisy-fan"
    FLAT_BATTERY = "flat-battery"
    DEAD_GATEWAY = "dead-gateway"
    FROZEN_SENSOR = "frozen-sensor"
    LOOSE_WIRE = "loose-wire"


ALARMS = {
    Fault.SHORT_CYCLING: "boiler.new:short_cycling",
    Fault.BOILER_PUMP: "boiler.new:no_flow",
    Fault.RETURN_VALVE: "boiler.old:cold_return",
    Fault.BYPASS: "boiler.new:not_condensing",
    Fault.FAST_PUMP: "boiler.new:small_spread",
    Fault.SOOT: "boiler.new:flue_rising",
    Fault.COMBUSTION: "boiler.new:efficiency_falling",
    Fault.LOCKOUT: "boiler.new:lockout",
    Fault.BURST_VESSEL: "boiler_room.pressure:low_pressure",
    Fault.SLOW_LEAK: "boiler_room.pressure:pressure_falling",
    Fault.HIDDEN_LEAK: "boiler_room.filling:make_up_rising",
    Fault.LEAKING_VALVE: "zone.flats:valve_leaks",
    Fault.STUCK_VALVE: "zone.flats:valve_stuck",
    Fault.SCALE: "exchanger.annex:fouling",
    Fault.WET_INSULATION: "pipe.main:wet_insulation",
    Fault.COOL_TANK: "hot_water.tank:too_cool",
    Fault.CIRCULATION_PUMP: "hot_water.tank:circulation_cool",
    Fault.RUNNING_TOILET: "meter.water:continuous_flow",
    Fault.GARAGE_PUMP: "pipe.garage:frost_risk",
    Fault.DEAD_RELAY: "actuator.circulation_pump:not_obeyed",
    Fault.NOISY_FAN: "rule.noise:broken",
    Fault.FLAT_BATTERY: "point.room:silent",
    Fault.DEAD_GATEWAY: "gateway.annex:silent",
    Fault.FROZEN_SENSOR: "point.outdoor:frozen",
    Fault.LOOSE_WIRE: "point.room:implausible",
}
