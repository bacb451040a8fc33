// The settings' tab: the thresholds first, and then every section of the config.

import { html } from "dashboard/dom.js";
import { warningFor } from "dashboard/warnings.js";
import { editList, readSettings, restartWarning, saveSettings, settingsForm } from "./editing.js";
import { nameOf } from "./fields.js";
import { NETWORK_PATHS } from "./network.js";
import { hasRelay } from "./words.js";

const THRESHOLD_PATHS = WORDS.thresholds.map((key) => `protection.${key}`);
const WIRING_WARNING = "These must match the wiring, or the node misreads or switches wrongly.";
const SETTING_WARNING = "A wrong setting can cut the load, or leave the battery unprotected.";

function thresholdsCard() {
  let state;
  const form = settingsForm(
    THRESHOLD_PATHS,
    (fields) => fields.map((field) => field.element),
    ({ protection }, edited) => {
      const warning = warningFor({ command: "set_thresholds", ...protection }, state);
      return saveSettings(
        { protection },
        { title: "Change the thresholds?", detail: [editList(edited), html("p", warning?.risk)] },
      );
    },
  );
  const help = html(
    "p.soft",
    "The states of charge (SoC) at which the node acts. They apply at once.",
  );
  return {
    element: html("section.card.thresholds", html("h2", "Thresholds"), help, form.element),
    update(latest) {
      state = latest;
      form.update(state);
      for (const { key, element } of form.fields) {
        element.hidden = key.startsWith("charge") && !hasRelay(state, "charge");
      }
    },
  };
}

function sectionForm(section, wiring) {
  const paths = Object.keys(WORDS.settings[section])
    .map((key) => `${section}.${key}`)
    .filter((path) => ![...THRESHOLD_PATHS, ...NETWORK_PATHS].includes(path));
  const form = settingsForm(
    paths,
    (fields) => fields.map((field) => field.element),
    (changes, edited) => {
      const gone = changes.page?.enabled === false && "This page will be gone afterwards.";
      const moved = changes.node?.name && `This page moves to ${changes.node.name}.local.`;
      const risk = gone || moved || (wiring ? WIRING_WARNING : SETTING_WARNING);
      const detail = [editList(edited), html("p", `${risk} ${restartWarning()}`)];
      return saveSettings(changes, { title: `Change “${nameOf(section)}”?`, detail });
    },
  );
  return { ...form, details: html("details", html("summary", nameOf(section)), form.element) };
}

export function settingsTab() {
  const thresholds = thresholdsCard();
  const sections = Object.keys(WORDS.settings);
  const isWiring = (section) => WORDS.wiring.includes(section);
  const plain = sections.filter((name) => !isWiring(name)).map((name) => sectionForm(name, false));
  const wiring = sections.filter(isWiring).map((name) => sectionForm(name, true));
  const list = (title, help, forms) =>
    html(
      "section.card.list",
      html("h2", title),
      html("p.soft", help),
      forms.map((f) => f.details),
    );
  return {
    element: html(
      "div.stack",
      thresholds.element,
      list("Settings", "Saving one of these restarts the node.", plain),
      list("Parts and pins", WIRING_WARNING, wiring),
    ),
    async update(state, fresh) {
      if (fresh) await readSettings(state);
      thresholds.update(state);
      for (const form of [...plain, ...wiring]) form.update();
    },
  };
}
