// The draft's statements: what each tenant would get, and what they have paid.

import { openDialog } from "../dialog.js";
import { html } from "../dom.js";
import { decimalField, decimalOf, selectField } from "../fields.js";
import { t } from "../language.js";
import { searchable } from "../search.js";
import { actionButton, card, loaded, row, rows } from "../widgets.js";
import { money } from "../words.js";

const READINGS = [["", t("As the meters show")], ["failed", t("The meter failed")], ["refused", t("The reading was refused")], ["impossible", t("It could not be read")], ["disconnected", t("Disconnected")]];

export const partyName = ({ flat, tenant, vacant }) => [t("Flat {flat}", { flat }), vacant ? t("vacant") : tenant].filter(Boolean).join(" · ");

export function balanceText(balance, currency) {
  const amount = money(Math.abs(balance), currency);
  return balance < 0 ? t("Refund: {amount}", { amount }) : t("To pay: {amount}", { amount });
}

export function statementsCard(site, bill) {
  const title = t("3. Advances and preview");
  if (bill.draft.error?.status === 422) return card(title, html("p.hint", t("There is no preview until the review's problem is mended.")));
  return card(title, loaded(bill.draft, ({ statements, total, currency }) => {
    const { shown, box, more } = searchable(site, statements, (each) => [partyName(each)]);
    const preview = (query) => site.download(`${bill.route}/draft?${new URLSearchParams({ format: "pdf", ...query })}`, "POST");
    const statementRow = (each) => row(each.id, partyName(each),
      [t("Costs {total}, paid {advance}", { total: money(each.total, currency), advance: money(each.advance, currency) }), html("div.value", balanceText(each.balance, currency))],
      bill.mayAmend && !each.vacant && html("button.quiet", { onclick: () => edit(bill, each, currency), "aria-label": t("Edit {name}", { name: partyName(each) }) }, t("Edit")),
      actionButton("PDF", () => preview({ flat: each.id }), { "aria-label": t("Preview of {name}", { name: partyName(each) }) }));
    return html("div.stack",
      html("div.heading", html("span.total", money(total, currency)), actionButton(t("Preview all"), () => preview({}))),
      box, rows(shown.map(statementRow), ""), more);
  }));
}

function edit(bill, statement, currency) {
  const given = bill.facts.data?.facts.flats?.find(({ id }) => String(id) === statement.flat) ?? {};
  const paid = statement.tenant ? given.tenants?.find(({ name }) => name === statement.tenant)?.advance : given.advance;
  const services = { heating: t("Heating"), hot_water: t("Hot water") };
  const billed = Object.keys(services).filter((id) => statement.lines.some(({ service }) => service === id));
  const body = [
    decimalField(t("Advances paid, in {currency}", { currency }), "paid", paid, t("Left empty, the monthly advances that were due count as paid.")),
    billed.map((id) => selectField(services[id], id, READINGS, given[`${id}_reading`] ?? "")),
  ];
  openDialog(partyName(statement), body, t("Save"), ({ elements }) => {
    // Null takes a fact away, so it is only sent for one that was given.
    const cleared = (before) => (before === undefined ? undefined : null);
    const advance = decimalOf(elements.paid) ?? cleared(paid);
    const readings = Object.fromEntries(billed.map((id) => [`${id}_reading`, elements[id].value || cleared(given[`${id}_reading`])]));
    const payment = statement.tenant && advance !== undefined ? { tenants: [{ name: statement.tenant, advance }] } : { advance };
    return bill.amend({ facts: { flats: [{ id: statement.flat, ...readings, ...payment }] } });
  });
}
