title: ebusd
advice: Its name is the circuit, such as bai. The messages are named by your boiler's definitions.
prefix: ebusd
names: (?!global$)[^/]+
availability:
  - {topic: "{prefix}/global/running"}
  - {topic: "{prefix}/global/signal"}
reports_on: [ebusd/+/+]
shared:
  - &message {topic: "{prefix}/{name}/{channel}", format: fields, path: /0}
  - &polled {<<: *message, poll: {topic: "{prefix}/{name}/{channel}/get"}}
  - &warm {<<: *polled, unit: degC, power_on_check: false}
  - &status {topic: "{prefix}/{name}/Status01", format: fields, unit: degC, power_on_check: false}
readings:
  # A broken sensor gives a plausible number, and says so in its last field.
  temperature:
    <<: *warm
    valid_if: {/1: ok}
    channels: FlowTemp|StorageTemp|OutdoorstempSensor|HwcTemp
    by_channel: {OutdoorstempSensor: {max_step: 15}}
  return_temperature: {<<: *warm, valid_if: {/2: ok}, channel: ReturnTemp, channels: ReturnTemp}
  setpoint: {<<: *warm, channels: FlowTempDesired|FlowsetHcMax}
  pressure: {<<: *polled, unit: bar, valid_if: {/1: ok}, channel: WaterPressure, channels: WaterPressure}
  state: {<<: *polled, unit: bool, channels: Flame}
  flow: {<<: *status, path: /0}
  return: {<<: *status, path: /1}
  outdoor: {<<: *status, path: /2, max_step: 15}
  hot_water: {<<: *status, path: /3}
  storage: {<<: *status, path: /4}
  pump:
    {topic: "{prefix}/{name}/Status01", format: fields, path: /5, unit: bool, states: {overrun: true, hwc: true, 2: true, 4: true}}
commands:
  # Needs ebusd's access level "install". A failed write is only logged, so it is read back.
  setpoint:
    kind: number
    channel: FlowsetHcMax
    topic: "{prefix}/{name}/{channel}/set"
    min: 30
    max: 70
    step: 1
    feedback: setpoint
    feedback_timeout_s: 180
    # The boiler may keep it in EEPROM.
    repeat_s: null
    min_write_interval_s: 3600
    # It is only an upper limit. HeatingSwitch would last if Boilerhouse died, and SetMode also
    # takes over the hot water.
    stop_advice: Wire a relay to the boiler's thermostat contact, and name it as the boiler's 'enable'.
    advice: Give it a 'safe' value, and keep 'min' high enough for frost.
examples:
  device: {name: bai}
  readings:
    - point: {reading: return}
      topic: ebusd/bai/Status01
      payload: '57.0;44.5;-;-;49.0;on'
      value: 44.5
  commands:
    - actuator: {command: setpoint}
      value: 48
      sends:
        - topic: ebusd/bai/FlowsetHcMax/set
          payload: '48'
