// The switch between shadow and auto.

import { openDialog } from "../dialog.js";
import { html } from "../dom.js";
import { t } from "../language.js";
import { card, loaded, row, rows } from "../widgets.js";

const MODES = {
  shadow: {
    title: t("Shadow"),
    means: t("Decisions are recorded, and nothing is sent to the plant."),
    other: "auto",
    action: t("Switch to auto"),
    done: t("The site is now in auto mode."),
    warning: t("Boilerhouse will start sending commands to the plant at once. The equipment's own safety controls must stay in place."),
  },
  auto: {
    title: t("Auto"),
    means: t("Boilerhouse commands the plant."),
    other: "shadow",
    action: t("Switch to shadow"),
    done: t("The site is now in shadow mode."),
    warning: t("Boilerhouse will send the safe values, and then nothing. The plant's own controls must keep the building warm."),
  },
};

export function modeCard(site) {
  return card(t("Mode"), loaded(site.read("mode"), ({ mode }) => {
    const { title, means, other, action, done, warning } = MODES[mode];
    const onclick = () => openDialog(`${action}?`, html("p", warning), action, () =>
      site.change("PUT", "mode", { mode: other }, done));
    return rows([row("mode", title, means, site.mayOperate && html("button", { onclick }, action))]);
  }));
}
