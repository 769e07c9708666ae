// Uploading a log, and what the importer made of it.

import { html } from "../dom.js";
import { field, pair, selectField } from "../fields.js";
import { t } from "../language.js";
import { card } from "../widgets.js";
import { number } from "../words.js";

const BY_ITSELF = ["", t("Find out")];

export function uploadCard(site) {
  const most = number(site.layout.most_upload_bytes / 1e6);
  const { isBusy, problem, report } = site.memory.upload ?? {};
  const show = (outcome) => {
    site.memory.upload = outcome;
    site.redraw();
  };
  const onsubmit = async (event) => {
    event.preventDefault();
    const { file, ...options } = Object.fromEntries(new FormData(event.currentTarget));
    if (isBusy) return;
    if (!file.name) return show({ problem: t("Choose a file first.") });
    if (file.size > site.layout.most_upload_bytes) return show({ problem: t("The file is over {size} MB. Split it, or pack it with gzip.", { size: most }) });
    show({ isBusy: true });
    const query = new URLSearchParams([["name", file.name.slice(-200)], ...Object.entries(options).filter(([, value]) => value.trim())]);
    show(await site.ask("POST", `imports?${query}`, file).then((answer) => ({ report: answer }), (refusal) => ({ problem: refusal.message })));
  };
  return card(t("Upload a log"),
    html("form.stack", { onsubmit },
      field(t("Log file"), "file", { type: "file" }, t("CSV, TSV or XLSX, up to {size} MB. Uploading the same file again changes nothing.", { size: most })),
      html("details", html("summary", t("How to read the file")), html("div.stack",
        pair(
          selectField(t("Order of dates"), "date_order", [BY_ITSELF, ["dmy", t("Day first")], ["mdy", t("Month first")]]),
          selectField(t("Decimal mark"), "decimal", [BY_ITSELF, ["point", t("Point")], ["comma", t("Comma")]])),
        pair(field(t("Time zone"), "timezone", { placeholder: site.calendar.timezone }), field(t("Encoding"), "encoding")),
        pair(field(t("Column of times"), "time_column"), field(t("Sheet"), "sheet")),
        pair(field(t("Column of names"), "name_column"), field(t("Column of values"), "value_column")))),
      html("div", html("button.primary", { disabled: isBusy }, isBusy ? t("Importing…") : t("Upload")))),
    problem && html("p.problem", { role: "alert" }, problem),
    report && reportOf(site, report));
}

function reportOf(site, report) {
  const { file, readings, from, to, skipped_rows: skipped, rejected_values: rejected } = report;
  const list = (title, lines) => lines.length > 0 && html("div", html("h3", title), html("ul.hint", lines.map((line) => html("li", line))));
  const isClean = !skipped.count && !rejected.count && !report.warnings.length;
  return html("div.stack.outcome",
    html("p.note", { role: "status", class: !readings ? "critical" : isClean ? "good" : "warning" }, readings
      ? t("Readings stored from {file}: {count}, from {first} to {last}.", { file, count: number(readings), first: site.calendar.moment(from), last: site.calendar.moment(to) })
      : t("Nothing could be imported from {file}.", { file })),
    list(t("Rows skipped: {count}", { count: number(skipped.count) }), skipped.examples),
    list(t("Values set aside: {count}", { count: number(rejected.count) }), rejected.examples),
    list(t("Warnings"), report.warnings),
    list(t("Columns without readings"), report.without_readings),
    report.absent_columns.length > 0 && html("details", html("summary", t("Columns that are not in this file")), html("p.hint", report.absent_columns.join(", "))));
}
