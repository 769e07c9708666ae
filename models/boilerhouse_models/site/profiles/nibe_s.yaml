# Rests on register lists that owners exported from their units, and on open integrations, not on
# Nibe's manual. No hardware was tried.
title: Nibe S series
advice: Steer it by curve_shift with the command offset. Turn on Modbus TCP, and allow writing.
shared:
  - &sensor {unit: degC, table: input, scale: 0.1, no_sensor: 0x8000}
readings:
  outdoor: {<<: *sensor, register: 1}
  supply: {<<: *sensor, register: 5}
  return: {<<: *sensor, register: 7}
  tank: {<<: *sensor, register: 8}
  wanted_supply: {<<: *sensor, register: 1017}
  # The alarm's number, or 0.
  alarm: {unit: count, table: input, register: 1975}
  offset: {unit: ratio, register: 30}
commands:
  # In the curve's own steps, of about 2.5 K of supply each.
  offset:
    kind: number
    register: 30
    write_multiple: true
    least: -10
    most: 10
    min: -5
    max: 5
    tolerance: 0
    max_writes_per_day: 24
    feedback: offset
    advice: Give its present offset as 'safe', and keep 'min' high enough for the rooms.
examples:
  readings:
    - {point: {reading: supply}, input: {5: 384}, value: 38.4}
    - {point: {reading: offset}, holding: {30: 0xFFFE}, value: -2}
  commands:
    - {actuator: {command: offset}, value: -3, writes: [{function: 16, register: 30, words: [0xFFFD]}]}
