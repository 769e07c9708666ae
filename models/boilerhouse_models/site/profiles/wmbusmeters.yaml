title: wmbusmeters
advice: Its name is its topic. After a meter is swapped, change its serial.
names: .+
# Newer releases write "driver" for "meter".
signature: [/media, /id]
label_path: /name
reports_on: ["wmbusmeters/#"]
shared:
  - &meter
    topic: "{name}"
    match: {/id: "{serial}"}
    time_path: /timestamp
    fault_path: [/status, /current_status, /current_alarms, /error_flags]
    max_age_s: 7200
  # The others were read on some earlier day.
  - &current
    <<: *meter
    channels: (?!.*(target|_date|history|prev|last|max|min|_month|_year|_[0-9]+$)).+
  - &energy
    <<: *current
    meters:
      - kind: electricity
        channel: &total (total(_active)?(_energy)?(_consumption)?|(energy_)?consumption|energy)
        when: {/media: .*electricity.*}
      - {kind: electricity, channel: "total_active_(positive|import)(_3phase)?"}
      - {kind: heat, channel: "(total_)?(energy_)?heat(ing)?(_energy)?(_consumption)?"}
      - {kind: cooling, channel: "(total_)?(energy_)?(consumption_)?cool(ing)?(_energy)?(_consumption)?"}
      - {kind: heat, channel: *total, when: {/media: heat.*}}
      - {kind: cooling, channel: *total, when: {/media: cooling.*}}
      - {kind: gas, channel: *total, when: {/media: gas}, last_resort: true}
      # A radio converter does not say what is behind it.
      - {kind: heat, channel: *total, last_resort: true}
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
      - kind: hot_water
        channel: &volume (total(_water|_volume|_consumption)?|volume|consumption)
        when: {/media: .*(warm|hot) water.*}
      - {kind: water, channel: *volume, when: {/media: .*water.*}}
      - {kind: gas, channel: *volume, when: {/media: gas}}
      - {kind: oil, channel: *volume, when: {/media: oil}}
      - {kind: water, channel: total_forward, when: {/media: .*water.*}, last_resort: true}
      - {kind: water, channel: *volume, when: {/media: "(?!heat|cooling).*"}, last_resort: true}
  m3h: {<<: *current, unit: m3/h, path: "/{channel}_m3h"}
  kw: {<<: *current, unit: kW, path: "/{channel}_kw"}
  # Kamstrup's water meters send 127 for "none".
  c: {<<: *current, unit: degC, path: "/{channel}_c", invalid: 127, power_on_check: false}
  rh: {<<: *current, unit: "%", path: "/{channel}_rh"}
  bar: {<<: *current, unit: bar, path: "/{channel}_bar"}
  hca:
    <<: *meter
    unit: count
    path: "/{channel}_hca"
    max_age_s: 172800
    channels: (current_|total_)?(consumption|allocation)|current|total|previous|consumption_at_set_date
    meters:
      - {kind: allocator, channel: current.*}
      - {kind: allocator, channel: "(total_)?(consumption|allocation)|total"}
examples:
  device: {name: wmbusmeters/00917342}
  readings:
    - point: {reading: m3, channel: total}
      topic: wmbusmeters/00917342
      payload: '{"media":"cold water","total_m3":37.914,"timestamp":"2026-01-14T05:31:47Z"}'
      value: 37.914
