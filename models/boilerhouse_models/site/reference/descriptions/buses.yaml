# Field buses, and the keys of what stands on them.
FieldBus:
  modbus: >-
    Where a Modbus is reached: `tcp://HOST:PORT`, whose port is 502 unless given, or a serial port
    such as `/dev/ttyUSB0`.
  mbus: "Where a wired M-Bus is reached: a converter at `tcp://HOST:PORT`, or a serial port."
  framing: >-
    Write `rtu` for a converter that passes Modbus RTU frames over TCP as they are. Without it, TCP
    carries Modbus TCP and a serial port Modbus RTU.
  baud: The speed of a serial port. Without it, Modbus uses 19,200 and M-Bus 2,400.
  parity: The parity of a serial port.
  stop_bits: The number of stop bits of a serial port.
  timeout_s: How long an answer is waited for, in seconds. Without it, 1 on Modbus and 3 on M-Bus.
  every_s: >-
    The time between two polls of a device, in seconds. Without it, 10 on Modbus and 900 on M-Bus.
  pause_s: The pause before each request, in seconds, for devices that need one.
  max_registers: The most Modbus registers that one request asks for.
OnBus:
  bus: The entry of `buses` that it is on, in place of a topic.
  address: The device's Modbus address (unit id), or the meter's primary M-Bus address.
Polled:
  secondary_address: >-
    In place of `address` on M-Bus, the meter's number in 8 digits, or 16 with its maker, version
    and medium.
  every_s: >-
    The time between two polls of this device, in seconds, in place of the bus's. Its points are
    read together, so the shortest that any of them gives counts.
InRegister:
  register: The first Modbus register, or the coil, counted from 0. It may be written as `0x2B`.
  table: The Modbus table. `coil` and `discrete` hold bits, and `input` and `discrete` are only read.
  type: How the number is stored. Types of 32 and 64 bits take two and four registers.
  word_order: Which end of a number of several registers comes first.
  byte_order: Which byte of each register comes first.
  scale: >-
    The value of one count of the register, such as 0.1 for tenths. A point that is on no bus has
    its numbers multiplied by this too.
BusSource:
  bit: The one bit of the register that a `bool` point reads, counted from 0 at the lowest.
  no_sensor: >-
    The register's contents, before `scale`, by which the device says that it has no reading, such
    as `0x7FFF`.
  record: >-
    Which value of an M-Bus meter is meant, such as `energy`, `volume`, `power`, `flow`, `supply` or
    `return`. It is converted from the meter's unit to the point's.
  storage: The record's storage number. 0 is the present value, and the others are past ones.
  tariff: The record's tariff. 0 is the total.
  subdevice: The record's sub-device, such as a pulse input. 0 is the meter itself.
BusTarget:
  write_multiple: >-
    Whether a single register or coil is written with Modbus function 16 or 15, for devices that
    lack 6 and 5.
  key_register: The holding register that must be given `key_number` before each write.
  key_number: The number that the device asks for before it takes a write.
