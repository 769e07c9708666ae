// The words for the ids that REST gives to kinds, roles and states. A site's own names are never translated.

import { t } from "./language.js";

const TERMS = {
  critical: t("critical"), warning: t("warning"), info: t("info"), raised: t("raised"),
  cleared: t("cleared"), lapsed: t("lapsed"), acknowledged: t("acknowledged"), shelved: t("shelved"),
  unshelved: t("unshelved"), relearned: t("relearned"), tenant: t("tenant"), viewer: t("viewer"),
  operator: t("operator"), admin: t("admin"),
  idle: t("idle"), warming: t("warming"), charging: t("charging"), tank_full: t("tank full"),
  overheated: t("overheated"), sensor_lost: t("sensor lost"), running_on: t("running on"), resting: t("resting"),
  pausing: t("pausing"), filling: t("filling"), draining: t("draining"), frost: t("frost"),
  cooling_collector: t("cooling collector"), cooling_tank: t("cooling tank"), kick: t("kick"), exercise: t("exercise"),
  heating: t("heating"), cooling: t("cooling"), solar: t("solar"), exchanger: t("exchanger"),
  boiler: t("boiler"), chiller: t("chiller"), collector: t("collector"), district: t("district"),
  heat_pump: t("heat pump"), zone: t("zone"), air_handler: t("air handler"), hot_water: t("hot water"),
  ice_store: t("ice store"), cold_water: t("cold water"), gas: t("gas"), electricity: t("electricity"),
  supply: t("supply"), return: t("return"), outdoor: t("outdoor"), header: t("header"),
  pressure: t("pressure"), circulation: t("circulation"), heat: t("heat"), fuel: t("fuel"),
  flue: t("flue"), flow: t("flow"), load: t("load"), node: t("node"),
  pump: t("pump"), speed: t("speed"), valve: t("valve"), firing: t("firing"),
  setpoint: t("setpoint"), lockout: t("lockout"), power: t("power"), source: t("source"),
  tank_valve: t("tank valve"), store_valve: t("store valve"),
  comfort: t("comfort"), setback: t("setback"), curve_shift: t("curve shift"), holiday: t("holiday"),
  summer_above: t("summer above"), hold_back: t("hold back"), hysteresis: t("hysteresis"), tank_target: t("tank target"),
  target_hysteresis: t("target hysteresis"), aim_difference: t("aim difference"), cooling_from: t("cooling from"), holiday_tank: t("holiday tank"),
  gate: t("gate"), fallback: t("fallback"),
};

export const term = (id) => (Object.hasOwn(TERMS, id) ? TERMS[id] : id.replaceAll("_", " "));
