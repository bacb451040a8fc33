// The commands' tab. The node checks each one, and its answer is shown under the form.

import { html, show } from "dashboard/dom.js";
import { warningFor } from "dashboard/warnings.js";
import { actionForm, postAsking, told } from "./asking.js";
import { askForState } from "./watching.js";
import { RELAY_NAMES, hasRelay, roughly } from "./words.js";

function numberField(text, name, limits) {
  return html("label", text, html("input", { type: "number", name, step: "any", ...limits }));
}

function overriding(relay) {
  const name = RELAY_NAMES[relay].toLowerCase();
  const override = { command: "override", relay };
  const hold = (connected) => (fields) => ({
    ...override,
    connected,
    duration_s: Math.round(60 * fields.minutes),
  });
  return {
    title: `Switch the ${name} by hand`,
    help: "The safety limits still apply. A relay rests a while between moves, so it may follow late.",
    suits: (state) => hasRelay(state, relay),
    standing(state) {
      const leftS = state[`${relay}_override_s`];
      const position = state[`${relay}_connected`] ? "connected" : "disconnected";
      return `The ${name} is ${position}.${leftS ? ` The override has ${roughly(leftS)} left.` : ""}`;
    },
    field: () =>
      numberField("For minutes", "minutes", { required: true, min: 1, max: 1440, value: 30 }),
    buttons: {
      "Hold on": hold(true),
      "Hold off": hold(false),
      "End override": () => ({ ...override, duration_s: 0 }),
    },
  };
}

const asking = (command) => (fields) => ({ command, ...fields });
const ending = (command) => () => ({ command });

// Each button's text maps to the request that it makes from the form's numbers.
const COMMAND_FORMS = [
  overriding("load"),
  overriding("charge"),
  {
    title: "Set the state of charge",
    help: "For when you know better, as after charging the battery elsewhere.",
    field: () => numberField("State of charge, %", "soc_pct", { required: true, min: 0, max: 100 }),
    buttons: { Set: asking("set_soc") },
  },
  {
    title: "Zero the current",
    help: "First make sure that no current flows in or out.",
    suits: (state) => !state.current_estimated,
    buttons: { "Zero now": asking("zero_current") },
  },
  {
    title: "Equalise",
    help: "Allows the full battery an equalising charge. The charger itself must be set to equalise.",
    suits: (state) => !WORDS.lithium.includes(state.battery),
    field: () => numberField("Hours once full (optional)", "hours"),
    buttons: { Start: asking("equalise"), Stop: ending("stop_equalising") },
  },
  {
    title: "Test the capacity",
    help: "Runs a full battery down to empty through a steady load, with the charger disconnected.",
    suits: (state) => hasRelay(state, "load") && !state.current_estimated,
    standing: (state) => state.test_state === "running" && "A test is running.",
    field: () => numberField("Rated hours at this load (optional)", "rated_hours"),
    buttons: { Start: asking("start_test"), Stop: ending("stop_test") },
  },
  {
    title: "Fit a new battery",
    help: "The node forgets what it has learned of the old one. For another size or type, change the settings instead.",
    buttons: { "A new battery is fitted": asking("new_battery") },
  },
];

function commandForm({ title, help, suits, standing, field, buttons }) {
  const now = html("p.live");
  let state;
  const form = actionForm(
    [now, html("p.soft", help), field?.()],
    Object.keys(buttons).map((text) => html("button", { value: text }, text)),
    async ({ value: pressed }) => {
      const given = [...new FormData(form)].filter(([, text]) => text);
      const command = buttons[pressed](
        Object.fromEntries(given.map(([key, text]) => [key, +text])),
      );
      const warning = warningFor(command, state);
      const question = warning
        ? {
            title: warning.question,
            detail: html("p", warning.risk),
            action: warning.verb,
            risky: true,
          }
        : { title, action: pressed };
      if (!(await postAsking("/command", command, question))) return null;
      askForState();
      return told("fine", "Done.");
    },
  );
  const element = html("details", html("summary", title), form);
  return {
    element,
    update(latest) {
      state = latest;
      element.hidden = suits?.(state) === false;
      show(now, standing?.(state));
    },
  };
}

export function commandsTab() {
  const forms = COMMAND_FORMS.map(commandForm);
  return {
    element: html(
      "section.card.list",
      forms.map((form) => form.element),
    ),
    update: (state) => forms.forEach((form) => form.update(state)),
  };
}
