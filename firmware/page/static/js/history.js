// Reads the node's history, and dates it.

export const RECORD_S = 300;
const RECORD_BYTES = 24;
const RECORD_VERSION = 1;
const BOOTS = 65536;

function recordAt(view, at) {
  const byte = (offset) => view.getUint8(at + offset);
  const word = (offset) => view.getUint16(at + offset, true);
  const whole = (offset) => view.getUint32(at + offset, true);
  const real = (offset) => view.getFloat32(at + offset, true);
  const percent = (value) => (value <= 100 ? value : null);
  const finite = (value) => (Number.isFinite(value) ? value : null);
  return {
    version: byte(0),
    charge_connected: byte(1) & 1,
    load_connected: byte(1) & 2,
    boot: word(2),
    uptime_s: whole(4),
    time_s: whole(8),
    soc_pct: percent(word(12) / 100),
    soc_low_pct: percent(byte(14)),
    soc_high_pct: percent(byte(15)),
    voltage_v: finite(real(16)),
    power_w: finite(real(20)),
  };
}

export function recordsIn(bytes) {
  const view = new DataView(bytes);
  const length = Math.floor(bytes.byteLength / RECORD_BYTES);
  const records = Array.from({ length }, (_, index) => recordAt(view, index * RECORD_BYTES));
  return records.filter((record) => record.version === RECORD_VERSION);
}

/** The phone's clock stands in for one that the node has not set. */
export function nowOn(state) {
  return state.time_s ?? Date.now() / 1000;
}

/**
 * Records or events, oldest first, each with its moment `at`. A run of the node that never knew
 * the date is taken to end where the next began, and its moments are `guessed`.
 */
export function dated(records, state) {
  const found = [];
  let [boot, startS, guessed] = [state.boot, nowOn(state) - state.uptime_s, false];
  for (const record of [...records].reverse()) {
    // A node that has lost its state counts its starts afresh.
    const renumbered = record.uptime_s > found.at(-1)?.uptime_s;
    if (record.boot % BOOTS !== boot % BOOTS || renumbered) {
      boot = record.boot;
      const latestS = startS - record.uptime_s;
      guessed = !record.time_s;
      startS = guessed ? latestS : Math.min(latestS, record.time_s - record.uptime_s);
    }
    found.push({ ...record, at: startS + record.uptime_s, guessed });
  }
  return found.reverse();
}
