# A simulated estate that runs on its own controls, with the points for every diagnostic.
# "boilerhouse demo --fault NAME" puts a fault into it.
version: 1
site: {id: demo, timezone: Europe/Prague, mode: auto}  # A real plant starts in "shadow".

prices:
  gas: {per_kwh: 0.09}
tariffs:
  water: [{from: 2020-01-01, per_m3: 4.5}]

boiler_room: {header: header, pressure: pressure, make_up: make_up}

boilers:
  new:
    type: condensing
    max_kw: 120
    price: gas
    max_c: 100
    temperature: new_water
    return: new_return
    flue: new_flue
    running: new_flame
    flow: new_flow
    lockout: new_lockout
    heat: new_heat
    fuel: new_gas
  old:
    type: conventional
    max_kw: 220
    price: gas
    max_c: 100
    temperature: old_water
    return: old_return
    flue: old_flue
    running: old_flame
    flow: old_flow
    lockout: old_lockout
    heat: old_heat
    fuel: old_gas

zones:
  flats:
    temperature: room
    outdoor: outdoor
    heat: flats_heat
    supply: flats_supply
    return: flats_return
    position: flats_valve
    control: curve
    design_supply_c: 65

hot_water:
  tank: {temperature: tank_top, circulation: circulation, volume_l: 1500, coil_kw: 40}

exchangers:
  annex:
    primary_in: primary_in
    primary_out: primary_out
    secondary_in: secondary_in
    secondary_out: secondary_out
    heat: annex_heat

pipes:
  main:
    placement: buried
    length_m: 220
    diameter_mm: 76
    insulation_mm: 40
    conductivity: 0.035
    depth_m: 0.8
    spacing_m: 0.3
    supply: header
    return: main_return
    ambient: soil
    source_meter: main
    consumer_meters: annex
  garage:
    placement: outdoors
    length_m: 18
    diameter_mm: 34
    insulation_mm: 20
    supply: garage_water
    ambient: outdoor
    flow: garage_flow

rules:
  noise:
    point: noise          # In the nearest flat.
    max: 40
    night: {max: 30}
    for_min: 10
    hysteresis: 1
    cause: A worn fan or pump bearing.
    action: Listen at the boilers.

meters:
  gas: {kind: gas, register: gas_m3}
  main: {register: main_total, max_power_kw: 300}
  annex: {register: annex_total, max_power_kw: 300}
  water: {kind: water, register: water, tariff: water}

actuators:
  circulation_pump: {kind: switch, topic: house/circulation/set, safe: true, feedback: circulation_on}

points:
  new_water: {unit: degC, topic: house/new, path: /water}
  new_return: {unit: degC, topic: house/new, path: /return}
  new_flue: {unit: degC, topic: house/new, path: /flue, power_on_check: false}
  new_flame: {unit: bool, topic: house/new, path: /flame}
  new_flow: {unit: bool, topic: house/new, path: /flow}
  new_lockout: {unit: bool, topic: house/new, path: /lockout}
  new_heat: {unit: kW, topic: house/new, path: /heat_kw}
  new_gas: {unit: kW, topic: house/new, path: /gas_kw}
  old_water: {unit: degC, topic: house/old, path: /water}
  old_return: {unit: degC, topic: house/old, path: /return}
  old_flue: {unit: degC, topic: house/old, path: /flue, power_on_check: false}
  old_flame: {unit: bool, topic: house/old, path: /flame}
  old_flow: {unit: bool, topic: house/old, path: /flow}
  old_lockout: {unit: bool, topic: house/old, path: /lockout}
  old_heat: {unit: kW, topic: house/old, path: /heat_kw}
  old_gas: {unit: kW, topic: house/old, path: /gas_kw}
  header: {unit: degC, topic: house/plant, path: /header}
  pressure: {unit: bar, topic: house/plant, path: /pressure}
  make_up: {unit: m3, topic: house/plant, path: /make_up}
  water: {unit: m3, topic: house/plant, path: /water}
  gas_m3: {unit: m3, topic: house/plant, path: /gas_m3}
  noise: {unit: dB, topic: house/plant, path: /noise}
  flats_supply: {unit: degC, topic: house/flats, path: /supply}
  flats_return: {unit: degC, topic: house/flats, path: /return}
  flats_valve: {unit: "%", topic: house/flats, path: /valve}
  flats_heat: {unit: kW, topic: house/flats, path: /heat_kw}
  tank_top: {unit: degC, topic: house/tank, path: /top}
  circulation: {unit: degC, topic: house/tank, path: /back}
  circulation_on: {unit: bool, topic: house/circulation, path: /on}
  main_return: {unit: degC, topic: house/main, path: /return}
  main_total: {unit: kWh, topic: house/main, path: /total}
  garage_water: {unit: degC, topic: house/garage, path: /water}
  garage_flow: {unit: bool, topic: house/garage, path: /flow}
  room: {unit: degC, topic: radio/room, path: /temperature}
  outdoor: {unit: degC, topic: radio/outdoor, path: /temperature}
  soil: {unit: degC, topic: annex/soil, path: /temperature}
  annex_total: {unit: kWh, topic: annex/meter, path: /total}
  annex_heat: {unit: kW, topic: annex/meter, path: /heat_kw}
  primary_in: {unit: degC, topic: annex/exchanger, path: /primary_in}
  primary_out: {unit: degC, topic: annex/exchanger, path: /primary_out}
  secondary_in: {unit: degC, topic: annex/exchanger, path: /secondary_in}
  secondary_out: {unit: degC, topic: annex/exchanger, path: /secondary_out}
