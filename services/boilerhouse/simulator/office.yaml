# The simulated office: three unlike boilers, five circuits, two chillers and an ice store.
# "boilerhouse demo --plant office" runs it; "boilerhouse simulate --plant office" plays its devices.
version: 1
site: {id: demo, timezone: Europe/Prague, mode: auto, currency: EUR}

prices:
  gas: {per_kwh: 0.09}
  electricity:
    per_kwh: 0.28
    periods:
      - {from: "22:00", to: "06:00", per_kwh: 0.12}

boiler_room: {header: header, header_loss_kw_per_k: 0.04}

boilers:
  boiler_1:
    type: condensing
    min_kw: 36
    max_kw: 180
    price: gas
    max_c: 100
    temperature: b1_water
    enable: b1_enable
    pump: b1_pump
    flow: b1_flow
    running: b1_flame
    lockout: b1_lockout
    firing: b1_firing
  boiler_2:
    type: conventional
    min_kw: 54
    max_kw: 180
    price: gas
    max_c: 100
    temperature: b2_water
    enable: b2_enable
    pump: b2_pump
    flow: b2_flow
    running: b2_flame
    lockout: b2_lockout
    firing: b2_firing
    return: b2_return
    return_valve: b2_valve
    standby_c: 35
  boiler_3:
    type: conventional
    burner: two_stage
    min_kw: 90
    max_kw: 150
    price: gas
    max_c: 100
    temperature: b3_water
    enable: b3_enable
    pump: b3_pump
    flow: b3_flow
    running: b3_flame
    lockout: b3_lockout
    second_stage: b3_stage
    return: b3_return
    return_valve: b3_valve
    standby_c: 35

zones:
  radiators:
    temperature: rad_room
    outdoor: outdoor
    irradiance: irradiance
    supply: rad_supply
    heat: rad_heat
    valve: rad_valve
    pump: rad_pump
    design_supply_c: 90
    design_return_c: 70
    design_heat_kw: 160
    max_supply_c: 97
    comfort_c: 21
    setback_c: 15
    schedule: &office_hours
      - {days: [mon, tue, wed, thu, fri], from: "07:00", to: "18:00"}
  unit_heaters:
    temperature: hall_room
    outdoor: outdoor
    irradiance: irradiance
    supply: hall_supply
    heat: hall_heat
    valve: hall_valve
    pump: hall_pump
    design_supply_c: 80
    design_return_c: 60
    design_heat_kw: 80
    max_supply_c: 90
    comfort_c: 18
    setback_c: 12
    schedule: *office_hours
  fan_coils:
    temperature: coil_room
    outdoor: outdoor
    irradiance: irradiance
    supply: coil_supply
    heat: coil_heat
    valve: coil_valve
    pump: coil_pump
    design_supply_c: 50
    design_return_c: 40
    design_heat_kw: 64
    max_supply_c: 58
    comfort_c: 21
    setback_c: 15
    schedule: *office_hours
  air_handlers:
    air_handler: true
    control: curve
    outdoor: outdoor
    heat: air_heat
    pump: air_pump
    design_supply_c: 80
    design_return_c: 60
    design_heat_kw: 48
    comfort_c: 20
    summer_above_c: 40
    schedule: *office_hours

hot_water:
  tank:
    temperature: [tank_bottom, tank_top]
    volume_l: 1500
    coil_kw: 50
    heat: tank_heat
    pump: tank_pump
    disinfection: {day: sun, at: "02:00", temperature_c: 65}

chillers:
  chiller_1: {max_kw: 90, price: electricity, enable: c1_enable, pump: c1_pump, flow: c1_flow, running: c1_running}
  chiller_2: {max_kw: 90, price: electricity, enable: c2_enable, pump: c2_pump, flow: c2_flow, running: c2_running}

cooling:
  load: cooling_load
  outdoor: outdoor
  supply: chilled_supply
  ice_store:
    capacity_kwh: 900
    max_charge_kw: 100
    max_melt_kw: 120
    level: ice_level
    mode: ice_mode
    temperature: ice_brine
    pump: ice_pump

meters:
  gas: {kind: gas, register: gas_total, max_flow_m3h: 100}
  chillers: {register: chillers_total, max_power_kw: 150}

