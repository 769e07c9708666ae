# Rests on open integrations of the ISG with a WPM controller, not on Stiebel Eltron's manual.
# No hardware was tried. LWZ and LWA units have another map.
title: Stiebel Eltron ISG
advice: Steer it by room_setpoint with the command comfort. The ISG needs its Modbus extension.
shared:
  - &sensor {unit: degC, table: input, scale: 0.1, no_sensor: 0x8000}
  - &contact
    kind: switch
    type: uint16
    max_writes_per_day: 24
    advice: Turn SG Ready off on the ISG before a long stop.
readings:
  outdoor: {<<: *sensor, register: 506}
  supply: {<<: *sensor, register: 514}
  return: {<<: *sensor, register: 515}
  buffer: {<<: *sensor, register: 517}
  tank: {<<: *sensor, register: 521}
  # 1 blocked, 2 normal, 3 and 4 raised.
  sg_ready_state: {unit: count, table: input, type: uint16, register: 5000}
  sg_ready_on: {unit: bool, type: uint16, register: 4000}
  comfort: {<<: *sensor, table: holding, register: 1501}
  # 0x9000 means that no fixed supply is set.
  fixed_supply: {<<: *sensor, table: holding, register: 1507, no_sensor: [0x8000, 0x9000]}
commands:
  comfort:
    kind: number
    register: 1501
    scale: 0.1
    least: 5
    most: 30
    min: 17
    max: 25
    tolerance: 0.05
    max_writes_per_day: 24
    feedback: comfort
    advice: Give its present setpoint as 'safe', and keep 'min' high enough for the rooms.
  # The two inputs of SG Ready.
  boost: {<<: *contact, register: 4001}
  dim: {<<: *contact, register: 4002}
examples:
  readings:
    - {point: {reading: outdoor}, input: {506: 0xFFC9}, value: -5.5}
    - {point: {reading: buffer}, input: {517: 0x8000}, value: null}
  commands:
    - {actuator: {command: comfort}, value: 22.5, writes: [{function: 6, register: 1501, words: [225]}]}
    - {actuator: {command: boost}, value: 1, writes: [{function: 6, register: 4001, words: [1]}]}
    - {actuator: {command: dim}, value: 1, writes: [{function: 6, register: 4002, words: [1]}]}
