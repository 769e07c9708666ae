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

  reheat_total: {unit: kWh, topic: meters/gateway, path: /tank/kwh, max_age_s: 7200}
  heat_1: {unit: kWh, topic: meters/gateway, path: /1/kwh, max_age_s: 7200}
  heat_2: {unit: kWh, topic: meters/gateway, path: /2/kwh, max_age_s: 7200}
  heat_3: {unit: kWh, topic: meters/gateway, path: /3/kwh, max_age_s: 7200}
  heat_4: {unit: kWh, topic: meters/gateway, path: /4/kwh, max_age_s: 7200}
  heat_5: {unit: kWh, topic: meters/gateway, path: /5/kwh, max_age_s: 7200}
  heat_6: {unit: kWh, topic: meters/gateway, path: /6/kwh, max_age_s: 7200}
  heat_7: {unit: kWh, topic: meters/gateway, path: /7/kwh, max_age_s: 7200}
  heat_8: {unit: kWh, topic: meters/gateway, path: /8/kwh, max_age_s: 7200}
  heat_9: {unit: kWh, topic: meters/gateway, path: /9/kwh, max_age_s: 7200}
  heat_10: {unit: kWh, topic: meters/gateway, path: /10/kwh, max_age_s: 7200}
  heat_11: {unit: kWh, topic: meters/gateway, path: /11/kwh, max_age_s: 7200}
  heat_12: {unit: kWh, topic: meters/gateway, path: /12/kwh, max_age_s: 7200}
  water_1: {unit: m3, topic: meters/gateway, path: /1/m3, max_age_s: 7200}
  water_2: {unit: m3, topic: meters/gateway, path: /2/m3, max_age_s: 7200}
  water_3: {unit: m3, topic: meters/gateway, path: /3/m3, max_age_s: 7200}
  water_4: {unit: m3, topic: meters/gateway, path: /4/m3, max_age_s: 7200}
  water_5: {unit: m3, topic: meters/gateway, path: /5/m3, max_age_s: 7200}
  water_6: {unit: m3, topic: meters/gateway, path: /6/m3, max_age_s: 7200}
  water_7: {unit: m3, topic: meters/gateway, path: /7/m3, max_age_s: 7200}
  water_8: {unit: m3, topic: meters/gateway, path: /8/m3, max_age_s: 7200}
  water_9: {unit: m3, topic: meters/gateway, path: /9/m3, max_age_s: 7200}
  water_10: {unit: m3, topic: meters/gateway, path: /10/m3, max_age_s: 7200}
  water_11: {unit: m3, topic: meters/gateway, path: /11/m3, max_age_s: 7200}
  water_12: {unit: m3, topic: meters/gateway, path: /12/m3, max_age_s: 7200}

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
  gas:
    kind: gas
    label: Natural gas
    register: gas_total
    max_flow_m3h: 25
    calorific: [{from: 1990-01-01, kwh_per_m3: 10.55}]
    calorific_basis: gross
    tariff: gas
  solar: {register: solar_total, max_power_kw: 30}
  hot_water:
    {kind: hot_water, label: Mains water, register: hot_water_total, max_flow_m3h: 5, tariff: water}
  reheat: {register: reheat_total, max_power_kw: 100}
  heat_1: {register: heat_1, parent: heating, max_power_kw: 20}
  heat_2: {register: heat_2, parent: heating, max_power_kw: 20}
  heat_3: {register: heat_3, parent: heating, max_power_kw: 20}
  heat_4: {register: heat_4, parent: heating, max_power_kw: 20}
  heat_5: {register: heat_5, parent: heating, max_power_kw: 20}
  heat_6: {register: heat_6, parent: heating, max_power_kw: 20}
  heat_7: {register: heat_7, parent: heating, max_power_kw: 20}
  heat_8: {register: heat_8, parent: heating, max_power_kw: 20}
  heat_9: {register: heat_9, parent: heating, max_power_kw: 20}
  heat_10: {register: heat_10, parent: heating, max_power_kw: 20}
  heat_11: {register: heat_11, parent: heating, max_power_kw: 20}
  heat_12: {register: heat_12, parent: heating, max_power_kw: 20}
  water_1: {kind: hot_water, register: water_1, parent: hot_water, max_flow_m3h: 2}
  water_2: {kind: hot_water, register: water_2, parent: hot_water, max_flow_m3h: 2}
  water_3: {kind: hot_water, register: water_3, parent: hot_water, max_flow_m3h: 2}
  water_4: {kind: hot_water, register: water_4, parent: hot_water, max_flow_m3h: 2}
  water_5: {kind: hot_water, register: water_5, parent: hot_water, max_flow_m3h: 2}
  water_6: {kind: hot_water, register: water_6, parent: hot_water, max_flow_m3h: 2}
  water_7: {kind: hot_water, register: water_7, parent: hot_water, max_flow_m3h: 2}
  water_8: {kind: hot_water, register: water_8, parent: hot_water, max_flow_m3h: 2}
  water_9: {kind: hot_water, register: water_9, parent: hot_water, max_flow_m3h: 2}
  water_10: {kind: hot_water, register: water_10, parent: hot_water, max_flow_m3h: 2}
  water_11: {kind: hot_water, register: water_11, parent: hot_water, max_flow_m3h: 2}
  water_12: {kind: hot_water, register: water_12, parent: hot_water, max_flow_m3h: 2}

