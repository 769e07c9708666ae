// Numbers, units and ids as people read them.

import { locale, t } from "./language.js";
import { term } from "./terms.js";

const UNITS = { degC: "°C", m3: "m³", "m3/h": "m³/h", "W/m2": "W/m²", count: "", ratio: "", bool: "" };
const DECIMALS = { bar: 2, m3: 2, "m3/h": 2, ratio: 2, "%": 0, "W/m2": 0, count: 0 };
const ROLES = {
  running: t("Running"), enable: t("Enabled"), supply_setpoint: t("Setpoint"), position: t("Valve"), second_stage: t("Stage 2"),
  return_valve: t("Ret. valve"), bypass_valve: t("Bypass"), tank_top: t("Top"), tank: t("Bottom"), store: t("Water"),
  collector: t("Panel"), irradiance: t("Sun"), level: t("Ice"), mode: t("Freezing"), primary_in: t("In"), primary_out: t("Out"),
  primary_flow: t("Flow"), secondary_in: t("In"), secondary_out: t("Out"), secondary_flow: t("Flow"),
  defrosting: t("Defrosting"), blocked: t("Blocked"), power_cap: t("Limit"), sg_ready_1: "SG 1", sg_ready_2: "SG 2",
  steer_outdoor: t("Substitute"), steer_curve_shift: t("Shift"), steer_room_setpoint: t("Setpoint"),
};
const PARTS = { solar_tank: t("Tank"), solar_store: t("Store"), cooling_load: t("Building"), primary: t("Primary"), secondary: t("Secondary") };

export const unitSign = (unit) => UNITS[unit] ?? unit ?? "";

export function number(value, decimals = 0, most = decimals) {
  const options = { minimumFractionDigits: decimals, maximumFractionDigits: most };
  return Number(value).toLocaleString(locale, options).replace(/^-(?=[0.,]*$)/, "").replace("-", "−");
}

export function quantity(value, unit) {
  if (value === null || value === undefined) return "–";
  if (unit === "bool") return value ? t("on") : t("off");
  // A water meter's display shows parts of a cubic metre, however far it has counted.
  const decimals = Math.abs(value) >= 1000 && unit !== "m3" ? 0 : (DECIMALS[unit] ?? (unit?.endsWith("/kWh") ? 3 : 1));
  return `${number(value, decimals)}\u00a0${unitSign(unit)}`.trim();
}

export const money = (amount, currency) => `${number(amount, 2)}\u00a0${currency}`;

export function titled(id) {
  const words = id.replaceAll("_", " ");
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** Of a source such as "user:admin" or "zone:flats". */
export const sourceName = (source) => source.slice(source.indexOf(":") + 1);

export const partName = (part) => (part.id ? titled(part.id) : (PARTS[part.kind] ?? titled(term(part.kind))));

export function circuitName({ kind, id }) {
  return id ? `${titled(term(kind))}: ${id.replaceAll("_", " ")}` : titled(term(kind));
}

/** A point goes by its role, or by its own name where several share the role. */
export function linkName(link, owner) {
  if (owner.points.filter(({ role }) => role === link.role).length > 1) {
    return titled(link.id.replace(new RegExp(`^${owner.id}_(?=[a-z])`), ""));
  }
  if (link.role === "tank" && owner.points.length === 1) return t("Water");
  if (link.role !== "temperature") return ROLES[link.role] ?? titled(term(link.role));
  return { zone: t("Room"), air_handler: t("Room"), ice_store: t("Brine") }[owner.kind] ?? t("Water");
}
