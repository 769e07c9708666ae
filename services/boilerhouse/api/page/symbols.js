// Line drawings: the tabs' icons, the equipment, and the fittings on pipes.

import { svg } from "./dom.js";

const ICONS = {
  overview: "M3 11.5L12 4l9 7.5M5.5 9.5V20h13V9.5M10 20v-5.5h4V20",
  records: "M6 3h9l4 4v14H6zM9.5 11h6M9.5 14.5h6M9.5 7.5h3",
  plant: "M3 5h7v14H3zM15 5h6v5h-6zM15 14h6v5h-6zM10 7.5h5M10 16.5h5",
  alarms: "M4 17h16l-2-3v-4a6 6 0 0 0-12 0v4zM10 20.5h4",
  usage: "M4 20v-8h4v8M10 20V4h4v16M16 20V9h4v11M2 20h20",
};
const TANK = "M11 10c0-8 18-8 18 0v20c0 8-18 8-18 0z";
const COIL = "M11 18h11a2 2 0 0 1 0 4h-5a2 2 0 0 0 0 4h5a2 2 0 0 1 0 4H11";
const BOX = "M8 4h24a2 2 0 0 1 2 2v28a2 2 0 0 1-2 2H8a2 2 0 0 1-2-2V6a2 2 0 0 1 2-2z";
const SNOW = "M20 11v18M12 15.5l16 9M12 24.5l16-9M17 12l3 3 3-3M17 28l3-3 3 3";
const HOUSE = "M7 18L20 6l13 12v17H7z";
// Each is an outline, and a detail that lights up while the part works.
const EQUIPMENT = {
  boiler: [`${BOX}M6 11h28`, "M20 15c1 4 5.5 6 5.5 11a5.5 5.5 0 0 1-11 0c0-2 1-3.5 2.5-5 .3 1.5.8 2.3 1.5 2.8 0-3 0-6 1.5-8.8z"],
  district: [BOX, "M6 13h20l-10 7 10 7H6"],
  heat_pump: [`${BOX}M20 10a10 10 0 1 0 0 20 10 10 0 0 0 0-20z`, "M12.5 26.5l4-15.5M27.5 26.5l-4-15.5"],
  zone: [HOUSE, "M14 21v9M18 21v9M22 21v9M26 21v9M12 23h16M12 28h16"],
  air_handler: [BOX, "M20 20c-7-4-3-11 1-9s1 6-1 9c7-4 11 2 7 5s-6-2-7-5c0 8-8 8-8 4s5-4 8-4z"],
  hot_water: [TANK, COIL],
  solar_tank: [TANK, COIL],
  solar_store: ["M4 12v18a3 3 0 0 0 3 3h26a3 3 0 0 0 3-3V12", "M4 19q4-3 8 0t8 0 8 0 8 0M4 26q4-3 8 0t8 0 8 0 8 0"],
  collector: ["M13 19h24l-7 16H6zM21 19l-7 16M29 19l-7 16", "M10 5.5a3.5 3.5 0 1 0 0 7 3.5 3.5 0 0 0 0-7zM10 1v1.5M2 9h1.5M16.5 9H18M4 3l1.2 1.2M16 3l-1.2 1.2M4 15l1.2-1.2"],
  chiller: [BOX, SNOW],
  ice_store: ["M8 10c0-8 24-8 24 0v20c0 8-24 8-24 0z", SNOW],
  cooling_load: [HOUSE, "M20 19v12M15 22l10 6M15 28l10-6"],
  primary: [BOX, "M12 15h16l-4-4M28 25H12l4 4"],
  secondary: [BOX, "M12 15h16l-4-4M28 25H12l4 4"],
  unknown: [BOX, "M14 20h.1M20 20h.1M26 20h.1"],
};
const FITTINGS = {
  pump: ["M12 2a10 10 0 1 0 0 20 10 10 0 0 0 0-20z", "M6 12l9-5v10z"],
  valve: ["M2 6l20 12V6L2 18z", "M12 12V4M8.5 4h7"],
};

function drawing(kind, size, [outline, detail]) {
  return svg(`svg.${kind}`, { viewBox: `0 0 ${size} ${size}`, "aria-hidden": "true" },
    svg("path.outline", { d: outline }),
    detail && svg("path.detail", { d: detail }));
}

export const icon = (name) => drawing("icon", 24, [ICONS[name]]);
export const equipmentSymbol = (kind) => drawing("symbol", 40, EQUIPMENT[kind] ?? EQUIPMENT.unknown);
export const fittingSymbol = (kind) => drawing(kind, 24, FITTINGS[kind]);
