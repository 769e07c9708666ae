// One flat's consumption, statements and monthly notices. A tenant sees nothing else.

import { plainDate, plainMonth } from "../calendar.js";
import { html } from "../dom.js";
import { t } from "../language.js";
import { term } from "../terms.js";
import { actionButton, card, choice, loaded, row, rows } from "../widgets.js";
import { money, titled } from "../words.js";
import { consumptionReport, spanChoice } from "./consumption.js";

const NOTICE_MONTHS = 12;
const KINDS = { heat: t("Heating"), allocator: t("Heating") };

export function flatCards(site, flat) {
  const { step, query, chooser } = spanChoice(site, "by");
  const draw = (reports) => reports.map((report) => {
    const kind = KINDS[report.kind] ?? titled(term(report.kind));
    const isOneOfSeveral = reports.filter((other) => other.kind === report.kind).length > 1;
    return consumptionReport(site, report.meter, isOneOfSeveral ? `${kind} (${report.meter})` : kind, report, step);
  });
  return [
    card(t("Consumption of flat {flat}", { flat }),
      html("div.toolbar", chooser),
      loaded(site.read(`flats/${flat}/consumption?${query}`, { everyS: 300 }), (reports) =>
        (reports.length ? draw(reports) : html("p.hint", t("No readings for this time."))))),
    card(t("Statements and notices"), flatPapers(site, flat)),
  ];
}

export function flatPapers(site, flat) {
  const months = Array.from({ length: NOTICE_MONTHS }, (_, index) => site.calendar.monthsAgo(index + 1));
  const [month, chooser] = choice(site, "month", t("Month"), months.map((each) => [each, plainMonth(each)]));
  const pdf = (paper, label) => actionButton("PDF", () => site.download(`flats/${flat}/${paper}?format=pdf`), { "aria-label": t("{paper} as PDF", { paper: label }) });
  const statementRow = ({ period, id, tenant, total, balance, currency }) => row(
    `${period} ${id}`,
    periodName(period),
    `${tenant ? `${tenant}: ` : ""}${money(total, currency)}. ${balance < 0 ? t("Refund") : t("To pay")}: ${money(Math.abs(balance), currency)}.`,
    pdf(`statements/${period}`, t("Statement for {period}", { period: periodName(period) })),
  );
  return [
    loaded(site.read(`flats/${flat}/statements`, { everyS: 300 }), (all) => rows(all.map(statementRow).reverse(), t("No statement has been issued yet."))),
    rows([row("notice", t("Monthly notice"), null, chooser, pdf(`notices/${month}`, t("Monthly notice")))]),
  ];
}

/** A period is named 2025, 2025-11 or 2024-12-01_2025-11-30. */
export function periodName(period) {
  if (period.includes("_")) return period.split("_").map(plainDate).join(" – ");
  return period.includes("-") ? plainMonth(period) : period;
}
