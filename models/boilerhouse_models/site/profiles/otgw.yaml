title: OpenTherm Gateway
advice: Its PIC firmware must be 5.6 or later for a setpoint to expire.
prefix: OTGW
availability:
  - {topic: "{prefix}/value/{name}"}
  - {topic: "{prefix}/value/{name}/boiler_connected"}
  - {topic: "{prefix}/value/{name}/otgw-pic/boiler_connected"}
reports_on: ["OTGW/value/#"]
shared:
  - &value {topic: "{prefix}/value/{name}/{channel}"}
readings:
  temperature:
    <<: *value
    unit: degC
    power_on_check: false
    channels: Tboiler|Tret|TSet|Tdhw|Toutside|Tr|Texhaust
    # Exactly 0 stands for a value that the thermostat or the boiler did not give.
    by_channel: {Tboiler|Tret|Tdhw|Tr|Texhaust: {invalid: 0}, Toutside: {max_step: 15}}
  modulation: {<<: *value, unit: "%", channel: RelModLevel, channels: RelModLevel}
  pressure: {<<: *value, unit: bar, channel: CHPressure, channels: CHPressure}
  # Firmware 2.0 has renamed three of them.
  state:
    <<: *value
    unit: bool
    channels: flame|fault|centralheating|domestichotwater|fault_indication|central_heating|hot_water
commands:
  flow_temperature:
    kind: number
    channel: TSet
    topic: "{prefix}/set/{name}/command"
    payload: CS={value}
    # A low setpoint leaves heating enabled. CH counts only while CS does, so it expires with it.
    stop: ["CS={value}", CH=0]
    resume: CH=1
    stop_advice: Leave out 'payload', or give 'stop' and 'resume'.
    min: 10
    max: 70
    # A lower value never expires, and 0 hands over to the thermostat.
    least: 8
    most: 100
    step: 0.5
    feedback: temperature
    feedback_timeout_s: 120
    dead_man_s: 60
    repeat_s: 20
examples:
  device: {name: otgw-1}
  readings:
    - point: {reading: temperature, channel: Tboiler}
      topic: OTGW/value/otgw-1/Tboiler
      payload: '52.80'
      value: 52.8
  commands:
    - actuator: {command: flow_temperature}
      value: 48.5
      sends:
        - topic: OTGW/set/otgw-1/command
          payload: 'CS=48.5'
