// The plan for the next 24 hours.

import { DAY_MS } from "../calendar.js";
import { chart } from "../chart.js";
import { html } from "../dom.js";
import { card, loaded } from "../widgets.js";
import { money, quantity, titled } from "../words.js";

export function planView(site) {
  return loaded(site.read("plan"), (plan) => {
    if (!plan.made) return card("Next 24 hours", html("p.hint", "The first plan is not made yet."));
    return html("div.stack", summary(site, plan), html("div.columns", planCards(site, plan)));
  });
}

function summary(site, { made, reason, expected }) {
  const tile = (name, value, text) => value !== null && html("div.tile", html("span.hint", name), html("span.value", text));
  return card("Next 24 hours",
    html("p", reason),
    html("div.tiles",
      tile("Fuel", expected.fuel_kwh, quantity(expected.fuel_kwh, "kWh")),
      tile("Electricity", expected.electricity_kwh, quantity(expected.electricity_kwh, "kWh")),
      tile("Cost", expected.cost, money(expected.cost, expected.currency)),
      tile("Planned at", made, site.calendar.moment(made))));
}

function series(name, steps, field, style = {}) {
  return { name, samples: steps.map((step) => ({ timeMs: Date.parse(step.time), value: step[field] })), ...style };
}

/** The room's temperature is the one expected when its step ends. */
const atTheirEnds = (steps) => steps.slice(1).map(({ time }, index) => ({ ...steps[index], time }));

function planCards(site, plan) {
  const draw = (key, title, unit, all) => {
    if (!all.some(({ samples }) => samples.some(({ value }) => typeof value === "number"))) return null;
    const startMs = Math.min(...all.map(({ samples }) => samples[0].timeMs));
    return chart(site, { key: `${key} ${title}`, title, unit, series: all, startMs, endMs: startMs + DAY_MS });
  };
  const steps = { shape: "steps" };
  const limit = { shape: "steps", dashed: true };
  const outputs = (machines) => Object.entries(machines).map(([id, each]) => series(titled(id), each.steps, "output_kw", steps));
  const [firstZone] = Object.values(plan.zones);
  return [
    Object.entries(plan.zones).map(([id, zone]) => card(`Zone: ${id.replaceAll("_", " ")}`,
      draw(id, "Rooms", "degC", [series("Expected", atTheirEnds(zone.steps), "room_c"), series("Target", zone.steps, "target_c", limit)]),
      draw(id, "Supply", "degC", [series("Supply", zone.steps, "supply_c", steps)]))),
    (firstZone || outputs(plan.boilers).length > 0) && card("Boilers and weather",
      draw("boilers", "Output", "kW", outputs(plan.boilers)),
      firstZone && draw("weather", "Outdoor", "degC", [series("Forecast", firstZone.steps, "outdoor_c")])),
    Object.entries(plan.hot_water).map(([id, tank]) => card(`Hot water: ${id.replaceAll("_", " ")}`,
      draw(`tank ${id}`, "Tank", "degC", [series("Expected", tank.steps, "tank_c"), series("Reheats below", tank.steps, "start_c", limit)]),
      draw(`tank ${id}`, "Heat", "kW", [series("Reheating", tank.steps, "heat_kw", steps), series("Drawn", tank.steps, "demand_kw", steps), series("Solar", tank.steps, "solar_kw", steps)]))),
    plan.cooling.length > 0 && card("Cooling",
      draw("cooling", "Output", "kW", [series("Load", plan.cooling, "load_kw", limit), ...outputs(plan.chillers)]),
      draw("cooling", "Ice", "%", [series("Stored", plan.cooling, "ice_percent")])),
  ];
}
