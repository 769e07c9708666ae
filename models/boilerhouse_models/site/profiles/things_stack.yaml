# It rests on The Things Stack's manual, on data formats and MQTT. No hardware was tried.
title: LoRaWAN through The Things Stack
advice: Its name is v3/APP@TENANT/devices/ID. The payload formatter names the channels.
names: v3/[^/]+/devices/[^/]+
signature: [/end_device_ids, /uplink_message]
label_path: /end_device_ids/device_id
reports_on: [v3/+/devices/+/up]
shared:
  # A sensor sleeps for up to an hour, and an uplink may be lost. The server leaves out its own
  # fields that are 0, but not the formatter's.
  - &uplink
    topic: "{name}/up"
    path: "/uplink_message/decoded_payload/{channel}"
    time_path: /received_at
    max_age_s: 10800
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
  # From version 3.33.1.
  battery:
    {<<: *uplink, unit: "%", path: /uplink_message/last_battery_percentage/value, max_age_s: 259200}
examples:
  device: {name: v3/elm-court@ttn/devices/flat-1}
  readings:
    - point: {reading: temperature, channel: TempC_SHT}
      topic: v3/elm-court@ttn/devices/flat-1/up
      payload: >-
        {"received_at":"2026-01-14T05:31:47.218406913Z",
        "uplink_message":{"decoded_payload":{"TempC_SHT":0}}}
      value: 0
    - point: {reading: battery}
      topic: v3/elm-court@ttn/devices/flat-1/up
      payload: >-
        {"received_at":"2026-01-14T05:31:47.218406913Z",
        "uplink_message":{"last_battery_percentage":{"f_cnt":390,"value":52.5}}}
      value: 52.5
