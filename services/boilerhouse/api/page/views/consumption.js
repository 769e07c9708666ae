// A consumption report as a total, bars and a table.

import { chart } from "../chart.js";
import { html } from "../dom.js";
import { t } from "../language.js";
import { choice } from "../widgets.js";
import { quantity } from "../words.js";

const WHOLE = 0.98;
const SPANS = {
  hour: { text: t("Today"), start: (calendar) => calendar.daysAgo(0), label: (calendar, time) => calendar.clock(time) },
  day: { text: t("Last 30 days"), start: (calendar) => calendar.daysAgo(29), label: (calendar, time) => calendar.day(time) },
  month: { text: t("Last 12 months"), start: (calendar) => `${calendar.monthsAgo(11)}-01`, label: (calendar, time) => calendar.month(time) },
};

/** Gives the chosen step, the query for it, and the element. */
export function spanChoice(site, name) {
  const [step, chooser] = choice(site, name, t("Period"), Object.entries(SPANS).map(([id, { text }]) => [id, text]), "day");
  return { step, query: `from=${SPANS[step].start(site.calendar)}&step=${step}`, chooser };
}

export function consumptionReport(site, key, title, report, step) {
  const { total, unit, coverage, estimated, energy_kwh: energyKwh, periods } = report;
  if (periods.every(({ value }) => value === null)) return html("p.hint", t("{title}: no readings for this time.", { title }));
  const bars = periods.map((period) => ({
    timeMs: Date.parse(period.start),
    endMs: Date.parse(period.end),
    value: period.value,
    label: SPANS[step].label(site.calendar, period.start),
    faint: period.coverage < WHOLE || period.estimated > (1 - WHOLE) * period.value,
  }));
  // The running period is as wide as the others, though it has only begun.
  if (bars.length > 1) bars.at(-1).endMs = bars.at(-1).timeMs + bars.at(-2).endMs - bars.at(-2).timeMs;
  const notes = [
    energyKwh !== null && unit !== "kWh" && t("That is {energy}.", { energy: quantity(energyKwh, "kWh") }),
    coverage < WHOLE && t("Readings cover {share} of the time.", { share: quantity(100 * coverage, "%") }),
    estimated > (1 - WHOLE) * total && t("{amount} of the total is estimated.", { amount: quantity(estimated, unit) }),
    bars.some((bar) => bar.faint && bar.value) && t("Pale bars are incomplete, or shared out between two readings."),
  ];
  return html("div.report", { "data-key": key },
    html("p", html("span.total", quantity(total, unit)), html("span.hint", notes.filter(Boolean).join(" "))),
    chart(site, { key, title, unit, startMs: bars[0].timeMs, endMs: bars.at(-1).endMs, series: [{ name: t("Used"), shape: "bars", samples: bars }] }),
    html("details", html("summary", t("As a table")), html("table", html("tbody", bars.map((bar) =>
      html("tr", html("th", { scope: "row" }, bar.label), html("td", bar.faint && bar.value !== null && "≈ ", quantity(bar.value, unit))))))));
}
