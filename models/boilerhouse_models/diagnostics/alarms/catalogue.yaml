# Each kind of alarm, by its id without the name: how grave, how long it must show and how long it
# must be gone (in minutes), what it is called, what causes it and what to do.
default: {severity: warning, delay: 5, clear: 2, says: has a fault, cause: "", action: ""}

boiler:short_cycling:
  delay: 120
  clear: 120
  says: starts too often
  cause: Too little flow or load for its lowest output, or too narrow a switching band.
  action: Widen the band or lengthen the pause, lower the smallest flame, and look for shut valves and a clogged strainer.
boiler:no_flow:
  severity: critical
  delay: 1
  clear: 30
  says: fires without flow
  cause: A stopped pump, a shut valve or air, and a flow switch that does not stop the burner.
  action: Switch the burner off. Check the pump and the valves, and have the flow interlock repaired.
boiler:cold_return:
  delay: 180
  clear: 60
  says: runs with a cold return
  cause: The return valve or shunt pump has failed, so flue gas condenses and corrodes the boiler.
  action: Check the return valve, its motor and its setting.
boiler:not_condensing:
  severity: info
  delay: 60
  clear: 360
  says: rarely condenses
  cause: Hot water comes back unused, by a bypass, an oversized pump or too high a heating curve.
  action: Lower the curve and the pumps' speed, and shut bypasses.
boiler:small_spread:
  severity: info
  delay: 720
  clear: 360
  says: has a small spread
  cause: The pump moves far more water than the heat needs, or a bypass is open.
  action: Slow the pump and shut bypasses. That also cools the return.
boiler:flue_rising:
  delay: 120
  clear: 120
  says: has a hotter flue than it used to
  cause: Soot or scale on the heat exchanger.
  action: Have the boiler cleaned and its combustion measured.
boiler:efficiency_falling:
  delay: 720
  clear: 720
  says: is less efficient than it used to be
  cause: A burner out of adjustment or a fouled exchanger; or else a meter has drifted.
  action: Have the combustion measured, and check the heat meter's sensors.
boiler:lockout: &lockout
  severity: critical
  delay: 2
  says: is locked out
  cause: Its own safety chain has stopped it, most often for a failed ignition or a lack of flow.
  action: Read its fault code and reset it once. If it locks out again, call for service.
chiller:lockout: *lockout
no_start: {cause: It was asked to run and did not., action: "Check its power, its main switch, its pump and its fault code."}
too_hot: {severity: critical, delay: 1, cause: "A stuck valve or relay, or too little flow.", action: "The gate has stopped the heat. Check the valve, the pump and the sensor."}

boiler_room:low_pressure:
  severity: critical
  delay: 5
  clear: 10
  says: is too low
  cause: A leak, or an expansion vessel that has lost its gas.
  action: Look for water, check the vessel and the relief valve, and top the system up.
boiler_room:pressure_falling:
  delay: 360
  clear: 60
  says: is falling
  cause: A slow leak, a weeping relief valve or a failing expansion vessel.
  action: Look for damp places and at the relief valve's pipe before the boilers stop.
boiler_room:make_up_rising:
  delay: 0
  clear: 0
  says: takes more and more water
  cause: A leak that the automatic filling hides. Fresh water brings scale and rust.
  action: Shut the filling valve for a day, watch the pressure and find the leak.
frost_risk:
  severity: critical
  delay: 10
  clear: 30
  says: may freeze
  cause: The water stands in the cold, after a pump or the heat has failed.
  action: Get the water moving and warm, or drain it.
frost: {severity: critical, cause: It gets no heat in the cold., action: "Check the boilers, the pumps and the valves now."}

zone:valve_leaks:
  delay: 180
  clear: 60
  says: has a leaking valve
  cause: Dirt or wear in the seat, or a motor that does not quite shut it.
  action: Run the valve from end to end, and reset the motor's travel. If that fails, replace it.
zone:valve_stuck:
  severity: critical
  delay: 45
  clear: 20
  says: has a stuck valve
  cause: A seized valve, a motor that has come off its stem, or a shut hand valve.
  action: Open the valve by hand so that the rooms get heat, and check the motor's coupling.
zone:too_little_heat: {delay: 60, cause: "A boiler is away, or the limits allow too little.", action: "Check the boilers, the highest supply temperature and the night cap."}
exchanger:fouling:
  delay: 1440
  clear: 720
  says: is fouled
  cause: Scale or sludge on its plates.
  action: Flush or descale it, and clean the strainers.
