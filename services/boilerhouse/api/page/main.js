// Starts the page: the sign-in form, or the shell of a signed-in user.

import { Api } from "./api.js";
import { closeDialogs } from "./dialog.js";
import { html, update } from "./dom.js";
import { Feeds } from "./feeds.js";
import { t } from "./language.js";
import { shell } from "./shell.js";
import { forgetToken, keepToken, keptToken, signInForm, takeTokenFromAddress } from "./sign-in.js";

const NOT_VALID = t("That token is not valid. It may have expired or been revoked.");
const root = document.getElementById("app");
let session = null;
let drawing = false;

function redraw() {
  if (drawing) return;
  drawing = true;
  requestAnimationFrame(() => {
    drawing = false;
    try {
      session?.feeds.during(() => update(root, shell(session)));
    } catch (error) {
      // Otherwise the last drawing would stay, and look current.
      update(root, html("main", html("p.problem", { role: "alert" }, t("This view could not be drawn. Go back, or reload the page."))));
      throw error;
    }
  });
}

function showSignIn(problem) {
  session = null;
  closeDialogs();
  document.title = "Boilerhouse";
  update(root, signInForm(problem, signIn));
  root.querySelector("input").focus();
}

function signOut(problem) {
  forgetToken();
  showSignIn(problem);
}

async function signIn(token, stay) {
  // A header cannot carry other characters, and the failure would look like a lost connection.
  if (!/^[ -~]+$/.test(token)) return showSignIn(NOT_VALID);
  try {
    await new Api(token).json("GET", "me");
  } catch (refusal) {
    return showSignIn(refusal.status === 401 ? NOT_VALID : refusal.message);
  }
  keepToken(token, stay);
  begin(token);
}

function begin(token) {
  const api = new Api(token, () => session?.api === api && signOut(t("Your token is no longer valid. Sign in again.")));
  session = { api, feeds: new Feeds(api, redraw), memories: {}, redraw, signOut };
  closeDialogs();
  root.replaceChildren();
  redraw();
}

function followAddress() {
  const linked = takeTokenFromAddress();
  if (linked !== null) signIn(linked, false);
  else if (session) redraw();
  else if (keptToken()) begin(keptToken());
  else showSignIn();
}

addEventListener("hashchange", () => {
  closeDialogs();
  scrollTo(0, 0);
  followAddress();
});
document.addEventListener("visibilitychange", redraw);
setInterval(() => session?.feeds.poll(), 1000);
followAddress();
