// The days on which a zone is only kept from going cold.

import { plainDate } from "../calendar.js";
import { openDialog } from "../dialog.js";
import { html } from "../dom.js";
import { dateField, pair, required } from "../fields.js";
import { t } from "../language.js";
import { actionButton, row, rows } from "../widgets.js";
import { titled } from "../words.js";

export function holidaySection(site, { id, periods }) {
  // The list is saved as a whole, so it is read anew in case someone else has changed it.
  const save = async (change, done) => site.change("PUT", `holidays/${id}`, { periods: change((await site.ask("GET", `holidays/${id}`)).periods) }, done);
  const add = () => openDialog(t("Holiday of {name}", { name: titled(id) }),
    [pair(dateField(t("First day"), "from"), dateField(t("Last day"), "to")), html("p.hint", t("On these days the comfort hours do not apply."))],
    t("Save"),
    ({ elements }) => {
      const period = { from: required(elements.from), to: required(elements.to) };
      if (period.to < period.from) throw new Error(t("The last day is before the first."));
      return save((all) => [...all, period], t("The holiday is saved."));
    });
  const holidayRow = ({ from, to }) => row(`${from} ${to}`, `${plainDate(from)} – ${plainDate(to)}`, null, site.mayOperate &&
    actionButton(t("Remove"), () => save((all) => all.filter((each) => each.from !== from || each.to !== to), t("The holiday is removed.")), { class: "quiet" }));
  return html("div.schedule.holidays",
    html("div.heading", html("h3", t("Holidays")), site.mayOperate && html("button", { onclick: add }, t("Add a holiday"))),
    rows(periods.filter(({ to }) => to >= site.calendar.daysAgo(0)).map(holidayRow), t("No holiday lies ahead.")));
}
