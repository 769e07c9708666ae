// What is wrong now, and what has happened lately.

import { openDialog } from "../dialog.js";
import { html } from "../dom.js";
import { t } from "../language.js";
import { term } from "../terms.js";
import { actionButton, badge, card, loaded, row, rows } from "../widgets.js";
import { money, sourceName, titled } from "../words.js";
import { shelveButton, shelvedCard } from "./shelves.js";

const NOT_RAISED = t("It can be acknowledged once it has outlasted its delay.");

export function alarmsView(site) {
  return html("div.columns",
    html("div.stack",
      card(t("Active alarms"), loaded(site.read("alarms"), (alarms) => rows(alarms.map((alarm) => alarmRow(site, alarm)), nothingListed(site)))),
      shelvedCard(site)),
    card(t("Recent events"), loaded(site.read("alarms/history?limit=20", { everyS: 15 }), (events) =>
      rows(events.map((event) => eventRow(site, event)), t("Nothing in the last 30 days.")))));
}

function nothingListed(site) {
  const shelved = site.read("alarms?all=true").data?.filter((alarm) => alarm.shelved) ?? [];
  return shelved.length ? t("Active, but shelved: {alarms}", { alarms: shelved.map(({ message }) => message).join(" ") }) : t("No alarm is active.");
}

function alarmRow(site, { id, message, severity, evidence, cause, action, since, acknowledged, cost_per_day: cost }) {
  const acknowledge = () => site.change("POST", `alarms/${encodeURIComponent(id)}/acknowledge`, {}, t("The alarm is acknowledged."));
  const fact = (name, text) => text && html("div", html("dt", name), html("dd", text));
  return html("li.alarm", { "data-key": id },
    html("div", badge(term(severity), severity), html("span.hint", " ", since ? t("since {time}", { time: site.calendar.moment(since) }) : t("just now"))),
    html("h3", message),
    html("dl",
      fact(t("Seen"), evidence !== message && evidence),
      fact(t("Likely cause"), cause),
      fact(t("What to do"), action),
      fact(t("Cost"), cost && t("About {cost} a day", { cost: money(cost, site.layout.currency) }))),
    acknowledged
      ? html("p.hint", t("Acknowledged by {name}, {time}", { name: sourceName(acknowledged.by ?? t("someone")), time: site.calendar.moment(acknowledged.time) }), acknowledged.note && `: ${acknowledged.note}`)
      : site.mayOperate && !since && html("p.hint", NOT_RAISED),
    site.mayOperate && html("div.actions",
      since && !acknowledged && actionButton(t("Acknowledge"), acknowledge),
      shelveButton(site, id, message),
      endFrostButton(site, id)));
}

function endFrostButton(site, id) {
  const zone = /^zone\.(.+):frost$/.exec(id)?.[1];
  if (!zone && id !== "boiler_room.header:frost") return null;
  const route = zone ? `zones/${encodeURIComponent(zone)}/frost` : "boiler-room/frost";
  const warning = t("Do this only if you know that nothing can freeze. A room sensor that still reads cold is then ignored for up to a day.");
  const onclick = () => openDialog(t("End frost protection?"), html("p", warning), t("End frost protection"), () =>
    site.change("DELETE", route, undefined, t("Frost protection has ended.")));
  return html("button", { onclick }, t("End frost protection"));
}

function eventRow(site, { time, event, id, by, note, alarm }) {
  const hint = [by ? t("{event} by {name}", { event: titled(term(event)), name: sourceName(by) }) : titled(term(event)), note && `: ${note}`];
  return row(`${time} ${event} ${id}`, alarm?.message ?? id, hint, html("span.hint", site.calendar.moment(time)));
}
