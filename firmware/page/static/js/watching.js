// Keeps asking for the node's state, and knows how old the last one is.

import { duration } from "dashboard/format.js";
import { get, pause } from "./api.js";

const POLL_MS = 3000;
const STALE_MS = 12000;
const LONGEST_RESTART_MS = 90000;

const heard = { state: null, atMs: Date.now(), failed: false, restartMs: 0 };
let onChange;

export function expectRestart() {
  heard.restartMs = Date.now();
  onChange(heard.state, silence());
}

/** Why the figures cannot be trusted, as a notice. Null while they are fresh. */
export function silence() {
  const ageMs = Date.now() - heard.atMs;
  if (Date.now() - heard.restartMs < LONGEST_RESTART_MS) {
    return {
      level: "silent",
      headline: "Restarting",
      text: "The page carries on when the node is back.",
    };
  }
  if (!heard.failed && ageMs < STALE_MS) return null;
  const age = heard.state ? `These figures are ${duration(ageMs / 1000)} old. ` : "";
  const advice =
    "Is the phone on the node's network? The node may also be asleep, and still protecting.";
  return { level: "silent", headline: "No answer", text: age + advice };
}

export async function askForState() {
  try {
    const state = await get("/state");
    const restarted = state.boot !== heard.state?.boot;
    if (restarted) heard.restartMs = 0;
    // A node whose figures stand still is as good as silent.
    if (restarted || state.uptime_s !== heard.state.uptime_s) heard.atMs = Date.now();
    Object.assign(heard, { state, failed: false });
  } catch {
    heard.failed = true;
  }
  onChange(heard.state, silence());
}

/** Calls `listener(state, silence)` whenever either may have changed. */
export async function watch(listener) {
  onChange = listener;
  // A request can hang for longer than figures stay fresh.
  setInterval(() => silence() && onChange(heard.state, silence()), 1000);
  document.onvisibilitychange = () => document.hidden || askForState();
  for (;;) {
    // A phone in a pocket costs the node nothing.
    if (!document.hidden) await askForState();
    await pause(POLL_MS);
  }
}
