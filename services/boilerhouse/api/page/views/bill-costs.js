// What the meters cannot know: invoices, and the carbon that the fuel's price includes.

import { plainDate } from "../calendar.js";
import { openDialog } from "../dialog.js";
import { html } from "../dom.js";
import { decimalField, decimalOf, field, pair, required, selectField } from "../fields.js";
import { t } from "../language.js";
import { actionButton, card, loaded, row, rows } from "../widgets.js";
import { money, number } from "../words.js";

const SECTIONS = { shared: t("Heating and hot water"), heating: t("Heating"), hot_water: t("Hot water"), water: t("The water itself") };
const BUILDINGS = [["residential", t("Mainly homes")], ["non_residential", t("Mainly other uses")]];
const RESTRICTIONS = [
  ["none", t("Nothing")],
  ["building", t("Improving the building")],
  ["supply", t("Improving the heat supply")],
  ["both", t("Both")],
];

const amountText = (site, amount) => html("span.value", money(amount, site.layout.currency));
const removeButton = (bill, name, path) => bill.mayAmend && actionButton(t("Remove"), () => bill.amend({ remove: [path] }), { class: "quiet", "aria-label": t("Remove {name}", { name }) });

function sectionField(site) {
  const offered = Object.entries(SECTIONS).filter(([id]) => site.layout.has_hot_water || id === "heating");
  return selectField(t("Spent on"), "section", offered);
}

export function costsCard(site, bill) {
  return card(t("1. Costs"), loaded(bill.facts, ({ facts }) => html("div.stack",
    rows([...tariffRows(site, bill.draft.data), ...Object.keys(SECTIONS).flatMap((id) => givenRows(site, bill, id, facts[id] ?? {}))], t("No cost is known yet.")),
    bill.mayAmend && html("div.actions",
      html("button", { onclick: () => addInvoice(site, bill, facts) }, t("Add an invoice")),
      html("button", { onclick: () => setFuelCost(site, bill) }, t("Give the fuel's cost"))))));
}

function tariffRows(site, draft) {
  const items = [draft?.split, ...(draft?.costs ?? [])].flatMap((each) => each?.items ?? []).filter(({ price }) => price !== null);
  return items.map(({ name, amount, start, end, year_days: isStanding }, index) => row(`tariff ${index}`, name,
    [isStanding ? t("Standing charge") : t("By the meter and its tariff"), start && ` · ${plainDate(start)} – ${plainDate(end)}`],
    amountText(site, amount)));
}

function givenRows(site, bill, section, { cost, items }) {
  const fuel = t("Fuel, as invoiced");
  return [
    ...((cost ?? null) === null ? [] : [row(section, fuel, SECTIONS[section], amountText(site, cost), removeButton(bill, fuel, [section, "cost"]))]),
    ...(items ?? []).map(({ name, amount }) => row(`${section} ${name}`, name, SECTIONS[section], amountText(site, amount), removeButton(bill, name, [section, "items", name]))),
  ];
}

function addInvoice(site, bill, facts) {
  const body = [
    html("p.hint", t("It is added to the fuel's cost: servicing, the chimney sweep, electricity for the pumps. A credit is negative.")),
    field(t("Name"), "invoice", { maxlength: 200 }),
    pair(decimalField(t("Amount in {currency}", { currency: site.layout.currency }), "amount"), sectionField(site)),
  ];
  openDialog(t("Add an invoice"), body, t("Save"), ({ elements }) => {
    const [section, name] = [elements.section.value, required(elements.invoice)];
    // Invoices are told apart by name, so the second would take the place of the first.
    if (facts[section]?.items?.some((item) => item.name === name)) throw new Error(t("There is already an invoice of this name. Add its date or number."));
    return bill.amend({ facts: { [section]: { items: [{ name, amount: required(elements.amount, decimalOf) }] } } });
  });
}

function setFuelCost(site, bill) {
  const body = [
    html("p.hint", t("The sum of the supplier's invoices for this period. It takes the place of the cost by the tariff.")),
    pair(decimalField(t("Amount in {currency}", { currency: site.layout.currency }), "amount"), sectionField(site)),
  ];
  openDialog(t("Give the fuel's cost"), body, t("Save"), ({ elements }) =>
    bill.amend({ facts: { [elements.section.value]: { cost: required(elements.amount, decimalOf) } } }));
}

/** Only the German rules share carbon costs out. */
export function carbonCard(site, bill) {
  const facts = bill.facts.data?.facts;
  if (!facts || !(facts.co2 || (facts.rules ?? site.layout.billing_rules) === "de-heizkostenv")) return null;
  const { co2 } = facts;
  const title = t("Carbon costs");
  return card(title,
    co2
      ? rows([row("co2", `${number(co2.kg, 0, 3)}\u00a0kg CO₂`, t("Included in the fuel's cost"), amountText(site, co2.cost), removeButton(bill, title, ["co2"]))])
      : html("p.hint", t("The supplier's invoice states the carbon and its cost. The landlord bears a part of it.")),
    bill.mayAmend && html("div.actions", html("button", { onclick: () => editCarbon(site, bill, co2 ?? {}) }, t("Give the carbon costs"))));
}

function editCarbon(site, bill, { kg, cost, building, restriction }) {
  const body = [
    pair(decimalField(t("Carbon dioxide in kg"), "kg", kg), decimalField(t("Amount in {currency}", { currency: site.layout.currency }), "amount", cost)),
    selectField(t("The building holds"), "building", BUILDINGS, building),
    selectField(t("Public rules prevent"), "restriction", RESTRICTIONS, restriction),
  ];
  openDialog(t("Carbon costs"), body, t("Save"), ({ elements }) => bill.amend({
    facts: { co2: { kg: required(elements.kg, decimalOf), cost: required(elements.amount, decimalOf), building: elements.building.value, restriction: elements.restriction.value } },
  }));
}
