# The simulated block of flats. "boilerhouse demo" runs it; "boilerhouse simulate" plays its devices.
version: 1
site: {id: demo, timezone: Europe/Prague, mode: auto}

points:
  outdoor: {unit: degC, topic: plant/outdoor/temperature}
  irradiance: {unit: W/m2, topic: plant/roof/irradiance}

  flat_1: {unit: degC, topic: zigbee2mqtt/flat_1, path: /temperature, time_path: /last_seen}
  flat_2: {unit: degC, topic: zigbee2mqtt/flat_2, path: /temperature, time_path: /last_seen}
  flat_3: {unit: degC, topic: zigbee2mqtt/flat_3, path: /temperature, time_path: /last_seen}
  flat_4: {unit: degC, topic: zigbee2mqtt/flat_4, path: /temperature, time_path: /last_seen}

  boiler_setpoint: {unit: degC, topic: plant/boiler/state, path: /setpoint}
  boiler_header: {unit: degC, topic: plant/boiler/state, path: /header}
  boiler_output: {unit: kW, topic: plant/boiler/state, path: /output_kw}
  burners_firing: {unit: count, topic: plant/boiler/state, path: /burners}

  heat_total: {unit: MWh, topic: meters/heating, path: /total_mwh, time_path: /timestamp}
  heat_power: {unit: kW, topic: meters/heating, path: /power_kw, time_path: /timestamp}
  flow: {unit: l/h, topic: meters/heating, path: /flow_lh, time_path: /timestamp}
  supply: {unit: degC, topic: meters/heating, path: /supply_c, time_path: /timestamp}
  return: {unit: degC, topic: meters/heating, path: /return_c, time_path: /timestamp}
  gas_total: {unit: m3, topic: meters/gas, path: /total_m3, time_path: /timestamp}
  solar_total: {unit: kWh, topic: meters/solar, path: /total_kwh, time_path: /timestamp}
  hot_water_total: {unit: m3, topic: meters/hot_water, path: /total_m3, time_path: /timestamp}

  collector: {unit: degC, topic: tele/solar/SENSOR, path: /Collector/Temperature}
  node: {unit: degC, topic: tele/solar/SENSOR, path: /Node/Temperature}
  tank_bottom: {unit: degC, topic: tele/solar/SENSOR, path: /TankBottom/Temperature}
  tank_top: {unit: degC, topic: tele/solar/SENSOR, path: /TankTop/Temperature}
  solar_pump_state: {unit: bool, topic: stat/solar/POWER1}
  bypass_valve_state: {unit: bool, topic: stat/solar/POWER2}
  tank_valve_state: {unit: bool, topic: stat/solar/POWER3}

meters:
  heating: {register: heat_total, max_power_kw: 200}
  heating_loop: {flow: flow, supply: supply, return: return, flow_sensor_at: return}
  gas: {register: gas_total, max_flow_m3h: 25}
  solar: {register: solar_total, max_power_kw: 30}
  hot_water: {register: hot_water_total, max_flow_m3h: 5}

zones:
  flats:
    temperature: [flat_1, flat_2, flat_3, flat_4]
    outdoor: outdoor
    supply: supply
    heat: heat_power
    irradiance: irradiance
    supply_setpoint: supply_setpoint
    comfort_c: 21
    setback_c: 18
    schedule:
      - {days: [mon, tue, wed, thu, fri], from: "06:00", to: "22:00"}
      - {days: [sat, sun], from: "07:00", to: "23:00"}

# Two boilers under a cascade of their own. Nothing here commands them, but the planner should know
# the least that they can give.
boilers:
  boilers: {type: condensing, max_kw: 120, min_kw: 12, price: gas}

prices:
  gas: {per_kwh: 0.09}

actuators:
  supply_setpoint:
    kind: number
    topic: plant/boiler/supply_setpoint/set
    min: 20
    max: 75
    step: 0.5
    feedback: boiler_setpoint
  solar_pump: {kind: switch, topic: cmnd/solar/POWER1, safe: false, feedback: solar_pump_state}
  bypass_valve: {kind: switch, topic: cmnd/solar/POWER2, safe: false, feedback: bypass_valve_state}
  tank_valve: {kind: switch, topic: cmnd/solar/POWER3, safe: false, feedback: tank_valve_state}

solar:
  roof:
    scheme: three_sensor
    collector: collector
    node: node
    tank: tank_bottom
    tank_top: tank_top
    tank_max_c: 75
    pump: solar_pump
    bypass_valve: bypass_valve
    tank_valve: tank_valve
