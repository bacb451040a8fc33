// What became of new settings. The node runs them on trial, and then keeps or undoes them.

import { get } from "./api.js";
import { plainProblem } from "./fields.js";

const ON_TRIAL = {
  level: "attention",
  headline: "Trying the change",
  text: "The node keeps it once it has worked for a while.",
};
const KEPT_CHANGE = {
  level: "fine",
  headline: "The new settings work, and are kept",
  text: "",
  urgent: true,
};

let [outcome, outcomeOn, awaited] = [{}];

export function awaitOutcome() {
  [outcome, awaited] = [{}, true];
}

/** The owner has read it, and gone on to something else. */
export function stopAwaitingOutcome() {
  if (outcome.trial === false) awaited = false;
}

export async function readOutcome({ boot }) {
  if (outcomeOn === boot && outcome.trial === false) return;
  try {
    outcome = await get("/outcome");
    outcomeOn = boot;
  } catch {
    // The next state brings another try.
  }
}

/** As a notice, if there is news. A failure counts even from before this visit. */
export function outcomeNotice() {
  const { trial, last } = outcome;
  if (trial) return { ...ON_TRIAL, urgent: awaited };
  if (last?.result !== "undone") return awaited && last && KEPT_CHANGE;
  const why = `${WORDS.undoings[last.reason] ?? last.reason}.`;
  const detail = last.detail ? (WORDS.catalogue[last.detail]?.[1] ?? last.detail) : "";
  const text = `${why} ${detail && plainProblem(detail)} The node runs as it did before.`;
  return { level: "trouble", headline: "The last change was undone", text, urgent: awaited };
}
