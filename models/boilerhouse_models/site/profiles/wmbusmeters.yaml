title: wmbusmeters
advice: Its name is its topic. After a meter is swapped, change its serial.
names: .+
signature: [/media, /meter, /id]
label_path: /name
reports_on: ["wmbusmeters/#"]
shared:
  - &meter
    topic: "{name}"
    match: {/id: "{serial}"}
    time_path: /timestamp
    fault_path: /status
    max_age_s: 7200
  # The others were read on some earlier day.
  - &current
    <<: *meter
    channels: (?!.*(target|_date|history|prev|last|max|min|_month|_year|_[0-9]+$)).+
  - &energy
    <<: *current
    meters:
      - {kind: heat, channel: &total "total(_energy)?(_consumption)?", when: {/media: heat.*}}
      - {kind: cooling, channel: *total, when: {/media: cooling.*}}
      - {kind: electricity, channel: *total, when: {/media: electricity}}
# The unit ends the key, and the channel is the rest of it.
readings:
  kwh: {<<: *energy, unit: kWh, path: "/{channel}_kwh"}
  gj: {<<: *energy, unit: GJ, path: "/{channel}_gj"}
  mj: {<<: *energy, unit: MJ, path: "/{channel}_mj"}
  m3:
    <<: *current
    unit: m3
    path: "/{channel}_m3"
    meters:
      - {kind: hot_water, channel: total, when: {/media: (warm|hot) water}}
      - {kind: water, channel: total, when: {/media: "(cold )?water"}}
      - {kind: gas, channel: total, when: {/media: gas}}
  m3h: {<<: *current, unit: m3/h, path: "/{channel}_m3h"}
  kw: {<<: *current, unit: kW, path: "/{channel}_kw"}
  # Kamstrup's water meters send 127 for "none".
  c: {<<: *current, unit: degC, path: "/{channel}_c", invalid: 127, power_on_check: false}
  hca:
    <<: *meter
    unit: count
    path: "/{channel}_hca"
    max_age_s: 172800
    channels: current|previous|current_consumption|consumption_at_set_date
    meters: [{kind: allocator, channel: current.*}]
examples:
  device: {name: wmbusmeters/00917342}
  readings:
    - point: {reading: m3, channel: total}
      topic: wmbusmeters/00917342
      payload: '{"media":"cold water","total_m3":37.914,"timestamp":"2026-01-14T05:31:47Z"}'
      value: 37.914
