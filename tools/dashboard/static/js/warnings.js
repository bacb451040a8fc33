// What to ask before a command that can cut the load or drain the battery. The node's own page
// uses this too, so it goes by the command and the node's state alone.

import { figure } from "./format.js";

const percent = (pct) => figure(pct, 0, "%");
const canCut = (state) => state.load_reason !== "no-relay";

function override({ relay, connected, duration_s: seconds }, state) {
  const minutes = Math.ceil(seconds / 60);
  const time = minutes % 60 ? figure(minutes, 0, "min") : figure(minutes / 60, 0, "h");
  if (relay === "charge") {
    return connected || !seconds
      ? null
      : [
          `Switch the charger off for ${time}?`,
          "Nothing will charge the battery. It may run down until the load is cut.",
          "Switch the charger off",
        ];
  }
  if (!seconds) {
    // The node remembers a low battery until it is back at the level for reconnecting.
    if (!state.load_connected || state.soc_pct >= state.load_on_pct) return null;
    return [
      "End the override?",
      "The battery is low, so the node may cut the load at once.",
      "End the override",
    ];
  }
  return connected
    ? [
        `Keep the load on for ${time}?`,
        "The node will not cut it when the charge runs low, only when the voltage does. Running a battery flat shortens its life.",
        "Keep the load on",
      ]
    : [
        `Cut the load for ${time}?`,
        "Everything on the load loses its power. If that includes your router, you cannot undo this from afar.",
        "Cut the load",
      ];
}

function thresholds(request, state) {
  const wanted = { ...state, ...request };
  const [raised, lowered] = [(key) => wanted[key] > state[key], (key) => wanted[key] < state[key]];
  const cut = percent(wanted.load_off_pct);
  const now = state.load_connected && state.soc_pct <= wanted.load_off_pct;
  const risks = [
    canCut(state) &&
      raised("load_off_pct") &&
      (now
        ? `The load will be cut now: the battery is at ${percent(state.soc_pct)}.`
        : `The load will be cut sooner, at ${cut}.`),
    lowered("load_off_pct") && `The battery may run down to ${cut}, which wears it faster.`,
    canCut(state) && raised("load_on_pct") && "After a cut, the load will stay off for longer.",
    canCut(state) && lowered("load_on_pct") && "After a cut, the battery gets less time to recover.",
    lowered("charge_off_pct") &&
      `Charging will stop at ${percent(wanted.charge_off_pct)}, so the battery holds less.`,
    lowered("charge_on_pct") &&
      `The battery will run down to ${percent(wanted.charge_on_pct)} before charging starts again.`,
  ].filter(Boolean);
  return risks.length ? ["Change the thresholds?", risks.join(" "), "Change them"] : null;
}

function setCharge({ soc_pct: pct }, state) {
  const cuts = canCut(state) && pct <= (state.load_cut_pct ?? state.load_off_pct);
  return [
    `Tell the node that the battery is at ${percent(pct)}?`,
    cuts
      ? "The node will cut the load at once."
      : "If that is too high, the battery may run flat. If it is too low, the load is cut early.",
    "Set the charge",
  ];
}

const WARNINGS = {
  override,
  set_thresholds: thresholds,
  set_soc: setCharge,
  start_test: () => [
    "Run the battery down to empty?",
    "The charger is switched off until the battery is empty, and the load is then cut until it has recharged. This takes hours.",
    "Start the test",
  ],
  stop_test: (_, state) =>
    state.soc_pct <= state.load_off_pct && [
      "Stop the test?",
      "The battery is low, so the node will cut the load at once.",
      "Stop the test",
    ],
  zero_current: () => [
    "Is the current really zero?",
    "If any flows now, the node will miscount from here on. It may then run the battery flat, or cut the load early.",
    "Zero the current",
  ],
  new_battery: () => [
    "Is a new battery fitted?",
    "The node forgets the old one's capacity and health for good. If the old one is still there, it may be run flat.",
    "Forget the old battery",
  ],
  equalise: () => [
    "Allow an equalising charge?",
    "The high voltage makes the battery gas, can ruin a sealed one, and may harm what is on the load. Air the room.",
    "Allow it",
  ],
};

/** The question, the risk and the words on the button that goes ahead; or null for no risk. */
export function warningFor(request, state) {
  const [question, risk, verb] = WARNINGS[request.command]?.(request, state) || [];
  return question ? { question, risk, verb } : null;
}
