// A zone's weekly comfort periods: drawn as a week, and edited as a list.

import { weekday } from "../calendar.js";
import { openDialog } from "../dialog.js";
import { html, svg } from "../dom.js";
import { t } from "../language.js";
import { titled } from "../words.js";

const WEEK = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
const NEW_PERIOD = { days: WEEK, from: "06:00", to: "22:00" };

export function scheduleSection(site, schedule) {
  return html("div.schedule",
    html("div.heading",
      html("h3", t("Comfort hours")),
      site.mayOperate && html("button", { onclick: () => edit(site, schedule) }, t("Edit schedule"))),
    html("ul.week", WEEK.map((day, index) => dayRow(day, spansOn(index, schedule.periods)))));
}

/** A period that ends before it begins runs on into the next day. */
function spansOn(index, periods) {
  return periods.flatMap(({ days, from, to }) => [
    ...(days.includes(WEEK[index]) ? [[from, from < to ? to : "24:00"]] : []),
    ...(days.includes(WEEK.at(index - 1)) && to < from ? [["00:00", to]] : []),
  ]).filter(([from, to]) => from !== to).sort();
}

const percentOfDay = (clock) => (clock.slice(0, 2) * 60 + Number(clock.slice(3))) / 14.4;

function dayRow(day, spans) {
  return html("li",
    html("span", titled(weekday(WEEK.indexOf(day)))),
    svg("svg", { "aria-hidden": "true" }, spans.map(([from, to]) =>
      svg("rect", { x: `${percentOfDay(from)}%`, width: `${percentOfDay(to) - percentOfDay(from)}%`, height: "100%", rx: 3 }))),
    html("span.hint", spans.map((span) => span.join("–")).join(", ") || t("none")));
}

function edit(site, { id, periods }) {
  const list = html("div.periods");
  const add = html("button", { type: "button", onclick: () => append(NEW_PERIOD).querySelector("input").focus() }, t("Add a period"));
  const append = (period) => list.appendChild(periodFields(period, () => add.focus()));
  periods.forEach(append);
  const hint = html("p.hint", t("Times are in {timezone}. A period may run past midnight.", { timezone: site.calendar.timezone }));
  openDialog(t("Comfort hours of {name}", { name: id.replaceAll("_", " ") }), [hint, list, add], t("Save schedule"), () =>
    site.change("PUT", `schedules/${id}`, { periods: [...list.children].map(periodOf) }, t("The schedule is saved.")));
}

function periodFields({ days, from, to }, onRemoved) {
  // A time field cannot hold 24:00.
  const time = (label, name, value) => html("label.field", label, html("input", { type: "time", name, value: value.replace("24:00", "00:00") }));
  const remove = () => {
    fields.remove();
    onRemoved();
  };
  const fields = html("fieldset.period", { "aria-label": t("Period") },
    html("div.days", WEEK.map((day) => html("label", html("input", { type: "checkbox", value: day, checked: days.includes(day) }), titled(weekday(WEEK.indexOf(day)))))),
    html("div.times", time(t("From"), "from", from), time(t("To"), "to", to), html("button.quiet", { type: "button", onclick: remove }, t("Remove"))));
  return fields;
}

function periodOf(fields, index) {
  const days = [...fields.querySelectorAll(":checked")].map((box) => box.value);
  const [from, to] = [fields.elements.from.value, fields.elements.to.value.replace("00:00", "24:00")];
  if (!days.length) throw new Error(t("Period {number} needs at least one day.", { number: index + 1 }));
  if (!from || !to || from === to) throw new Error(t("Period {number} needs two different times.", { number: index + 1 }));
  return { days, from, to };
}
