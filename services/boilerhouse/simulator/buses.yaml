# A block of flats behind a Danfoss ECL 310 on Modbus, with two heat meters on M-Bus.
# "boilerhouse simulate --buses" plays the devices.
version: 1
site: {id: block, timezone: Europe/Prague, mode: shadow}

buses:
  controller: {modbus: "tcp://127.0.0.1:5020"}
  meters: {mbus: "tcp://127.0.0.1:10001"}

devices:
  ecl: {profile: danfoss_ecl310, bus: controller, address: 1}
  # It has mains power, so it may be asked often.
  heating_meter: {bus: meters, address: 5, every_s: 60}
  tank_meter: {bus: meters, address: 6}

points:
  outdoor: {device: ecl, reading: outdoor}
  supply: {device: ecl, reading: supply}
  return: {device: ecl, reading: return}
  heat_total: {device: heating_meter, record: energy, unit: kWh}
  heat_power: {device: heating_meter, record: power, unit: kW}
  tank_total: {device: tank_meter, record: energy, unit: kWh}
  flat_1: {unit: degC, topic: zigbee2mqtt/flat_1, path: /temperature, time_path: /last_seen}
  flat_2: {unit: degC, topic: zigbee2mqtt/flat_2, path: /temperature, time_path: /last_seen}

meters:
  heating: {register: heat_total, max_power_kw: 200}
  tank: {register: tank_total, max_power_kw: 100}

actuators:
  comfort: {device: ecl, command: comfort, min: 15, max: 25, safe: 21}

zones:
  flats:
    temperature: [flat_1, flat_2]
    outdoor: outdoor
    supply: supply
    heat: heat_power
    comfort_c: 21
    setback_c: 18
    steer: {by: room_setpoint, actuator: comfort}
