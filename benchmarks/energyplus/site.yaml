# The EnergyPlus block, as its installer would describe it.
version: 1
site: {id: energyplus, timezone: Etc/GMT+5, mode: auto}

points:
  outdoor: {unit: degC, topic: outdoor}
  irradiance: {unit: W/m2, topic: irradiance}
  room: {unit: degC, topic: room}
  supply: {unit: degC, topic: supply}
  heat: {unit: kW, topic: heat}

zones:
  flats:
    temperature: [room]
    outdoor: outdoor
    supply: supply
    heat: heat
    irradiance: irradiance
    supply_setpoint: supply_setpoint
    comfort_c: 21
    setback_c: 18
    schedule:
      - {from: "06:00", to: "22:00"}

# An EnergyPlus boiler modulates down to nothing, and starts for free.
boilers:
  boiler: {type: condensing, max_kw: 30, min_kw: 0, start_cost: 0, price: gas}

prices:
  gas: {per_kwh: 0.09}

actuators:
  supply_setpoint: {kind: number, topic: supply/set, min: 20, max: 75, step: 0.5}
