# Pipes.
Pipe:
  placement: >-
    Where the pipe lies. A buried pipe needs `depth_m`, and one in a channel needs `width_m`,
    `height_m` and `depth_m`, or `channel_c`.
  diameter_mm: The outside diameter of the bare pipe, in mm.
  insulation_mm: The thickness of the insulation, in mm.
  conductivity: >-
    The insulation's thermal conductivity, in W/(m·K). Old insulation has 0.063 to 0.08, and
    pre-insulated pipe 0.032.
  length_m: The length of the route, in m.
  ambient_c: >-
    The temperature of the air or the soil around it, in °C. Without it, that is 20 indoors, 5
    outdoors and in the soil, and 40 or 30 for the air of a `walk_through` or a `collector`.
  fittings: >-
    The extra loss of supports and fittings, as a share of the pipe's own. Without it, that is 0.25
    outdoors, 0.125 if buried, and otherwise 0.2.
  bare_valves: The number of valves without insulation on each pipe. One counts as 14 m of pipe.
  surface_w_m2_k: >-
    The heat transfer coefficient from the surface to the air, in W/(m²·K). Without it, that is 25
    outdoors and otherwise 10.
  depth_m: The depth of the pipe's or the channel's axis below ground, in m.
  soil_conductivity: The soil's thermal conductivity, in W/(m·K).
  spacing_m: >-
    The distance between the axes of a buried pair, in m. Without it, the two do not warm each
    other.
  width_m: The inside width of the channel, in m.
  height_m: The inside height of the channel, in m.
  channel_c: >-
    The temperature of the channel's air, in °C, if that is known. Otherwise it is worked out from
    the channel's sizes.
  air_m_s: The speed of the air in a ventilated channel, in m/s.
  shaft_spacing_m: The distance between the air shafts of a ventilated channel, in m.
  wall_mm: >-
    The thickness of the steel wall, in mm, for the time to frost. Without it, a usual one is taken.
  insulation_kg_m3: The insulation's density, in kg/m³, for the time to frost.
Segment:
  supply: The point with the temperature of the fluid in the pipe.
  return: The point with the return's temperature. With it, the entry is a pair of pipes.
  ambient: A temperature point that takes the place of `ambient_c`. The check for frost needs it.
  flow: A flow or state point that shows whether the water moves, for the risk of frost.
  freezes_c: The temperature at which the fluid freezes, in °C.
  price: >-
    The entry of `prices` whose `per_kwh` values the lost heat. Without it, the fuel's price over
    the first boiler's efficiency is used.
  source_meter: >-
    The heat meter at the source. With `consumer_meters`, the measured loss is compared with the
    expected one.
  consumer_meters: The heat meters of all consumers that the source feeds.
  baseline_from: >-
    The first of the 28 days with which the last week's loss is compared; choose one in the heating
    season. Without it, the first 28 days are used.
