// Meter readings that are entered by hand, beside the upload of a log.

import { pick, picked } from "../address.js";
import { openDialog } from "../dialog.js";
import { html } from "../dom.js";
import { checkField, dateField, decimalField, decimalOf, field, pair, required } from "../fields.js";
import { t } from "../language.js";
import { searchable } from "../search.js";
import { card, loaded, row, rows } from "../widgets.js";
import { number, titled, unitSign } from "../words.js";
import { uploadCard } from "./upload.js";

export function readingsView(site) {
  const meters = Object.entries(site.layout.registers).map(([id, each]) => ({ id, name: site.layout.meters[id] ?? titled(id), ...each }));
  const { shown, box, more } = searchable(site, meters, ({ name, flat }) => [name, flat]);
  return html("div.columns",
    uploadCard(site),
    meters.length > 0 && card(t("Readings by hand"), box, rows(shown.flatMap((meter) => meterRows(site, meter)), ""), more));
}

function meterRows(site, meter) {
  const { id, name, flat } = meter;
  const isOpen = picked("meter") === id;
  const toggle = () => {
    pick("meter", isOpen ? null : id);
    site.redraw();
  };
  return [
    row(id, name, flat ? t("Flat {flat}", { flat }) : t("Building"),
      html("button.quiet", { onclick: toggle, "aria-expanded": String(isOpen) }, t("Earlier")),
      html("button", { onclick: () => enter(site, meter), "aria-label": t("Enter a reading of {name}", { name }) }, t("Enter"))),
    isOpen ? html("li.inset", loaded(site.read(`meters/${id}/readings`, { everyS: 60 }), (readings) =>
      rows(readings.map((reading) => readingRow(site, id, reading)).reverse(), t("No reading has been entered by hand.")))) : [],
  ].flat();
}

function readingRow(site, meter, { time, value, unit }) {
  const [shown, when] = [`${number(value, 0, 6)}\u00a0${unitSign(unit)}`, site.calendar.moment(time)];
  const onclick = () => openDialog(t("Withdraw this reading?"), html("p", `${shown} · ${when}`), t("Withdraw"), () =>
    site.change("DELETE", `meters/${meter}/readings?${new URLSearchParams({ time })}`, undefined, t("The reading is withdrawn.")));
  return row(time, html("span.value", shown), when, html("button.quiet", { onclick }, t("Withdraw")));
}

function enter(site, { id, name, unit }) {
  const { calendar } = site;
  const force = checkField(t("I have checked it. Enter it although it does not fit."), "force");
  force.hidden = true;
  const body = [
    decimalField(unitSign(unit) ? t("The meter shows, in {unit}", { unit: unitSign(unit) }) : t("The meter shows"), "shown"),
    pair(dateField(t("Day"), "day", calendar.daysAgo(0)), field(t("Time"), "clock", { type: "time", value: calendar.clock(calendar.nowMs).padStart(5, "0") })),
    html("p.hint", t("For the end of a period or a tenancy, give 00:00 of the next day.")),
    force,
  ];
  openDialog(t("Enter a reading of {name}", { name }), body, t("Save"), async ({ elements }) => {
    const reading = { value: Number(required(elements.shown, decimalOf)), time: `${required(elements.day)}T${required(elements.clock)}`, force: elements.force.checked };
    pick("meter", id);
    await site.change("POST", `meters/${id}/readings`, reading, t("The reading is saved.")).catch((refusal) => {
      if (refusal.status === 422) force.hidden = false;
      throw refusal;
    });
  });
}
