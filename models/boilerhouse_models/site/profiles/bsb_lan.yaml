# Siemens RVS and LMS controllers. Rests on the manual of BSB-LAN 4.2 and later for the topics, and
# on its parameter list. No hardware was tried.
title: BSB-LAN
advice: >-
  Its name is the controller's id, mostly 0. A channel is the parameter's category, which differs
  from plant to plant. Set MQTT to plain text.
prefix: BSB-LAN
names: '\d+'
availability: {topic: "{prefix}/status"}
reports_on: [BSB-LAN/status, BSB-LAN/+/+/+/status]
shared:
  - &warm {unit: degC, power_on_check: false, channels: '\d+'}
  - &setting
    kind: number
    step: 0.5
    tolerance: 0.25
    feedback_timeout_s: 180
    max_writes_per_day: 24
    advice: Give its present setting as 'safe', and keep 'min' high enough for the rooms.
readings:
  outdoor:
    <<: *warm
    topic: "{prefix}/{name}/{channel}/8700/status"
    poll: {topic: "{prefix}/{name}/{channel}/8700/poll"}
  supply:
    <<: *warm
    topic: "{prefix}/{name}/{channel}/8743/status"
    poll: {topic: "{prefix}/{name}/{channel}/8743/poll"}
  wanted_supply:
    <<: *warm
    topic: "{prefix}/{name}/{channel}/8744/status"
    poll: {topic: "{prefix}/{name}/{channel}/8744/poll"}
  boiler:
    <<: *warm
    topic: "{prefix}/{name}/{channel}/8310/status"
    poll: {topic: "{prefix}/{name}/{channel}/8310/poll"}
  comfort:
    <<: *warm
    topic: "{prefix}/{name}/{channel}/710/status"
    poll: {topic: "{prefix}/{name}/{channel}/710/poll"}
  slope:
    unit: ratio
    channels: '\d+'
    topic: "{prefix}/{name}/{channel}/720/status"
    poll: {topic: "{prefix}/{name}/{channel}/720/poll", every_s: 600}
  shift:
    unit: ratio
    channels: '\d+'
    topic: "{prefix}/{name}/{channel}/721/status"
    poll: {topic: "{prefix}/{name}/{channel}/721/poll"}
commands:
  # Steer by room_setpoint with the first, or by curve_shift with the second.
  comfort:
    <<: *setting
    topic: "{prefix}/{name}/{channel}/710/set"
    least: 5
    most: 35
    min: 17
    max: 25
    feedback: comfort
  shift:
    <<: *setting
    topic: "{prefix}/{name}/{channel}/721/set"
    least: -4.5
    most: 4.5
    min: -4.5
    max: 4.5
    feedback: shift
examples:
  device: {name: "0"}
  readings:
    - {point: {reading: outdoor, channel: "51"}, topic: BSB-LAN/0/51/8700/status, payload: "-3.5", value: -3.5}
    - {point: {reading: supply, channel: "51"}, topic: BSB-LAN/0/51/8743/status, payload: "---", value: null}
  commands:
    - actuator: {command: comfort, channel: "16"}
      value: 20.5
      sends: [{topic: BSB-LAN/0/16/710/set, payload: "20.5"}]
    - actuator: {command: shift, channel: "16"}
      value: -1.5
      sends: [{topic: BSB-LAN/0/16/721/set, payload: "-1.5"}]
