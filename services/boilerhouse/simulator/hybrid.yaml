# A simulated block of flats with a heat pump and a boiler on one buffer, at day-ahead prices.
# "boilerhouse demo --plant hybrid" runs it; "boilerhouse simulate --plant hybrid" plays its devices.
version: 1
site: {id: hybrid, timezone: Europe/Vienna, mode: auto}

points:
  outdoor: {unit: degC, topic: hybrid/weather, path: /outdoor_c}
  irradiance: {unit: W/m2, topic: hybrid/weather, path: /sun_w_m2}
  flat_1: {unit: degC, topic: hybrid/flats, path: /1}
  flat_2: {unit: degC, topic: hybrid/flats, path: /2}
  flat_3: {unit: degC, topic: hybrid/flats, path: /3}
  flat_4: {unit: degC, topic: hybrid/flats, path: /4}

  buffer: {unit: degC, topic: hybrid/heating, path: /buffer_c}
  supply: {unit: degC, topic: hybrid/heating, path: /supply_c}
  return: {unit: degC, topic: hybrid/heating, path: /return_c}
  heat_power: {unit: kW, topic: hybrid/heating, path: /power_kw}
  heat_total: {unit: kWh, topic: hybrid/heating, path: /total_kwh}

  heat_pump_supply: {unit: degC, topic: hybrid/heat_pump, path: /supply_c}
  heat_pump_running: {unit: bool, topic: hybrid/heat_pump, path: /running}
  heat_pump_heat: {unit: kWh, topic: hybrid/heat_pump, path: /heat_kwh}
  heat_pump_electricity: {unit: kWh, topic: hybrid/heat_pump, path: /electricity_kwh}

  boiler_supply: {unit: degC, topic: hybrid/boiler, path: /supply_c}
  boiler_output: {unit: kW, topic: hybrid/boiler, path: /output_kw}
  gas_total: {unit: m3, topic: hybrid/boiler, path: /gas_m3}

  supply_wanted: {unit: degC, topic: hybrid/controls, path: /supply_setpoint}
  heat_pump_enabled: {unit: bool, topic: hybrid/controls, path: /heat_pump_on}
  heat_pump_wanted: {unit: degC, topic: hybrid/controls, path: /heat_pump_setpoint}
  boiler_enabled: {unit: bool, topic: hybrid/controls, path: /boiler_on}
  boiler_wanted: {unit: degC, topic: hybrid/controls, path: /boiler_setpoint}

meters:
  heating: {register: heat_total, max_power_kw: 200}
  heat_pump_heat: {register: heat_pump_heat, max_power_kw: 100}
  heat_pump_electricity:
    {kind: electricity, register: heat_pump_electricity, max_power_kw: 50, tariff: power}
  gas:
    kind: gas
    register: gas_total
    max_flow_m3h: 25
    calorific: [{from: 1990-01-01, kwh_per_m3: 10.55}]
    calorific_basis: gross
    tariff: gas

tariffs:
  gas: [{from: 1990-01-01, per_kwh: 0.10}]
  power: [{from: 1990-01-01, price: power}]

building:
  name: Simulated hybrid block
  outdoor: outdoor
  fuel: [gas, heat_pump_electricity]
  heating: heating

zones:
  flats:
    temperature: [flat_1, flat_2, flat_3, flat_4]
    outdoor: outdoor
    supply: supply
    heat: heat_power
    irradiance: irradiance
    supply_setpoint: supply_setpoint
    design_supply_c: 60
    design_return_c: 50
    design_heat_kw: 70
    comfort_c: 21
    setback_c: 18
    # The comparison scores the mean of the rooms, so that is what is held.
    coldest_weight: 0
    schedule:
      - {days: [mon, tue, wed, thu, fri], from: "06:00", to: "22:00"}
      - {days: [sat, sun], from: "07:00", to: "23:00"}

boiler_room: {header: buffer, buffer: {volume_l: 2000}}

heat_pumps:
  air:
    source: outdoor
    max_kw: 40
    min_kw: 9
    max_supply_c: 55
    price: power
    enable: heat_pump_on
    setpoint: heat_pump_setpoint
    temperature: heat_pump_supply
    heat: heat_pump_heat
    electricity: heat_pump_electricity
    running: heat_pump_running
    cop:
      - {source_c: -7, supply_c: 35, cop: 3.1}
      - {source_c: 2, supply_c: 35, cop: 3.8}
      - {source_c: 7, supply_c: 35, cop: 4.4}
      - {source_c: -7, supply_c: 55, cop: 2.1}
      - {source_c: 7, supply_c: 55, cop: 2.9}

boilers:
  gas:
    type: condensing
    max_kw: 80
    min_kw: 12
    price: gas
    enable: boiler_on
    setpoint: boiler_setpoint
    temperature: boiler_supply
    heat: boiler_output

prices:
  gas: {per_kwh: 0.10}
  # The simulator publishes invented market prices on the topic.
  power:
    per_kwh: 0.25
    topic: hybrid/prices
    day_ahead: {source: pushed, fees_per_kwh: 0.09, tax_percent: 20}

actuators:
  supply_setpoint:
    {kind: number, topic: hybrid/supply_setpoint/set, min: 20, max: 60, step: 0.5,
     feedback: supply_wanted}
  heat_pump_on: {kind: switch, topic: hybrid/heat_pump_on/set, feedback: heat_pump_enabled}
  heat_pump_setpoint:
    {kind: number, topic: hybrid/heat_pump_setpoint/set, min: 20, max: 55, step: 0.5,
     feedback: heat_pump_wanted}
  boiler_on: {kind: switch, topic: hybrid/boiler_on/set, safe: null, feedback: boiler_enabled}
  boiler_setpoint:
    {kind: number, topic: hybrid/boiler_setpoint/set, min: 20, max: 75, step: 0.5,
     feedback: boiler_wanted}
