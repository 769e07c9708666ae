title: SenML
advice: Its name is its topic, and a channel is a record's whole name.
names: .+
reports_on: ["senml/#"]
readings:
  record:
    topic: "{name}"
    format: senml
    path: /*/v
    match: {/*/n: "{channel}"}
    time_path: /*/t
    unit_path: /*/u
    follow_unit: true
    power_on_check: false
examples:
  device: {name: senml/substation}
  readings:
    - point: {reading: record, channel: "sub1:heat", unit: kWh}
      topic: senml/substation
      payload: '[{"bn":"sub1:","n":"heat","u":"J","v":9000000000}]'
      value: 2500
