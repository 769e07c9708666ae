# Statement
statement_title: Statement of heating and hot-water costs
draft: Draft
draft_notice: This is a draft. It has not been issued, and its figures may change.
flat: Flat
tenant: For
address: Address
owner: The owner, while the flat was vacant
building: Building
your_days: Your period
floor_area: Floor area
chargeable_area: Chargeable area
own_of_whole: "{own} of the building's {whole}"
persons: Persons
issuer: Issued by
issued: Issued on
revision: Revision
reason: Reason
result: Result
heating: Heating
hot_water: Hot water
water: Water for hot water
your_total: Your costs
not_by_consumption: Deduction of {share}, as billing did not follow consumption
no_remote_reading: Deduction of {share}, as the meters cannot be read remotely
no_information: Deduction of {share}, as consumption information was missing
advance: Advance payments
to_pay: Still to pay
refund: To be refunded to you
replaces: This statement replaces revision {revision}.
cancelled: The earlier statement is withdrawn, and this revision bills you nothing.
replaced: There your costs were {cost} ({outcome}). If that has been settled, only the difference of {change} remains; a minus is in your favour.

# The building's costs
building_costs: The building's costs
calculation: Calculation
shared: Heat for heating and hot water
cost_as_given: Cost as invoiced
standing_charge: yearly standing charge, by days
from_volume: "from {volume} at {kwh} kWh/m³"
for_hot_water: Of that for hot water
for_heating: Of that for heating
split_given: as determined
split_meters: by the two heat meters
split_fuel: metered heat over all the energy
split_summer: by the fuel per day in summer
split_volume: from its m³ and °C
split_area: from the area in m²
split_default: by the standard share
from_shared: Share of the heat, from above
base: base part
consumption: consumption part
set_apart: flats at a limit or without a reading
left_to_share: Left for the other flats
heat_for_heating: Heating took {heat}, at {price}.
heat_for_hot_water: Hot water took {heat}, at {price}.
heat_per_area: That is {heat} per m².
water_drawn: The building drew {volume} of hot water.
water_price: The water cost {price}.

# Readings
readings: Readings and areas, for the whole period
meter: Meter
at_start: At the start
at_end: At the end
meter_factor: Factor
meter_used: Used
exchanged: "{meter} was replaced on {day}. The old one ended on {old}, and the new one started from {new}."
flat_read: Flat, as read
position_factor: Position factor
flat_counted: Flat, as counted
building_read: All flats, as read
building_counted: All flats, as counted
room: Room
estimated: estimated
coefficient: Coefficient
origin_given: There was no usable reading, so the figure is an estimate.
origin_history: There was no usable reading, so the figure is estimated from earlier periods.
origin_average: There was no usable reading, so the building's average per m² applies.
origin_refused: The reading was not allowed, or the meter was tampered with.
origin_disconnected: The flat is disconnected, and pays the base part only.
partly_estimated: Of the flat's figure, {amount} is estimated, as readings are missing.

# The tenant's share
your_share: Your share
by_area: by area
by_volume: by volume
by_taps: by taps
by_persons: by persons
by_readings: by readings
by_refused: reading refused
by_average: at the average
by_lower_limit: raised to the lower limit
by_upper_limit: cut to the upper limit
by_disconnected: disconnected
key_readings: your part of the readings
key_degree_days: degree days
key_heating_days: heating days
key_season: seasonal table, ‰
key_days: days
key_person_days: persons × days
why_by_area: "{service}: estimates cover over a quarter of the building, so the law has all of the cost shared without readings (§ 9a HeizkostenV)."
why_refused: Without a reading, a square metre costs three times what it costs the other flats. Such flats have {area}, which the sum therefore counts three times.
without_limited: "The readings of flats at a limit are left out of the sum: {sums}."
left_out_of_average: Flats with {area} and a cost of {cost} are left out, so the average is {average}.
why_lower_limit: A flat's heating per m² may not cost less than a set share of the average, which leaves out flats that refused a reading. The line takes that share, less your flat's base part.
why_upper_limit: A flat's heating per m² may not cost more than twice the average, which leaves out flats that refused a reading. The line takes that amount, less your flat's base part.
rounding: Amounts are rounded up or down so that all statements add up to the building's costs exactly. A line may therefore differ from your own sum by 0.01.

# Comparison and notes
comparison: Against the year before
this_period: This period
last_year: A year earlier, as read
last_year_corrected: A year earlier, in this period's weather
weather_correction: "The earlier reading is scaled by the degree days of the two periods: {sums}."
no_weather: The degree days are not known, so this is not corrected for the weather.
no_last_year: There are no readings of yours from a year earlier to compare with.
against_the_building: The flat beside the building
whole_period: For the whole period
this_flat: This flat
reference: Average user
heating_per_area: Heating cost per m²
heating_cost: Heating cost for this area
heating_used: Heating used by this area
hot_water_used: Hot water used by a flat
notes: Notes
rules_proportional: The costs are shared in proportion, by the shares shown above.
rules_cz-269-2015: The costs are shared under Czech decree 269/2015, as in force from {edition}.
rules_de-heizkostenv: The costs are shared under the German heating cost ordinance (HeizkostenV), as in force from {edition}.
advice_cz-269-2015: The EKIS centres advise on saving energy free of charge; see www.mpo-efekt.cz. If you disagree with this statement, tell its issuer first. A dispute can also go to a mediator or, for a consumer, to the Czech Trade Inspection.
advice_de-heizkostenv: The consumer advice centres advise on saving energy; see www.verbraucherzentrale.de. If you disagree with this statement, tell its issuer first. A consumer can also apply to a consumer arbitration board.
unit_units: units
each_units: unit
unit_taps: taps
unit_persons: persons

