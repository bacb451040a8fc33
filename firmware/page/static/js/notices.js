// What the owner should know before anything else.

import { html } from "dashboard/dom.js";
import { unbroken } from "dashboard/format.js";
import { RELAY_NAMES, entryFor, hasRelay } from "./words.js";

// Worst first.
const LEVELS = ["trouble", "attention", "routine"];

function alarmNotice(name, state) {
  const { level, headline, meaning, advice } = entryFor(name);
  // Its meaning would claim a cut that no relay can make.
  const unswitched = (WORDS.opens[name] ?? []).filter((relay) => !hasRelay(state, relay));
  const leads = unswitched.map((relay) => RELAY_NAMES[relay].toLowerCase()).join(" or the ");
  const effect = leads ? `No relay is fitted to disconnect the ${leads}.` : meaning;
  return { level, headline, text: `${effect} ${advice}` };
}

function cutNotice(relay, state) {
  const reason = state[`${relay}_reason`];
  const { level, headline } = entryFor(reason);
  const routine = level === "routine";
  if (state[`${relay}_connected`] !== 0 || (routine && relay === "charge")) return null;
  const until = reason === "soc-low" ? ` The load reconnects at ${state.load_on_pct} %.` : "";
  return {
    level: routine ? "attention" : "trouble",
    headline: `The ${RELAY_NAMES[relay].toLowerCase()} is cut off`,
    text: `${headline}.${until}`,
  };
}

export function noticesOf(state) {
  const alarms = (state.alarms ?? "").split(",").filter(Boolean);
  const cuts = [cutNotice("load", state), cutNotice("charge", state)];
  return [...cuts.filter(Boolean), ...alarms.map((name) => alarmNotice(name, state))].sort(
    (a, b) => LEVELS.indexOf(a.level) - LEVELS.indexOf(b.level),
  );
}

export function notice({ level, headline, text }) {
  return html(`p.notice.${level}`, html("strong", headline), " ", unbroken(text));
}
