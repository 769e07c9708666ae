// Lines or bars over time. Places are percentages, so a chart fits any width unmeasured.

import { DAY_MS, HOUR_MS } from "./calendar.js";
import { html, svg } from "./dom.js";
import { t } from "./language.js";
import { number, quantity, unitSign } from "./words.js";

const TIME_STEPS_MS = [1, 3, 6, 12, 24, 48, 168, 336].map((hours) => hours * HOUR_MS);
const MOST_TIME_TICKS = 6;
const COLOURS = 6;
let cursor = { key: null, timeMs: 0 };

/**
 * A series is `{name, samples, shape, dashed, gapMs}`, and a sample `{timeMs, value}`. The shape is
 * "line", "steps", "bars" or "levels", which are strokes across bars. A bar also has `endMs`, `label` and perhaps `faint`.
 */
export function chart(site, { key, title, unit, series, startMs, endMs }) {
  const drawn = series
    .map((each) => ({ ...each, samples: each.samples.filter(({ value }) => value !== null && value !== undefined) }))
    .filter((each) => each.samples.length);
  if (!drawn.length) return html("p.hint", t("{title}: nothing is stored for this time.", { title }));
  const levels = levelsOf(drawn, unit);
  const x = (timeMs) => (100 * (timeMs - startMs)) / (endMs - startMs);
  const y = (value) => (100 * (levels.at(-1) - value)) / (levels.at(-1) - levels[0]);
  const samples = drawn.flatMap((each) => each.samples);
  const at = cursor.key === key ? nearest(samples, cursor.timeMs) : null;
  const percent = (share) => `${share.toFixed(2)}%`;
  return html("figure.chart", { "data-key": key },
    html("figcaption",
      html("span.name", unitSign(unit) ? `${title}, ${unitSign(unit)}` : title),
      html("span.hint", at && (at.label ?? site.calendar.moment(at.timeMs)))),
    svg("svg.plot", { role: "img", tabindex: 0, "aria-label": t("{title}. The arrow keys read out values.", { title }), ...cursorHandlers(site, key, samples, startMs, endMs) },
      levels.map((level) => [
        svg("line.grid", { x1: 0, x2: "100%", y1: percent(y(level)), y2: percent(y(level)) }),
        svg("text.level", { x: -8, y: percent(y(level)) }, levelText(level)),
      ]),
      timeTicks(site.calendar, drawn[0], startMs, endMs).map(([timeMs, text]) => svg("text.time", { x: percent(x(timeMs)), y: "100%", dy: 18 }, text)),
      svg("svg.marks", { viewBox: "0 0 100 100", preserveAspectRatio: "none" }, drawn.map((each, index) => svg("g", { class: styleOf(each, index) }, marks(each, x, y)))),
      at && svg("line.cursor", { x1: percent(x(middleMs(at))), x2: percent(x(middleMs(at))), y1: 0, y2: "100%" })),
    html("ul.legend", { "aria-live": at && "polite" }, drawn.map((each, index) =>
      html("li", { class: styleOf(each, index) }, each.name, at && html("b", quantity(each.samples.find(({ timeMs }) => timeMs === at.timeMs)?.value, unit))))));
}

const styleOf = (series, index) => `colour-${index % COLOURS}${series.dashed || index >= COLOURS ? " dashed" : ""}`;
const middleMs = ({ timeMs, endMs = timeMs }) => (timeMs + endMs) / 2;
const levelText = (level) => (Math.abs(level) >= 100_000 ? `${number(level / 1000, 0, 3)}k` : number(level, 0, 3));

function nearest(samples, timeMs) {
  const distance = (sample) => Math.abs(middleMs(sample) - timeMs);
  return samples.reduce((best, sample) => (distance(sample) < distance(best) ? sample : best));
}

/** Round values for the grid, which enclose every sample. */
function levelsOf(series, unit) {
  const values = series.flatMap((each) => each.samples.map(({ value }) => value));
  if (series.some(({ shape }) => shape === "bars") || ["kW", "%", "W/m2"].includes(unit)) values.push(0);
  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  const rough = Math.max(high - low || 4, unit === "degC" ? 2 : 0.01) / 4;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.floor(low / step);
  const count = Math.max(Math.ceil(high / step) - first, 1) + 1;
  return Array.from({ length: count }, (_, index) => (first + index) * step);
}

function timeTicks(calendar, { shape, samples }, startMs, endMs) {
  const stepMs = TIME_STEPS_MS.find((each) => (endMs - startMs) / each <= MOST_TIME_TICKS);
  if (shape === "bars" && (!stepMs || stepMs >= DAY_MS)) {
    const stride = Math.ceil((endMs - startMs) / (samples[0].endMs - samples[0].timeMs) / (MOST_TIME_TICKS - 2));
    return samples.filter((_, index) => index % stride === 0).map((bar) => [middleMs(bar), bar.label]);
  }
  return calendar.ticks(startMs, endMs, stepMs).map((timeMs) =>
    [timeMs, calendar.clock(timeMs) === "00:00" ? calendar.day(timeMs) : calendar.clock(timeMs)]);
}

function marks({ shape, samples, gapMs = Infinity }, x, y) {
  if (shape === "bars") {
    return samples.map(({ timeMs, endMs, value, faint }) => {
      const width = x(endMs) - x(timeMs);
      return svg("rect", { class: faint && "faint", x: x(timeMs) + 0.12 * width, width: 0.76 * width, y: Math.min(y(value), y(0)), height: Math.abs(y(0) - y(value)) });
    });
  }
  if (shape === "levels") return svg("path", { d: samples.map(({ timeMs, endMs, value }) => `M${x(timeMs)} ${y(value)}H${x(endMs)}`).join("") });
  const moves = samples.map(({ timeMs, value }, index) => {
    const [across, down] = [x(timeMs).toFixed(2), y(value).toFixed(2)];
    // A gap in the readings stays a gap. "h0" leaves a dot for a reading that stands alone.
    if (!index || timeMs - samples[index - 1].timeMs > gapMs) return `M${across} ${down}h0`;
    return shape === "steps" ? `H${across}V${down}` : `L${across} ${down}`;
  });
  return svg("path", { d: moves.join("") });
}

function cursorHandlers(site, key, samples, startMs, endMs) {
  const move = (timeMs) => {
    cursor = { key: timeMs === null ? null : key, timeMs };
    site.redraw();
  };
  const follow = ({ currentTarget, clientX }) => {
    const { left, width } = currentTarget.getBoundingClientRect();
    move(startMs + ((clientX - left) / width) * (endMs - startMs));
  };
  const onkeydown = (event) => {
    const timesMs = [...new Set(samples.map(middleMs))].sort((a, b) => a - b);
    const index = cursor.key === key ? timesMs.indexOf(middleMs(nearest(samples, cursor.timeMs))) : null;
    const last = timesMs.length - 1;
    const next = { ArrowLeft: (index ?? last + 1) - 1, ArrowRight: (index ?? -1) + 1, Home: 0, End: last }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    move(timesMs[Math.max(0, Math.min(last, next))]);
  };
  return {
    onkeydown,
    onpointerdown: follow,
    onpointermove: follow,
    onpointerleave: ({ pointerType }) => void (pointerType === "mouse" && move(null)),
    onblur: () => void (cursor.key === key && move(null)),
  };
}
