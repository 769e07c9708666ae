// The switch between shadow and auto.

import { openDialog } from "../dialog.js";
import { html } from "../dom.js";
import { card, loaded, row, rows } from "../widgets.js";

const MODES = {
  shadow: {
    title: "Shadow",
    means: "Decisions are recorded, and nothing is sent to the plant.",
    other: "auto",
    warning: "Boilerhouse will start sending commands to the plant at once. The equipment's own safety controls must stay in place.",
  },
  auto: {
    title: "Auto",
    means: "Boilerhouse commands the plant.",
    other: "shadow",
    warning: "Boilerhouse will send the safe values, and then nothing. The plant's own controls must keep the building warm.",
  },
};

export function modeCard(site) {
  return card("Mode", loaded(site.read("mode"), ({ mode }) => {
    const { title, means, other, warning } = MODES[mode];
    const onclick = () => openDialog(`Switch to ${other}?`, html("p", warning), `Switch to ${other}`, () =>
      site.change("PUT", "mode", { mode: other }, `The site is now in ${other} mode.`));
    return rows([row("mode", title, means, site.mayOperate && html("button", { onclick }, `Switch to ${other}`))]);
  }));
}
