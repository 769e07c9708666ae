// Everything that an operator can change.

import { html } from "../dom.js";
import { card, loaded, waiting } from "../widgets.js";
import { titled } from "../words.js";
import { holidaySection } from "./holidays.js";
import { modeCard } from "./mode.js";
import { overridesCard } from "./overrides.js";
import { scheduleSection } from "./schedule.js";
import { setpointRows } from "./setpoints.js";

export function controlView(site) {
  const hasActuators = Object.keys(site.layout.actuators).length > 0;
  return html("div.columns",
    html("div.stack", hasActuators && modeCard(site), settingsCards(site)),
    hasActuators && overridesCard(site));
}

function settingsCards(site) {
  const setpoints = site.read("setpoints");
  const schedules = site.readById("schedules");
  const holidays = site.readById("holidays");
  if (!setpoints.data) return waiting(setpoints);
  const ownerOf = ({ id }) => id.split(".")[0];
  return [...new Set(setpoints.data.map(ownerOf))].map((owner) =>
    card(titled(owner), loaded(setpoints, (all) => [
      setpointRows(site, all.filter((each) => ownerOf(each) === owner)),
      schedules.all.has(owner) && scheduleSection(site, schedules.all.get(owner)),
      holidays.all.has(owner) && holidaySection(site, holidays.all.get(owner)),
    ])));
}
