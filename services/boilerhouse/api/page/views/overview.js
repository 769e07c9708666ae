// The front page: is everyone warm, what has it used and cost, and what comes next.

import { linkTo } from "../address.js";
import { DAY_MS } from "../calendar.js";
import { chart } from "../chart.js";
import { html, svg } from "../dom.js";
import { t, tn } from "../language.js";
import { badge, card, loaded, waiting } from "../widgets.js";
import { money, quantity, titled } from "../words.js";
import { readingsChart } from "./history.js";
import { recentUseCards } from "./recent-use.js";

const MOST_ROOMS_UNFOLDED = 8;
const MOST_ROOMS_DRAWN = 4;
const MOST_CHANGES = 3;
const SIGNS = { good: "M7 12.5l3.5 3.5L17 9", warning: "M12 7v6M12 16.5v.1", critical: "M12 7v6M12 16.5v.1", info: "M12 11v6M12 7.5v.1" };

export function overviewView(site) {
  const warmth = site.read("overview/warmth");
  const isPlanned = site.layout.circuits.some(({ kind }) => kind === "heating");
  const hasRooms = warmth.data?.rooms.length > 0;
  return [
    warmth.data ? headline(site, warmth) : waiting(warmth),
    html("div.columns.even",
      hasRooms && card(t("Rooms"), loaded(warmth, ({ rooms }) => roomChart(rooms)), lastDay(site, warmth.data.rooms)),
      isPlanned && card(t("What comes next"), loaded(site.read("plan"), (plan) => nextHours(site, plan))),
      Object.keys(site.layout.meters).length > 0 && recentUseCards(site)),
  ];
}

function headline(site, warmth) {
  const [tone, title, detail] = verdictOf(warmth);
  const active = new Set([...warmth.data.alarms, ...(site.read("alarms").data ?? [])].map(({ id }) => id)).size;
  return html("section.headline", { class: tone, "aria-label": t("At a glance") },
    svg("svg.icon", { viewBox: "0 0 24 24", "aria-hidden": "true" }, svg("circle", { cx: 12, cy: 12, r: 10.5 }), svg("path", { d: SIGNS[tone] })),
    html("div", html("h2", title), html("p", detail)),
    active > 0 && html("a.button", { href: linkTo("alarms") }, tn("{count} active alarm", "{count} active alarms", active)));
}

function verdictOf({ data: { verdict, alarms, rooms }, stale }) {
  const [alarm] = alarms;
  if (alarm) return [alarm.severity === "critical" ? "critical" : "warning", alarm.message, alarm.evidence || alarm.action];
  if (stale) return ["info", t("It is not known whether everyone is warm."), t("The readings could not be refreshed.")];
  if (verdict === "no_rooms") return ["info", t("No room is measured."), t("With room sensors in a zone, this page says whether everyone is warm.")];
  const read = rooms.filter((room) => room.room_c !== null).map((room) => room.room_c);
  const coldest = read.length > 0 && t("The coolest room has {temperature}.", { temperature: quantity(Math.min(...read), "degC") });
  return {
    warm: ["good", t("Everyone is warm."), coldest],
    cool: ["warning", tn("{count} room is below its target.", "{count} rooms are below their targets.", rooms.filter((room) => room.is_cool).length), coldest],
    unknown: ["info", t("It is not known whether everyone is warm."), t("Some rooms have no current reading.")],
    unwatched: ["info", t("It is not known whether everyone is warm."), t("The service that raises alarms is not running.")],
  }[verdict];
}

