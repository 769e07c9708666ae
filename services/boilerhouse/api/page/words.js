// Numbers, units and ids as people read them.

const UNITS = { degC: "°C", m3: "m³", "m3/h": "m³/h", "W/m2": "W/m²", count: "", ratio: "", bool: "" };
const DECIMALS = { bar: 2, m3: 2, "m3/h": 2, ratio: 2, "%": 0, "W/m2": 0, count: 0 };
const ROLES = {
  running: "Running", enable: "Enabled", supply_setpoint: "Setpoint", position: "Valve", second_stage: "Stage 2",
  return_valve: "Ret. valve", bypass_valve: "Bypass", tank_top: "Top", tank: "Bottom", store: "Water",
  collector: "Panel", irradiance: "Sun", level: "Ice", mode: "Freezing", primary_in: "In", primary_out: "Out",
  primary_flow: "Flow", secondary_in: "In", secondary_out: "Out", secondary_flow: "Flow",
  steer_outdoor: "Substitute", steer_curve_shift: "Shift", steer_room_setpoint: "Setpoint",
};
const PARTS = { solar_tank: "Tank", solar_store: "Store", cooling_load: "Building", primary: "Primary", secondary: "Secondary" };

export const unitSign = (unit) => UNITS[unit] ?? unit ?? "";

export function number(value, decimals = 0, most = decimals) {
  const options = { minimumFractionDigits: decimals, maximumFractionDigits: most };
  return Number(value).toLocaleString("en-GB", options).replace(/^-(?=[0.]*$)/, "").replace("-", "−");
}

export function quantity(value, unit) {
  if (value === null || value === undefined) return "–";
  if (unit === "bool") return value ? "on" : "off";
  // A water meter's display shows parts of a cubic metre, however far it has counted.
  const decimals = Math.abs(value) >= 1000 && unit !== "m3" ? 0 : (DECIMALS[unit] ?? 1);
  return `${number(value, decimals)}\u00a0${unitSign(unit)}`.trim();
}

export const money = (amount, currency) => `${number(amount, 2)}\u00a0${currency}`;

export function titled(id) {
  const words = id.replaceAll("_", " ");
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** Of a source such as "user:admin" or "zone:flats". */
export const sourceName = (source) => source.slice(source.indexOf(":") + 1);

export const partName = (part) => (part.id ? titled(part.id) : (PARTS[part.kind] ?? titled(part.kind)));

export function circuitName({ kind, id }) {
  return id ? `${titled(kind)}: ${id.replaceAll("_", " ")}` : titled(kind);
}

/** A point goes by its role, or by its own name where several share the role. */
export function linkName(link, owner) {
  if (owner.points.filter(({ role }) => role === link.role).length > 1) {
    return titled(link.id.replace(new RegExp(`^${owner.id}_(?=[a-z])`), ""));
  }
  if (link.role === "tank" && owner.points.length === 1) return "Water";
  if (link.role !== "temperature") return ROLES[link.role] ?? titled(link.role);
  return { zone: "Room", air_handler: "Room", ice_store: "Brine" }[owner.kind] ?? "Water";
}
