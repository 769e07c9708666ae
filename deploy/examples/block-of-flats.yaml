# A block of flats, cut down to two: a boiler behind an OpenTherm Gateway, and wireless M-Bus meters.
site: {id: block, timezone: Europe/Berlin, mode: shadow, currency: EUR}

mqtt: {url: "mqtt://127.0.0.1:1883"}
store: {url: "http://127.0.0.1:8086", bucket: plant}
retention: {readings_days: 400}

devices:
  boiler: {profile: otgw, name: otgw-5E91C02B7A44}
  gas_pulses: {profile: tasmota}
  north_wall: {profile: zigbee2mqtt}
  flat_1_room: {profile: zigbee2mqtt, name: flat1/living}
  flat_2_room: {profile: zigbee2mqtt, name: flat2/living}
  main_heat: {profile: wmbusmeters, name: wmbusmeters/70431958, serial: "70431958"}
  flat_1_heat: {profile: wmbusmeters, name: wmbusmeters/58820617, serial: "58820617"}
  flat_2_heat: {profile: wmbusmeters, name: wmbusmeters/58820618, serial: "58820618"}

points:
  outdoor: {device: north_wall, reading: temperature}
  supply: {device: boiler, reading: temperature, channel: Tboiler}
  return: {device: boiler, reading: temperature, channel: Tret}
  flame: {device: boiler, reading: state, channel: flame}
  lockout: {device: boiler, reading: state, channel: fault}
  pressure: {device: boiler, reading: pressure}
  room_1: {device: flat_1_room, reading: temperature}
  room_2: {device: flat_2_room, reading: temperature}
  gas_pulses: {device: gas_pulses, reading: counter, channel: 1}
  heat_power: {device: main_heat, reading: kw, channel: power}
  heat_total: {device: main_heat, reading: kwh, channel: total_energy_consumption}
  heat_1: {device: flat_1_heat, reading: kwh, channel: total_energy_consumption}
  heat_2: {device: flat_2_heat, reading: kwh, channel: total_energy_consumption}

actuators:
  flow_temperature: {device: boiler, command: flow_temperature, min: 20, max: 75}

zones:
  flats:
    temperature: [room_1, room_2]
    outdoor: outdoor
    supply: supply
    heat: heat_power
    supply_setpoint: flow_temperature

boilers:
  gas:
    {type: condensing, max_kw: 60, min_kw: 9, temperature: supply, return: return,
     running: flame, lockout: lockout}

boiler_room: {pressure: pressure}

meters:
  gas:
    register: gas_pulses
    kind: gas
    per_pulse: 0.01
    unit: m3
    calorific: [{from: 2026-01-01, kwh_per_m3: 11.2, correction: 0.95}]
    calorific_basis: gross
    tariff: gas
  heating: {register: heat_total, max_power_kw: 100}
  flat_1: {register: heat_1, parent: heating, max_power_kw: 20}
  flat_2: {register: heat_2, parent: heating, max_power_kw: 20}

tariffs:
  gas: [{from: 2026-01-01, per_kwh: 0.11, per_year: 180}]

building: {name: The block, outdoor: outdoor, fuel: gas, heating: heating}
billing: {rules: de-heizkostenv, language: de}

flats:
  1: {area_m2: 78, heating: flat_1}
  2: {area_m2: 64, heating: flat_2}

# Before you choose auto: who is told of alarms, and a monitor that notices if Boilerhouse dies.
# notifications:
#   phone: {url: "${NOTIFY_URL}"}
# heartbeat: {url: "${HEARTBEAT_URL}"}
