# The points of device_messages.jsonl. Its ids and values are invented, and it is model-labelled.
site: {id: test, timezone: Europe/Prague}
devices:
  plant_probes: {profile: tasmota}
  tank_probe: {profile: tasmota}
  outdoor_probe: {profile: tasmota}
  solar_probe: {profile: tasmota}
  gas_pulse: {profile: tasmota}
  solar_valve: {profile: tasmota}
  gen1: {profile: shelly_gen1, name: shelly1pm-7B20E4C1D95A}
  gen2: {profile: shelly_gen2, name: shellyplus1-c4d91e70a3b8}
  living: {profile: zigbee2mqtt, name: flat07/living}
  flat03_trv: {profile: zigbee2mqtt}
  plantroom: {profile: esphome}
  main: {profile: wmbusmeters, name: wmbusmeters/70431958, serial: "70431958"}
  flat: {profile: wmbusmeters, name: wmbusmeters/58820617}
  makeup: {profile: wmbusmeters, name: wmbusmeters/00917342, serial: "00917342"}
  hot: {profile: wmbusmeters, name: wmbusmeters/04468125}
  hca: {profile: wmbusmeters, name: wmbusmeters/31570486}
  ems-esp: {profile: ems_esp}
  bai: {profile: ebusd}
  otgw: {profile: otgw, name: otgw-5E91C02B7A44}
  vbus: {profile: vbus, name: vbus/7112}
  vbus_values: {profile: vbus, name: solar}
  senml: {profile: senml, name: senml/substation}
points:
  flow: {device: plant_probes, reading: probe, channel: 01A7C3905E12}
  ret: {device: plant_probes, reading: probe, channel: 03B9D4417F6C}
  tank: {device: tank_probe, reading: probe, channel: 05E1660B2D94}
  wall: {device: outdoor_probe, reading: probe, channel: 07C2551A9E30}
  solar: {device: solar_probe, reading: probe, channel: 09F04C7733A8}
  pulses: {device: gas_pulse, reading: counter, channel: 1}
  valve: {device: solar_valve, reading: relay, channel: 1}
  gen1_first: {device: gen1, reading: temperature, channel: 0}
  gen1_a: {device: gen1, reading: probe, channel: 28a41c7e0b0000d3}
  gen1_b: {device: gen1, reading: probe, channel: 28f7620d0c00006e}
  gen1_energy: {device: gen1, reading: energy}
  gen1_relay: {device: gen1, reading: relay}
  gen2_a: {device: gen2, reading: temperature, channel: 100}
  gen2_b: {device: gen2, reading: temperature, channel: 101}
  gen2_relay: {device: gen2, reading: relay}
  living: {device: living, reading: temperature}
  humidity: {device: living, reading: humidity}
  trv: {device: flat03_trv, reading: local_temperature}
  outdoor: {device: plantroom, reading: sensor, channel: outdoor_temp, unit: degC}
  buffer_top: {device: plantroom, reading: sensor, channel: buffer_top, unit: degC}
  buffer_bottom: {device: plantroom, reading: sensor, channel: buffer_bottom, unit: degC}
  main_kwh: {device: main, reading: kwh, channel: total_energy_consumption}
  main_m3: {device: main, reading: m3, channel: total_volume}
  main_m3h: {device: main, reading: m3h, channel: volume_flow}
  main_t1: {device: main, reading: c, channel: t1_temperature}
  main_t2: {device: main, reading: c, channel: t2_temperature}
  flat_kwh: {device: flat, reading: kwh, channel: total_energy_consumption}
  flat_kw: {device: flat, reading: kw, channel: power}
  flat_dt: {device: flat, reading: c, channel: temperature_difference}
  makeup: {device: makeup, reading: m3, channel: total}
  makeup_c: {device: makeup, reading: c, channel: flow_temperature}
  hot: {device: hot, reading: m3, channel: total}
  hca: {device: hca, reading: hca, channel: current_consumption}
  hca_set: {device: hca, reading: hca, channel: consumption_at_set_date}
  selflow: {device: ems-esp, reading: temperature, channel: selflowtemp}
  curflow: {device: ems-esp, reading: temperature, channel: curflowtemp}
  rettemp: {device: ems-esp, reading: temperature, channel: rettemp}
  burnpow: {device: ems-esp, reading: percent, channel: curburnpow}
  syspress: {device: ems-esp, reading: pressure}
  burngas: {device: ems-esp, reading: state, channel: burngas}
  heatingpump: {device: ems-esp, reading: state, channel: heatingpump}
  dhw: {device: ems-esp, reading: hot_water}
  bai_flow: {device: bai, reading: temperature, channel: FlowTemp}
  bai_storage: {device: bai, reading: temperature, channel: StorageTemp}
  s_flow: {device: bai, reading: flow}
  s_return: {device: bai, reading: return}
  s_outdoor: {device: bai, reading: outdoor}
  s_storage: {device: bai, reading: storage}
  s_pump: {device: bai, reading: pump}
  tboiler: {device: otgw, reading: temperature, channel: Tboiler}
  vbus_1: {device: vbus, reading: field, channel: temp_sensor1, unit: degC}
  vbus_2: {device: vbus, reading: field, channel: temp_sensor2, unit: degC}
  vbus_speed: {device: vbus, reading: field, channel: pump_speed, unit: "%"}
  tank_bottom: {device: vbus_values, reading: value, channel: tank_bottom, unit: degC}
  sub_flow: {device: senml, reading: record, channel: "urn:dev:org:32473-sub1:flow", unit: degC}
  sub_heat: {device: senml, reading: record, channel: "urn:dev:org:32473-sub1:heat", unit: kWh}
  sub_pump: {device: senml, reading: record, channel: "urn:dev:org:32473-sub1:pump", unit: bool}
  sub_return: {device: senml, reading: record, channel: "sub1:return", unit: degC}
  cellar: {unit: degC, topic: cellar/return_temp}
