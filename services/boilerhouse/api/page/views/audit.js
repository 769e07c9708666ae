// The audit trail: who changed what, and why.

import { pick, picked } from "../address.js";
import { html } from "../dom.js";
import { t } from "../language.js";
import { badge, card, choice, loaded, row, rows } from "../widgets.js";
import { number, sourceName } from "../words.js";

const MOST_ENTRIES = 200;
const KINDS = {
  decision: t("Decision"), override: t("Override"), readback: t("Feedback"), setpoint: t("Setpoint"), schedule: t("Schedule"),
  holiday: t("Holiday"), prices: t("Prices"), step_test: t("Step test"), reading: t("Reading"), tariff: t("Tariff"),
  tenant: t("Tenant"), bill: t("Bill"), mode: t("Mode"), frost: t("Frost protection"),
};

export function auditView(site) {
  const [who, chooser] = choice(site, "who", t("Changes by"), [["people", t("By people")], ["all", t("By people and controllers")]]);
  const query = new URLSearchParams({ limit: MOST_ENTRIES, by_people: who === "people", ...(picked("before") && { to: picked("before") }) });
  const turn = (text, before) => html("button", {
    onclick: () => {
      pick("before", before);
      site.redraw();
    },
  }, text);
  // A millisecond later, so that entries of the same moment are not lost between two pages.
  const endOf = (entries) => String((Date.parse(entries.at(-1).time) + 1) / 1000);
  return card(t("Audit trail"),
    html("div.toolbar", chooser, picked("before") && turn(t("Newest"), null)),
    loaded(site.read(`audit?${query}`, { everyS: 15 }), (entries) => [
      rows(entries.map((entry) => entryRow(site, entry)), t("Nothing has been changed yet.")),
      entries.length === MOST_ENTRIES && turn(t("Earlier"), endOf(entries)),
    ]));
}

function entryRow(site, { time, kind, target, source, reason, value }) {
  return row(`${time} ${kind} ${target}`,
    [target, value !== null && ` → ${number(value, 0, 3)}`, badge(KINDS[kind] ?? kind)],
    reason,
    html("span.hint", `${sourceName(source)} · ${site.calendar.moment(time)}`));
}
