# Rests on open integrations of the ECL 310, not on Danfoss's manual. No hardware was tried.
# A register is the parameter's number less one. The map varies with the application key: this is
# circuit 1 of the usual heating keys. One source has the comfort setpoint at 11178.
title: Danfoss ECL Comfort 310
advice: Steer it by room_setpoint with the command comfort, and set its mode to comfort.
shared:
  # An open input reads 192 °C.
  - &sensor {unit: degC, scale: 0.01, no_sensor: 19200}
  - &setting {unit: degC, scale: 0.1}
readings:
  outdoor: {<<: *sensor, register: 10200}
  room: {<<: *sensor, register: 10201}
  supply: {<<: *sensor, register: 10202}
  return: {<<: *sensor, register: 10204}
  wanted_supply: {<<: *sensor, register: 11252}
  # 0 manual, 1 schedule, 2 comfort, 3 setback, 4 frost protection.
  mode: {unit: count, register: 4200}
  comfort: {<<: *setting, register: 11179}
  setback: {<<: *setting, register: 11180}
  slope: {unit: ratio, scale: 0.1, register: 11174}
  least_supply: {<<: *setting, register: 11176}
  greatest_supply: {<<: *setting, register: 11177}
commands:
  comfort:
    kind: number
    register: 11179
    scale: 0.1
    least: 5
    most: 30
    min: 17
    max: 25
    tolerance: 0.05
    max_writes_per_day: 24
    feedback: comfort
    advice: Give its present setpoint as 'safe', and keep 'min' high enough for the rooms.
examples:
  readings:
    - {point: {reading: outdoor}, holding: {10200: 0xFEBB}, value: -3.25}
    - {point: {reading: room}, holding: {10201: 19200}, value: null}
  commands:
    - {actuator: {command: comfort}, value: 21.5, writes: [{function: 6, register: 11179, words: [215]}]}
