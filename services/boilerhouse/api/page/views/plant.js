// The plant now: its circuits, the readings that belong to none, and the controllers' reasons.

import { linkTo } from "../address.js";
import { html } from "../dom.js";
import { t, tn } from "../language.js";
import { partsOf, pointState, valueText } from "../readings.js";
import { schematic } from "../schematic.js";
import { term } from "../terms.js";
import { badge, card } from "../widgets.js";
import { titled } from "../words.js";
import { reasonsCard } from "./reasons.js";

const MOST_TILES_UNFOLDED = 8;

export function plantView(site) {
  const points = site.readById("points");
  const actuators = site.readById("actuators");
  const reasons = reasonsCard(site, actuators);
  return [
    alarmStrip(site),
    points.error && !site.lost && html("p.problem", points.error.message),
    html("div.plant", { class: reasons && "with-reasons" },
      html("div.stack.circuits", site.layout.circuits.map((circuit) => schematic(site, circuit, points, actuators))),
      html("div.stack.beside", reasons, otherReadings(site, points))),
  ];
}

// Acknowledging an alarm does not warm a room, so only a mere notice leaves the strip for that.
function alarmStrip(site) {
  const [gravest, ...others] = site.read("alarms").data?.filter((alarm) => !alarm.acknowledged || alarm.severity !== "info") ?? [];
  return gravest && html("a.strip", { href: linkTo("alarms"), class: gravest.severity },
    badge(term(gravest.severity), gravest.severity),
    html("span", gravest.message, gravest.acknowledged && ` ${t("Acknowledged.")}`, others.length > 0 && ` ${tn("(and {count} more)", "(and {count} more)", others.length)}`));
}

function otherReadings(site, points) {
  const { circuits, actuators } = site.layout;
  const parts = circuits.flatMap(partsOf);
  const drawn = new Set([
    ...[...circuits, ...parts].flatMap((owner) => owner.points.map(({ id }) => id)),
    ...parts.flatMap((part) => part.actuators.map(({ id }) => actuators[id].feedback)),
  ]);
  const states = Object.keys(site.layout.points).filter((id) => !drawn.has(id)).map((id) => ({ id, ...pointState(site, points, id) }));
  if (!states.length) return !circuits.length && card(t("Readings"), html("p.hint", t("The site file has no points yet.")));
  const tiles = html("div.tiles", states.map((state) =>
    html("a.tile", { href: linkTo("history", { of: `point.${state.id}` }), "data-key": state.id },
      html("span.hint", titled(state.id)),
      valueText(state),
      state.flaw && html("small.hint", state.note))));
  if (!circuits.length) return card(t("Readings"), tiles);
  if (states.length <= MOST_TILES_UNFOLDED) return card(t("Other readings"), tiles);
  const doubtful = states.filter(({ flaw }) => flaw).length;
  return card(t("Other readings"), html("details",
    html("summary", tn("{count} point", "{count} points", states.length), " ", doubtful > 0 && badge(t("{count} not current", { count: doubtful }), "warning")),
    tiles));
}
