# Points, with their corrections and formulas.
Source:
  topic: The full MQTT topic on which the value arrives. Several points may share one.
  format: >-
    How a message is read: as JSON, as SenML, or as `fields` between semicolons, whose paths are
    `/0`, `/1` and so on.
  path: >-
    Where the value stands in the message; without it, the whole payload is the value. A `/*/` in it
    tries each entry at that place.
  time_path: >-
    Where the device's own time stands, as ISO 8601 or as epoch seconds or milliseconds. A message
    without a time is dated on arrival.
  unit_path: >-
    Where the device states its unit. A value in another unit than the point's is set aside.
  match: Pointers, each with the text that must stand there. Any other message is ignored.
  valid_if: >-
    Pointers, each with the text that must stand there. In any other message the value counts as
    faulty.
OtherSource:
  topic: The full MQTT topic on which the value also arrives.
Point:
  unit: The unit in which the device reports. It is required unless the device's profile gives it.
  device: The entry of `devices` that reports this point.
  reading: >-
    The reading of the device's profile that fills in the other keys. A key that you write outranks
    the profile's.
  channel: Which of the device's like readings is meant, such as a probe's id or a relay's number.
  also: Further places where the same value is reported.
  states: >-
    More words for a `bool` point, each with the state that it means, such as `{overrun: true}`.
  fault_words: >-
    The values by which the point's `device` reports a fault of its own, which raises an alarm.
  fault_path: >-
    One or more places where the message has a status that should be `OK`, `no_alarm` or empty. Any
    other status is a fault of the `device`.
  follow_unit: >-
    Whether the value is converted from the unit at `unit_path`, instead of being checked against
    it.
  loose_time: Whether a device's time that cannot be right is replaced by the time of arrival.
  on_change: >-
    Whether this `bool` is sent only when it changes. Its retained value then counts for as long as
    its `device` is online.
  poll: >-
    A request for a value that the device does not send by itself. The gate sends it in shadow mode
    too.
  column: The heading of this point's column in a log file.
  where: >-
    In a log with one record a row, the cells that mark this point's rows, such as `{Adr: 1, Nr.:
    12}`.
  min: >-
    The lowest plausible value, in the point's `unit`; a lower one is set aside. For a temperature
    it is −70 °C unless you give it.
  max: >-
    The highest plausible value, in the point's `unit`; a higher one is set aside. For a temperature
    it is 400 °C unless you give it.
  invalid: The values, in the point's `unit`, by which the device says that it has no reading.
  max_age_s: The age, in seconds, after which a reading is stale and control stops using it.
  max_step: >-
    The largest plausible change from one reading to the next, in the point's `unit`. A larger one
    is held back until the new level has lasted five minutes.
  power_on_check: >-
    Whether exactly 85.0 °C, the value of a DS18B20 after a reset, is rejected unless the last
    reading was within 5 K of it.
  gateway: >-
    A name for the gateway that the point comes through, so that points which fail together raise
    one alarm. Without it, the first level of the topic after any `tele/` or `stat/` is used.
  sensor: >-
    The type of a sensor whose raw signal is reported: a platinum sensor in `ohm`, or a thermocouple
    in `mV`. The point's `min`, `max` and `offset` are then in °C.
  terminals: The temperature point at a thermocouple's cold junction.
  terminals_c: >-
    The temperature of a thermocouple's cold junction, in °C, wherever `terminals` gives none. Write
    0 if the device makes up for it.
  offset: >-
    A correction that is added to each reading, in the point's `unit`. States and registers take
    none.
  mounting: >-
    Corrects a temperature probe that reads part of the way towards its surroundings. Give either
    `fraction` or `depth_mm`.
  operative: >-
    Makes this point the operative temperature, derived from two others. Its `unit` must be `degC`.
  cop: >-
    Makes this point a coefficient of performance, derived from two powers. Its `unit` must be
    `ratio`.
  heat_recovery: >-
    Makes this point the efficiency of a heat recovery, derived from three air temperatures. Its
    `unit` must be `%`.
  humidifier: >-
    Makes this point the efficiency of an evaporative humidifier. Its `unit` must be `%`, and it
    needs either `wet_bulb` or `humidity`.
Poll:
  topic: The topic to which the request is sent.
  payload: The text of the request.
  every_s: The time between two requests, in seconds.
Mounting:
  ambient: The temperature point of the probe's surroundings.
  ambient_c: The temperature of the surroundings, in °C, wherever `ambient` gives none.
  fraction: The share of the way from the true temperature to the surroundings that the probe reads.
  depth_mm: >-
    How deep the probe is immersed, in mm. The fraction is then worked out from this and the keys
    below.
  diameter_mm: The probe's diameter, in mm.
  conductivity: The thermal conductivity of the probe's material, in W/(m·K).
  liquid_w_m2_k: The heat transfer coefficient between the liquid and the probe, in W/(m²·K).
  air_w_m2_k: The heat transfer coefficient between the probe's outer part and the air, in W/(m²·K).
Operative:
  air: The point with the air temperature.
  radiant: The point with the radiant temperature. The result is the mean of the two.
Cop:
  heat: The point with the heating or cooling power that is delivered.
  electricity: The point with the electric power that is taken.
  least_kw: The electric power, in kW, below which the point gets no reading.
HeatRecovery:
  outdoor: The temperature point of the outdoor air, before the heat recovery.
  supply: The temperature point of the supply air, after the heat recovery.
  extract: The temperature point of the air that is extracted from the rooms.
Humidifier:
  inlet: The temperature point of the air before the humidifier.
  outlet: The temperature point of the air after the humidifier.
  wet_bulb: The point with the wet-bulb temperature of the air at the inlet.
  humidity: The point with the relative humidity of the air at the inlet, in %.
