title: Shelly Gen1
prefix: shellies
availability: {topic: "{prefix}/{name}/online"}
reports_on: [shellies/announce, shellies/+/+/+/power, shellies/+/+/+/energy, shellies/+/relay/+, shellies/+/online, shellies/+/ext_temperatures, shellies/+/ext_temperature/+]
sleeps_s: {"shelly(ht|flood|dw2?)-.+": 43200}
readings:
  probe:
    unit: degC
    topic: "{prefix}/{name}/ext_temperatures"
    path: /*/tC
    match: {/*/hwID: "{channel}"}
    invalid: 999
  # By position, for firmware that does not give the probes' ids.
  temperature:
    unit: degC
    topic: "{prefix}/{name}/ext_temperature/{channel}"
    channel: 0
    invalid: 999
    unless: probe
  relay:
    unit: bool
    topic: "{prefix}/{name}/relay/{channel}"
    channel: 0
    channels: "[0-9]+"
    states: {overpower: false}
    fault_words: overpower
  power: {unit: W, topic: "{prefix}/{name}/relay/{channel}/power", channel: 0}
  energy:
    unit: Wmin
    topic: "{prefix}/{name}/relay/{channel}/energy"
    channel: 0
    meters: [{kind: electricity}]
commands:
  relay:
    kind: switch
    topic: "{prefix}/{name}/relay/{channel}/command"
    channel: 0
    payload_on: "on"
    payload_off: "off"
    feedback: relay
    advice: >-
      Set auto-off on the device, see that a repeated command restarts it, and state it as
      'dead_man_s'.
examples:
  device: {name: shelly1pm-A1}
  readings:
    - point: {reading: energy}
      topic: shellies/shelly1pm-A1/relay/0/energy
      payload: '91800'
      value: 1.53
    - point: {reading: temperature, channel: 0}
      topic: shellies/shelly1pm-A1/ext_temperature/0
      payload: '999'
      value: null
  commands:
    - actuator: {command: relay}
      value: 1
      sends:
        - topic: shellies/shelly1pm-A1/relay/0/command
          payload: 'on'
