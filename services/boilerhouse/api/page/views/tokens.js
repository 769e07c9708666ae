// Who has access: making and revoking tokens.

import { openDialog, openNotice } from "../dialog.js";
import { html } from "../dom.js";
import { checkField, field, required, selectField } from "../fields.js";
import { t, tn } from "../language.js";
import { badge, card, loaded, row, rows } from "../widgets.js";

const ROLES = {
  viewer: t("Viewer: sees the plant"),
  operator: t("Operator: runs the plant and enters readings"),
  admin: t("Admin: also issues bills and gives access"),
  tenant: t("Tenant: sees one flat"),
};

export function tokensView(site) {
  return card(t("Tokens"),
    html("div.heading", html("p.hint", t("Give each person a token of their own. Its name appears in the audit trail.")), html("button.primary", { onclick: () => add(site) }, t("New token"))),
    loaded(site.read("/tokens", { everyS: 60 }), (tokens) => rows(tokens.map((token) => tokenRow(site, token)).reverse(), t("No token has been made yet."))));
}

function tokenRow(site, { name, role, sites, flat, tenant, made, expires, revoked }) {
  const hasExpired = expires && Date.parse(expires) <= Date.now();
  const hint = [ROLES[role], sites?.join(", ") ?? t("All sites"), flat && t("Flat {flat}", { flat }), tenant, expires && t("Until {date}", { date: site.calendar.moment(expires) })];
  const onclick = () => openDialog(t("Revoke the token {name}?", { name }), html("p", t("It stops working at once, and its name cannot be used again.")), t("Revoke"), () =>
    site.change("DELETE", `/tokens/${name}`, undefined, t("The token is revoked.")));
  return row(name, name, hint.filter(Boolean).join(" · "),
    revoked ? badge(t("revoked")) : hasExpired ? badge(t("expired")) : made && html("button", { onclick, "aria-label": t("Revoke the token {name}?", { name }) }, t("Revoke")));
}

function add(site) {
  const { flats } = site.layout;
  const flat = selectField(t("Flat"), "flat", flats.map((id) => [id, id]));
  const everywhere = checkField(t("For all sites"), "everywhere");
  const show = (role) => {
    flat.hidden = role !== "tenant";
    everywhere.hidden = role === "tenant" || site.me.sites !== null;
  };
  show("viewer");
  const body = [
    field(t("Name"), "holder", { maxlength: 64, autocapitalize: "none" }, t("Letters without accents, digits, - and _")),
    selectField(t("Role"), "role", Object.entries(ROLES).filter(([role]) => role !== "tenant" || flats.length), "viewer", { onchange: ({ target }) => show(target.value) }),
    flat,
    selectField(t("Valid for"), "days", [["", t("No limit")], ...[1, 30, 365].map((days) => [days, tn("{count} day", "{count} days", days)])]),
    everywhere,
  ];
  openDialog(t("New token"), body, t("Make the token"), async ({ elements }) => {
    const { name, token } = await site.change("POST", "/tokens", {
      name: required(elements.holder),
      role: elements.role.value,
      sites: !everywhere.hidden && elements.everywhere.checked ? null : [site.id],
      flat: flat.hidden ? null : elements.flat.value,
      days: Number(elements.days.value) || null,
    }, t("The token is made."));
    const copyable = (label, value) => field(label, "", { value, readonly: true, onclick: ({ target }) => target.select() });
    openNotice(t("The token of {name}", { name }), [
      html("p", t("Copy it now. It is never shown again.")),
      copyable(t("Token"), token),
      copyable(t("Link that signs in"), `${location.origin}${location.pathname}#token=${token}`),
    ]);
  });
}
