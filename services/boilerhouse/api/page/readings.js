// The present value of a point or an actuator, and how far it can be trusted.

import { html } from "./dom.js";
import { t } from "./language.js";
import { badge } from "./widgets.js";
import { quantity } from "./words.js";

const FLAWS = { stale: t("stale"), invalid: t("invalid"), missing: t("no data") };
const ROLE_UNITS = { setpoint: "degC", supply_setpoint: "degC", steer_outdoor: "degC", steer_room_setpoint: "degC", steer_curve_shift: "K" };

export const partsOf = (circuit) => [...circuit.sources, ...circuit.consumers];

/** Gives `{value, unit, flaw, note}`. A value with a `flaw` must not be taken as current. */
export function pointState(site, points, id) {
  const point = points.all.get(id);
  if (!point) return { value: null, flaw: points.error && t("no data") };
  const note = [point.time && t("Read {time}", { time: site.calendar.moment(point.time) }), point.detail].filter(Boolean).join(". ");
  return { value: point.value, unit: point.unit, flaw: FLAWS[point.quality] ?? (points.stale && t("stale")), note };
}

export function actuatorUnit(layout, id) {
  const { kind, feedback } = layout.actuators[id] ?? {};
  if (kind === "switch") return "bool";
  if (feedback) return layout.points[feedback].unit;
  const link = layout.circuits.flatMap(partsOf).flatMap((part) => part.actuators).find((each) => each.id === id);
  return link ? (ROLE_UNITS[link.role] ?? "%") : "";
}

/** What the device reports. Without feedback only the command is known, and in shadow none is sent. */
export function actuatorState(site, points, actuators, id) {
  const { feedback } = site.layout.actuators[id];
  const actuator = actuators.all.get(id);
  const unit = actuatorUnit(site.layout, id);
  const isManual = Boolean(actuator?.override);
  if (feedback) return { ...pointState(site, points, feedback), unit, isManual };
  const isAdvice = site.mode === "shadow";
  const note = isAdvice ? t("Advised, and not sent") : t("Commanded; the device does not report back");
  return { value: actuator?.value ?? null, unit, flaw: actuators.stale && t("stale"), note, isManual, isAdvice };
}

export function valueText({ value, unit, flaw, note, isManual, isAdvice }, text = quantity(value, unit)) {
  return html("span.value", { class: flaw && "flawed", title: note || null },
    !(flaw && value === null) && html("span.figure", text),
    flaw && badge(flaw, "warning"),
    isAdvice && value !== null && badge(t("advice"), "info"),
    isManual && badge(t("manual"), "info"));
}
