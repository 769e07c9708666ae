// Today's and this month's energy and cost, against the past in the same weather.

import { chart } from "../chart.js";
import { html, svg } from "../dom.js";
import { t } from "../language.js";
import { card, loaded } from "../widgets.js";
import { money, number, quantity } from "../words.js";

const LACKS = {
  outdoor: t("Without an outdoor temperature, this cannot be compared with the past."),
  past: t("There is too little past to compare with yet."),
  present: t("There are too few readings of this time to compare yet."),
  weather: t("The past has had no weather like this, so there is no fair comparison."),
};

export function recentUseCards(site) {
  const feed = site.read("overview/use", { everyS: 300 });
  if (feed.data?.meters.length === 0) return html("p.hint", t("To see use and cost here, name the building's fuel or heat meter in the site file."));
  return [
    card(t("Today"), loaded(feed, ({ today }) => useReport(site, "today", today, t("By hour"), (time) => site.calendar.clock(time)))),
    card(t("This month"), loaded(feed, ({ month }) => useReport(site, "month", month, t("By day"), (time) => site.calendar.day(time)))),
  ];
}

function useReport(site, key, { kwh, cost, has_gaps: hasGaps, compared, lacks, steps }, title, labelOf) {
  if (kwh === null) return html("p.hint", t("No readings for this time."));
  const samples = (field) => steps.map((step) => ({ timeMs: Date.parse(step.start), endMs: Date.parse(step.end), value: step[field], label: labelOf(step.start) }));
  const used = samples("kwh").map((bar) => ({ ...bar, faint: bar.endMs > site.calendar.nowMs }));
  const series = [{ name: t("Used"), shape: "bars", samples: used }, { name: t("Usual in this weather"), shape: "levels", samples: samples("expected_kwh") }];
  return html("div.report",
    html("p.totals", html("span.total", quantity(kwh, "kWh")), cost !== null && html("span.total.cost", money(cost, site.layout.currency))),
    compared ? comparison(site, compared) : html("p.hint", LACKS[lacks]),
    chart(site, { key, title, unit: "kWh", series, startMs: used[0].timeMs, endMs: used.at(-1).endMs }),
    html("p.hint",
      compared && t("Finished hours and days are compared. Days of the past behind this: {days}.", { days: number(compared.past_days) }), " ",
      hasGaps && t("Some readings are missing, so the total is too low."), " ",
      cost === null && t("The meter has no tariff for this time, so the cost is not known.")));
}

function comparison(site, { used_kwh: used, expected_kwh: expected, significant, extra_cost: extra }) {
  const percent = number(Math.abs((100 * (used - expected)) / expected));
  const amount = extra !== null && money(Math.abs(extra), site.layout.currency);
  const words = !significant ? [t("About as much as usual in this weather.")]
    : used < expected ? [t("{percent} % less than usual in this weather.", { percent }), amount && t("That saved {amount}.", { amount })]
      : [t("{percent} % more than usual in this weather.", { percent }), amount && t("That cost {amount} more.", { amount })];
  const bar = (name, value, colour) => html("li", { class: colour },
    html("span.hint", name),
    svg("svg", { "aria-hidden": "true" }, svg("rect", { width: `${(100 * Math.max(value, 0)) / Math.max(used, expected)}%`, height: "100%", rx: 4 })),
    html("span.hint", quantity(value, "kWh")));
  return [html("p", words.filter(Boolean).join(" ")), html("ul.versus", bar(t("Used"), used, "colour-0"), bar(t("Usual"), expected, "colour-1"))];
}
