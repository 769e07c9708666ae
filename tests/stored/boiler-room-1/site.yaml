site: {id: test, timezone: Europe/Prague}
points:
  room: {unit: degC, topic: room}
  outdoor: {unit: degC, topic: outdoor}
  supply: {unit: degC, topic: supply}
  power: {unit: kW, topic: power}
actuators:
  valve: {kind: number, topic: valve, min: 0, max: 100}
zones:
  flats: {temperature: room, outdoor: outdoor, supply: supply, heat: power, valve: valve}
boilers:
  boiler: {type: condensing, max_kw: 80, price: gas}
prices:
  gas: {per_kwh: 0.1}
