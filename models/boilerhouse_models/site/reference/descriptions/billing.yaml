# The building, its flats, tariffs and the terms of billing.
Building:
  name: The building's name on statements. Add its address.
  area_m2: >-
    The building's floor area, in m², for the energy report. Without it, the flats' areas are added
    up.
  capacity_kw: >-
    The installed heat output, in kW, for the full-load hours. Without it, the boilers' outputs are
    added up.
  outdoor: The outdoor temperature point from which degree days are worked out.
  indoor_c: The indoor temperature, in °C, from which degree days are counted.
  heating_limit_c: >-
    A day counts towards the degree days if its mean is below this temperature, in °C. Czech
    practice has 13.
  fuel: The meters of what is bought, such as gas or district heat. Their tariffs give the cost.
  heating: The heat meter of all space heating. With `hot_water_heat`, it splits the fuel's cost.
  hot_water_heat: The heat meter of all water heating.
  hot_water: >-
    The meter of all hot water, in m³. Its tariff, if it has one, gives the cost of the water.
  heats_water: Write `true` where the fuel also heats water and no meter shows that.
Dwelling:
  area_m2: The flat's floor area, in m².
  chargeable_area_m2: >-
    The area by which heating is charged, in m², where that is not the floor area. Give this or
    `rooms`.
  hot_water_area_m2: >-
    The area by which hot water's base part is charged, in m², where that is not the floor area.
  volume_m3: The flat's volume, in m³, for a base part that goes by volume.
  rooms: >-
    The flat's rooms, from which its chargeable area is worked out by annex 1 of the Czech decree.
    Leave balconies out.
  position_factor: >-
    The flat's heating reading is multiplied by this. It is below 1 for an exposed flat.
Flat:
  heating: The flat's heat meters, or its allocators. All flats must have the same kind.
  hot_water: >-
    The flat's hot-water meters; by the proportional method, there is one for each tap. With both
    kWh and m³, the heat goes by the first and the water by the second.
  tenants: >-
    The flat's tenancies; days with none fall to the owner. To change a tenant's advance or persons,
    add an entry of the same name.
Room:
  name: The room's name.
  area_m2: The room's floor area, in m².
  use: What the room is used for, which sets its coefficient between 1.0 and 1.4.
  heated_sides: For a room without a radiator, the number of its sides that adjoin heated rooms.
  bare_pipe_m2: For a room without a radiator, the surface of the bare heating pipes in it, in m².
  design_c: The temperature for which the room is designed, in °C, where that is lower than 20.
  height_m: The room's mean height, in m, where that differs from the usual one.
  coefficient: The factor by which the room's area counts, in place of the one that is worked out.
Tenancy:
  name: The tenant's name. Entries of the same name get one statement.
  address: The tenant's address on the statement.
  from: The first day of the tenancy. Only the earliest tenancy may leave it out.
  to: The last day of the tenancy. Without it, the tenancy lasts until the next one starts.
  persons: >-
    How many people live in the flat, by which hot water is shared where readings are lacking.
  advance_per_month: >-
    The advance that is due each month, in the site's currency. Part of a month counts by days.
  language: The language of this tenant's statements, where it differs from that under `billing`.
Rate:
  from: The first day on which these prices hold. They hold until the next entry starts.
  per_kwh: The price of a kWh, in the site's currency. Give either this or `per_m3`.
  per_m3: The price of a m³, in the site's currency.
  price: >-
    In place of these, the id of an entry under `prices`. Each quarter-hour is then charged at the
    price that held, with that entry's peak charge and return fee.
  per_year: The standing charge for a year, in the site's currency.
Terms:
  rules: >-
    The costs are shared by the Czech decree 269/2015, by the German HeizkostenV, or under no
    statute as a base part and a part by readings.
  language: >-
    The language of the statements. Without it, that is the language of the rules, or English.
  issuer: Who issues the statements, as it is printed on them.
  notes: Paragraphs for the end of each statement, such as where and by when to pay.
  deductions: >-
    The German deductions that come off each tenant's balance: 15 % for `not_by_consumption`, and 3
    % for each of the others.
  heating: How the cost of heating is shared.
  hot_water: How the cost of heating water is shared.
  water: How the cost of the water that was heated is shared.
  shared: How the cost of a boiler that serves both heating and hot water is split between the two.
Billing:
  meters_in_control: >-
    Whether a flat's meter may feed a controller. German law keeps such data to billing, so set it
    only if the tenants have agreed.
HeatingTerms:
  base_share: >-
    The share of the cost, from 0 to 1, that does not follow consumption. Without it, that is 0.3,
    or under the Czech rules 0.4 unless `envelope_class` sets another.
  wider_range: Allows the base shares that need an agreement or a decision under the rules.
  base_by: Whether the base part goes by the flats' areas, or by each flat's `volume_m3`.
  envelope_class: >-
    The building envelope's class under the Czech rules. It sets the default base share: 0.6 for A
    to C, 0.5 for D and E, and 0.4 for worse.
  below_1994_standard: >-
    Whether this is a building for which the German rules make 70 % by consumption mandatory.
  tenant_change_by: >-
    How heating is shared between a flat's tenants at a change. Without it the rules decide, and the
    Czech rules allow no choice.
  season_outdoor_c: >-
    The heating season's mean outdoor temperature, in °C, for rooms that have a `design_c`.
  usual_height_m: The usual height of the rooms, in m, for rooms that have a `height_m`.
HotWaterTerms:
  base_share: >-
    The share of the cost, from 0 to 1, that does not follow consumption. Without it, that is 0.3.
  wider_range: Allows the base shares that need an agreement or a decision under the rules.
  temperature_c: >-
    The hot water's temperature, in °C, for the German formula that works out its heat from its
    volume.
SharedTerms:
  source: >-
    Where the heat comes from, for the German formulas; `gas_gross` is gas billed on its gross
    calorific value. `mixed` is a heat pump beside a boiler. The kinds of the fuel meters set it,
    unless you do.
  hot_water_share: Hot water's share of the common cost, from 0 to 1. It sets the split outright.
WaterTerms:
  base_share: >-
    The part of the water's cost that goes by area. There is none unless you give it, and none
    under the Czech rules.
