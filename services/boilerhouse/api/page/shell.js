// What surrounds every view: the site picker, the tabs and the warning of a lost connection.

import { linkTo, pick, picked } from "./address.js";
import { html } from "./dom.js";
import { t } from "./language.js";
import { hasAny, sectionsOf } from "./sections.js";
import { Site } from "./site.js";
import { icon } from "./symbols.js";
import { term } from "./terms.js";
import { flatCards } from "./views/flat.js";
import { badge, chooser, languageChooser, waiting } from "./widgets.js";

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
  const { title, tabs, within, body } = me.data.role === "tenant" ? tenantParts(site) : staffParts(site);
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
    within,
    html("main", { "data-key": `${site.id} ${title}`, "aria-label": title }, body),
  ];
}

function tenantParts(site) {
  return { title: t("Flat {flat}", { flat: site.me.flat }), body: html("div.columns", flatCards(site, site.me.flat)) };
}

function staffParts(site) {
  if (!site.layout) return { title: "Boilerhouse", body: waiting(site.layoutFeed) };
  const sections = sectionsOf(site);
  const section = sections.find(({ views }) => views.some(({ id }) => id === picked("view"))) ?? sections[0];
  const shown = section.views.find(({ id }) => id === picked("view")) ?? section.views[0];
  const unseen = site.read("alarms").data?.filter((alarm) => !alarm.acknowledged).length ?? 0;
  const tabs = html("nav.tabs", { "aria-label": t("Views") }, sections.map((each) =>
    html("a", { href: linkTo(each.views[0].id), "data-key": each.id, "aria-current": each === section && "page" },
      icon(each.id),
      each.title,
      each.id === "alarms" && unseen > 0 && html("span.count", { title: t("Not acknowledged") }, unseen))));
  const within = section.views.length > 1 && html("nav.subtabs", { "aria-label": section.title }, section.views.map((view) =>
    html("a", { href: linkTo(view.id), "data-key": view.id, "aria-current": view === shown && "page" }, view.title)));
  return { title: shown.title, tabs, within, body: shown.draw(site) };
}

const brand = (name) => html("h1", html("img", { src: "page/icon.svg", alt: "" }), html("span", name));

function sitePicker(site, ids) {
  return chooser(t("Site"), ids.map((id) => [id, id]), site.id, (id) => {
    location.hash = linkTo(picked("view") ?? "overview", { site: id });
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
