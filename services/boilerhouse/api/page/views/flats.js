// The flats, who lives in them, and changes of tenant.

import { plainDate } from "../calendar.js";
import { openDialog } from "../dialog.js";
import { html } from "../dom.js";
import { dateField, decimalField, decimalOf, field, pair, required, selectField, textOf } from "../fields.js";
import { t } from "../language.js";
import { searchable } from "../search.js";
import { badge, card, loaded, row, rows } from "../widgets.js";
import { money, number } from "../words.js";

const LANGUAGES = [["", t("As the building")], ["en", "English"], ["cs", "Čeština"], ["de", "Deutsch"]];

export function flatsView(site) {
  return loaded(site.read("flats", { everyS: 60 }), (flats) => {
    const { shown, box, more } = searchable(site, flats, (flat) => [flat.id, ...flat.tenants.map(({ name }) => name)]);
    return html("div.stack",
      !site.mayManage && html("p.hint", t("Only an admin can change tenants.")),
      box,
      html("div.columns.even", shown.map((flat) => flatCard(site, flat))),
      more);
  });
}

function flatCard(site, { id, area_m2: area, tenants }) {
  const today = site.calendar.daysAgo(0);
  const last = tenants.findLast((each) => (each.from ?? "") <= today);
  const present = last && (last.to ?? today) >= today ? last : null;
  const tenancyRow = (tenancy) => row(
    tenancy.from ?? "first",
    [tenancy.name, tenancy === present && badge(t("present"), "good")],
    describe(site, tenancy, tenants[tenants.indexOf(tenancy) + 1]),
    site.mayManage && html("button.quiet", { onclick: () => edit(site, id, tenancy), "aria-label": t("Edit {name}", { name: tenancy.name }) }, t("Edit")),
  );
  return card(t("Flat {flat}", { flat: id }),
    html("div.heading",
      html("span.hint", `${number(area, 0, 2)}\u00a0m² `, !present && badge(t("vacant"), "warning")),
      site.mayManage && html("button", { onclick: () => edit(site, id) }, t("New tenant"))),
    rows(tenants.map(tenancyRow).reverse(), t("No tenant has been entered.")));
}

function describe(site, { from, to, persons, advance_per_month: advance }, next) {
  const end = to ?? (next && new Date(Date.parse(next.from) - 1).toISOString().slice(0, 10));
  return [
    from && t("From {date}", { date: plainDate(from) }),
    end && t("Until {date}", { date: plainDate(end) }),
    persons !== null && t("Persons: {count}", { count: number(persons, 0, 2) }),
    advance !== null && t("{amount} a month", { amount: money(advance, site.layout.currency) }),
  ].filter(Boolean).join(" · ");
}

function edit(site, flat, known) {
  const route = `flats/${flat}/tenants`;
  const remove = () => openDialog(t("Remove {name}?", { name: known.name }), html("p", t("This is for an entry made by mistake. If the tenant has moved out, give the last day instead.")), t("Remove"), async () => {
    await site.change("DELETE", known.from ? `${route}?from=${known.from}` : route, undefined, t("The entry is removed."));
    document.querySelector("dialog").close();
  });
  const body = [
    field(t("Name"), "tenant", { value: known?.name, maxlength: 200, readonly: known && !known.from }),
    pair(dateField(t("First day"), "from", known?.from), dateField(t("Last day"), "to", known?.to)),
    html("p.hint", known
      ? t("To change the advance or the persons from some day on, give that day as the first day.")
      : t("The earlier tenancy ends on the day before. Enter the meters' readings of that day under Readings.")),
    pair(decimalField(t("Persons"), "persons", known?.persons), decimalField(t("Advance a month"), "advance", known?.advance_per_month)),
    field(t("Address for the statement"), "address", { value: known?.address, maxlength: 200 }),
    selectField(t("Language of the statement"), "language", LANGUAGES, known?.language ?? ""),
    known && html("button.quiet", { type: "button", onclick: remove }, t("Remove this entry")),
  ];
  openDialog(known ? t("Tenant of flat {name}", { name: flat }) : t("New tenant in flat {name}", { name: flat }), body, t("Save"), ({ elements }) =>
    site.change("POST", route, {
      name: required(elements.tenant),
      from: known ? textOf(elements.from) : required(elements.from),
      to: textOf(elements.to) ?? null,
      persons: decimalOf(elements.persons) ?? null,
      advance_per_month: decimalOf(elements.advance) ?? null,
      address: textOf(elements.address) ?? null,
      language: textOf(elements.language) ?? null,
    }, t("The tenant is saved.")));
}
