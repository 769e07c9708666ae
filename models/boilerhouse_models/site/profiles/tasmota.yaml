title: Tasmota
advice: Keep the usual topics and the state words ON and OFF.
availability: {topic: "tele/{name}/LWT"}
reports_on: ["tele/#", "stat/#"]
shared:
  # Its clock has no zone, and starts from 1970.
  - &sensor {topic: "tele/{name}/SENSOR", time_path: /Time, loose_time: true}
  - &warm {<<: *sensor, unit: degC, unit_path: /TempUnit, follow_unit: true}
readings:
  # By the probe's id, since the keys are renumbered when one is lost.
  probe: {<<: *warm, path: /*/Temperature, match: {/*/Id: "{channel}"}}
  temperature:
    <<: *warm
    path: "/{channel}/Temperature"
    channels: (?!DS18|ESP32).+
    power_on_check: false
  humidity: {<<: *sensor, unit: "%", path: "/{channel}/Humidity"}
  counter: {<<: *sensor, unit: count, path: "/COUNTER/C{channel}", channel: 1}
  energy: {<<: *sensor, unit: kWh, path: /ENERGY/Total, meters: [{kind: electricity}]}
  power: {<<: *sensor, unit: W, path: /ENERGY/Power}
  opentherm:
    {<<: *sensor, unit: degC, path: "/OPENTHERM/{channel}", channels: TB|TRET|TDHW|TOUT, power_on_check: false}
  modulation: {<<: *sensor, unit: "%", path: /OPENTHERM/FLM}
  boiler_state: {<<: *sensor, unit: bool, path: "/OPENTHERM/SLAVE/{channel}", channels: FAULT|CH|DHW|FL}
  # A lone relay has no number.
  relay:
    unit: bool
    channel: ""
    channels: "[0-9]*"
    topic: "stat/{name}/RESULT"
    path: "/POWER{channel}"
    also:
      - {topic: "stat/{name}/POWER{channel}"}
      - {topic: "tele/{name}/STATE", path: "/POWER{channel}"}
commands:
  relay:
    kind: switch
    channel: ""
    topic: "cmnd/{name}/POWER{channel}"
    feedback: relay
    dead_man_s: 300
    # PulseTime counts seconds from 100, and each ON restarts it. It stays set in the device.
    timed_off:
      before: [{topic: "cmnd/{name}/PulseTime{channel}", payload: "{dead_man_s+100}"}]
    untimed:
      before: [{topic: "cmnd/{name}/PulseTime{channel}", payload: "0"}]
    least_dead_man_s: 12
    advice: >-
      Its timer only switches off. Wire it so that off is safe, or set PowerOnState 5 and a
      PulseTime on the device and state that as 'dead_man_s'.
examples:
  device: {name: boiler}
  readings:
    - point: {reading: probe, channel: 01A7C3905E12}
      topic: tele/boiler/SENSOR
      payload: '{"DS18B20":{"Id":"01A7C3905E12","Temperature":131.0},"TempUnit":"F"}'
      value: 55
    - point: {reading: relay, channel: 1}
      topic: stat/boiler/RESULT
      payload: '{"POWER1":"ON"}'
      value: 1
  commands:
    - actuator: {command: relay}
      value: 1
      sends:
        - topic: cmnd/boiler/PulseTime
          payload: '400'
        - topic: cmnd/boiler/POWER
          payload: 'ON'
