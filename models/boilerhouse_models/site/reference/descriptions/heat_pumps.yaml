# Heat pumps.
HeatPump:
  max_kw: >-
    The highest heat output, in kW. Unless rows of `cop` give outputs, it holds down to a source of
    2 °C, and falls by 2 % for each kelvin below.
  min_kw: The lowest steady heat output, in kW. Without it, that is 25 % of `max_kw`.
  price: The entry of `prices` for its electricity. Give one to all heat sources, or to none.
  start_cost: >-
    What one start costs, in the site's currency, which needs `price`. Without it, a start costs
    three minutes' electricity at full load.
  source: >-
    The point with the temperature of the air, brine or water that it takes heat from. If that is a
    zone's `outdoor`, the plan follows the weather forecast.
  cop: Rows of the data sheet. One is enough, and the corners of the working range are better.
  max_supply_c: The hottest water that it is asked for, in °C. The gate stops it 7 K above that.
  min_source_c: The source temperature, in °C, below which it is not run.
  temperature: The point with its supply temperature.
  return: The point with its return temperature.
  setpoint: The `number` actuator that gives its own controller the supply temperature, in °C.
  heat: >-
    The point with the heat that it delivers, as a power or a register. With `electricity`, it
    corrects the data sheet.
  electricity: The point with the electricity that it takes, as a power or a register.
  fuel: Not for a heat pump, which has `electricity` instead.
  defrosting: The `bool` point that is on while it defrosts.
  backup_heater: The point that shows its electric backup heater, as a `bool` or a power.
  backup_kw: The power of that heater, in kW, where `backup_heater` is a `bool`.
  blocked: The `bool` point that is on while the grid operator blocks it.
  blocked_periods: The weekly periods in which the grid operator blocks it, which the plan prepares for.
  limited: The `bool` point that is on while the grid operator limits it to `limited_kw`.
  limited_kw: The electric power, in kW, that it may take while `limited` is on.
  power_limit: The point with the electric power that it may take now.
  limits_itself: >-
    Whether the heat pump gets the grid operator's limit too and keeps to it, so that it may run
    with no `power_cap`.
  power_cap: The `number` actuator that limits its electric power, in kW.
  sg_ready_1: The `switch` actuator of the first SG Ready contact, which blocks it.
  sg_ready_2: The `switch` actuator of the second SG Ready contact, which raises its temperatures.
  sg_ready_force: >-
    Whether both contacts may be closed, at a price below zero. Some units take that as a block, and
    others start their backup heater.
Buffer:
  volume_l: The buffer's volume, in litres.
  max_c: The highest temperature, in °C, to which it is charged. The source's own limit holds too.
CopRow:
  source_c: The source temperature, in °C, such as 7 for A7/W35.
  supply_c: The supply temperature, in °C, such as 35 for A7/W35.
  cop: The heat per unit of electricity at these temperatures.
  max_kw: The highest heat output at these temperatures, in kW.
