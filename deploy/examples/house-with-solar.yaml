# A house: a gas boiler on EMS-ESP, and a solar loop on one Tasmota board with its probes.
site: {id: house, timezone: Europe/Prague, mode: shadow}

mqtt: {url: "mqtt://127.0.0.1:1883"}

devices:
  boiler: {profile: ems_esp, name: ems-esp}
  solar: {profile: tasmota}   # With TelePeriod 10.
  living_room: {profile: zigbee2mqtt}

points:
  outdoor: {device: boiler, reading: temperature, channel: outdoortemp}
  supply: {device: boiler, reading: temperature, channel: curflowtemp}
  return: {device: boiler, reading: temperature, channel: rettemp}
  flame: {device: boiler, reading: state, channel: burngas}
  pressure: {device: boiler, reading: pressure}
  room: {device: living_room, reading: temperature}
  # A collector at rest gets too hot for a DS18B20, so this is a Pt1000.
  collector: {device: solar, reading: temperature, channel: MAX31865-0, max_age_s: 60}
  tank: {device: solar, reading: probe, channel: 01A7C3905E12, max_age_s: 60}

actuators:
  flow_temperature: {device: boiler, command: flow_temperature, min: 20, max: 60}
  solar_pump: {device: solar, command: relay, safe: false}

zones:
  house:
    temperature: room
    outdoor: outdoor
    supply: supply
    supply_setpoint: flow_temperature
    design_supply_c: 55
    design_heat_kw: 9
    schedule: [{from: "06:30", to: "22:30"}]

boilers:
  gas: {type: condensing, max_kw: 20, min_kw: 3, temperature: supply, return: return, running: flame}

boiler_room: {pressure: pressure}

solar:
  roof: {scheme: differential, collector: collector, tank: tank, pump: solar_pump, tank_max_c: 70}

home_assistant: {}

# Before you choose auto: who is told of alarms, and a monitor that notices if Boilerhouse dies.
# notifications:
#   phone: {url: "${NOTIFY_URL}"}
# heartbeat: {url: "${HEARTBEAT_URL}"}
