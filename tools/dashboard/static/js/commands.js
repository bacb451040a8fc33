// Forms that send commands. The node checks each one, and its answer is shown under the form.

import { post } from "./api.js";
import { confirmed } from "./confirm.js";
import { html, show } from "./dom.js";
import { warningFor } from "./warnings.js";

const THRESHOLDS = {
  charge_off_pct: "Charger off at %",
  charge_on_pct: "Charger on at %",
  load_off_pct: "Load off at %",
  load_on_pct: "Load on at %",
  warn_margin_pct: "Warn earlier by %",
};

// With no relay, the load's levels raise and clear an alarm.
const WITHOUT_LOAD_RELAY = {
  load_off_pct: "Alarm at %",
  load_on_pct: "Alarm ends at %",
};
const OUTCOMES = {
  waiting: "Waits for the node's next report.",
  done: "Done.",
  refused: "The node refused:",
  unanswered: "The node never answered. If it knows the time, it will refuse this as too late.",
};

function numberField(label, name, limits) {
  return html(
    "label",
    label,
    html("input", { type: "number", name, step: "any", required: true, ...limits }),
  );
}

function choiceField(label, name, choices) {
  const options = Object.entries(choices).map(([value, text]) => html("option", { value }, text));
  return html("label", label, html("select", { name }, options));
}

const percentField = (label, name) => numberField(label, name, { min: 0, max: 100 });
const numbers = (fields) =>
  Object.fromEntries(Object.entries(fields).map(([key, text]) => [key, Number(text)]));

function override(fields, durationS) {
  return {
    command: "override",
    relay: fields.relay,
    connected: fields.position === "on",
    duration_s: durationS,
  };
}

// Each button's text maps to the request that it makes from the form's fields.
const FORMS = [
  {
    title: "Switch the load or charger by hand",
    help: "Overrides the thresholds for a time. Too high or low a voltage, current or temperature still cuts it off.",
    suits: (node) => node.has_relays,
    fields: () => [
      choiceField("Switch", "relay", { load: "Load", charge: "Charger" }),
      choiceField("Hold it", "position", { on: "On", off: "Off" }),
      numberField("For minutes", "minutes", { min: 1, max: 1440, value: 30 }),
    ],
    buttons: {
      Override: (fields) => override(fields, Math.round(60 * fields.minutes)),
      "End override": (fields) => override(fields, 0),
    },
  },
  {
    title: "Change the thresholds",
    help: "How full the battery is when the node switches, or warns you.",
    fields: () => Object.entries(THRESHOLDS).map(([name, label]) => percentField(label, name)),
    buttons: { "Save thresholds": (fields) => ({ command: "set_thresholds", ...numbers(fields) }) },
  },
  {
    title: "Set the state of charge",
    help: "For when you know better, as after charging the battery elsewhere.",
    fields: () => percentField("State of charge, %", "soc_pct"),
    buttons: { Set: (fields) => ({ command: "set_soc", ...numbers(fields) }) },
  },
  {
    title: "Fit a new battery",
    help: "The node forgets what it has learned of the old one. For another size or type, change its config instead.",
    fields: () => [],
    buttons: { "A new battery is fitted": () => ({ command: "new_battery" }) },
  },
  {
    title: "Equalise",
    help: "A deliberate overcharge that evens out a flooded battery's cells. This only allows it: the charger itself must be set to equalise.",
    suits: (node) => !node.lithium,
    fields: () => numberField("Hours once full (optional)", "hours", { min: 1, required: false }),
    buttons: {
      "Start equalising": (fields) => ({
        command: "equalise",
        ...(fields.hours && numbers(fields)),
      }),
      "Stop equalising": () => ({ command: "stop_equalising" }),
    },
  },
  {
    title: "Zero the current",
    help: "For when the page shows a current although none flows. First switch off the charger and every load.",
    fields: () => [],
    buttons: { "Zero now": () => ({ command: "zero_current" }) },
  },
  {
    title: "Test the capacity",
    help: "Runs a full battery down to empty through a steady load, with the charger disconnected.",
    suits: (node) => node.relays.load.fitted,
    fields: () =>
      numberField("Hours that a new battery lasts at this load (optional)", "rated_hours", {
        min: 0,
        required: false,
      }),
    buttons: {
      "Start test": (fields) => ({
        command: "start_test",
        ...(fields.rated_hours && numbers(fields)),
      }),
      "Stop test": () => ({ command: "stop_test" }),
    },
  },
];

