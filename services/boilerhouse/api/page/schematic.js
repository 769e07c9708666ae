// One circuit: sources on the left, consumers on the right, and the pipes between them.

import { linkTo } from "./address.js";
import { html } from "./dom.js";
import { t } from "./language.js";
import { actuatorState, pointState, valueText } from "./readings.js";
import { equipmentSymbol, fittingSymbol } from "./symbols.js";
import { circuitName, linkName, partName, quantity } from "./words.js";

const PIPE_VALVES = ["valve", "tank_valve", "store_valve", "position"];
const YES_OR_NO = ["running", "enable", "lockout", "mode"];

/** Names a part's chart in the history view. */
export const subjectKey = (circuit, part) => [circuit.kind, circuit.id, part?.kind, part?.id].filter(Boolean).join(".");

export function schematic(site, circuit, points, actuators) {
  const statesOf = (owner) => [
    ...owner.points.map((link) => ({ ...link, ...pointState(site, points, link.id), name: linkName(link, owner) })),
    ...(owner.actuators ?? []).map((link) => ({ ...link, ...actuatorState(site, points, actuators, link.id), name: linkName(link, owner) })),
  ];
  // A solar loop has one pump, and serves one tank at a time.
  const isStopped = circuit.kind === "solar" && flowOf(statesOf(circuit.sources[0])) === "idle";
  const servesStore = circuit.consumers.some((part) => activityOf(statesOf(part), "store_valve") === "working");
  const isCutOff = (part) => isStopped || (servesStore && part.kind === "solar_tank");
  const side = (name, parts, ifNone) => html(`div.${name}`,
    parts.length
      ? parts.map((part) => branch(circuit, part, [...statesOf(part), ...standIns(site, part)], isCutOff(part)))
      : undescribedBranch(ifNone));
  const hasHeader = circuit.sources.length > 1 || circuit.consumers.length > 1;
  const title = circuitName(circuit);
  return html("section.card.circuit", { class: `of-${circuit.kind}`, "data-key": title, "aria-label": title },
    html("div.heading", html("h2", title), html("dl.overall", statesOf(circuit).map(reading))),
    html("div.diagram", { class: isStopped && "stopped" },
      side("sources", circuit.sources, t("Source")),
      html(circuit.kind === "exchanger" ? "div.plates" : hasHeader ? "div.manifold" : "div.joint"),
      side("consumers", circuit.consumers, t("Consumers"))));
}

/** A boiler without sensors still shows its size, and what the plan asks of it. */
function standIns(site, part) {
  if (part.points.length || !part.max_kw) return [];
  const plan = site.read("plan");
  const planned = plan.data?.[part.kind === "chiller" ? "chillers" : "boilers"][part.id];
  return [
    { role: "planned", name: t("Planned"), unit: "kW", value: planned?.steps[0].output_kw ?? null, flaw: plan.stale && t("stale") },
    { role: "rated", name: t("Rated"), unit: "kW", value: part.max_kw },
  ];
}

const isKnown = (state) => Boolean(state) && state.value !== null && !state.flaw && !state.isAdvice;

/** "working", "idle", or "" where nothing tells. */
function activityOf(states, ...roles) {
  const known = states.filter((state) => roles.includes(state.role) && isKnown(state));
  if (!known.length) return "";
  return known.every((state) => state.value > 0) ? "working" : "idle";
}

const flowOf = (states) => activityOf(states, "pump", "tank_valve", "store_valve");

function branch(circuit, part, states, isCutOff) {
  const pump = states.find(({ role }) => role === "pump");
  const valve = states.find(({ role }) => PIPE_VALVES.includes(role));
  const isLockedOut = activityOf(states, "lockout") === "working";
  const listed = states.filter((state) => {
    // A fitting has room for its value, but not for a doubt about it.
    if (state === pump || state === valve) return state.flaw || state.isManual || state.isAdvice;
    return state.role !== "lockout" || isLockedOut || state.flaw;
  });
  const flow = isCutOff ? "idle" : flowOf(states);
  const activity = activityOf(states, "running") || flow || activityOf(states, "heat", "load");
  const key = subjectKey(circuit, part);
  const name = part.points.length ? html("a", { href: linkTo("history", { of: key }), title: t("Show its history") }, partName(part)) : html("span", partName(part));
  return html("div.branch", { class: flow, "data-key": key },
    html("div.part", { class: `is-${part.kind} ${activity} ${isLockedOut ? "faulty" : ""}`, role: "group", "aria-label": partName(part) },
      html("h3", equipmentSymbol(part.kind), name),
      html("dl", listed.map(reading))),
    pipes(valve && fitting("valve", valve), pump && fitting("pump", pump)));
}

function undescribedBranch(name) {
  return html("div.branch",
    html("div.part.undescribed", html("h3", equipmentSymbol("unknown"), html("span", name)), html("p.hint", t("Not in the site file"))),
    pipes());
}

function textOf({ role, value, unit }) {
  if (value === null) return "–";
  if (YES_OR_NO.includes(role)) return value ? t("yes") : t("no");
  if (unit === "bool" && role.endsWith("valve")) return value ? t("open") : t("shut");
  return quantity(value, unit);
}

function reading(state) {
  return html("div.reading", { "data-key": `${state.role} ${state.id}` }, html("dt", state.name), html("dd", valueText(state, textOf(state))));
}

function pipes(onSupply, onReturn) {
  return html("div.pipes", html("div.pipe.supply", onSupply), html("div.pipe.return", onReturn));
}

function fitting(kind, state) {
  const text = isKnown(state) ? textOf(state) : "?";
  const label = `${state.name}: ${isKnown(state) ? text : t("not known")}`;
  return html("div.fitting", { class: isKnown(state) && state.value > 0 && "working", role: "img", "aria-label": label, title: label },
    fittingSymbol(kind),
    html("span", text));
}
