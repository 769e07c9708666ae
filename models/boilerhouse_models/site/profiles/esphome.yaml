title: ESPHome
names: .+
availability: {topic: "{name}/status"}
reports_on: [+/status, +/sensor/+/state, +/binary_sensor/+/state, +/switch/+/state, +/number/+/state]
shared:
  # These are sent only as they change, and again on connecting.
  - &state {unit: bool, on_change: true, max_age_s: 31536000}
readings:
  sensor: {topic: "{name}/sensor/{channel}/state"}
  number: {topic: "{name}/number/{channel}/state"}
  binary_sensor: {<<: *state, topic: "{name}/binary_sensor/{channel}/state"}
  switch: {<<: *state, topic: "{name}/switch/{channel}/state"}
commands:
  switch:
    kind: switch
    topic: "{name}/switch/{channel}/command"
    feedback: switch
    advice: &script >-
      Give the node a script that each command restarts and that ends in the safe state, and state
      its delay as 'dead_man_s'.
  number:
    kind: number
    topic: "{name}/number/{channel}/command"
    feedback: number
    advice: *script
examples:
  device: {name: node}
  readings:
    - point: {reading: sensor, channel: outdoor, unit: degC}
      topic: node/sensor/outdoor/state
      payload: '-7.3'
      value: -7.3
    - point: {reading: sensor, channel: outdoor, unit: degC}
      topic: node/sensor/outdoor/state
      payload: 'nan'
      value: null
  commands:
    - actuator: {command: switch, channel: pump}
      value: 1
      sends:
        - topic: node/switch/pump/command
          payload: 'ON'
    - actuator: {command: number, channel: supply, min: 20, max: 70}
      value: 48
      sends:
        - topic: node/number/supply/command
          payload: '48'
