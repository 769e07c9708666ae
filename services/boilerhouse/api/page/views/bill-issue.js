// The review of a draft, issuing and revising it, and the papers of what is issued.

import { plainDate } from "../calendar.js";
import { openDialog } from "../dialog.js";
import { html } from "../dom.js";
import { checkField, field, textOf } from "../fields.js";
import { t, tn } from "../language.js";
import { actionButton, badge, card, loaded, row, rows } from "../widgets.js";
import { money } from "../words.js";
import { balanceText, partyName } from "./bill-statements.js";

const MOST_FINDINGS_UNFOLDED = 8;

export function reviewCard({ review }) {
  const title = t("2. Review");
  if (review.error?.status === 422) return card(title, html("p.problem", review.error.message));
  return card(title, loaded(review, ({ findings }) => {
    if (!findings.length) return html("p.note.good", t("The review found nothing to question."));
    const lines = findings.map(findingRow);
    const rest = lines.splice(MOST_FINDINGS_UNFOLDED);
    return [rows(lines), rest.length > 0 && html("details", html("summary", tn("{count} more finding", "{count} more findings", rest.length)), rows(rest))];
  }));
}

const findingRow = ({ severity, text }) => html("li.finding", severity === "warning" ? badge(t("check this"), "warning") : badge(t("note"), "info"), html("p", text));

export function issueCard(site, bill) {
  const isRevision = bill.issues.length > 0;
  const issueRow = ({ id, revision, issued, total, currency, reason }) => row(
    revision,
    [t("Revision {number}", { number: revision }), revision < bill.issues.length && badge(t("replaced"))],
    [`${plainDate(issued)} · ${money(total, currency)}`, reason && html("div", reason)],
    actionButton(t("All statements"), () => site.download(`bills/${id}/archive?revision=${revision}`), { "aria-label": t("All statements of revision {number}", { number: revision }) }),
  );
  return card(t("4. Issue"),
    rows(bill.issues.map(issueRow).reverse(), t("This period has not been issued. Issuing freezes its statements.")),
    site.mayManage
      ? html("div.actions", actionButton(isRevision ? t("Revise the bill") : t("Issue the bill"), () => confirm(site, bill), { class: "primary" }))
      : html("p.hint", t("Only an admin can enter costs and issue a bill.")));
}

async function confirm(site, bill) {
  // Asked anew, so that what is confirmed is what is stored now.
  const { total, currency, replaces, replaced_total: before, findings, changes } = await site.ask("POST", bill.reviewRoute);
  const warnings = findings.filter(({ severity }) => severity === "warning");
  const changed = changes.filter(({ status }) => status !== "same");
  const amount = (value) => (value === null ? "–" : money(value, currency));
  const changeRow = (change, index) => row(index, partyName(change),
    [`${amount(change.total_before)} → ${amount(change.total)}`, html("div", change.status === "cancelled" ? t("The statement is cancelled.") : balanceText(change.balance, currency))],
    html("span.value", `${change.difference > 0 ? "+" : ""}${amount(change.difference)}`));
  const body = [
    html("p", replaces
      ? t("The bill for {period} comes to {total}. Revision {number} came to {before}.", { period: bill.name, total: amount(total), number: replaces, before: amount(before) })
      : t("The bill for {period} comes to {total}.", { period: bill.name, total: amount(total) })),
    replaces && html("section", { "aria-label": t("What changes") }, html("h3", t("What changes")), rows(changed.map(changeRow), t("No tenant's amounts change."))),
    warnings.length > 0 && [rows(warnings.map(findingRow)), checkField(t("I have checked these findings."), "checked")],
    field(t("Reason"), "reason", { maxlength: 500 }, t("It is printed on the statements. A correction needs one.")),
  ];
  const title = replaces ? t("Revise the bill") : t("Issue the bill");
  openDialog(title, body, title, ({ elements }) => {
    if (elements.checked?.checked === false) throw new Error(t("Check the findings first, and tick the box."));
    if (replaces && !textOf(elements.reason)) throw new Error(t("Give the reason for the correction."));
    return site.change("POST", bill.route, { reason: textOf(elements.reason) }, ({ revision }) =>
      (revision === replaces ? t("Nothing has changed, so no new revision was made.") : t("Revision {number} is issued.", { number: revision })));
  });
}
