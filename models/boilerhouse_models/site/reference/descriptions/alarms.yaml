# Heat exchangers, users' rules, alarms and notifications.
Exchanger:
  primary_in: The temperature point where the heating side's water enters.
  primary_out: The temperature point where the heating side's water leaves.
  secondary_in: The temperature point where the heated side's water enters.
  secondary_out: The temperature point where the heated side's water leaves.
  heat: The point with the power that is transferred.
  primary_flow: The flow point of the heating side, which can stand in for `heat`.
  secondary_flow: The flow point of the heated side, which can stand in for `heat`.
Rule:
  min: The lowest value allowed, in the unit that the point is stored in, such as bar and not kPa.
  max: The highest value allowed, in the unit that the point is stored in.
  point: The point that is watched.
  night: Other limits for the night. One that is left out is the same as by day.
  drift: The most that the value may move within `drift_h`, in the unit that the point is stored in.
  drift_h: The time over which `drift` is measured, in hours.
  for_min: How long the rule must be broken before the alarm is raised, in minutes.
  hysteresis: >-
    How far inside its limit the value must be for the alarm to clear, in the same unit as the
    limits.
  during: The weekly periods in which the rule applies. Without them, it always does.
  when: A point that must not be 0 for the rule to apply, such as a machine's running state.
  severity: How grave the alarm is.
  cause: The likely cause, as the alarm shows it.
  action: What to do, as the alarm shows it.
NightBand:
  min: The lowest value allowed at night, in the unit that the point is stored in.
  max: The highest value allowed at night, in the unit that the point is stored in.
  during: The weekly periods that count as night.
AlarmTuning:
  enabled: With `false`, these alarms are never raised.
  severity: How grave these alarms are, in place of their own severity.
  delay_min: >-
    How long the symptom must last before the alarm is raised, in minutes, in place of its own
    delay.
  clear_min: >-
    How long the symptom must be gone before the alarm clears, in minutes, in place of its own time.
Receiver:
  url: >-
    An Apprise address, such as `ntfys://HOST/TOPIC`. It often holds a secret, so write
    `${NOTIFY_URL}` to take it from the environment.
  severity: The least severity of which this receiver is told.
  cleared: Whether the receiver is also told when an alarm ends.
  max_per_hour: >-
    The most messages that are sent in an hour. Alarms that had to wait go out together in one
    message.
  language: The language of this receiver's messages, if it is not the site's.
  remind_h: >-
    How often a critical alarm is repeated until it is acknowledged, in hours. With `null` it is not
    repeated.
