# A district-heat substation: its controller reports in SenML, and takes a setpoint through ESPHome.
site: {id: substation, timezone: Europe/Belgrade, mode: shadow}

mqtt: {url: "mqtt://127.0.0.1:1883"}

devices:
  station: {profile: senml, name: senml/substation}
  bridge: {profile: esphome, name: substation-bridge}
  top_floor: {profile: zigbee2mqtt}

points:
  outdoor: {device: station, reading: record, channel: "sub1:outdoor", unit: degC}
  primary_in: {device: station, reading: record, channel: "sub1:primary_in", unit: degC}
  primary_out: {device: station, reading: record, channel: "sub1:primary_out", unit: degC}
  supply: {device: station, reading: record, channel: "sub1:flow", unit: degC}
  return: {device: station, reading: record, channel: "sub1:return", unit: degC}
  power: {device: station, reading: record, channel: "sub1:power", unit: kW}
  heat_total: {device: station, reading: record, channel: "sub1:heat", unit: kWh}
  setpoint: {device: bridge, reading: number, channel: supply_setpoint, unit: degC}
  room: {device: top_floor, reading: temperature}

actuators:
  supply_setpoint:
    device: bridge
    command: number
    channel: supply_setpoint
    min: 25
    max: 70
    step: 0.5
    max_change_per_min: 2
    # The node's script hands back to the station's own curve after this long without a command.
    dead_man_s: 600

zones:
  building:
    temperature: room
    outdoor: outdoor
    supply: supply
    heat: power
    supply_setpoint: supply_setpoint

boilers:
  network: {type: district, max_kw: 400, price: heat}   # The contracted power.

prices:
  heat: {per_kwh: 0.07}

meters:
  main: {register: heat_total, max_power_kw: 600}

exchangers:
  main:
    {primary_in: primary_in, primary_out: primary_out, secondary_in: return,
     secondary_out: supply, heat: power}

# Before you choose auto: who is told of alarms, and a monitor that notices if Boilerhouse dies.
# notifications:
#   phone: {url: "${NOTIFY_URL}"}
# heartbeat: {url: "${HEARTBEAT_URL}"}
