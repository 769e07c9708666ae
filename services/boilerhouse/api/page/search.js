// Keeps a list of a thousand flats short, and finds one in it.

import { pick, picked } from "./address.js";
import { html } from "./dom.js";
import { t } from "./language.js";
import { number } from "./words.js";

const FEWEST_SEARCHED = 13;
const MOST_SHOWN = 60;

/** `wordsOf` gives an item's texts. Gives the items to show, the search box, and a note on the rest. */
export function searchable(site, items, wordsOf, name = "find") {
  if (items.length < FEWEST_SEARCHED) return { shown: items };
  const wanted = picked(name) ?? "";
  const found = items.filter((item) => wordsOf(item).join(" ").toLowerCase().includes(wanted.toLowerCase()));
  const oninput = ({ currentTarget }) => {
    pick(name, currentTarget.value || null);
    site.redraw();
  };
  const shown = found.slice(0, MOST_SHOWN);
  return {
    shown,
    box: html("input.search", { type: "search", value: wanted, placeholder: t("Search"), "aria-label": t("Search"), oninput }),
    more: shown.length < items.length && html("p.hint", t("Shown: {shown} of {all}. Search to find the others.", { shown: number(shown.length), all: number(items.length) })),
  };
}
