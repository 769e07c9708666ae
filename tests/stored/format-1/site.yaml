version: 1
site: {id: test, timezone: Europe/Prague, mode: shadow}
points:
  room: {unit: degC, topic: room, column: room}
  outdoor: {unit: degC, topic: outdoor, column: outdoor}
  total: {unit: kWh, column: total}
meters:
  main: {register: total}
zones:
  flats: {temperature: room, outdoor: outdoor}
actuators:
  pump: {kind: switch, topic: pump/set}
