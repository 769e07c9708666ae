// Each actuator's command and its reason, and overriding it for a time.

import { openDialog } from "../dialog.js";
import { html } from "../dom.js";
import { actuatorUnit } from "../readings.js";
import { actionButton, badge, card, loaded, row, rows } from "../widgets.js";
import { quantity, sourceName, titled, unitSign } from "../words.js";

const DURATIONS_S = { "15 minutes": 900, "1 hour": 3600, "4 hours": 14_400, "12 hours": 43_200, "1 day": 86_400, "7 days": 604_800 };

export function overridesCard(site) {
  return card("Equipment", loaded(site.read("actuators"), (actuators) =>
    rows(actuators.filter(({ id }) => id in site.layout.actuators).map((each) => actuatorRow(site, each)))));
}

function actuatorRow(site, actuator) {
  const { id, value, reason, source, priority, override, readback, reported, writes, limited_by: limit } = actuator;
  const [name, unit] = [titled(id), actuatorUnit(site.layout, id)];
  const title = [
    `${name} `,
    html("span.value", value === null ? "no command" : quantity(value, unit)),
    site.mode === "shadow" && value !== null && badge("not sent"),
    override && badge("manual", "info"),
    priority === "protection" && badge("protection", "warning"),
    readback === "failed" && badge("not obeyed", "critical"),
  ];
  const hint = [
    priority !== "manual" && html("div", `${reason} (${sourceName(source)})`),
    override && html("div", `Set to ${quantity(override.value, unit)} by ${sourceName(override.source)} until ${site.calendar.moment(override.expires)}: ${override.reason}`),
    limit && html("div", `Limited by ${limit}`),
    writes && html("div", `${writes.used} of ${writes.limit} writes used in the last 24 hours`),
    readback === "failed" && html("div", `The device reports ${reported === null ? "nothing" : quantity(reported, unit)}.`),
  ];
  const end = () => site.change("DELETE", `actuators/${id}/override`, undefined, `The override of ${name} has ended.`);
  // One button in both states, so that the keyboard's focus stays on it.
  const button = override
    ? actionButton("End override", end, { "aria-label": `End override of ${name}` })
    : html("button", { onclick: () => ask(site, actuator, unit), "aria-label": `Override ${name}` }, "Override");
  return row(id, title, hint, site.mayOperate && button);
}

function ask(site, { id, kind, value }, unit) {
  const { min, max, step } = site.layout.actuators[id];
  const valueField = kind === "switch"
    ? html("label.field", "Set to", html("select", { name: "value" }, html("option", { value: 1 }, "On"), html("option", { value: 0, selected: Boolean(value) }, "Off")))
    : html("label.field", `Set to (${`${min} to ${max} ${unitSign(unit)}`.trim()})`, html("input", { name: "value", type: "number", min, max, step, value }));
  const body = [
    html("p.hint", site.mode === "shadow" ? "The site is in shadow mode, so this is recorded and not sent." : "Protections and limits still apply."),
    valueField,
    html("label.field", "For", html("select", { name: "duration" },
      Object.entries(DURATIONS_S).map(([text, seconds]) => html("option", { value: seconds, selected: seconds === 3600 }, text)))),
    html("label.field", "Reason", html("input", { name: "reason", maxlength: 200, placeholder: "Optional" })),
  ];
  openDialog(`Override ${titled(id)}`, body, "Start override", ({ elements }) => {
    if (elements.value.value === "") throw new Error("Enter a number.");
    const change = { value: Number(elements.value.value), duration_s: Number(elements.duration.value), reason: elements.reason.value.trim() || undefined };
    return site.change("PUT", `actuators/${id}/override`, change, `${titled(id)} is overridden.`);
  });
}
