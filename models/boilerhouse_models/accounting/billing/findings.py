"""What a careful manager would question in a bill: each an id with figures, and its English."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from boilerhouse_models.accounting.billing.bill import Finding

# The parameters that are words, and those that are days. All others are numbers.
WORDS = frozenset({"flat", "meter", "tenant", "name", "other", "key", "service", "unit", "law"})
DAYS = frozenset({"first", "last", "day", "edge"})
_NOTES = frozenset(
    {"read_off_day", "facts_kept", "total_changed", "split_by_flats", "partly_estimated"}
)

TEXTS: Mapping[str, str] = {
    "standard_split": "Nothing measures hot water's heat, so it takes the standard 40 % of the "
    "shared cost. Give 'shared.summer', 'shared.hot_water_share' or 'hot_water.energy_kwh' if you "
    "can.",
    "split_by_formula": "Hot water's heat is not metered, so a formula gives it. § 9(2) allows "
    "that only where a meter would cost unreasonably much.",
    "split_by_flats": "The heating has no meter of its own, so the flats' heat meters stand in "
    "for it in the split from hot water.",
    "split_without_heat": "A heat pump's cost is split by heat (§ 9(1)), but the heat is not all "
    "metered, so the split is an estimate. Give 'heating.energy_kwh' and 'hot_water.energy_kwh', "
    "or 'shared.hot_water_share'.",
    "heat_pump_assumed": "The fuel is electricity, so the plant is taken for a heat pump. Confirm "
    "that with 'shared.source': heat_pump, or boiler.",
    "source_unknown": "The fuel meters are of several kinds, and what makes the heat decides hot "
    "water's part. Give 'shared.source': mixed for a heat pump beside a boiler, or else gas_gross, "
    "boiler or purchased.",
    "absent_payer": "Flat '{flat}': '{tenant}' paid, but was not there in this period.",
    "absent_tenant": "Flat '{flat}': '{tenant}' was not there in this period.",
    "position_factor": "A flat has a 'position_factor', which the HeizkostenV does not provide "
    "for.",
    "no_consumption": "{service}: no flat has a reading above zero, so none of it goes by "
    "consumption.",
    "over_the_building": "{service}: the flats add up to {flats} {unit}, but the building used "
    "only {whole}. Check the readings.",
    "under_the_building": "{service}: the flats add up to only {flats} {unit} of the building's "
    "{whole}. Look for a meter that stands still, or a leak.",
    "sub_meters": "The meters below '{meter}' add up to {parts} {unit}, but it counted {whole}. "
    "Check the readings.",
    "estimated_history": "Flat '{flat}': there is no {service} reading, so it is estimated from "
    "earlier periods.",
    "estimated_average": "Flat '{flat}': there is no {service} reading, so it is estimated at the "
    "building's average.",
    "partly_estimated": "Flat '{flat}': {percent}% of its {service} reading is estimated.",
    "too_many_estimates": "{service}: estimates cover {percent}% of the building, which is over "
    "25 %, so none of it goes by the readings (§ 9a). Tenants may be entitled to 'deductions'.",
    "stood_still": "Flat '{flat}' was occupied, but its {service} reading is zero: the meter "
    "stood still. If it failed, give '{key}: failed'.",
    "meter_stopped": "Flat '{flat}' was occupied, but meter '{meter}' has stood still since "
    "{day}. If it failed, list it in the flat's 'failed_meters'.",
    "above_last_period": "Flat '{flat}': its {service} reading, {units}, is over twice its last "
    "period's, {usual}.",
    "below_last_period": "Flat '{flat}': its {service} reading, {units}, is under half its last "
    "period's, {usual}.",
    "above_the_others": "Flat '{flat}': its {service} reading, {units}, is over three times the "
    "others' for its area, {usual}.",
    "below_the_others": "Flat '{flat}': its {service} reading, {units}, is under a fifth of the "
    "others' for its area, {usual}.",
    "unknown_time": "Meter '{meter}' has unknown time between {first} and {last}. Add readings "
    "or, if it was replaced, its 'swaps'.",
    "read_off_day": "For {edge}, the nearest reading is of {day} (meters: {count}). The days "
    "between are worked out from the readings.",
    "meter_left_out": "Meter '{meter}' has too few readings, so the bill does without it.",
    "meter_estimated": "Meter '{meter}': {percent}% is estimated.",
    "fuel_not_read": "Meter '{meter}' was not read at both ends, or has a break, so its cost may "
    "differ from the supplier's invoice.",
    "price_fallback": "Meter '{meter}': {percent} % of its energy has no day-ahead price, and is "
    "charged at the site file's price.",
    "price_coarse": "Meter '{meter}': {percent} % of its energy lies between readings that are "
    "hours apart, so its price and its peak are estimates.",
    "return_unknown": "Meter '{meter}': {percent} % of its energy has no return temperature, so "
    "the return fee is an estimate.",
    "cost_on_top": "'{service}.cost' comes on top of the metered fuel. To replace that, give "
    "'shared.cost'.",
    "invoice_and_meter": "The invoice '{name}', {amount}, comes on top of {metered} for the "
    "metered '{meter}', and may count that twice. To replace it, give the invoice as '{key}.cost'.",
    "invoice_twice": "The invoices '{name}' and '{other}', {amount}, may be one that is counted "
    "twice.",
    "register_is_use": "The readings of meter '{meter}' look like each interval's use, and not "
    "like a register. See 'per_interval'.",
    "period_too_long": "The period has {days} days, which is longer than the twelve months that "
    "{law} allows.",
    "deadline_near": "The deadline is near: statements must reach the tenants by {day} ({law}).",
    "deadline_passed": "The deadline has passed: statements were due with the tenants by {day} "
    "({law}). Lateness can cost you a claim or a penalty.",
    "no_heat_figures": "{service}: the statement lacks the heat in GJ and its price per GJ, which "
    "§ 6 of decree 269/2015 asks for. Give '{service}.energy_kwh'.",
    "no_deduction": "All costs went by consumption, so 'not_by_consumption' deducts nothing.",
    "co2_missing": "No 'co2' is given. The landlord must bear a share of the fuel's carbon costs, "
    "or tenants may deduct 3 % (§ 7 CO2KostAufG).",
    "co2_twice": "The credit '{name}' may be the landlord's share of the carbon costs, which "
    "'co2' already takes off.",
    "co2_price": "The carbon costs come to {price} a tonne. Check 'co2.kg' and 'co2.cost'.",
    "co2_too_early": "The period began before 2023, so its carbon costs are not shared (§ 11 "
    "CO2KostAufG).",
    "facts_kept": "These earlier facts still hold beside those given: {key}.",
    "facts_dropped": "These facts replace the last revision's, and lack its {key}.",
    "total_changed": "Revision {revision} came to {before}, and this to {now}.",
}


def finding(kind: str, **given: str | int | Decimal | date) -> Finding:
    shown = {key: v if key in WORDS | DAYS else f"{v:,}" for key, v in given.items()}
    return remark(kind, **given).model_copy(
        update={
            "severity": "note" if kind in _NOTES else "warning",
            "text": TEXTS[kind].format(**shown),
        }
    )


def remark(kind: str, **given: str | int | Decimal | date) -> Finding:
    """For the statements, whose phrases give it its words."""
    params = {key: f"{v:f}" if isinstance(v, Decimal) else str(v) for key, v in given.items()}
    return Finding(id=kind, flat=params.get("flat"), params=params)
