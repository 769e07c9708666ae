# Actuators.
_Actuator:
  topic: The MQTT topic to which commands are sent.
  feedback: >-
    The point on which the device reports its state, so that a command that fails is noticed. For a
    switch, any `%` above 0 means on.
  feedback_timeout_s: >-
    How long the feedback may take to confirm a command, in seconds, before an alarm is raised.
  repeat_s: >-
    How often the command is repeated, in seconds, for devices with a dead-man timer. With `null` it
    is not repeated, nor by default if it steers or has `max_writes_per_day` and no `dead_man_s`.
  min_write_interval_s: >-
    The least time between two writes, in seconds, for a setting that the device keeps in flash
    memory. Protections do not wait for it.
  max_writes_per_day: >-
    The most writes in any 24 hours, repeats included, for a setting that the device keeps in flash
    memory. Protections are exempt. An actuator that steers and is not repeated gets 24.
  device: The entry of `devices` that takes the commands.
  command: >-
    The command of the device's profile that fills in the other keys. A key that you write outranks
    the profile's.
  channel: Which of the device's like outputs is meant, such as a relay's number.
  before: Messages that are sent before each command.
  after: Messages that are sent after each command.
  dead_man_s: >-
    The time, in seconds, after which the device drops a command that is not repeated. It sets the
    timer where the profile can, and otherwise states one that you have set up on the device.
Outgoing:
  topic: The topic to which the message is sent.
  payload: The text of the message.
Switch:
  kind: A `switch` is on or off, like a relay.
  safe: >-
    The state that is sent when nobody asks for anything, and on a normal stop. With `null`, nothing
    is sent.
  payload_on: The message that switches it on.
  payload_off: The message that switches it off.
  min_on_s: The least time that it stays on, in seconds. Protections do not wait for it.
  min_off_s: The least time that it stays off, in seconds. Protections do not wait for it.
Number:
  kind: A `number` takes a value, like a setpoint or a valve's position.
  min: >-
    The lowest value that is ever sent, in the device's own unit. It means a shut valve or the
    lowest output, and a zone asks for it when it needs no heat.
  max: >-
    The highest value that is ever sent, in the device's own unit. It means an open valve or full
    output.
  safe: >-
    The value that is sent when nobody asks for anything, and on a normal stop. Without it, nothing
    is sent.
  step: Commands are rounded to a multiple of this.
  max_change_per_min: >-
    The most that the value may change in a minute. Protections are not bound by it.
  tolerance: How far the feedback may differ from the command and still confirm it.
  payload: The message that is sent, with `{value}` where the number goes.
  stop: >-
    The messages that stop the heating, for a device that its lowest setpoint does not stop. They
    are sent in place of `payload` when no heat is needed, and may hold `{value}`.
  resume: >-
    The messages that undo `stop`. They follow every other command, and are sent when a stopped
    device is left to itself.