building:
  name: Simulated block
  outdoor: outdoor
  fuel: gas
  heating: heating
  hot_water_heat: reheat
  hot_water: hot_water

billing: {rules: de-heizkostenv, language: en, issuer: The Boilerhouse demo}

tariffs:
  gas: [{from: 1990-01-01, per_kwh: 0.09, per_year: 180}]
  water: [{from: 1990-01-01, per_m3: 4.20}]

flats:
  1:
    {area_m2: 78, heating: heat_1, hot_water: water_1,
     tenants: [{name: Tenant of flat 1, persons: 2, advance_per_month: 125}]}
  2:
    {area_m2: 82, heating: heat_2, hot_water: water_2,
     tenants: [{name: Tenant of flat 2, persons: 3, advance_per_month: 145}]}
  3:
    {area_m2: 74, heating: heat_3, hot_water: water_3,
     tenants: [{name: Tenant of flat 3, persons: 1, advance_per_month: 110}]}
  4:
    {area_m2: 78, heating: heat_4, hot_water: water_4,
     tenants: [{name: Tenant of flat 4, persons: 4, advance_per_month: 160}]}
  5:
    {area_m2: 82, heating: heat_5, hot_water: water_5,
     tenants: [{name: Tenant of flat 5, persons: 2, advance_per_month: 125}]}
  6:
    {area_m2: 74, heating: heat_6, hot_water: water_6,
     tenants: [{name: Tenant of flat 6, persons: 3, advance_per_month: 145}]}
  7:
    {area_m2: 78, heating: heat_7, hot_water: water_7,
     tenants: [{name: Tenant of flat 7, persons: 2, advance_per_month: 125}]}
  8:
    {area_m2: 82, heating: heat_8, hot_water: water_8,
     tenants: [{name: Tenant of flat 8, persons: 1, advance_per_month: 110}]}
  9:
    {area_m2: 74, heating: heat_9, hot_water: water_9,
     tenants: [{name: Tenant of flat 9, persons: 4, advance_per_month: 160}]}
  10:
    {area_m2: 78, heating: heat_10, hot_water: water_10,
     tenants: [{name: Tenant of flat 10, persons: 3, advance_per_month: 145}]}
  11:
    {area_m2: 82, heating: heat_11, hot_water: water_11,
     tenants: [{name: Tenant of flat 11, persons: 2, advance_per_month: 125}]}
  12:
    {area_m2: 74, heating: heat_12, hot_water: water_12,
     tenants: [{name: Tenant of flat 12, persons: 3, advance_per_month: 145}]}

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
  boilers: {type: condensing, max_kw: 120, min_kw: 12, price: gas, heat: boiler_output}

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
    meter: solar
