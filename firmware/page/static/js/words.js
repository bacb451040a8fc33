// The catalogue's words. The build declares WORDS: see tools/build/page/words.py.

import { capitalised } from "dashboard/format.js";

export const RELAY_NAMES = { charge: "Charger", load: "Load" };

/** An alarm or a reason. One that is not known is taken seriously. */
export function entryFor(name) {
  const [level, headline, meaning, advice] = WORDS.catalogue[name] ?? ["trouble", name, "", ""];
  return { level, headline, meaning, advice };
}

export function hasRelay(state, relay) {
  return state[`${relay}_reason`] !== "no-relay";
}

export function sentence(text) {
  return capitalised(text).replace(/\.?$/, ".");
}

/** As coarse as a forecast deserves. */
export function roughly(seconds) {
  const minutes = Math.max(1, Math.round(seconds / 60));
  if (minutes < 60) return `${minutes}\u00a0min`;
  const tens = Math.round(minutes / 10);
  if (tens < 60 && tens % 6) return `${Math.floor(tens / 6)}\u00a0h ${tens % 6}0\u00a0min`;
  const hours = Math.round(minutes / 60);
  return hours < 48 ? `${hours}\u00a0h` : `${Math.round(hours / 24)}\u00a0days`;
}

export function signalStrength(dbm) {
  return dbm >= -67 ? "Good" : dbm > -80 ? "Fair" : "Weak";
}
