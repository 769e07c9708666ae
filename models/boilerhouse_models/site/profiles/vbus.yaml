title: RESOL VBus bridge
advice: Its name is its topic, or what comes before the value's name in it.
names: .+
signature: [/source, /fields]
reports_on: ["vbus/#"]
shared:
  # An open, a shorted and an absent sensor.
  - &sensor {invalid: [888.8, -888.8, -88.8, 999.9], power_on_check: false}
readings:
  field:
    <<: *sensor
    topic: "{name}"
    path: "/fields/{channel}"
    unit_path: "/units/{channel}"
    time_path: /timestamp
  # For bridges that give each value a topic.
  value: {<<: *sensor, topic: "{name}/{channel}", channels: "(?!)"}
examples:
  device: {name: vbus/7112}
  readings:
    - point: {reading: field, channel: temp_sensor1, unit: degC}
      topic: vbus/7112
      payload: '{"source":"0x7112","fields":{"temp_sensor1":163.4,"temp_sensor2":888.8}}'
      value: 163.4
    - point: {reading: field, channel: temp_sensor2, unit: degC}
      topic: vbus/7112
      payload: '{"source":"0x7112","fields":{"temp_sensor1":163.4,"temp_sensor2":888.8}}'
      value: null
