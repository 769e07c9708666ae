// What surrounds every view: the site picker, the tabs and the warning of a lost connection.

import { linkTo, pick, picked } from "./address.js";
import { html } from "./dom.js";
import { t } from "./language.js";
import { Site } from "./site.js";
import { icon } from "./symbols.js";
import { term } from "./terms.js";
import { alarmsView } from "./views/alarms.js";
import { controlView } from "./views/control.js";
import { flatCards } from "./views/flat.js";
import { historyView } from "./views/history.js";
import { planView } from "./views/plan.js";
import { plantView } from "./views/plant.js";
import { usageView } from "./views/usage.js";
import { badge, chooser, languageChooser, waiting } from "./widgets.js";

const hasAny = (things) => Object.keys(things).length > 0;
const isPlanned = (layout) => layout.circuits.some(({ kind }) => kind === "heating" || kind === "cooling");
const VIEWS = [
  { id: "plant", title: t("Plant"), draw: plantView },
  { id: "history", title: t("History"), draw: historyView, fits: (layout) => hasAny(layout.points) },
  { id: "plan", title: t("Plan"), draw: planView, fits: isPlanned },
  { id: "control", title: t("Control"), draw: controlView, fits: (layout) => hasAny(layout.actuators) || isPlanned(layout) },
  { id: "alarms", title: t("Alarms"), draw: alarmsView },
  { id: "usage", title: t("Usage"), draw: usageView, fits: (layout) => hasAny(layout.meters) || hasAny(layout.flats) },
];
// A site drops out of the list while it restarts. The page must not slip to another then.
const knownSites = new WeakMap();

export function shell(session) {
  const me = session.feeds.read("me", { everyS: 600 });
  const listed = session.feeds.read("sites");
  if (!knownSites.has(session)) knownSites.set(session, new Map());
  const sites = knownSites.get(session);
  for (const each of listed.data ?? []) sites.set(each.id, each);
  if (!me.data || !sites.size) {
    const body = me.data && listed.data ? html("p.hint", t("No site is running for this token.")) : waiting(me.data ? listed : me);
    return [html("header.top", brand("Boilerhouse"), account(session, me.data)), html("main", body)];
  }
  if (!sites.has(picked("site"))) pick("site", [...sites.keys()][0]);
  const site = new Site(session, me.data, sites.get(picked("site")), listed.stale);
  const { title, tabs, body } = me.data.role === "tenant" ? tenantParts(site) : staffParts(site);
  const name = site.layout?.name ?? site.id;
  document.title = `${title} · ${name}`;
  return [
    html("header.top",
      brand(name),
      sites.size > 1 && sitePicker(site, [...sites.keys()]),
      site.layout && modeBadge(site),
      tabs,
      account(session, me.data)),
    site.lost && lostBanner(site, listed),
    html("main", { "data-key": `${site.id} ${title}`, "aria-label": title }, body),
  ];
}

function tenantParts(site) {
  return { title: t("Flat {flat}", { flat: site.me.flat }), body: html("div.columns", flatCards(site, site.me.flat)) };
}

function staffParts(site) {
  if (!site.layout) return { title: "Boilerhouse", body: waiting(site.layoutFeed) };
  const views = VIEWS.filter((view) => view.fits?.(site.layout) ?? true);
  const shown = views.find((view) => view.id === picked("view")) ?? views[0];
  const unseen = site.read("alarms").data?.filter((alarm) => !alarm.acknowledged).length ?? 0;
  const tabs = html("nav.tabs", { "aria-label": t("Views") }, views.map((view) =>
    html("a", { href: linkTo(view.id), "data-key": view.id, "aria-current": view === shown && "page" },
      icon(view.id),
      view.title,
      view.id === "alarms" && unseen > 0 && html("span.count", { title: t("Not acknowledged") }, unseen))));
  return { title: shown.title, tabs, body: shown.draw(site) };
}

const brand = (name) => html("h1", html("img", { src: "page/icon.svg", alt: "" }), html("span", name));

function sitePicker(site, ids) {
  return chooser(t("Site"), ids.map((id) => [id, id]), site.id, (id) => {
    location.hash = linkTo(picked("view") ?? "plant", { site: id });
  });
}

function modeBadge(site) {
  if (!hasAny(site.layout.actuators)) return null;
  return site.mode === "auto" ? badge(t("Auto"), site.lost ? "" : "good") : badge(t("Shadow"), site.lost ? "" : "info");
}

function account(session, me) {
  return html("div.account",
    me && html("span.hint", me.name === me.role ? me.name : `${me.name}, ${term(me.role)}`),
    languageChooser(),
    html("button.quiet", { onclick: () => session.signOut() }, t("Sign out")));
}

function lostBanner(site, listed) {
  const since = site.calendar.moment(site.calendar.nowMs - (Date.now() - listed.answeredMs));
  return html("p.lost", { role: "alert" }, t("No connection since {since}. Everything shown is stale.", { since }));
}
