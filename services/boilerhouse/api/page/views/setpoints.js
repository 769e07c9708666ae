// The setpoints of one zone, tank or solar loop.

import { html } from "../dom.js";
import { t } from "../language.js";
import { term } from "../terms.js";
import { number, titled, unitSign } from "../words.js";

const EVERYDAY = ["comfort_c", "setback_c", "min_c", "max_c", "tank_max_c", "tank_target_c"];
const NAMES = {
  min_c: t("Lowest"), max_c: t("Highest"), tank_max_c: t("Tank limit"), store_max_c: t("Store limit"), on_c: t("Start temperature"),
  on_w_m2: t("Start irradiance"), on_difference_k: t("Start difference"), min_speed_percent: t("Lowest speed"),
};
// By form, so that a refusal goes away with its form.
const refusals = new WeakMap();

const keyOf = ({ id }) => id.split(".")[1];
const nameOf = (key) => NAMES[key] ?? titled(term(key.replace(/_(c|k|percent|w_m2)$/, "")));

export function setpointRows(site, setpoints) {
  const list = (isEveryday) => setpoints.filter((each) => EVERYDAY.includes(keyOf(each)) === isEveryday).map((each) => setpointRow(site, each));
  const others = list(false);
  return [
    html("ul.rows", list(true)),
    others.length > 0 && html("details", html("summary", t("More setpoints")), html("ul.rows", others)),
  ];
}

function setpointRow(site, setpoint) {
  const { id, value, min, max, unit } = setpoint;
  const name = nameOf(keyOf(setpoint));
  const description = setpoint.description.replace(/\b\w+_[ck]\b/g, (key) => t("“{name}”", { name: nameOf(key) }));
  const refusal = refusals.get(document.getElementById(`setpoint-${id}`)?.form);
  const onsubmit = (event) => {
    event.preventDefault();
    save(site, id, name, event.currentTarget);
  };
  const inForce = `${number(value, 0, 3)}\u00a0${unitSign(unit)}`;
  // The field may hold something typed and never saved, so the value in force stands beside it.
  const limits = site.mayOperate && [" ", t("Now {value}; allowed {min} to {max}.", { value: inForce, min: number(min, 0, 2), max: number(max, 0, 2) })];
  return html("li.row.setpoint", { "data-key": id },
    html("label.about", { for: `setpoint-${id}` }, name),
    site.mayOperate
      ? html("form.end", { onsubmit, novalidate: true },
        html("input", { id: `setpoint-${id}`, name: "value", type: "number", value, min, max, step: 0.5, "aria-invalid": refusal && "true" }),
        html("span.unit", unitSign(unit)),
        html("button", { "aria-label": t("Save {name}", { name }) }, t("Save")))
      : html("output.end.value", { id: `setpoint-${id}` }, inForce),
    html("div.hint", `${description}.`, limits),
    refusal && html("p.problem", { role: "alert" }, refusal));
}

async function save(site, id, name, form) {
  const input = form.elements.value;
  const value = input.valueAsNumber;
  refusals.delete(form);
  try {
    if (Number.isNaN(value)) throw new Error(t("Enter a number."));
    await site.change("PUT", `setpoints/${id}`, { value }, t("{name} is now {value}.", { name, value: number(value, 0, 3) }));
    // The field follows the server again, unless something new was typed meanwhile.
    input.defaultValue = value;
    if (input.valueAsNumber === value) form.reset();
  } catch (refusal) {
    refusals.set(form, refusal.message);
  }
  site.redraw();
}
