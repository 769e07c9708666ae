title: Shelly Gen2 and later
advice: Its name is its MQTT prefix. Leave RPC over MQTT on.
names: .+
availability: {topic: "{name}/online"}
reports_on: [+/online, +/status/+, +/events/rpc]
sleeps_s: {"shelly(plusht|htg3)-.+": 7200}
shared:
  - &event {topic: "{name}/events/rpc", time_path: /params/ts}
  # It reports only changes, so it is asked too. It answers on SRC/rpc.
  - &answer {topic: "{name}/boilerhouse/rpc"}
  - &poll
    topic: "{name}/rpc"
    payload: '{"id":1,"src":"{name}/boilerhouse","method":"Shelly.GetStatus"}'
readings:
  temperature:
    unit: degC
    channel: 100
    topic: "{name}/status/temperature:{channel}"
    path: /tC
    also:
      - {<<: *event, path: "/params/temperature:{channel}/tC"}
      - {<<: *answer, path: "/result/temperature:{channel}/tC"}
    poll: *poll
  humidity:
    unit: "%"
    channel: 0
    topic: "{name}/status/humidity:{channel}"
    path: /rh
    also:
      - {<<: *event, path: "/params/humidity:{channel}/rh"}
      - {<<: *answer, path: "/result/humidity:{channel}/rh"}
    poll: *poll
  relay:
    unit: bool
    channel: 0
    topic: "{name}/status/switch:{channel}"
    path: /output
    also:
      - {<<: *event, path: "/params/switch:{channel}/output"}
      - {<<: *answer, path: "/result/switch:{channel}/output"}
    poll: *poll
  input:
    unit: bool
    channel: 0
    topic: "{name}/status/input:{channel}"
    path: /state
    also:
      - {<<: *event, path: "/params/input:{channel}/state"}
      - {<<: *answer, path: "/result/input:{channel}/state"}
    poll: *poll
  power:
    unit: W
    channel: 0
    topic: "{name}/status/switch:{channel}"
    path: /apower
    also:
      - {<<: *event, path: "/params/switch:{channel}/apower"}
      - {<<: *answer, path: "/result/switch:{channel}/apower"}
    poll: *poll
  energy:
    unit: Wh
    channel: 0
    topic: "{name}/status/switch:{channel}"
    path: /aenergy/total
    also:
      - {<<: *event, path: "/params/switch:{channel}/aenergy/total"}
      - {<<: *answer, path: "/result/switch:{channel}/aenergy/total"}
    poll: *poll
    meters: [{kind: electricity}]
commands:
  relay:
    kind: switch
    channel: 0
    topic: "{name}/rpc"
    payload_on: '{"id":2,"src":"{name}/boilerhouse","method":"Switch.Set","params":{"id":{channel},"on":true}}'
    payload_off: '{"id":2,"src":"{name}/boilerhouse","method":"Switch.Set","params":{"id":{channel},"on":false}}'
    # The answer to a command holds the state before it.
    after: [*poll]
    feedback: relay
    dead_man_s: 300
    # The timer flips either way, so only the command that leaves the safe state has one.
    timed_off:
      payload_on: '{"id":2,"src":"{name}/boilerhouse","method":"Switch.Set","params":{"id":{channel},"on":true,"toggle_after":{dead_man_s}}}'
    timed_on:
      payload_off: '{"id":2,"src":"{name}/boilerhouse","method":"Switch.Set","params":{"id":{channel},"on":false,"toggle_after":{dead_man_s}}}'
    advice: Give it a 'safe' state, to which its timer then leads.
examples:
  device: {name: shellyplus1-b2}
  readings:
    - point: {reading: temperature, channel: 100}
      topic: shellyplus1-b2/status/temperature:100
      payload: '{"id":100,"tC":57.5,"tF":135.5}'
      value: 57.5
  commands:
    - actuator: {command: relay}
      value: 0
      sends:
        - topic: shellyplus1-b2/rpc
          payload: '{"id":2,"src":"shellyplus1-b2/boilerhouse","method":"Switch.Set","params":{"id":0,"on":false}}'
