# It rests on ChirpStack 4's integration.proto and its default event topic. No hardware was tried.
title: LoRaWAN through ChirpStack 4
advice: Its name is application/ID/device/EUI. The device profile's codec names the channels.
names: application/[^/]+/device/[^/]+
signature: /deviceInfo
label_path: /deviceInfo/deviceName
reports_on: [application/+/device/+/event/+]
shared:
  # A sensor sleeps for up to an hour, and an uplink may be lost.
  - &uplink {topic: "{name}/event/up", path: "/object/{channel}", time_path: /time, max_age_s: 10800}
readings:
  temperature:
    <<: *uplink
    unit: degC
    channel: temperature
    channels: (?i:(external_?)?temperature(_?[0-9]+)?|tempc(_.+|[0-9])?)
    power_on_check: false
  humidity:
    {<<: *uplink, unit: "%", channel: humidity, channels: "(?i:(relative_?)?humidity|hum_sht)"}
  # Only the installer knows its unit, so it is never drafted.
  value: {<<: *uplink, channels: "(?!)"}
  # The server asks for it once a day, as a rule.
  battery:
    unit: "%"
    topic: "{name}/event/status"
    path: /batteryLevel
    time_path: /time
    valid_if: {/batteryLevelUnavailable: "False", /externalPowerSource: "False"}
    max_age_s: 259200
examples:
  device: {name: application/5f0c2a9e-41d7-4b63-9a58-0c1e7d3b6f24/device/a81758fffe0b3c41}
  readings:
    - point: {reading: temperature}
      topic: &up application/5f0c2a9e-41d7-4b63-9a58-0c1e7d3b6f24/device/a81758fffe0b3c41/event/up
      payload: '{"time":"2026-01-14T05:31:47.218406913+00:00","object":{"temperature":21.4}}'
      value: 21.4
    - point: {reading: value, channel: total, unit: l}
      topic: *up
      payload: '{"time":"2026-01-14T05:31:47+00:00","object":{"total":37914.0}}'
      value: 37.914
    - point: {reading: battery}
      topic: &status application/5f0c2a9e-41d7-4b63-9a58-0c1e7d3b6f24/device/a81758fffe0b3c41/event/status
      payload: '{"time":"2026-01-14T05:31:47Z","externalPowerSource":false,"batteryLevel":75.5}'
      value: 75.5
    - point: {reading: battery}
      topic: *status
      payload: '{"time":"2026-01-14T05:31:47Z","batteryLevelUnavailable":true,"batteryLevel":0.0}'
      value: null
