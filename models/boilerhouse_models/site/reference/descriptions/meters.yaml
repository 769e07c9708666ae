# Meters and fluids.
Meter:
  kind: >-
    What the meter measures. Without it, the meter is `heat`, `water` or `allocator`, by its unit.
  label: The meter's name on statements and reports. Without it, its id is shown.
  parent: >-
    The meter that this one is part of. What its children leave is shown as the parent's remainder.
  max_gap_s: The longest silence, in seconds, that does not count as a gap in the readings.
  register: The energy, volume or `count` point that counts up.
  per_interval: >-
    In place of `register`, the energy, volume or `count` point whose every reading is the use in
    one interval.
  time_marks: >-
    Whether a `per_interval` reading's time is its interval's start or end. The default is `start`,
    or `end` for a point that has a `topic` and neither a `time_path` nor a `column`.
  interval_s: >-
    The length of a `per_interval` reading's interval. The default is the usual step between the
    readings around it.
  max_power_kw: >-
    The fastest real rise of an energy register, in kW. A reading that rises faster is held back
    until later ones explain it.
  max_flow_m3h: The fastest real rise of a volume register, in m³/h.
  max_units_per_h: >-
    The fastest real rise of a register that counts units, such as an allocator's, per hour.
  modulus: The value at which the register wraps to zero, in the point's `unit`.
  per_pulse: >-
    The amount that one pulse stands for, in this meter's `unit`. It makes a `count` register a
    pulse counter.
  unit: The unit of `per_pulse`, which is an energy or a volume, such as `Wh` or `l`.
  factor: >-
    The register's rise is multiplied by this, for example an allocator's rating and room factors or
    a current transformer's ratio.
  counts_down: >-
    Whether the register is the density of an optical indicator, which falls as hot water is used.
  set_date: >-
    The month and day, such as `12-31`, at whose end the register restarts from zero each year.
  set_date_register: The point on which the device reports its value of the set date.
  swaps: The exchanges of this meter for a new one, so that nothing is lost across them.
  flow: >-
    The flow point from which heat is worked out. With `full_flow_m3h`, it is a pump's state or its
    speed in `%` instead.
  supply: The temperature point of the supply, for a meter with `flow`.
  return: >-
    The temperature point of the return, for a meter with `flow`. For hot water it is the cold
    water, and `cold_c` stands in if it is left out.
  flow_sensor_at: >-
    The pipe in which the flow sensor sits, which sets the fluid's density. For hot water the
    default is `supply`.
  full_flow_m3h: >-
    The pump's flow at full speed, in m³/h, where there is no flow sensor. The heat is then an
    estimate, and not fit for bills.
  fluid: The fluid is `water`, `propylene_glycol`, `ethylene_glycol`, or an entry of `fluids`.
  glycol_percent: The glycol's share of the fluid, in % by mass. A glycol needs it.
  pipe: >-
    A temperature point on the pipe to a tap, from which the use of hot water is told without a flow
    meter.
  hot_c: The temperature, in °C, that hot water is taken to have where only its volume is metered.
  cold_c: The temperature, in °C, that the cold water is taken to have where it is not measured.
  accuracy_percent: >-
    The accuracy of a hot-water meter's instrument, in %, which goes into its stated uncertainty.
  spread_percent: >-
    The uncertainty, in %, of what a hot-water meter's method assumes. Without it, that is 0 for a
    heat meter, 50 for a volume and 20 for the proportional method.
  calorific: >-
    The calorific values that turn a volume of gas or oil into kWh. Each holds until the next
    starts, and the first also holds for earlier days.
  calorific_basis: Whether the values under `calorific` are gross or net. They need it.
  co2_kg_per_kwh: >-
    The fuel's emissions, in kg of CO₂ per kWh. Without it, gas in m³ counts 1.91 kg per m³.
  tariff: The entry of `tariffs` that prices this meter's consumption.
Swap:
  at: >-
    When the meter was exchanged. The break is placed where the readings show it, within 14 days of
    this.
  old: >-
    The old meter's last reading, in the point's `unit`. Without it, nothing is counted from the
    last stored reading to the exchange.
  new: The new meter's first reading, in the point's `unit`.
CalorificValue:
  from: The first day on which this value holds.
  kwh_per_m3: The calorific value, in kWh per m³.
  correction: >-
    The factor, from the supplier's bill, that turns the metered volume into the standard volume.
Fluid:
  density_kg_m3: >-
    The density in kg/m³ by the temperature in °C, such as `{20: 1040, 60: 1017}`. Beyond the
    table's ends, the last value holds.
  heat_capacity_kj_kg_k: >-
    The specific heat capacity in kJ/(kg·K) by the temperature in °C, such as `{20: 3.73, 60:
    3.85}`.
