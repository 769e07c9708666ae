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
