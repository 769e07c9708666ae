# Rests on the register table of an open integration of the Trovis 557x, not on Samson's manual.
# No hardware was tried. The names that end in _2 are those of the second circuit.
title: Samson Trovis 557x
advice: Steer it by room_setpoint with day_room, or by curve_shift with level. Give its key_number.
shared:
  - &sensor {unit: degC, scale: 0.1, no_sensor: 0x7FFF}
  - &shift {unit: ratio, scale: 0.1}
  - &setting
    kind: number
    scale: 0.1
    tolerance: 0.05
    max_writes_per_day: 24
    key_register: 144
    advice: Give its present setting as 'safe', and keep 'min' high enough for the rooms.
  - &room {<<: *setting, least: 5, most: 40, min: 17, max: 25}
  - &level {<<: *setting, least: -30, most: 30, min: -10, max: 10, step: 1}
readings:
  outdoor: {<<: *sensor, register: 9}
  supply: {<<: *sensor, register: 12}
  supply_2: {<<: *sensor, register: 13}
  return: {<<: *sensor, register: 16}
  return_2: {<<: *sensor, register: 17}
  room: {<<: *sensor, register: 19}
  room_2: {<<: *sensor, register: 20}
  tank: {<<: *sensor, register: 22}
  mode: {unit: count, register: 105}
  valve: {unit: "%", register: 106}
  valve_2: {unit: "%", register: 108}
  wanted_supply: {<<: *sensor, register: 999}
  greatest_supply: {<<: *sensor, register: 1000}
  day_room: {<<: *sensor, register: 1002}
  slope: {<<: *shift, register: 1005}
  level: {<<: *shift, register: 1006}
  wanted_supply_2: {<<: *sensor, register: 1199}
  day_room_2: {<<: *sensor, register: 1202}
  level_2: {<<: *shift, register: 1206}
commands:
  day_room: {<<: *room, register: 1002, feedback: day_room}
  day_room_2: {<<: *room, register: 1202, feedback: day_room_2}
  level: {<<: *level, register: 1006, feedback: level}
  level_2: {<<: *level, register: 1206, feedback: level_2}
examples:
  device: {key_number: 4711}
  readings:
    - {point: {reading: supply}, holding: {12: 523}, value: 52.3}
    - {point: {reading: room}, holding: {19: 0x7FFF}, value: null}
  commands:
    - actuator: {command: day_room}
      value: 22
      writes: [{function: 6, register: 144, words: [4711]}, {function: 6, register: 1002, words: [220]}]
    - actuator: {command: day_room_2}
      value: 19.5
      writes: [{function: 6, register: 144, words: [4711]}, {function: 6, register: 1202, words: [195]}]
    - actuator: {command: level}
      value: -4
      writes: [{function: 6, register: 144, words: [4711]}, {function: 6, register: 1006, words: [0xFFD8]}]
    - actuator: {command: level_2}
      value: 3
      writes: [{function: 6, register: 144, words: [4711]}, {function: 6, register: 1206, words: [30]}]
