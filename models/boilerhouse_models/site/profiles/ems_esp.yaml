title: EMS-ESP
advice: Its name is its MQTT base. Let it publish at least every 30 s.
names: .+
availability: {topic: "{name}/status"}
reports_on: [+/status, +/boiler_data, +/boiler_data_dhw, +/boiler_data_ww, +/temperaturesensor_data]
one_temperature_unit: true
shared:
  - &boiler {topic: "{name}/boiler_data", path: "/{channel}"}
readings:
  temperature:
    <<: *boiler
    unit: degC
    power_on_check: false
    channels: curflowtemp|rettemp|selflowtemp|outdoortemp|exhausttemp|switchtemp
    by_channel: {outdoortemp: {max_step: 15}}
  percent: {<<: *boiler, unit: "%", channels: curburnpow|heatingpumpmod}
  pressure: {<<: *boiler, unit: bar, channel: syspress, channels: syspress}
  state: {<<: *boiler, unit: bool, channels: burngas|heatingpump|heatingactive|tapwateractive}
  count: {<<: *boiler, unit: count, channels: burnstarts|burnworkmin}
  energy: {<<: *boiler, unit: kWh, channels: nrgtotal|nrgheat|metertotal}
  hot_water:
    unit: degC
    channel: curtemp
    channels: curtemp2?
    topic: "{name}/boiler_data"
    path: "/dhw/{channel}"
    also:
      - {topic: "{name}/boiler_data_dhw", path: "/{channel}"}
      - {topic: "{name}/boiler_data", path: "/ww{channel}"}
      - {topic: "{name}/boiler_data_ww", path: "/ww{channel}"}
  probe: {unit: degC, topic: "{name}/temperaturesensor_data", path: "/{channel}/temp"}
commands:
  flow_temperature:
    kind: number
    channel: selflowtemp
    topic: "{name}/boiler"
    payload: '{"cmd":"selflowtemp","data":{value}}'
    # Not forceheatingoff or heatingactivated, which would last if Boilerhouse died.
    stop: '{"cmd":"selflowtemp","data":0}'
    stop_advice: Leave out 'payload', or give 'stop'.
    min: 20
    max: 70
    least: 0
    most: 90
    step: 1
    feedback: temperature
    feedback_timeout_s: 120
    dead_man_s: 60
    repeat_s: 20
examples:
  device: {name: ems-esp}
  readings:
    - point: {reading: temperature, channel: curflowtemp}
      topic: ems-esp/boiler_data
      payload: '{"selflowtemp":58,"curflowtemp":56.7}'
      value: 56.7
  commands:
    - actuator: {command: flow_temperature}
      value: 48
      sends:
        - topic: ems-esp/boiler
          payload: '{"cmd":"selflowtemp","data":48}'
