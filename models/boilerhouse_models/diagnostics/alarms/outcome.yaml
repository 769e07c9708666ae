# Alarms on the outcome. Each check makes its alarm critical as the harm grows, and replaces the
# cause with what the evidence allows.
zone:cold:
  delay: 20
  clear: 15
  says: is too cold
  cause: Too little heat reaches the rooms, or a window is open.
  action: Check the boiler, the pump and the valves, and then the room and its sensor.
zone:overheated:
  delay: 45
  clear: 60
  says: is overheated
  cause: Too high a heating curve, a valve that does not shut, or a wrong outdoor temperature.
  action: Compare the supply with its setpoint, lower the curve, and check the valves.
zone:supply_cold:
  delay: 10
  clear: 15
  says: has too cold a supply
  cause: The boiler does not fire or is too weak, or a pump or a valve has failed.
  action: Check the boiler's display, its fuel and its main switch, and then the pump and the valve.
zone:supply_hot:
  delay: 10
  clear: 15
  says: has too hot a supply
  cause: A valve that is stuck open, or a boiler that ignores its setpoint.
  action: Check the valve and its motor, and whether the boiler is switched to manual.
scalding:
  delay: 5
  clear: 10
  says: has water that can scald
  cause: A stuck pump, valve or heater, or a thermostat whose sensor reads too low.
  action: Warn the residents, stop what heats the tank, and check the mixing valve to the taps.
