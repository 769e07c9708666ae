// The sign-in form, and where the token is kept.

import { pick, picked } from "./address.js";
import { html } from "./dom.js";
import { t } from "./language.js";
import { languageChooser } from "./widgets.js";

// By path, since one host may serve several installations.
const KEY = `boilerhouse-token:${location.pathname}`;

export function takeTokenFromAddress() {
  const token = picked("token");
  if (token !== null) pick("token", null);
  return token;
}

export const keptToken = () => withStorage(() => sessionStorage.getItem(KEY) ?? localStorage.getItem(KEY));

export function keepToken(token, beyondThisTab) {
  withStorage(() => {
    sessionStorage.removeItem(KEY);
    (beyondThisTab ? localStorage : sessionStorage).setItem(KEY, token);
  });
}

export function forgetToken() {
  withStorage(() => [sessionStorage, localStorage].forEach((storage) => storage.removeItem(KEY)));
}

/** A browser that blocks storage throws. The page then works until it is reloaded. */
function withStorage(use) {
  try {
    return use();
  } catch {
    return null;
  }
}

export function signInForm(problem, onToken) {
  const onsubmit = (event) => {
    event.preventDefault();
    const { token, stay } = event.currentTarget.elements;
    onToken(token.value.trim(), stay.checked);
  };
  return html("main.sign-in",
    html("form.card", { onsubmit },
      html("h1", html("img", { src: "page/icon.svg", alt: "" }), "Boilerhouse"),
      html("label.field", t("Token"),
        html("input", { name: "token", type: "password", autocomplete: "current-password", required: true })),
      html("label.check", html("input", { name: "stay", type: "checkbox" }), t("Stay signed in on this device")),
      problem && html("p.problem", { role: "alert" }, problem),
      html("button.primary", t("Sign in")),
      html("p.hint", t("Whoever runs this installation can make you a token.")),
      languageChooser()));
}
