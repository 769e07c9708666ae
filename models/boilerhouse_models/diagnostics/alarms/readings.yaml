# Alarms on readings that cannot all be right. The keys are explained in catalogue.yaml.
curve_raised:
  delay: 15
  clear: 120
  cause: The outdoor sensor reads too warm, a room sensor too cold, or the heating curve is too low.
  action: Compare the sensors with a thermometer. If they are right, raise 'curve_shift_k'.
sensors_disagree:
  delay: 60
  clear: 60
  cause: One of the tank's sensors is wrong, or has slipped out of its pocket.
  action: Compare them with the water at a tap.
