// The plan for the next 24 hours.

import { DAY_MS } from "../calendar.js";
import { chart } from "../chart.js";
import { html } from "../dom.js";
import { t } from "../language.js";
import { card, loaded, row, rows } from "../widgets.js";
import { money, quantity, titled } from "../words.js";

export function planView(site) {
  return loaded(site.read("plan"), (plan) => {
    if (!plan.made) return card(t("Next 24 hours"), html("p.hint", t("The first plan is not made yet.")));
    return html("div.stack", summary(site, plan), html("div.columns", planCards(site, plan)));
  });
}

function summary(site, { made, reason, expected }) {
  const tile = (name, value, text) => value !== null && html("div.tile", html("span.hint", name), html("span.value", text));
  return card(t("Next 24 hours"),
    html("p", reason),
    html("div.tiles",
      tile(t("Fuel"), expected.fuel_kwh, quantity(expected.fuel_kwh, "kWh")),
      tile(t("Electricity"), expected.electricity_kwh, quantity(expected.electricity_kwh, "kWh")),
      tile(t("Cost"), expected.cost, money(expected.cost, expected.currency)),
      tile(t("Planned at"), made, site.calendar.moment(made))));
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
  const hasHeatPump = site.layout.circuits.some(({ sources }) => sources.some(({ kind }) => kind === "heat_pump"));
  const prices = (site.read("prices").data ?? []).map((price) => ({ ...price, steps: price.steps.map(({ time, per_kwh }) => ({ time, per_kwh: Number(per_kwh) })) }));
  const varies = (price) => new Set(price.steps.map((step) => step.per_kwh)).size > 1;
  const [firstZone] = Object.values(plan.zones);
  return [
    Object.entries(plan.zones).map(([id, zone]) => card(t("Zone: {name}", { name: id.replaceAll("_", " ") }),
      draw(id, t("Rooms"), "degC", [series(t("Expected"), atTheirEnds(zone.steps), "room_c"), series(t("Target"), zone.steps, "target_c", limit)]),
      draw(id, t("Supply"), "degC", [series(t("Supply"), zone.steps, "supply_c", steps)]))),
    (firstZone || outputs(plan.boilers).length > 0) && card(hasHeatPump ? t("Heat sources and weather") : t("Boilers and weather"),
      hasHeatPump && rows(Object.entries(plan.boilers).map(([id, { reason }]) => row(id, titled(id), reason))),
      draw("boilers", t("Output"), "kW", outputs(plan.boilers)),
      prices.some(varies) && draw("prices", t("Price"), `${prices[0].currency}/kWh`, prices.map((price) => series(titled(price.id), price.steps, "per_kwh", steps))),
      firstZone && draw("weather", t("Outdoor"), "degC", [series(t("Forecast"), firstZone.steps, "outdoor_c")])),
    Object.entries(plan.hot_water).map(([id, tank]) => card(t("Hot water: {name}", { name: id.replaceAll("_", " ") }),
      draw(`tank ${id}`, t("Tank"), "degC", [series(t("Expected"), tank.steps, "tank_c"), series(t("Reheats below"), tank.steps, "start_c", limit)]),
      draw(`tank ${id}`, t("Heat"), "kW", [series(t("Reheating"), tank.steps, "heat_kw", steps), series(t("Drawn"), tank.steps, "demand_kw", steps), series(t("Solar"), tank.steps, "solar_kw", steps)]))),
    plan.cooling.length > 0 && card(t("Cooling"),
      draw("cooling", t("Output"), "kW", [series(t("Load"), plan.cooling, "load_kw", limit), ...outputs(plan.chillers)]),
      draw("cooling", t("Ice"), "%", [series(t("Stored"), plan.cooling, "ice_percent")])),
  ];
}
