// A modal form. It stands outside the refreshed page, and stays open on a refusal.

import { html } from "./dom.js";
import { t } from "./language.js";

/** `submit` is given the form. What it throws is shown. */
export function openDialog(title, body, submitText, submit) {
  const problem = html("p.problem", { role: "alert" });
  let isBusy = false;
  const onsubmit = async (event) => {
    event.preventDefault();
    if (isBusy) return;
    isBusy = true;
    try {
      await submit(event.currentTarget);
      dialog.close();
    } catch (refusal) {
      problem.textContent = refusal.message;
    }
    isBusy = false;
  };
  const dialog = show(title, onsubmit, body, problem,
    html("div.buttons",
      html("button", { type: "button", onclick: () => dialog.close() }, t("Cancel")),
      html("button.primary", submitText)));
}

/** A dialog that asks nothing. */
export function openNotice(title, body) {
  const dialog = show(title, (event) => event.preventDefault(), body,
    html("div.buttons", html("button.primary", { type: "button", onclick: () => dialog.close() }, t("Close"))));
}

function show(title, onsubmit, ...content) {
  const dialog = html("dialog", { "aria-label": title }, html("form", { onsubmit, novalidate: true }, html("h2", title), content));
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

export function closeDialogs() {
  for (const dialog of document.querySelectorAll("dialog")) dialog.close();
}
