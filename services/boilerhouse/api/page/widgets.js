// Small pieces that several views share.

import { pick, picked } from "./address.js";
import { html } from "./dom.js";
import { chooseLanguage, language, LANGUAGES, t } from "./language.js";

const TOAST_MS = 6000;
let toastTimer;

export function toast(message, isProblem = false) {
  const element = document.getElementById("toast");
  element.textContent = message;
  element.classList.toggle("refused", isProblem);
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => element.replaceChildren(), isProblem ? 2 * TOAST_MS : TOAST_MS);
}

export const badge = (text, tone = "") => html("span.badge", { class: tone }, text);

export function card(title, ...body) {
  return html("section.card", { "data-key": title, "aria-label": title }, html("h2", title), body);
}

export function waiting(feed) {
  return feed.error ? html("p.problem", feed.error.message) : html("p.hint", t("Loading…"));
}

/** Draws a feed's data, marked if it is old, or says why there is none. */
export function loaded(feed, draw) {
  if (feed.data === undefined) return waiting(feed);
  return html("div.feed", { class: feed.stale && "outdated" },
    feed.stale && html("p.stale-note", badge(t("stale"), "warning"), " ", feed.error?.status ? feed.error.message : ""),
    draw(feed.data));
}

/** A button that does one thing at a time, and shows a refusal in words. */
export function actionButton(text, act, attributes = {}) {
  const onclick = async ({ currentTarget: button }) => {
    if (button.isBusy) return;
    button.isBusy = true;
    await act().catch((refusal) => toast(refusal.message, true));
    button.isBusy = false;
  };
  return html("button", { type: "button", onclick, ...attributes }, text);
}

/** `options` are pairs of a value and its text. */
export function chooser(label, options, chosen, onChoice) {
  const onchange = ({ currentTarget: select }) => {
    const { value } = select;
    select.form.reset(); // Lets the `selected` attribute count again, as after the Back button.
    select.querySelectorAll("option").forEach((option) => option.toggleAttribute("selected", option.value === value));
    onChoice(value);
  };
  return html("form.chooser", { "data-key": label },
    html("select", { "aria-label": label, onchange },
      options.map(([value, text]) => html("option", { value, selected: value === chosen, "data-key": value }, text))));
}

/** It shows the language's code, for want of room, and lists each language by its own name. */
export function languageChooser() {
  return html("div.language", html("span", { "aria-hidden": "true" }, language.toUpperCase()), chooser(t("Language"), Object.entries(LANGUAGES), language, chooseLanguage));
}

/** A chooser whose choice is kept in the address. Gives the choice and the element. */
export function choice(site, name, label, options, usual = options[0][0]) {
  const chosen = options.some(([value]) => value === picked(name)) ? picked(name) : usual;
  return [chosen, chooser(label, options, chosen, (value) => {
    pick(name, value);
    site.redraw();
  })];
}

/** A line of a list: what it is on the left, and values or buttons on the right. */
export function row(key, title, hint, ...end) {
  return html("li.row", { "data-key": key },
    html("div.about", html("div.name", title), hint && html("div.hint", hint)),
    html("div.end", end));
}

export const rows = (items, ifNone) => (items.length ? html("ul.rows", items) : html("p.hint", ifNone));
