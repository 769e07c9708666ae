// A period's bill from start to end: costs, advances, the review, the preview, and issuing.

import { pick, picked } from "../address.js";
import { openDialog } from "../dialog.js";
import { html } from "../dom.js";
import { dateField, pair, required } from "../fields.js";
import { language, t } from "../language.js";
import { choice, loaded } from "../widgets.js";
import { carbonCard, costsCard } from "./bill-costs.js";
import { issueCard, reviewCard } from "./bill-issue.js";
import { statementsCard } from "./bill-statements.js";
import { periodName } from "./flat.js";

const STATEMENT_LANGUAGES = ["en", "cs", "de"];
const YEARS_OFFERED = 4;
// Working a bill out is costly, so it is done again only after a change.
const SELDOM_S = 3600;

export function billView(site) {
  const issues = site.read("bills", { everyS: 60 });
  return loaded(issues, (all) => {
    const [period, toolbar] = periodChoice(site, all);
    const route = `bills/${period}`;
    const worked = (what) => site.read(`${route}/${what}`, { method: "POST", everyS: SELDOM_S });
    const review = `review?language=${STATEMENT_LANGUAGES.includes(language) ? language : "en"}`;
    const bill = {
      route,
      name: periodName(period),
      facts: site.read(`${route}/facts`, { everyS: 60 }),
      draft: worked("draft"),
      reviewRoute: `${route}/${review}`,
      review: worked(review),
      issues: all.filter(({ id, start, end }) => [id, `${start}_${end}`].includes(period)),
      mayAmend: site.mayManage,
      amend: (change) => site.change("PATCH", `${route}/facts`, change, t("The change is saved.")),
    };
    return html("div.stack", { "data-key": period }, toolbar,
      html("div.columns",
        html("div.stack", costsCard(site, bill), carbonCard(site, bill), reviewCard(bill)),
        html("div.stack", statementsCard(site, bill), issueCard(site, bill))));
  });
}

function periodChoice(site, issues) {
  const year = Number(site.calendar.daysAgo(0).slice(0, 4));
  const years = Array.from({ length: YEARS_OFFERED }, (_, index) => String(year - index));
  const own = /^\d{4}-\d\d-\d\d_\d{4}-\d\d-\d\d$/.test(picked("period")) ? [picked("period")] : [];
  const periods = [...new Set([...years, ...issues.map(({ id }) => id), ...own])].sort().reverse();
  // Where the billing year is not the calendar's, the last bill is the better start.
  const usual = issues.findLast(({ id, end }) => id.includes("_") && end >= years[1])?.id ?? years[1];
  const [period, chooser] = choice(site, "period", t("Period"), periods.map((id) => [id, periodName(id)]), usual);
  const onclick = () => openDialog(t("Another period"), pair(dateField(t("First day"), "from"), dateField(t("Last day"), "to")), t("Open"), ({ elements }) => {
    const [from, to] = [required(elements.from), required(elements.to)];
    if (to < from) throw new Error(t("The last day is before the first."));
    pick("period", `${from}_${to}`);
    site.redraw();
  });
  return [period, html("div.toolbar", chooser, html("button", { onclick }, t("Another period")))];
}