points:
  outdoor: {unit: degC, topic: office/plant, path: /outdoor}
  irradiance: {unit: W/m2, topic: office/plant, path: /irradiance}
  header: {unit: degC, topic: office/plant, path: /header}
  chilled_supply: {unit: degC, topic: office/plant, path: /chilled}
  cooling_load: {unit: kW, topic: office/plant, path: /cooling_kw}
  gas_total: {unit: m3, topic: office/plant, path: /gas_m3}
  chillers_total: {unit: kWh, topic: office/plant, path: /chillers_kwh}

  b1_water: {unit: degC, topic: office/boiler_1, path: /temperature, max_age_s: 120}
  b1_flow: {unit: bool, topic: office/boiler_1, path: /flow}
  b1_flame: {unit: bool, topic: office/boiler_1, path: /flame}
  b1_lockout: {unit: bool, topic: office/boiler_1, path: /lockout}
  b1_enable_state: {unit: bool, topic: office/boiler_1, path: /enable}
  b1_pump_state: {unit: bool, topic: office/boiler_1, path: /pump}
  b1_firing_state: {unit: "%", topic: office/boiler_1, path: /firing}

  b2_water: {unit: degC, topic: office/boiler_2, path: /temperature, max_age_s: 120}
  b2_return: {unit: degC, topic: office/boiler_2, path: /return, max_age_s: 120}
  b2_flow: {unit: bool, topic: office/boiler_2, path: /flow}
  b2_flame: {unit: bool, topic: office/boiler_2, path: /flame}
  b2_lockout: {unit: bool, topic: office/boiler_2, path: /lockout}
  b2_enable_state: {unit: bool, topic: office/boiler_2, path: /enable}
  b2_pump_state: {unit: bool, topic: office/boiler_2, path: /pump}
  b2_firing_state: {unit: "%", topic: office/boiler_2, path: /firing}
  b2_valve_state: {unit: "%", topic: office/boiler_2, path: /valve}

  b3_water: {unit: degC, topic: office/boiler_3, path: /temperature, max_age_s: 120}
  b3_return: {unit: degC, topic: office/boiler_3, path: /return, max_age_s: 120}
  b3_flow: {unit: bool, topic: office/boiler_3, path: /flow}
  b3_flame: {unit: bool, topic: office/boiler_3, path: /flame}
  b3_lockout: {unit: bool, topic: office/boiler_3, path: /lockout}
  b3_enable_state: {unit: bool, topic: office/boiler_3, path: /enable}
  b3_pump_state: {unit: bool, topic: office/boiler_3, path: /pump}
  b3_stage_state: {unit: bool, topic: office/boiler_3, path: /stage}
  b3_valve_state: {unit: "%", topic: office/boiler_3, path: /valve}

  rad_room: {unit: degC, topic: office/radiators, path: /room}
  rad_supply: {unit: degC, topic: office/radiators, path: /supply, max_age_s: 120}
  rad_heat: {unit: kW, topic: office/radiators, path: /heat_kw}
  rad_pump_state: {unit: bool, topic: office/radiators, path: /pump}
  rad_valve_state: {unit: "%", topic: office/radiators, path: /valve}

  hall_room: {unit: degC, topic: office/unit_heaters, path: /room}
  hall_supply: {unit: degC, topic: office/unit_heaters, path: /supply, max_age_s: 120}
  hall_heat: {unit: kW, topic: office/unit_heaters, path: /heat_kw}
  hall_pump_state: {unit: bool, topic: office/unit_heaters, path: /pump}
  hall_valve_state: {unit: "%", topic: office/unit_heaters, path: /valve}

  coil_room: {unit: degC, topic: office/fan_coils, path: /room}
  coil_supply: {unit: degC, topic: office/fan_coils, path: /supply, max_age_s: 120}
  coil_heat: {unit: kW, topic: office/fan_coils, path: /heat_kw}
  coil_pump_state: {unit: bool, topic: office/fan_coils, path: /pump}
  coil_valve_state: {unit: "%", topic: office/fan_coils, path: /valve}

  air_heat: {unit: kW, topic: office/air_handlers, path: /heat_kw}
  air_pump_state: {unit: bool, topic: office/air_handlers, path: /pump}
  tank_bottom: {unit: degC, topic: office/hot_water, path: /bottom}
  tank_top: {unit: degC, topic: office/hot_water, path: /top}
  tank_heat: {unit: kW, topic: office/hot_water, path: /heat_kw}
  tank_pump_state: {unit: bool, topic: office/hot_water, path: /pump}

  c1_flow: {unit: bool, topic: office/chiller_1, path: /flow}
  c1_running: {unit: bool, topic: office/chiller_1, path: /running}
  c1_enable_state: {unit: bool, topic: office/chiller_1, path: /enable}
  c1_pump_state: {unit: bool, topic: office/chiller_1, path: /pump}

  c2_flow: {unit: bool, topic: office/chiller_2, path: /flow}
  c2_running: {unit: bool, topic: office/chiller_2, path: /running}
  c2_enable_state: {unit: bool, topic: office/chiller_2, path: /enable}
  c2_pump_state: {unit: bool, topic: office/chiller_2, path: /pump}

  ice_level: {unit: "%", topic: office/ice_store, path: /level}
  ice_brine: {unit: degC, topic: office/ice_store, path: /temperature, max_age_s: 120}
  ice_mode_state: {unit: bool, topic: office/ice_store, path: /mode}
  ice_pump_state: {unit: "%", topic: office/ice_store, path: /pump}

