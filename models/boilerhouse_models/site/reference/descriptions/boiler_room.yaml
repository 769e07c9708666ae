# Boilers, hot-water tanks and cooling.
Machine:
  max_kw: The highest output, in kW.
  min_on_s: The least time that it runs once it has started, in seconds.
  min_off_s: The least time that it rests once it has stopped, in seconds.
  enable: The `switch` actuator that lets it run.
  pump: >-
    The `switch` actuator of its own pump, which needs `enable`. Leave a shared pump to its own
    control.
  flow: >-
    The point of a flow switch or a flow meter. The gate holds the machine off while that shows no
    flow.
  pump_run_on_s: How long its pump runs on after it has stopped, in seconds.
  lockout: >-
    The `bool` point that is on while it is locked out by a fault. Another machine then stands in.
  running: >-
    The `bool` point that is on while it really runs, or its firing rate in `%` or as a `ratio`.
    Any rate above 0 is running.
Boiler:
  max_kw: The highest heat output, in kW. For district heat, it is the cap on the power.
  type: >-
    Whether it is a condensing boiler, a conventional one whose return must stay warm, or district
    heat.
  burner: How the burner's output can be varied.
  min_kw: >-
    The lowest output, in kW. Without it, that is 20 % of `max_kw` for a modulating burner, 60 % for
    two stages, all of it for one stage, and 0 for district heat.
  efficiency: >-
    The efficiency without condensation, as a share from 0.3 to 1 of the gross calorific value.
    Without it, that is 0.88 if condensing, 0.82 if conventional, and 0.98 for district heat.
  price: The entry of `prices` for its fuel. Give one to all boilers, or to none.
  start_cost: >-
    What one start costs, in the site's currency, which needs `price`. Without it, a start costs
    three minutes' fuel at full load, or nothing for district heat.
  standby_c: >-
    The temperature, in °C, at which the boiler is kept while it is idle. It needs `temperature`.
  min_return_c: >-
    The lowest return temperature, in °C; the boiler's water is also kept 10 K above it. A
    conventional boiler has 55 unless you give it.
  max_c: >-
    The boiler temperature, in °C, at which the gate stops the burner. Targets stay 8 K below it.
  temperature: The point with the temperature of the boiler's water.
  return: The point with the boiler's return temperature.
  setpoint: The `number` actuator that gives the boiler's own controller its temperature, in °C.
  firing: >-
    The `number` actuator that sets a modulating burner's output. Beside a `setpoint`, it is only a
    power limit.
  second_stage: The `switch` actuator of a two-stage burner's second stage.
  return_valve: >-
    The `number` actuator of the valve that keeps the return warm, which is open when it does not
    recirculate. It needs `return` and a minimum return temperature.
  flue: The point with the flue gas temperature, for the diagnostics.
  heat: >-
    The point with the heat that the boiler delivers, as a power or a register, for the diagnostics.
  fuel: >-
    The point with the fuel that the boiler takes, as a power or a register, for the diagnostics.
BoilerRoom:
  header: The point with the common flow temperature. Without it, the hottest boiler stands in.
  buffer: >-
    A buffer tank between the heat sources and the circuits, whose temperature is `header`. Heat
    pumps charge it in cheap hours.
  pressure: The point with the system's pressure, for the diagnostics.
  min_pressure_bar: The pressure, in bar, below which an alarm is raised.
  make_up: The point with the register of the filling water, by which the diagnostics notice a leak.
  header_loss_kw_per_k: >-
    The heat loss of the header, and of pipes that are not under `pipes`, in kW per K.
  rotation_h: >-
    The lead in running hours at which one of two like boilers or chillers hands over to the other.
  night_cap: >-
    A cap on the boilers' output at certain hours, for example against noise. It is lifted when
    frost threatens.
  loop_step_s: >-
    The time between two moves of the valve and firing loops, in seconds. Their sensors should
    report at least this often.
  plan_time_limit_s: >-
    The time that each solve of the plan may take, in seconds. Raise it if `solver` alarms appear.
NightCap:
  max_kw: >-
    The highest output under the cap, in kW. Only burners whose lowest output fits under it run.
  periods: The weekly periods in which the cap holds.
HotWater:
  temperature: The tank's temperature points, whose mean is controlled.
  volume_l: The tank's volume, in litres.
  coil_kw: The power of the coil that heats the tank, in kW.
  pump: The `switch` actuator that charges the tank.
  heat: The point with the coil's measured power, which helps to learn the demand.
  persons: >-
    How many people the tank serves. The plan takes their usual demand until it has learned the real
    one.
  priority: >-
    Whether the zones pause, for an hour at most, while the tank is 3 K below `min_c` under a cool
    header.
  min_c: The temperature, in °C, below which the tank is reheated.
  max_c: The highest temperature that reheating aims for, in °C.
  limit_c: >-
    The temperature, in °C, at which the gate stops the charging pump. It must be 5 K above `max_c`
    and the disinfection.
  disinfection: >-
    The weekly heating against legionella, which runs in `auto` mode unless this is `null`. It heats
    the tank and not the pipes, and the taps need a mixing valve against scalding.
  hygiene_c: The lowest temperature that hygiene allows, in °C, for the diagnostics.
  circulation: The point with the circulation's return temperature, for the diagnostics.
  solar: The entry of `solar` that also heats this tank, so that reheating waits for the sun.
  solar_volume_l: >-
    The water below the boiler's part of the tank, in litres, which the sun warms first. `volume_l`
    and `temperature` are then those of the part above.
  hold_back_k: >-
    How far the tank may fall below `min_c` shortly before the sun comes, in K. Set it to 0 where
    `min_c` is a rule of hygiene.
Disinfection:
  day: The day of the week on which the tank is disinfected.
  at: The local time at which the disinfection starts.
  temperature_c: The temperature, in °C, that every sensor of the tank must reach.
  hold_min: How long that temperature is held, in minutes.
Chiller:
  max_kw: The highest cooling output, in kW.
  enable: >-
    The `switch` actuator that lets the compressor run. It needs `flow`, since a compressor starts
    only on proven flow.
  cop: The cooling output per unit of electricity, at 30 °C outdoors.
  price: The entry of `prices` for its electricity. Give one to all chillers, or to none.
Cooling:
  load: The point with the cooling power that the building takes.
  outdoor: The outdoor temperature point.
  supply: The point with the temperature of the chilled water.
  supply_c: The temperature of the chilled water, in °C, that the chillers' own controllers hold.
  ice_store: >-
    An ice store, which is charged when cold costs least and melts for the load that the chillers
    leave.
IceStore:
  capacity_kwh: The cold that the full store holds, in kWh.
  level: The `%` point that shows how full the store is.
  mode: The `switch` actuator that sets the chillers to making ice.
  max_charge_kw: >-
    The highest rate of making ice, in kW. Without it, that is 70 % of the chillers' output.
  max_melt_kw: The highest cooling power from melting, in kW. Without it, there is no limit.
  temperature: The temperature point that the store's `pump` holds at `charge_c`.
  pump: The `number` actuator of the pump that holds the store's `temperature`.
  charge_c: The temperature, in °C, that is held while ice is made.
