# Devices and their profiles.
Device:
  profile: The id of a built-in profile, such as `tasmota`, or of one under `profiles`.
  name: The device's name in its topics. Without it, the device's id is used.
  prefix: The prefix of the device's topics, where that is not the profile's usual one.
  serial: The serial number of a wmbusmeters meter. Only that meter's telegrams then count.
  key_number: The number that a controller on Modbus asks for before it takes a write.
  availability: >-
    Where the device says that it is online or offline, if no profile gives that. When it goes
    offline, control stops using its points at once.
Availability:
  topic: The topic on which the device's availability is published.
  path: Where the word stands in a JSON message. Without it, the whole payload is the word.
  online: The words that mean that the device is online.
  offline: The words that mean that the device is offline. A word in neither list changes nothing.
Profile:
  title: The name of this family of devices, which `discover` writes into its draft.
  advice: What to set on such a device, which `discover` writes into its draft as a comment.
  prefix: The text that fills in `{prefix}`, unless the device gives its own.
  names: A regular expression for the names by which `discover` may recognise such a device.
  signature: >-
    The places that a JSON message must all have for `discover` to take it for such a device's.
  reports_on: >-
    The topic patterns on which such devices report, which `acl` lets them publish on. None may
    cover a topic that takes commands.
  sleeps_s: >-
    Regular expressions for the names of devices that sleep, each with the usual seconds between two
    reports. `discover` then drafts a `max_age_s` to match, and no `availability`.
  one_temperature_unit: >-
    Whether one setting gives all of a device's temperatures in °F. If one is announced so,
    `discover` takes that for all.
  label_path: Where a message gives the device's own label, from which `discover` makes its id.
  availability: >-
    Where such a device says that it is online, with the keys of a device's `availability`.
  readings: What such a device measures. A reading holds any keys of a point, and a few of its own.
  commands: >-
    What such a device can be told to do. A command holds any keys of an actuator, and a few of its
    own.
Template:
  channel: The text that fills in `{channel}`, unless the point or the actuator gives its own.
ReadingTemplate:
  channels: A regular expression for the channels that `discover` looks for.
  by_channel: Regular expressions for channels, each with more keys for the points of those.
  unless: Another reading of this profile. Where `discover` finds that one, it leaves this one out.
  meters: >-
    The cases in which `discover` also drafts a meter for this reading. The first that fits applies.
MeterRule:
  kind: The kind of the meter that is drafted.
  channel: A regular expression that the reading's channel must match.
  last_resort: Whether this meter is drafted only for a device that gets no other, and as a guess.
  when: Pointers into the message, each with a regular expression that the value there must match.
CommandTemplate:
  feedback: The reading of this profile that reads the command back. Its point is added for you.
  timed_off: >-
    The actuator's keys that set the device's dead-man timer, for a switch whose safe state is off.
  timed_on: >-
    The actuator's keys that set the device's dead-man timer, for a switch whose safe state is on.
  untimed: >-
    The actuator's keys that apply when a switch is left without a timer, for example to clear an
    old one.
  least: The lowest `min` that an actuator may have with this command.
  most: The highest `max` that an actuator may have with this command.
  least_dead_man_s: The shortest dead-man time, in seconds, that the device can keep.
  advice: What `check` advises for an actuator that has no dead-man timer.
  most_dead_man_s: The longest dead-man time, in seconds, that the device can keep.
  has_own_timer: Whether a timer that the profile cannot send may have been set up on the device.
  stop_advice: What `check` advises where the lowest value alone does not stop the heating.
