// What each controller is doing, and why.

import { html } from "../dom.js";
import { t } from "../language.js";
import { actuatorUnit } from "../readings.js";
import { term } from "../terms.js";
import { badge, card, loaded, row, rows } from "../widgets.js";
import { quantity, sourceName, titled } from "../words.js";

export function reasonsCard(site, actuators) {
  const has = (...kinds) => site.layout.circuits.some(({ kind }) => kinds.includes(kind));
  const overruled = (actuators.data ?? []).filter(({ priority }) => priority === "protection" || priority === "manual");
  if (!has("heating", "cooling", "solar") && !overruled.length) return null;
  return card(t("What it does, and why"),
    site.mode === "shadow" && html("p.hint", t("In shadow mode this is advice. Nothing is sent to the plant.")),
    overruled.length > 0 && loaded(actuators, () => rows(overruled.map((each) => overruledRow(site, each)))),
    has("heating", "cooling") && loaded(site.read("plan"), (plan) => rows(planRows(plan, site.read("alarms").data ?? []), t("The first plan is not made yet."))),
    has("solar") && loaded(site.read("solar"), (loops) => rows(loops.map((loop) => solarRow(site, loop)), t("The solar loop is starting."))));
}

function overruledRow(site, { id, value, priority, source, reason }) {
  const title = `${titled(id)}: ${quantity(value, actuatorUnit(site.layout, id))}`;
  return priority === "manual"
    ? row(id, title, `${reason} (${sourceName(source)})`, badge(t("manual"), "info"))
    : row(id, title, reason, badge(t("protection"), "warning"));
}

function planRows(plan, alarms) {
  // What is intended is not shown in green while no heat comes of it.
  const tone = alarms.some(({ id }) => /^zone\..+:(supply_)?cold$/.test(id)) ? "" : "good";
  const machines = (kind, working) => Object.entries(plan[kind]).map(([id, { reason, on }]) =>
    row(`${kind} ${id}`, titled(id), reason, on !== null && badge(on ? working : t("resting"), on ? tone : "")));
  return [
    ...Object.entries(plan.zones).map(([id, zone]) =>
      row(`zone ${id}`, titled(id), zone.reason, badge(zone.method === "mpc" ? t("predictive") : t("heating curve")))),
    ...machines("boilers", t("in use")),
    ...machines("hot_water", t("reheating")),
    ...machines("chillers", t("in use")),
  ];
}

function solarRow(site, { id, state, reason, since, pumping }) {
  const hint = since ? `${reason}. ${t("Since {time}.", { time: site.calendar.moment(since) })}` : reason;
  return row(id, t("Solar: {name}", { name: id.replaceAll("_", " ") }), hint, badge(term(state), pumping ? "good" : ""));
}
