# Solar loops.
SolarLoop:
  scheme: >-
    How the loop is piped and switched. All but `thermosiphon` need `pump`; `bypass` also needs
    `tank_valve`, `three_sensor` that and `node`, and `two_level` those and `store` and
    `store_valve`.
  collector: The point with the collector's temperature.
  tank: The point with the tank's temperature at the solar coil.
  tank_top: A second temperature point of the tank, which is used for the limits only.
  node: The temperature point where the bypass and the pipe to the tank part.
  store: The temperature point of a second store or a pool, which is served after the tank.
  outdoor: >-
    The outdoor temperature point, for the expected yield, the night's checks, and frost when the
    collector's sensor is lost.
  irradiance: The point with the sun in the collectors' plane, in W/m².
  pump: The `switch` actuator of the loop's pump.
  speed: The `number` actuator of the pump's speed, whose `max` is full speed.
  bypass_valve: >-
    The `switch` actuator of the bypass's solenoid. With it, each branch has a solenoid; without it,
    the valves are three-way.
  tank_valve: >-
    The `switch` actuator that opens the way to the tank. As a three-way valve, it rests on the
    bypass.
  store_valve: >-
    The `switch` actuator that opens the way to the store. As a three-way valve, it rests on the
    tank.
  valve_travel_s: >-
    The time that a valve gets to open, in seconds, before the pump starts or the other valve shuts.
  on_difference_k: >-
    How much warmer than the tank the collector or the node must be, in K, for charging to start.
  hysteresis_k: How far that difference may fall again, in K, before charging stops.
  run_on: >-
    What starts the pump in the `bypass` scheme: the collector at `on_c`, the hours of `run_during`,
    or the sun at `on_w_m2`.
  on_c: The collector temperature, in °C, at which a thermostat starts the pump.
  on_w_m2: >-
    The irradiance, in W/m², at which the pump starts with `run_on: light`. It stops at a quarter
    less.
  run_during: >-
    The weekly periods in which the pump runs with `run_on: timer`.
  tank_target_c: The tank temperature, in °C, at which the `store` takes its turn.
  target_hysteresis_k: >-
    How far the tank falls below `tank_target_c`, in K, before it is served again.
  store_priority: >-
    Whether the store gets sun that is too weak for the tank, while the tank is still below its
    target.
  load_min: With `store_priority`, how long the store is charged between two pauses, in minutes.
  pause_min: >-
    With `store_priority`, how long the pump stands, in minutes, so that the collector can show
    whether it would now serve the tank.
  aim_difference_k: With `speed`, how far the pump holds the collector above what it charges, in K.
  min_speed_percent: With `speed`, the pump's lowest speed, in % of its full speed.
  min_run_s: >-
    The least time that the pump runs, in seconds. It goes by the bypass, or stops, rather than cool
    the tank.
  max_warming_min: >-
    How long the fluid may circle through the bypass in vain, in minutes, before the loop rests for
    ten.
  tank_max_c: >-
    The tank temperature, in °C, at which charging stops. A tank that may pass 60 °C needs a mixing
    valve.
  store_max_c: The store's temperature, in °C, at which its charging stops. A pool takes about 30.
  collector_max_c: >-
    The collector temperature, in °C, at which the pump is stopped until it is 10 K cooler. With
    `drain_back` the default is 95.
  frost_protection: >-
    Whether the pump warms the collector from the tank in frost. This fails with the gate or the
    broker, so a loop filled with water needs a frost thermostat of its own.
  frost_c: With `frost_protection`, the collector temperature, in °C, at which the pump starts.
  collector_cooling: Whether a hot collector is cooled into the tank even though that is full.
  cooling_from_c: >-
    With `collector_cooling`, the collector temperature, in °C, at which that starts. It must be 10
    K below `collector_max_c`.
  tank_limit_c: With `collector_cooling`, the tank temperature, in °C, at which even that stops.
  holiday_cooling: >-
    Whether the tank is cooled through the cold collector on `holidays`, to make room for the next
    day's sun.
  holiday_tank_c: With `holiday_cooling`, the temperature to which the tank is cooled, in °C.
  holidays: The whole days on which `holiday_cooling` applies, except for their last 12 hours.
  drain_back: >-
    Says that the collectors empty when the pump rests, which rules out `kick`, frost protection and
    cooling. Write `true` to take the defaults.
  kick: >-
    Runs the pump briefly now and then, for tube collectors whose sensor sits outside the tubes.
    Write `true` to take the defaults.
  exercise_after_days: >-
    After this many days at rest, the pump runs for 10 seconds around midday. With 0 it never does.
  heat_recovery: >-
    Whether the source is something other than the sun, so that heat at night is no fault.
  collectors: >-
    The collectors' area and efficiency curve by ISO 9806, from the data sheet. They give the
    expected yield and the forecast of the gain.
  meter: The entry of `meters` that counts the loop's heat.
  backup_meter: >-
    The entry of `meters` that counts the heat of the boiler's coil. Without it,
    `building.hot_water_heat` is used.
  backup_efficiency: >-
    The efficiency of the boiler that the sun relieves, as a share, for the fuel that is saved.
  pump_w: The pump's electric power at full speed, in W, for the estimate of its energy.
DrainBack:
  fill_s: How long the pump runs at full speed after a start to fill the collectors, in seconds.
  drain_s: How long the pump may not start after a stop, in seconds, while the collectors drain.
Kick:
  every_min: The time at rest after which the pump is run, in minutes.
  run_s: How long the pump then runs, in seconds.
  during: The weekly periods in which this is done.
  below_tank_k: >-
    In a loop without a bypass, how far the collector may be below the tank for such a run, in K.
Collectors:
  area_m2: The collectors' whole area, in m², of the kind that the data sheet's curve refers to.
  eta0: The optical efficiency η0, as a share.
  a1_w_m2_k: The linear heat loss coefficient a1, in W/(m²·K).
  a2_w_m2_k2: The quadratic heat loss coefficient a2, in W/(m²·K²).
