// Stored readings of one part of the plant, or of one point.

import { HOUR_MS } from "../calendar.js";
import { chart } from "../chart.js";
import { html } from "../dom.js";
import { t } from "../language.js";
import { partsOf } from "../readings.js";
import { subjectKey } from "../schematic.js";
import { choice, loaded } from "../widgets.js";
import { circuitName, linkName, partName, titled } from "../words.js";

const SPANS = {
  "6h": { text: t("Last 6 hours"), hours: 6, stepS: 60 },
  "24h": { text: t("Last 24 hours"), hours: 24, stepS: 300 },
  "7d": { text: t("Last 7 days"), hours: 168, stepS: 1800 },
  "30d": { text: t("Last 30 days"), hours: 720, stepS: 7200 },
};
const QUANTITIES = {
  degC: t("Temperature"), kW: t("Power"), kWh: t("Meter reading"), m3: t("Meter reading"), "m3/h": t("Flow"), bar: t("Pressure"),
  "W/m2": t("Irradiance"), "%": t("Share"), bool: t("Time on"), count: t("Count"), ratio: t("Ratio"), dB: t("Sound"),
};

export function historyView(site) {
  const subjects = subjectsOf(site.layout);
  const [key, subjectChooser] = choice(site, "of", t("Readings of"), subjects.map((each) => [each.key, each.title]));
  const [span, spanChooser] = choice(site, "span", t("Time"), Object.entries(SPANS).map(([id, { text }]) => [id, text]), "24h");
  const { lines } = subjects.find((each) => each.key === key);
  const unitOf = (line) => site.layout.points[line.id].unit;
  // Rooms get a chart of their own, or the supply would flatten them.
  const titleOf = (line) => (line.isRoom ? t("Room temperature") : (QUANTITIES[unitOf(line)] ?? t("Value")));
  return [
    html("div.toolbar", subjectChooser, spanChooser),
    html("div.stack", [...new Set(lines.map(titleOf))].map((title) => {
      const alike = lines.filter((line) => titleOf(line) === title);
      return html("section.card", { "data-key": `${key} ${title}` }, readingsChart(site, title, unitOf(alike[0]), alike, span));
    })),
  ];
}

function subjectsOf(layout) {
  const linesOf = (owner) => [
    ...owner.points.filter(({ role }) => role !== "lockout").map((link) =>
      ({ id: link.id, name: linkName(link, owner), isRoom: owner.kind === "zone" && link.role === "temperature" })),
    ...(owner.actuators ?? []).map((link) => ({ id: layout.actuators[link.id].feedback, name: linkName(link, owner) })).filter(({ id }) => id),
  ];
  const subjects = layout.circuits.flatMap((circuit) => [
    ...partsOf(circuit).map((part) => ({ key: subjectKey(circuit, part), title: `${circuitName(circuit)} · ${partName(part)}`, lines: linesOf(part) })),
    { key: subjectKey(circuit), title: `${circuitName(circuit)} · ${t("as a whole")}`, lines: linesOf(circuit) },
  ]);
  const singles = Object.keys(layout.points).map((id) => ({ key: `point.${id}`, title: titled(id), lines: [{ id, name: titled(id) }] }));
  return [...subjects.filter(({ lines }) => lines.length), ...singles];
}

export function readingsChart(site, title, unit, lines, span) {
  const { hours, stepS } = SPANS[span];
  const stepMs = stepS * 1000;
  const startMs = Math.ceil((site.calendar.nowMs - hours * HOUR_MS) / stepMs) * stepMs;
  const feeds = lines.map(({ id }) =>
    site.read(`points/${id}/readings?from=${startMs / 1000}&step=${stepS}`, { key: `readings ${id} ${span}`, everyS: Math.min(stepS, 300) }));
  const isState = unit === "bool";
  const worst = feeds.find((feed) => feed.data === undefined) ?? feeds.find((feed) => feed.stale) ?? feeds[0];
  return loaded(worst, () => chart(site, {
    key: title,
    title,
    unit: isState ? "%" : unit,
    startMs,
    endMs: startMs + hours * HOUR_MS,
    series: lines.map(({ id, name }, index) => ({
      name,
      shape: isState ? "steps" : "line",
      gapMs: stepMs + 1000 * site.layout.points[id].max_age_s,
      samples: feeds[index].data
        .map(({ time, value }) => ({ timeMs: Date.parse(time), value: isState ? 100 * value : value }))
        .filter(({ timeMs }) => timeMs >= startMs),
    })),
  }));
}