/** Each room is a dot on one scale, with a stroke for its target. The worst come first. */
function roomChart(rooms) {
  const all = rooms.flatMap((room) => [room.room_c ?? room.target_c, room.target_c]);
  const [low, high] = [Math.floor(Math.min(...all)) - 2, Math.ceil(Math.max(...all)) + 2];
  const x = (valueC) => `${((100 * (valueC - low)) / (high - low)).toFixed(1)}%`;
  const margin = (room) => (room.room_c === null ? -1 : room.room_c - room.target_c);
  const lines = [...rooms].sort((a, b) => margin(a) - margin(b)).map((room) =>
    html("li", { "data-key": `${room.zone} ${room.id}`, class: room.is_cool && "cool" },
      html("a", { href: linkTo("history", { of: `point.${room.id}` }) }, titled(room.id)),
      svg("svg", { role: "img", "aria-label": t("The target is {temperature}.", { temperature: quantity(room.target_c, "degC") }) },
        svg("line.scale", { x1: 0, x2: "100%", y1: "50%", y2: "50%" }),
        room.room_c !== null && svg("line.gap", { x1: x(room.target_c), x2: x(room.room_c), y1: "50%", y2: "50%" }),
        svg("line.target", { x1: x(room.target_c), x2: x(room.target_c), y1: "10%", y2: "90%" }),
        room.room_c !== null && svg("circle", { cx: x(room.room_c), cy: "50%", r: 6 })),
      room.room_c === null ? badge(t("no data"), "warning") : html("span.value", quantity(room.room_c, "degC"))));
  const rest = lines.splice(MOST_ROOMS_UNFOLDED);
  const targets = [...new Set(rooms.map((room) => quantity(room.target_c, "degC")))].join(" / ");
  return [
    html("ul.rooms", lines),
    rest.length > 0 && html("details", html("summary", tn("{count} more room", "{count} more rooms", rest.length)), html("ul.rooms", rest)),
    html("p.hint", t("The stroke marks the present target: {targets}.", { targets })),
  ];
}

function lastDay(site, rooms) {
  const coolest = [...rooms].sort((a, b) => (a.room_c ?? Infinity) - (b.room_c ?? Infinity)).map(({ id }) => id);
  // Just after the site file has changed, the layout may lack a room.
  const lines = [...new Set(coolest)].filter((id) => id in site.layout.points).slice(0, MOST_ROOMS_DRAWN).sort().map((id) => ({ id, name: titled(id) }));
  return lines.length > 0 && readingsChart(site, t("Last 24 hours"), "degC", lines, "24h");
}

function nextHours(site, plan) {
  if (!plan.made) return html("p.hint", t("The first plan is not made yet."));
  const seriesOf = (parts, field) => Object.entries(parts ?? {}).filter(([, { steps }]) => steps.length).map(([id, { steps }]) =>
    ({ name: titled(id), shape: "steps", samples: steps.map((step) => ({ timeMs: Date.parse(step.time), value: step[field] })) }));
  const outputs = seriesOf({ ...plan.boilers, ...plan.heat_pumps }, "output_kw");
  const [title, unit, series] = outputs.length ? [t("Planned heat"), "kW", outputs] : [t("Planned supply"), "degC", seriesOf(plan.zones, "supply_c")];
  const startMs = series[0]?.samples[0].timeMs;
  const changes = [...targetChanges(plan), ...outputs.flatMap(firstSwitch)].filter(({ timeMs }) => timeMs > site.calendar.nowMs).sort((a, b) => a.timeMs - b.timeMs);
  const { cost, currency } = plan.expected;
  return html("div.report",
    html("p", plan.reason),
    series.length > 0 && chart(site, { key: "next", title, unit, series, startMs, endMs: startMs + DAY_MS }),
    html("ul.changes", changes.slice(0, MOST_CHANGES).map(({ timeMs, text }) => html("li", html("span.value", site.calendar.clock(timeMs)), html("span", text)))),
    html("p.hint",
      cost !== null && t("The next 24 hours are expected to cost {amount}.", { amount: money(cost, currency) }), " ",
      site.mode === "shadow" && t("In shadow mode this is advice. Nothing is sent to the plant.")));
}

function targetChanges(plan) {
  return Object.entries(plan.zones).flatMap(([id, { steps }]) =>
    steps.filter((step, index) => index && step.target_c !== steps[index - 1].target_c).map((step) => ({
      timeMs: Date.parse(step.time),
      text: t("The target of {zone} becomes {temperature}.", { zone: titled(id), temperature: quantity(step.target_c, "degC") }),
    })));
}

function firstSwitch({ name, samples }) {
  const step = samples.find(({ value }) => value > 0 !== samples[0].value > 0);
  return step ? [{ timeMs: step.timeMs, text: step.value > 0 ? t("{name}: heating starts.", { name }) : t("{name}: heating stops.", { name }) }] : [];
}
