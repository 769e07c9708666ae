# Heating zones and schedules.
Zone:
  temperature: >-
    The room temperature points, whose mean is controlled. Without any, the heating curve runs.
  outdoor: The outdoor temperature point.
  heat: >-
    The point with the circuit's measured heating power, from which the building is best learned.
  supply: The point with the circuit's measured supply temperature.
  irradiance: The point with the measured sun, in W/m². It makes the learned model clearly better.
  supply_setpoint: >-
    The `number` actuator that takes the supply temperature, in °C, for a circuit with its own
    controller.
  steer: >-
    For a circuit whose own controller takes no supply temperature: how that controller is led to
    give the wanted one. It needs `supply`.
  valve: >-
    The `number` actuator that positions the mixing valve, which needs `supply`. With neither this
    nor `supply_setpoint`, the circuit is unmixed.
  pump: The `switch` actuator of the circuit's pump.
  air_handler: >-
    Whether the circuit feeds an air handler, which regulates itself. It gets its heating curve
    within the schedule only.
  return: >-
    The point with the circuit's return temperature, for the checks of the valve and for frost.
  position: >-
    The `%` point with the position of a valve that another controller moves, for the valve's
    checks.
  circuit: >-
    How the valve is piped. Only `mixing` and `injection` valves are checked, and the other two can
    let an air handler freeze.
  control: >-
    With `mpc`, the supply is planned ahead on a model of the building. With `curve`, it follows the
    heating curve.
  learn: >-
    Whether the building's model is learned from its history. With `false`, the planner runs from
    the start on a model made of the design figures.
  schedule: The weekly periods, in local time, in which the rooms are kept at `comfort_c`.
  holidays: >-
    The whole days on which the rooms may fall to `holiday_c`. They are warm again when a holiday
    ends.
  comfort_c: The target for the rooms within the schedule, in °C.
  setback_c: >-
    The lowest room temperature outside the schedule, in °C. If `comfort_c` is lower, that applies.
  curve_shift_k: >-
    A correction, in K, that is added to the heating curve whenever the curve is in use.
  coldest_weight: >-
    How much the coldest room counts: 0 holds the rooms' mean at the target, and 1 the coldest room.
    Left out, the coldest room is held at the target, or where the old heating curve held it if that
    was lower and the other rooms would be overheated.
  holiday_c: The lowest room temperature on holidays, in °C. If `setback_c` is lower, that applies.
  summer_above_c: >-
    The mean outdoor temperature of the last 24 hours, in °C, above which the heating rests.
  frost_c: >-
    If any room falls below this temperature, in °C, the zone gets full heat until it is 2 K warmer.
  design_outdoor_c: The outdoor temperature, in °C, for which the heating was designed.
  design_supply_c: >-
    The supply temperature, in °C, that holds the rooms at 20 °C at `design_outdoor_c`. Without a
    `supply_setpoint`, it is also the hottest that is asked for.
  design_return_c: >-
    The return temperature at the design point, in °C. Without it, the return is taken to lie 30 %
    of the way from the supply to 20 °C.
  design_heat_kw: >-
    The load at the design point, in kW, for a zone that has no `heat` and no learned model.
  max_supply_c: >-
    The supply temperature, in °C, at which the gate cuts the circuit's heat. Plans stay 3 K below
    it.
  time_constant_h: >-
    The building's heat capacity over its heat loss, in hours, from which learning starts. It is
    about 30 for a light building and 120 for a heavy one.
Steer:
  by: >-
    What the actuator sets: a substitute `outdoor` temperature in °C, a `curve_shift` in K, or the
    controller's `room_setpoint` in °C.
  actuator: >-
    The `number` actuator that is written. Its `min` and `max` bound the steering, and its `safe` is
    the controller's own value.
ComfortPeriod:
  days: The days of the week on which the period starts.
  from: The local time at which the period starts.
  to: >-
    The local time at which the period ends; one before `from` falls on the next day. A whole day
    runs from `00:00` to `24:00`.
DayRange:
  from: The first day.
  to: The last day, which is included. For a single day, give the same date twice.
