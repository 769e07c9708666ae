# The gate's alarms. The keys are explained in catalogue.yaml.
frost_ignored:
  cause: A person ended frost protection while the sensor still read cold.
  action: Repair or replace the sensor. If it still reads cold after a day, the protection starts again.
override_dropped:
  cause: The actuator was renamed or removed, or the clock could not show how long the override had run.
  action: Set the override again if it is still needed.
not_saved:
  cause: The disk is full, read-only or failing.
  action: Free some space or replace the disk. Control goes on, and the gate saves as soon as it can.