# Monthly notice
notice_title: Your monthly consumption
average_flat: Average flat of your size
no_readings: There are too few readings for this month.
month_estimated: Part of this month is estimated, as readings are missing.
position_corrected: The figures include your flat's position factor of {factor}.
notice_note: This is for your information, and is no bill. Where the meters do not count kWh, those are worked out from what they count.

# Energy report
report_title: Energy report
energy_used: Energy used
gross: gross calorific value
net: net calorific value
coverage: Part of the period with readings
per_area: Energy per floor area
cost: Cost
carbon: CO₂
heat_made: Heat metered
efficiency: Efficiency, heat over fuel
seasonal_cop: Seasonal COP of heat pump {name}
full_load_hours: Full-load hours
degree_days: Degree days
without_hot_water: Hot water's heat is not metered, so the heat, the efficiency and the full-load hours leave it out.
by_month: By month
savings: Savings against the baseline
expected: The baseline, in this period's weather
used: Used
saved: Saved
saved_share: As a share
saved_cost: In money, at this period's prices
saved_carbon: In CO₂
significant: The difference is larger than its uncertainty. It includes all that has changed since the baseline, be it the control, the building or its people.
not_significant: The difference lies within its uncertainty, so no saving is shown.
poor_fit: The weather explains the baseline poorly.
short_baseline: The baseline is shorter than a year.
other_weather: This period had weather that the baseline did not.
days_left_out: Days without readings or weather are left out.
baseline_model: In the baseline, {period}, a day took {base}, and {slope} more for each degree below {balance}. That fits with a CV(RMSE) of {cv}. The uncertainty is for {confidence} confidence.

# Carbon costs, estimates and fallbacks
no_co2_information: Deduction of {share}, as the carbon costs were not shown
deducted_of: of {amount}
co2_title: Carbon costs (CO2KostAufG)
co2_emitted: The building's CO₂ emissions
co2_step: Classification, and the landlord's share by it
co2_in_step: "Step {step} of 10: {least} to under {below} kg/m²"
co2_last_step: "Step {step} of 10: {least} kg/m² or more"
co2_non_residential: Non-residential building (§ 8)
co2_cost: Carbon costs in the fuel
co2_landlord: The landlord's share of the carbon costs
co2_tenants: The share of all tenants
co2_yours: Your share, included in your costs
co2_as_costs: In the ratio of your costs to the building's
co2_part_year: The period is {share} of a year, so the steps' bounds are cut to that share (§ 5(1)).
co2_building: Public law bars a major energy upgrade of the building, so the landlord's share is halved (§ 9(1)).
co2_supply: Public law bars a major upgrade of the heat supply, so the landlord's share is halved (§ 9(1)).
co2_both: Public law bars major upgrades of both the building and its heat supply, so the carbon costs are not shared (§ 9(2)).
co2_new_heat_connection: The building was first connected after 1 January 2023 to heat from plants in European emissions trading, so the carbon costs are not shared (§ 2(4)).
co2_no_heating_bill: The building falls under § 11 HeizkostenV, so the carbon costs are not shared (§ 2(7)).
co2_share_given: The issuer has set the landlord's share, at no less than the above gives.
remarks: Estimates and reading days
remark_read_off_day: "{meter} was not read at the start of {edge}, but on {day}. Its use in the days between is worked out from its readings, by the season for heating and by time for water."
remark_meter_silent: "{meter} has no usable readings for time between {first} and {last}."
remark_estimate_season: "{meter}: {amount} of its use is estimated from its own readings at other times, as it was not read in time."
remark_estimate_own_ratio: "{meter}: {amount} is estimated for that time, from how it compared with the flat's other meters while it worked."
remark_estimate_history: "{meter}: {amount} is estimated for that time, from how it compared with the flat's other meters in earlier years."
remark_estimate_other_rooms: "{meter}: {amount} is estimated for that time, as the mean of the flat's other meters."
remark_at_least_recorded: "{service}: the estimate would be less than the meter had counted before it failed, so that count applies."
remark_standard_split: Hot water's heat is not measured, so it takes the standard 40 % of the shared cost.
remark_split_by_formula: Hot water's heat is not metered, so it is worked out by the formula of § 9(2) HeizkostenV.
remark_split_by_flats: The heating has no meter of its own, so the sum of the flats' heat meters stands in for it in the split from hot water.
remark_split_without_heat: The heat pump's heat is not all metered, so the split between heating and hot water is an estimate.
remark_heat_pump_assumed: The heat is made from electricity, and is billed as that of a heat pump.
remark_no_consumption: "{service}: no flat has a reading above zero, so none of the cost goes by consumption."
remark_meter_left_out: The building's meter {meter} has too few readings, and is not used.
remark_meter_estimated: Of the building's meter {meter}, {percent} % is estimated, as readings are missing.
remark_price_fallback: "Of the energy of the building's meter {meter}, {percent} % has no market price on record, and is charged at a fixed substitute price."
remark_price_coarse: "Of the energy of the building's meter {meter}, {percent} % lies between readings that are hours apart, so its price and its peak are estimates."
remark_return_unknown: "Of the energy of the building's meter {meter}, {percent} % has no return temperature on record, so the return fee is an estimate."
remark_fuel_not_read: The building's meter {meter} was not read at both ends of the period, or has a break, so its cost is partly worked out.
