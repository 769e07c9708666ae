// What is wrong now, and what has happened lately.

import { openDialog } from "../dialog.js";
import { html } from "../dom.js";
import { actionButton, badge, card, loaded, row, rows } from "../widgets.js";
import { money, sourceName, titled } from "../words.js";

const NOT_RAISED = "It can be acknowledged once it has outlasted its delay.";

export function alarmsView(site) {
  return html("div.columns",
    card("Active alarms", loaded(site.read("alarms"), (alarms) => rows(alarms.map((alarm) => alarmRow(site, alarm)), nothingListed(site)))),
    card("Recent events", loaded(site.read("alarms/history?limit=20", { everyS: 15 }), (events) =>
      rows(events.map((event) => eventRow(site, event)), "Nothing in the last 30 days."))));
}

function nothingListed(site) {
  const shelved = site.read("alarms?all=true").data?.filter((alarm) => alarm.shelved) ?? [];
  return shelved.length ? `Active, but shelved: ${shelved.map(({ message }) => message).join(" ")}` : "No alarm is active.";
}

function alarmRow(site, { id, message, severity, evidence, cause, action, since, acknowledged, cost_per_day: cost }) {
  const acknowledge = () => site.change("POST", `alarms/${encodeURIComponent(id)}/acknowledge`, {}, "The alarm is acknowledged.");
  const fact = (name, text) => text && html("div", html("dt", name), html("dd", text));
  return html("li.alarm", { "data-key": id },
    html("div", badge(severity, severity), html("span.hint", since ? ` since ${site.calendar.moment(since)}` : " just now")),
    html("h3", message),
    html("dl",
      fact("Seen", evidence !== message && evidence),
      fact("Likely cause", cause),
      fact("What to do", action),
      fact("Cost", cost && `About ${money(cost, site.layout.currency)} a day`)),
    site.mayOperate && endFrostButton(site, id),
    acknowledged
      ? html("p.hint", `Acknowledged by ${sourceName(acknowledged.by ?? "someone")}, ${site.calendar.moment(acknowledged.time)}`, acknowledged.note && `: ${acknowledged.note}`)
      : site.mayOperate && (since ? actionButton("Acknowledge", acknowledge) : html("p.hint", NOT_RAISED)));
}

function endFrostButton(site, id) {
  const zone = /^zone\.(.+):frost$/.exec(id)?.[1];
  if (!zone && id !== "boiler_room.header:frost") return null;
  const route = zone ? `zones/${encodeURIComponent(zone)}/frost` : "boiler-room/frost";
  const warning = "Do this only if you know that nothing can freeze. A room sensor that still reads cold is then ignored for up to a day.";
  const onclick = () => openDialog("End frost protection?", html("p", warning), "End frost protection", () =>
    site.change("DELETE", route, undefined, "Frost protection has ended."));
  return html("button", { onclick }, "End frost protection");
}

function eventRow(site, { time, event, id, by, note, alarm }) {
  const hint = [titled(event), by && ` by ${sourceName(by)}`, note && `: ${note}`];
  return row(`${time} ${event} ${id}`, alarm?.message ?? id, hint, html("span.hint", site.calendar.moment(time)));
}
