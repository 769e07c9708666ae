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
