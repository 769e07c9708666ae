// The fields of dialogs, and reading what was typed into them.

import { html } from "./dom.js";
import { t } from "./language.js";
import { number } from "./words.js";

const decimalMark = () => number(1.5, 1).charAt(1);

export function field(label, name, attributes = {}, hint = null) {
  return html("label.field", html("span", label), html("input", { name, autocomplete: "off", ...attributes }), hint && html("small.hint", hint));
}

export const dateField = (label, name, value, hint) => field(label, name, { type: "date", value }, hint);

/** A text field, since a number field follows the browser's language, and drops what it cannot read. */
export function decimalField(label, name, value, hint) {
  return field(label, name, { inputmode: "decimal", value: String(value ?? "").replace(".", decimalMark()) }, hint);
}

/** `options` are pairs of a value and its text. */
export function selectField(label, name, options, chosen, attributes = {}) {
  return html("label.field", html("span", label), html("select", { name, "aria-label": label, ...attributes },
    options.map(([value, text]) => html("option", { value, selected: value === chosen }, text))));
}

export const checkField = (label, name, checked = false) => html("label.check", html("input", { type: "checkbox", name, checked }), label);
export const pair = (...fields) => html("div.pair", fields);

/** Undefined where it is empty, so that JSON leaves it out. */
export const textOf = (input) => input.value.trim() || undefined;

export function required(input, read = textOf) {
  const value = read(input);
  if (value === undefined) refuse(input, t("Fill in the field “{name}”.", { name: labelOf(input) }));
  return value;
}

/** As text such as "1234.50", so that no cent is lost. What could be read in two ways is refused. */
export function decimalOf(input) {
  const typed = input.value.replace(/\s/g, "").replace("−", "-");
  if (!typed) return undefined;
  const text = decimalMark() === "," ? typed.replace(/[.,]/g, (sign) => (sign === "," ? "." : ",")) : typed;
  if (/^-?\d+(\.\d+)?$/.test(text)) return text;
  if (/^-?[1-9]\d{0,2}((,\d{3})+\.\d+|(,\d{3}){2,})$/.test(text)) return text.replaceAll(",", "");
  if (/^-?\d+,(\d{1,2}|\d{4,})$/.test(text)) return text.replace(",", ".");
  return refuse(input, t("Write the number in “{name}” like this: {example}", { name: labelOf(input), example: `1234${decimalMark()}50` }));
}

const labelOf = (input) => input.closest("label").firstChild.textContent;

function refuse(input, message) {
  input.focus();
  throw new Error(message);
}