pipe:wet_insulation:
  delay: 0
  clear: 0
  says: loses more heat than it used to
  cause: Wet insulation, from ground water or a leak; or else a meter has drifted.
  action: Look into its shafts and ends for water and steam, and for melted snow above it.

hot_water:too_cool:
  delay: 720
  clear: 10
  says: is too cool for hygiene
  cause: A thermostat set too low, a scaled coil or a failed charging pump.
  action: Bring the tank to 60 °C, since Legionella grows below 50 °C, and flush the taps.
hot_water:circulation_cool:
  delay: 720
  clear: 30
  says: has too cool a circulation for hygiene
  cause: The circulation pump stands, or its pipes are unbalanced or bare.
  action: Check the pump and its non-return valve, and balance the risers.
hot_water:cold: {cause: The tank gets too little heat., action: "Check the charging pump, the header's temperature and the coil."}
hot_water:disinfection: {cause: The header is too cool or the coil too weak., action: Let the boilers make at least 10 K more than the cycle needs.}
meter:continuous_flow:
  delay: 1440
  clear: 0
  says: never stands still
  cause: A running toilet, a dripping relief valve or a burst pipe.
  action: Shut the branches one by one until the meter stops.

point:silent:
  delay: 2
  says: is silent
  cause: A flat battery, a lost link or a changed topic.
  action: Check the device's power and its connection.
gateway:silent:
  delay: 2
  says: is silent
  cause: What these points share has lost its power or its network.
  action: Check the gateway, its power supply and the network.
device:reports_fault:
  cause: The device has found something wrong with itself or with what it measures.
  action: Look its words up in the device's manual.
frozen:
  delay: 0
  clear: 0
  says: is frozen
  cause: The device or its gateway repeats an old value.
  action: Restart it, and check the sensor's cable.
point:implausible:
  delay: 10
  clear: 30
  says: is implausible
  cause: A broken or loose wire, water in the sensor, or a wrong unit.
  action: Check the wiring, and compare it with a thermometer.
sensor: &lost {cause: A silent or broken sensor., action: "Check the device. Until it is back, control runs on its fallback."}
sensor_lost: *lost
actuator:not_obeyed: {cause: "A failed relay, a lost link or a switch left on manual.", action: "Compare command and report under /actuators, and look at the device."}
rule:broken: {clear: 5, says: is broken, cause: A limit from the site file is passed., action: Look at what this point measures.}

solar:overheated: {severity: info, cause: The tank is full or the pump stands., action: "None, unless it happens often."}
solar:stagnation: {severity: info, cause: More sun than the tank can take., action: Use more of the heat or turn on cooling.}
solar:no_flow: {cause: Air in the loop or a seized pump., action: Vent the loop and check the pump.}
solar:night_circulation: {cause: A leaking non-return valve., action: Clean or replace it.}
solar:swapped_sensors: {cause: Crossed wires., action: Warm one sensor by hand and see which point rises.}
solar:bypass_leak: {cause: A bypass valve that does not shut., action: Clean or replace it.}
solar:low_yield: {cause: "Dirt, shade or air.", action: Look at the collectors and vent each row.}

broker:down: {severity: critical, delay: 2, cause: The broker or the network is away. Nothing is measured or commanded., action: Restart the broker.}
down: {severity: critical, delay: 2, cause: "The service has stopped, or cannot reach the broker.", action: Read its log and restart it.}
fault: {severity: critical, delay: 2, cause: "Often a full or failing disk.", action: Read its log.}
store: {cause: The time-series database is away. Control goes on., action: Restart it before the spool fills.}
ingest:spool_full: {severity: critical, delay: 0, cause: The store has been away for long., action: Restore the store.}
diagnostics:disk: {severity: critical, cause: Readings or logs have filled it., action: Make room before readings are lost.}
api:site_file:
  cause: It was edited and has a fault, or it clashes with another site's.
  action: Run "boilerhouse check", correct it and reload. Until then a restart may leave the site stopped.
notifications:failing: {delay: 15, cause: "A wrong address or password, or no network.", action: Try it with "boilerhouse notify".}
solver: {delay: 30, cause: The computer is overloaded or short of memory., action: The heating curve stands in. Read the log if it lasts.}
away: {severity: info, delay: 180, cause: No network., action: "None: the site's own forecast stands in."}
refused: {cause: What was sent does not fit., action: Read the message and correct the sender.}
ingest:receiving: {severity: critical, delay: 2, cause: The broker's rules or a failing disk., action: Read the message and the log.}
ingest:spool_filling: {cause: The store has been away for long., action: Restore the store.}