# With 'safe: null' a device returns to its own control when Boilerhouse stops.
actuators:
  b1_enable: {kind: switch, topic: office/boiler_1/set/enable, feedback: b1_enable_state, safe: null}
  b1_pump: {kind: switch, topic: office/boiler_1/set/pump, feedback: b1_pump_state, safe: null}
  b1_firing: {kind: number, topic: office/boiler_1/set/firing, feedback: b1_firing_state, min: 0, max: 100}

  b2_enable: {kind: switch, topic: office/boiler_2/set/enable, feedback: b2_enable_state}
  b2_pump: {kind: switch, topic: office/boiler_2/set/pump, feedback: b2_pump_state}
  b2_firing: {kind: number, topic: office/boiler_2/set/firing, feedback: b2_firing_state, min: 0, max: 100}
  b2_valve: {kind: number, topic: office/boiler_2/set/valve, feedback: b2_valve_state, min: 0, max: 100, tolerance: 15, feedback_timeout_s: 150}

  b3_enable: {kind: switch, topic: office/boiler_3/set/enable, feedback: b3_enable_state}
  b3_pump: {kind: switch, topic: office/boiler_3/set/pump, feedback: b3_pump_state}
  b3_stage: {kind: switch, topic: office/boiler_3/set/stage, feedback: b3_stage_state}
  b3_valve: {kind: number, topic: office/boiler_3/set/valve, feedback: b3_valve_state, min: 0, max: 100, tolerance: 15, feedback_timeout_s: 150}

  rad_pump: {kind: switch, topic: office/radiators/set/pump, feedback: rad_pump_state, safe: null}
  rad_valve: {kind: number, topic: office/radiators/set/valve, feedback: rad_valve_state, min: 0, max: 100, tolerance: 15, feedback_timeout_s: 150}

  hall_pump: {kind: switch, topic: office/unit_heaters/set/pump, feedback: hall_pump_state, safe: null}
  hall_valve: {kind: number, topic: office/unit_heaters/set/valve, feedback: hall_valve_state, min: 0, max: 100, tolerance: 15, feedback_timeout_s: 150}

  coil_pump: {kind: switch, topic: office/fan_coils/set/pump, feedback: coil_pump_state, safe: null}
  coil_valve: {kind: number, topic: office/fan_coils/set/valve, feedback: coil_valve_state, min: 0, max: 100, tolerance: 15, feedback_timeout_s: 150}

  air_pump: {kind: switch, topic: office/air_handlers/set/pump, feedback: air_pump_state, safe: null}
  tank_pump: {kind: switch, topic: office/hot_water/set/pump, feedback: tank_pump_state, safe: null}

  c1_enable: {kind: switch, topic: office/chiller_1/set/enable, feedback: c1_enable_state}
  c1_pump: {kind: switch, topic: office/chiller_1/set/pump, feedback: c1_pump_state}

  c2_enable: {kind: switch, topic: office/chiller_2/set/enable, feedback: c2_enable_state}
  c2_pump: {kind: switch, topic: office/chiller_2/set/pump, feedback: c2_pump_state}

  ice_mode: {kind: switch, topic: office/ice_store/set/mode, feedback: ice_mode_state}
  ice_pump: {kind: number, topic: office/ice_store/set/pump, feedback: ice_pump_state, min: 0, max: 100}
