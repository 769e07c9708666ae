// The page's views in their sections, and which of them a site and a role have a use for.

import { t } from "./language.js";
import { alarmsView } from "./views/alarms.js";
import { auditView } from "./views/audit.js";
import { billView } from "./views/bill.js";
import { controlView } from "./views/control.js";
import { flatsView } from "./views/flats.js";
import { readingsView } from "./views/hand-readings.js";
import { historyView } from "./views/history.js";
import { overviewView } from "./views/overview.js";
import { planView } from "./views/plan.js";
import { plantView } from "./views/plant.js";
import { tokensView } from "./views/tokens.js";
import { usageView } from "./views/usage.js";

export const hasAny = (things) => Object.keys(things).length > 0;
const isPlanned = ({ layout }) => layout.circuits.some(({ kind }) => kind === "heating" || kind === "cooling");
const isBilled = (site) => site.mayOperate && hasAny(site.layout.flats);
const view = (id, title, draw, fits = () => true) => ({ id, title, draw, fits });

const SECTIONS = [
  { id: "overview", title: t("Overview"), views: [
    view("overview", t("Overview"), overviewView, ({ layout }) => hasAny(layout.meters) || layout.circuits.some(({ kind }) => kind === "heating")),
  ] },
  { id: "plant", title: t("Plant"), views: [
    view("plant", t("Now"), plantView),
    view("history", t("History"), historyView, ({ layout }) => hasAny(layout.points)),
    view("plan", t("Plan"), planView, isPlanned),
    view("control", t("Control"), controlView, (site) => hasAny(site.layout.actuators) || isPlanned(site)),
  ] },
  { id: "alarms", title: t("Alarms"), views: [view("alarms", t("Alarms"), alarmsView)] },
  { id: "usage", title: t("Accounts"), views: [
    view("usage", t("Usage"), usageView, ({ layout }) => hasAny(layout.meters) || hasAny(layout.flats)),
    view("readings", t("Readings"), readingsView, (site) => site.mayOperate && hasAny(site.layout.points)),
    view("flats", t("Flats"), flatsView, isBilled),
    view("bill", t("Bill"), billView, isBilled),
  ] },
  { id: "records", title: t("Records"), views: [
    view("audit", t("Audit trail"), auditView),
    view("tokens", t("Tokens"), tokensView, (site) => site.mayManage),
  ] },
];

export function sectionsOf(site) {
  return SECTIONS.map((section) => ({ ...section, views: section.views.filter(({ fits }) => fits(site)) })).filter(({ views }) => views.length);
}
