// Shelving an alarm for a time, and the list of those that are shelved.

import { openDialog } from "../dialog.js";
import { html } from "../dom.js";
import { field, required, selectField } from "../fields.js";
import { t, tn } from "../language.js";
import { actionButton, card, row, rows } from "../widgets.js";
import { sourceName } from "../words.js";

const route = (id) => `alarms/${encodeURIComponent(id)}/shelf`;

export function shelveButton(site, id, message) {
  const durations = [
    ...[1, 8].map((hours) => [hours * 3600, tn("{count} hour", "{count} hours", hours)]),
    ...[1, 7, 30].map((days) => [days * 86_400, tn("{count} day", "{count} days", days)]),
  ];
  const body = () => [
    html("p", message),
    html("p.hint", t("It leaves the list, and nobody is told of it for this time. Cold rooms and critical alarms still show in the overview.")),
    selectField(t("Duration"), "duration", durations, 86_400),
    field(t("Reason"), "reason", { maxlength: 200 }),
  ];
  const onclick = () => openDialog(t("Shelve this alarm?"), body(), t("Shelve"), ({ elements }) =>
    site.change("PUT", route(id), { duration_s: Number(elements.duration.value), reason: required(elements.reason) }, t("The alarm is shelved.")));
  return html("button", { onclick }, t("Shelve"));
}

export function shelvedCard(site) {
  const shelves = site.read("alarms/shelved").data ?? [];
  if (!shelves.length) return null;
  const alarms = site.readById("alarms?all=true").all;
  return card(t("Shelved"), rows(shelves.map(({ id, until, by, reason }) => row(
    id,
    alarms.get(id)?.message ?? id,
    [t("Shelved by {name} until {time}.", { name: sourceName(by), time: site.calendar.moment(until) }), " ", reason],
    site.mayOperate && actionButton(t("Bring back"), () => site.change("DELETE", route(id), undefined, t("The alarm is no longer shelved."))),
  ))));
}
