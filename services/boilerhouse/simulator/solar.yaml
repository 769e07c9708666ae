# A simulated solar plant: the tank first, then a pool, and a boiler that waits for the sun.
# "boilerhouse demo --plant solar" runs it; "boilerhouse simulate --plant solar" plays its devices.
version: 1
site: {id: demo, timezone: Europe/Prague, mode: auto}  # A real plant starts in "shadow".

points:
  collector: {unit: degC, topic: solar/sensors, path: /collector, power_on_check: false}
  node: {unit: degC, topic: solar/sensors, path: /node, power_on_check: false}
  return: {unit: degC, topic: solar/sensors, path: /return}
  tank_bottom: {unit: degC, topic: solar/sensors, path: /tank_bottom}
  tank_upper: {unit: degC, topic: solar/sensors, path: /tank_upper}
  tank_top: {unit: degC, topic: solar/sensors, path: /tank_top}
  pool: {unit: degC, topic: solar/sensors, path: /pool}
  outdoor: {unit: degC, topic: solar/sensors, path: /outdoor}
  irradiance: {unit: W/m2, topic: solar/sensors, path: /irradiance}
  flow: {unit: m3/h, topic: solar/sensors, path: /flow}
  reheat_total: {unit: kWh, topic: solar/sensors, path: /reheat_total}
  pump_state: {unit: bool, topic: solar/state, path: /pump}
  speed_state: {unit: "%", topic: solar/state, path: /speed}
  bypass_valve_state: {unit: bool, topic: solar/state, path: /bypass_valve}
  tank_valve_state: {unit: bool, topic: solar/state, path: /tank_valve}
  store_valve_state: {unit: bool, topic: solar/state, path: /store_valve}
  reheat_pump_state: {unit: bool, topic: solar/state, path: /reheat_pump}

meters:
  solar: {flow: flow, supply: node, return: return, fluid: propylene_glycol, glycol_percent: 40}
  reheat: {register: reheat_total, max_power_kw: 30}

actuators:
  pump: {kind: switch, topic: solar/pump/set, feedback: pump_state}
  speed: {kind: number, topic: solar/speed/set, min: 0, max: 100, step: 5, safe: 100, feedback: speed_state}
  bypass_valve: {kind: switch, topic: solar/bypass_valve/set, feedback: bypass_valve_state}
  tank_valve: {kind: switch, topic: solar/tank_valve/set, feedback: tank_valve_state}
  store_valve: {kind: switch, topic: solar/store_valve/set, feedback: store_valve_state}
  reheat_pump: {kind: switch, topic: solar/reheat_pump/set, feedback: reheat_pump_state}

solar:
  roof:
    scheme: two_level
    collector: collector
    node: node
    tank: tank_bottom
    tank_top: tank_top
    store: pool
    outdoor: outdoor
    irradiance: irradiance
    pump: pump
    speed: speed
    bypass_valve: bypass_valve
    tank_valve: tank_valve
    store_valve: store_valve
    valve_travel_s: 20
    tank_target_c: 65     # Then the pool takes its turn.
    tank_max_c: 75
    store_max_c: 30
    collector_cooling: true
    tank_limit_c: 85
    collectors: {area_m2: 20, eta0: 0.78, a1_w_m2_k: 3.6, a2_w_m2_k2: 0.014}
    meter: solar
    backup_meter: reheat
    pump_w: 60

# The boiler has a thermostat of its own, and fires when this pump runs.
hot_water:
  tank:
    temperature: tank_upper
    volume_l: 520         # The part above the boiler's coil.
    coil_kw: 20
    pump: reheat_pump
    limit_c: 90
    solar: roof
    solar_volume_l: 780   # The part below it.
