title: Zigbee2MQTT
advice: Turn on last_seen and availability, or an old value that it repeats passes for a new one.
prefix: zigbee2mqtt
names: (?!bridge/)(?!.*/availability$).+
availability:
  - {topic: "{prefix}/{name}/availability", path: /state}
  - {topic: "{prefix}/bridge/state", path: /state}
reports_on: [zigbee2mqtt/+, zigbee2mqtt/+/availability, zigbee2mqtt/bridge/state]
shared:
  # A device on batteries may report only once an hour.
  - &device {topic: "{prefix}/{name}", time_path: /last_seen, max_age_s: 7200}
  - &warm {<<: *device, unit: degC, power_on_check: false}
readings:
  temperature: {<<: *warm, path: /temperature}
  local_temperature: {<<: *warm, path: /local_temperature}
  setpoint: {<<: *warm, path: "/{channel}_heating_setpoint", channel: occupied}
  humidity: {<<: *device, unit: "%", path: /humidity}
  battery: {<<: *device, unit: "%", path: /battery, max_age_s: 90000}
  power: {<<: *device, unit: W, path: /power}
  energy: {<<: *device, unit: kWh, path: /energy, meters: [{kind: electricity}]}
  relay: {<<: *device, unit: bool, path: "/state{channel}", channel: "", channels: "(_.+)?"}
commands:
  relay:
    kind: switch
    channel: ""
    topic: "{prefix}/{name}/set"
    payload_on: '{"state{channel}":"ON"}'
    payload_off: '{"state{channel}":"OFF"}'
    feedback: relay
    timed_off: {payload_on: '{"state{channel}":"ON","on_time":{dead_man_s}}'}
    # Zigbee counts it in tenths of a second, in 16 bits.
    most_dead_man_s: 6553
    has_own_timer: false
    advice: If the device knows 'on_time' and off is safe, add 'dead_man_s' to use it.
  setpoint:
    kind: number
    channel: occupied
    topic: "{prefix}/{name}/set"
    payload: '{"{channel}_heating_setpoint":{value}}'
    min: 5
    max: 30
    step: 0.5
    # Each message drains its batteries.
    repeat_s: 3600
    feedback: setpoint
    feedback_timeout_s: 600
    advice: It goes on holding the room at that temperature, so keep 'min' safe from frost.
examples:
  device: {name: living}
  readings:
    - point: {reading: temperature}
      topic: zigbee2mqtt/living
      payload: '{"battery":74,"humidity":46.3,"temperature":21.37}'
      value: 21.37
  commands:
    - actuator: {command: relay}
      value: 1
      sends:
        - topic: zigbee2mqtt/living/set
          payload: '{"state":"ON"}'
    - actuator: {command: setpoint}
      value: 22.5
      sends:
        - topic: zigbee2mqtt/living/set
          payload: '{"occupied_heating_setpoint":22.5}'
