// A form of settings: what stands, what has been edited, and saving it.

import { html } from "dashboard/dom.js";
import { get } from "./api.js";
import { actionForm, postAsking, told } from "./asking.js";
import { KEPT, isBarePack, plainProblem, settingField, valueIn } from "./fields.js";
import { awaitOutcome } from "./outcome.js";
import { expectRestart } from "./watching.js";

// A password is never carried over to another network or broker.
const PASSWORD_OF = { "wifi.ssid": "wifi.password", "mqtt.host": "mqtt.password" };

// The node's config.json, once it has been read.
export let written = null;
let writtenOn;

export function rereadSettings() {
  writtenOn = null;
}

/** Reads the settings again if they may have changed. */
export async function readSettings({ boot }) {
  if (writtenOn === boot) return;
  writtenOn = boot;
  try {
    written = await get("/settings");
  } catch {
    rereadSettings();
  }
}

function withEdits(config, fields) {
  const edited = { ...config };
  for (const field of fields) {
    edited[field.section] = { ...edited[field.section], [field.key]: field.value() };
  }
  return edited;
}

/** `undoes` is false where the node keeps the new settings even if they reach no network. */
export function restartWarning(undoes = true) {
  const cuts = isBarePack(written) ? " That disconnects the load and the charger for a while." : "";
  const back = undoes ? " It goes back to the old settings if the new ones fail." : "";
  return `The node restarts.${cuts}${back}`;
}

export function editList(fields) {
  return html(
    "ul",
    fields.map((field) => html("li", field.describeEdit())),
  );
}

export async function saveSettings(changes, question) {
  const answer = await postAsking("/settings", changes, { action: "Save", ...question });
  if (!answer) return null;
  for (const section in changes) written[section] = { ...written[section], ...changes[section] };
  if (!answer.restart) return told("fine", "Saved, and in force.");
  awaitOutcome();
  expectRestart();
  return told("routine", "Sent. The top of the page tells how it goes.");
}

/**
 * `layout(fields)` gives the form's content. `save(changes, editedFields, say)` gives what to
 * tell the owner, or null if nothing was saved.
 */
export function settingsForm(paths, layout, save) {
  const fields = paths.map(settingField);
  const edited = () => fields.filter((field) => field.isEdited());
  const fieldAt = (path) => fields.find((field) => field.path === path);
  let inForce = {};

  function fill() {
    // One setting can change another's default.
    for (const field of fields) {
      const config = withEdits(
        written,
        edited().filter((other) => other !== field),
      );
      field.fill(inForce[field.key] ?? valueIn(config, field.path));
    }
  }

  function blame(error) {
    if (!error.status) throw error;
    const field = fieldAt(error.message.split(":")[0]);
    field?.control.setAttribute("aria-invalid", true);
    return told("trouble", "Not saved. ", plainProblem(error.message, field?.section));
  }

  const element = actionForm(layout(fields), html("button.first", "Save"), async (_, say) => {
    const sent = edited();
    if (!sent.length) return told("routine", "Nothing has been changed.");
    try {
      const outcome = await save(withEdits({}, sent), sent, say);
      if (outcome) for (const field of sent) field.settle();
      return outcome;
    } catch (error) {
      return blame(error);
    }
  });
  element.addEventListener("input", ({ target }) => {
    for (const field of fields) field.control.removeAttribute("aria-invalid");
    const password = fieldAt(PASSWORD_OF[target.name])?.control;
    if (password && [KEPT, ""].includes(password.value)) {
      const kept = valueIn(written, password.name) && !fieldAt(target.name).isEdited();
      password.value = kept ? KEPT : "";
    }
    fill();
  });
  // Until the settings have come, the fields would show defaults for them.
  const holder = html("div", html("p.soft", "Asking the node…"));
  return {
    element: holder,
    fields,
    /** `current` holds any values that are in force in place of the config's. */
    update(current = {}) {
      inForce = current;
      if (!written) return;
      fill();
      if (!element.parentNode) holder.replaceChildren(element);
    },
  };
}