function commandForm({ title, help, fields, buttons }, send, mayGoAhead) {
  const answer = html("output");
  const controls = html(
    "fieldset",
    html("div.fields", fields()),
    html(
      "div.buttons",
      Object.keys(buttons).map((text) => html("button", { value: text }, text)),
    ),
  );
  const form = html("form", html("p.soft", help), controls, answer);
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const request = buttons[event.submitter.value](Object.fromEntries(new FormData(form)));
    show(answer);
    if (!(await mayGoAhead(request))) return;
    controls.disabled = true;
    show(answer, html("span.soft", "Waiting for the node…"));
    try {
      const { held } = await send(request);
      show(answer, held ? html("span.soft", "It will run when the node next wakes.") : html("span.done", "Done."));
    } catch (error) {
      show(
        answer,
        html("span.refused", error.status ? error.message : "The dashboard did not answer."),
      );
    }
    controls.disabled = false;
  });
  return html("details", html("summary", title), form);
}

function heldList(held) {
  const item = ({ title, outcome, error }) =>
    html(
      "li",
      html("strong", title),
      html(`p.${outcome}`, OUTCOMES[outcome], error && ` ${error}`),
    );
  return held.length > 0 && html("ol.held", held.map(item));
}

function showThresholds(element, { state, relays }) {
  for (const [key, label] of Object.entries(THRESHOLDS)) {
    const input = element.querySelector(`[name=${key}]`);
    // Older firmware has no margin, and would refuse the whole command for it.
    const unknown = key === "warn_margin_pct" && state[key] == null;
    const unused = key.startsWith("charge") && !relays.charge.fitted;
    input.parentElement.hidden = input.disabled = unknown || unused;
    input.previousSibling.data = (!relays.load.fitted && WITHOUT_LOAD_RELAY[key]) || label;
    // A default value leaves alone whatever someone has typed.
    const value = String(state[key] ?? "");
    if (input.defaultValue !== value) input.defaultValue = value;
  }
}

function showRelayChoices(select, relays) {
  for (const option of select.options)
    option.hidden = option.disabled = !relays[option.value].fitted;
  if (!select.selectedOptions[0] || select.selectedOptions[0].disabled) {
    select.value = relays.load.fitted ? "load" : "charge";
  }
}

export function commandsCard(name, refresh) {
  const send = (request) => post("command", { node: name }, request).finally(refresh);
  let state = {};
  const mayGoAhead = (request) => {
    const warning = warningFor(request, state);
    return !warning || confirmed(name, warning);
  };
  const forms = FORMS.map((form) => commandForm(form, send, mayGoAhead));
  const deaf = html("p.soft", "This node takes no commands. Turn on mqtt.commands in its config.");
  const meanwhile = html("div");
  const offered = html("div", meanwhile, html("div", forms));
  const element = html("section.card.commands", html("h2", "Commands"), deaf, offered);
  return {
    element,
    show(node) {
      state = node.state;
      element.hidden = !node.dashboard.commands;
      offered.hidden = node.state.commands === 0;
      deaf.hidden = !offered.hidden;
      const wait = `The node is asleep. A command runs at its next report, ${node.next_report}.`;
      show(meanwhile, node.asleep && html("p.soft", wait), heldList(node.held_commands));
      forms.forEach((form, n) => (form.hidden = FORMS[n].suits?.(node) === false));
      showRelayChoices(element.querySelector("[name=relay]"), node.relays);
      showThresholds(element, node);
    },
  };
}
