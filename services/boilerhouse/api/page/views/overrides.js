// Each actuator's command and its reason, and overriding it for a time.

import { openDialog } from "../dialog.js";
import { html } from "../dom.js";
import { t } from "../language.js";
import { actuatorUnit } from "../readings.js";
import { actionButton, badge, card, loaded, row, rows } from "../widgets.js";
import { number, quantity, sourceName, titled, unitSign } from "../words.js";

const DURATIONS_S = {
  [t("15 minutes")]: 900, [t("1 hour")]: 3600, [t("4 hours")]: 14_400, [t("12 hours")]: 43_200, [t("1 day")]: 86_400, [t("7 days")]: 604_800,
};

export function overridesCard(site) {
  return card(t("Equipment"), loaded(site.read("actuators"), (actuators) =>
    rows(actuators.filter(({ id }) => id in site.layout.actuators).map((each) => actuatorRow(site, each)))));
}

function actuatorRow(site, actuator) {
  const { id, value, reason, source, priority, override, readback, reported, writes, limited_by: limit } = actuator;
  const [name, unit] = [titled(id), actuatorUnit(site.layout, id)];
  const title = [
    `${name} `,
    html("span.value", value === null ? t("no command") : quantity(value, unit)),
    site.mode === "shadow" && value !== null && badge(t("not sent")),
    override && badge(t("manual"), "info"),
    priority === "protection" && badge(t("protection"), "warning"),
    readback === "failed" && badge(t("not obeyed"), "critical"),
  ];
  const hint = [
    priority !== "manual" && html("div", `${reason} (${sourceName(source)})`),
    override && html("div", t("Set to {value} by {name} until {time}: {reason}",
      { value: quantity(override.value, unit), name: sourceName(override.source), time: site.calendar.moment(override.expires), reason: override.reason })),
    limit && html("div", t("Limited by {limit}", { limit })),
    writes && html("div", t("{used} of {limit} writes used in the last 24 hours", writes)),
    readback === "failed" && html("div", reported === null ? t("The device reports nothing.") : t("The device reports {value}.", { value: quantity(reported, unit) })),
  ];
  const end = () => site.change("DELETE", `actuators/${id}/override`, undefined, t("The override of {name} has ended.", { name }));
  // One button in both states, so that the keyboard's focus stays on it.
  const button = override
    ? actionButton(t("End override"), end, { "aria-label": t("End override of {name}", { name }) })
    : html("button", { onclick: () => ask(site, actuator, unit), "aria-label": t("Override {name}", { name }) }, t("Override"));
  return row(id, title, hint, site.mayOperate && button);
}

function ask(site, { id, kind, value }, unit) {
  const { min, max, step } = site.layout.actuators[id];
  const valueField = kind === "switch"
    ? html("label.field", t("Set to"), html("select", { name: "value" }, html("option", { value: 1 }, t("On")), html("option", { value: 0, selected: Boolean(value) }, t("Off"))))
    : html("label.field", t("Set to ({min} to {max})", { min: number(min, 0, 3), max: `${number(max, 0, 3)} ${unitSign(unit)}`.trim() }), html("input", { name: "value", type: "number", min, max, step, value }));
  const body = [
    html("p.hint", site.mode === "shadow" ? t("The site is in shadow mode, so this is recorded and not sent.") : t("Protections and limits still apply.")),
    valueField,
    html("label.field", t("For"), html("select", { name: "duration" },
      Object.entries(DURATIONS_S).map(([text, seconds]) => html("option", { value: seconds, selected: seconds === 3600 }, text)))),
    html("label.field", t("Reason"), html("input", { name: "reason", maxlength: 200, placeholder: t("Optional") })),
  ];
  openDialog(t("Override {name}", { name: titled(id) }), body, t("Start override"), ({ elements }) => {
    if (elements.value.value === "") throw new Error(t("Enter a number."));
    const change = { value: Number(elements.value.value), duration_s: Number(elements.duration.value), reason: elements.reason.value.trim() || undefined };
    return site.change("PUT", `actuators/${id}/override`, change, t("{name} is overridden.", { name: titled(id) }));
  });
}
