// The site's meters and issued bills, and for operators each flat's papers.

import { plainDate } from "../calendar.js";
import { html } from "../dom.js";
import { t, tn } from "../language.js";
import { actionButton, card, choice, loaded, row, rows } from "../widgets.js";
import { money, titled } from "../words.js";
import { consumptionReport, spanChoice } from "./consumption.js";
import { flatPapers } from "./flat.js";

export function usageView(site) {
  const { meters, flats } = site.layout;
  return html("div.stack",
    Object.keys(meters).length > 0 && meterCard(site, meters),
    flats.length > 0 && (site.mayOperate
      ? html("div.columns", billsCard(site), flatCard(site, flats))
      : html("p.hint", t("Bills and statements name tenants, so only operators see them."))));
}

function meterCard(site, labels) {
  const nameOf = (id) => labels[id] ?? titled(id);
  const [meter, meterChooser] = choice(site, "meter", t("Meter"), Object.keys(labels).map((id) => [id, nameOf(id)]));
  const { step, query, chooser } = spanChoice(site, "by");
  return card(t("Consumption"),
    html("div.toolbar", meterChooser, chooser),
    loaded(site.read(`meters/${meter}/consumption?${query}`, { everyS: 300 }), (report) => consumptionReport(site, meter, nameOf(meter), report, step)));
}

function billsCard(site) {
  const billRow = ({ id, revision, start, end, issued, total, currency, statements }) => row(
    `${id} ${revision}`,
    `${plainDate(start)} – ${plainDate(end)}`,
    tn("{total} in {count} statement. Revision {revision}, issued {date}.", "{total} in {count} statements. Revision {revision}, issued {date}.",
      statements, { total: money(total, currency), revision, date: plainDate(issued) }),
    ["pdf", "xlsx"].map((format) => actionButton(format.toUpperCase(), () => site.download(`bills/${id}?revision=${revision}&format=${format}`))),
  );
  return card(t("Bills"), loaded(site.read("bills", { everyS: 300 }), (bills) => rows(bills.map(billRow).reverse(), t("No bill has been issued yet."))));
}

function flatCard(site, flats) {
  const [flat, chooser] = choice(site, "flat", t("Flat"), flats.map((id) => [id, t("Flat {flat}", { flat: id })]));
  return card(t("Statements and notices"), html("div.toolbar", chooser), flatPapers(site, flat));
}
