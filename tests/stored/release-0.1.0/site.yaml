site: {id: test, timezone: Europe/Prague, mode: shadow}
points:
  room: {unit: degC, topic: plant/room, column: room}
  outdoor: {unit: degC, topic: plant/outdoor, column: outdoor}
  supply: {unit: degC, topic: plant/supply, column: supply}
  power: {unit: kW, topic: plant/power, column: power}
  pressure: {unit: bar, topic: plant/pressure}
  collector: {unit: degC, topic: solar/collector}
  tank: {unit: degC, topic: solar/tank}
  gas: {unit: kWh, topic: meters/gas, column: gas}
  heat_1: {unit: kWh, column: heat_1}
  heat_2: {unit: kWh}
meters:
  gas: {kind: gas, register: gas, tariff: gas}
  heat_1: {register: heat_1}
  heat_2: {register: heat_2}
actuators:
  setpoint: {kind: number, topic: cmnd/setpoint, min: 20, max: 70}
  solar_pump: {kind: switch, topic: cmnd/solar_pump, safe: false}
  fan: {kind: switch, topic: cmnd/fan}
zones:
  flats: {temperature: room, outdoor: outdoor, supply: supply, heat: power, supply_setpoint: setpoint}
boilers:
  boiler: {type: condensing, max_kw: 80, price: gas}
boiler_room: {pressure: pressure}
prices:
  gas: {per_kwh: 0.1}
solar:
  roof: {scheme: differential, collector: collector, tank: tank, pump: solar_pump}
building: {fuel: gas}
billing: {rules: de-heizkostenv}
tariffs: {gas: [{from: 2025-01-01, per_kwh: 0.1}]}
flats:
  1: {area_m2: 60, heating: heat_1, tenants: [{name: First, advance_per_month: 100}]}
  2: {area_m2: 40, heating: heat_2}
home_assistant: {}
