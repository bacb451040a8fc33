// The first tab: how the battery is doing.

import { html, show, svg } from "dashboard/dom.js";
import { clamp, counted, energy, figure, measure, wholePercent } from "dashboard/format.js";
import { chartCard } from "./chart.js";
import { eventsCard } from "./events.js";
import { notice, noticesOf } from "./notices.js";
import { RELAY_NAMES, entryFor, hasRelay, roughly } from "./words.js";

// Below this share of the capacity an hour, or the floor, the current is sensor noise.
const IDLE_RATE = 0.002;
const IDLE_FLOOR_A = 0.02;
const NEARLY_FULL_PCT = 95;
const WIDE_BAND_PCT = 30;

function flowOf({ current_a: amperes, label_ah: labelAh }) {
  if (amperes == null) return "";
  if (Math.abs(amperes) < Math.max(IDLE_FLOOR_A, IDLE_RATE * labelAh)) return "Resting";
  return amperes > 0 ? "Charging" : "Discharging";
}

function activity(state, flow) {
  const toCutS = hasRelay(state, "load") && state.time_to_cut_s;
  const [what, inS] =
    flow === "Charging"
      ? ["full", state.time_to_full_s]
      : [toCutS ? "load off" : "empty", toCutS || state.time_to_empty_s];
  return inS && flow && flow !== "Resting" ? `${flow}, ${what} in about ${roughly(inS)}` : flow;
}

function gauge({ soc_pct: soc, soc_low_pct: low, soc_high_pct: high }, limits) {
  const share = (pct) => `${clamp(pct, 0, 100)}%`;
  const bar = (part, pct) => pct != null && svg(`rect.${part}`, { width: share(pct), height: 16 });
  const tick = (pct) =>
    pct != null && svg("line", { x1: share(pct), x2: share(pct), y1: 16, y2: 22 });
  const bars = [bar("track", 100), bar("band", high), bar("band", soc), bar("", low ?? soc)];
  return svg("svg.gauge", { "aria-hidden": "true" }, bars, limits.map(tick));
}

function chargeCard(state, fresh) {
  const { soc_pct: soc, soc_low_pct: low, soc_high_pct: high } = state;
  const flow = flowOf(state);
  const cutPct = state.load_cut_pct ?? state.load_off_pct;
  const stops = state.policy !== "standby" && hasRelay(state, "charge");
  const stopPct = stops ? state.charge_off_pct : null;
  const cut = hasRelay(state, "load") ? "Load off" : "Alarm";
  const frost = cutPct > state.load_off_pct + 0.5 && ", for frost";
  const missing = flow === "Charging" && soc >= NEARLY_FULL_PCT && state.full_missing;
  const vague = state.battery === "lifepo4" && high - low >= WIDE_BAND_PCT;
  return [
    html("h2", "State of charge"),
    html(
      "div.row",
      html("span.percent", wholePercent(soc), soc != null && html("small", "%")),
      low != null && html("span.soft", `likely ${wholePercent(low)} to ${figure(high, 0, "%")}`),
    ),
    html("p", fresh ? activity(state, flow) : flow && `Was ${flow.toLowerCase()}`),
    html("p.soft", missing && `Not yet confirmed full: ${WORDS.fullMissing[missing]}.`),
    html("p.soft", vague && "LiFePO4's voltage says little here. A full charge narrows the range."),
    html(
      "div",
      gauge(state, [cutPct, stopPct]),
      html(
        "div.row.soft",
        html("span", `${cut} at ${figure(cutPct, 0, "%")}`, frost),
        stops && html("span", `Charger off at ${figure(stopPct, 0, "%")}`),
      ),
    ),
  ];
}

function figures(pairs) {
  const one = ([name, text, note]) =>
    html("div", html("p.soft", name), html("strong", text), html("p.soft", note));
  return html("div.figures", pairs.map(one));
}

function relayRow(relay, state) {
  const [name, connected] = [RELAY_NAMES[relay], state[`${relay}_connected`]];
  const [amperes, waitS] = [state[`${relay}_a`], state[`${relay}_wait_s`]];
  const leftS = state[`${relay}_override_s`];
  const { level, headline } = entryFor(state[`${relay}_reason`]);
  const position = `${name} ${connected ? "connected" : "disconnected"}`;
  return html(
    "div.relay",
    html(
      "div.row",
      html(connected || level === "routine" ? "strong" : "strong.told.trouble", position),
      amperes != null && connected === 1 && html("span", measure(Math.max(0, amperes), "A")),
    ),
    html(
      "p.soft",
      `${headline}.`,
      leftS > 0 && ` The override has ${roughly(leftS)} left.`,
      waitS > 0 && ` After repeated trips it stays off for at least another ${roughly(waitS)}.`,
    ),
  );
}

function powerCard(state) {
  const sign = flowOf(state) === "Charging" ? "+" : "";
  const guessed = state.current_estimated && "estimated";
  return [
    html("h2", "Power"),
    figures([
      ["Voltage", figure(state.voltage_v, 2, "V")],
      ["Current", sign + measure(state.current_a, "A"), guessed],
      ["Power", sign + figure(state.power_w, Math.abs(state.power_w) < 10 ? 1 : 0, "W"), guessed],
    ]),
    Object.keys(RELAY_NAMES).map((relay) => relayRow(relay, state)),
  ];
}

function cellsCard(state) {
  const numbers = [1, 2, 3, 4].filter((number) => `cell${number}_v` in state);
  const cells = numbers.map((number) => [`Cell ${number}`, figure(state[`cell${number}_v`], 3)]);
  const moves = state.balancing?.replace(/(\d)>(\d)/g, " from cell $1 to cell $2");
  return (
    cells.length > 0 && [
      html("h2", "Cells, in volts"),
      figures(cells),
      html("p.soft", moves && `Balancing${moves}.`),
    ]
  );
}

function factsCard(state) {
  const fact = (name, key, text) =>
    state[key] != null && html("div.row", html("dt", name), html("dd", text(state[key])));
  const ago = (days) => (days < 1 ? "Within a day" : `${counted(Math.floor(days), "day")} ago`);
  const tests = { idle: "Not running", running: "Running", done: "Done", aborted: "Stopped early" };
  return [
    html("h2", "Battery"),
    html(
      "dl",
      fact("Health", "health_pct", (pct) => figure(pct, 0, "%")),
      fact("Temperature", "temperature_c", (celsius) => figure(celsius, 1, "°C")),
      fact("Midpoint", "midpoint_v", (volts) => figure(volts, 2, "V")),
      fact("Last full", "days_since_full", ago),
      fact("Cycles", "cycles", (cycles) => figure(cycles, cycles < 100 ? 1 : 0)),
      fact("Total in", "charged_wh", energy),
      fact("Total out", "discharged_wh", energy),
      fact("Capacity test", "test_state", (name) => tests[name]),
      fact("Node running for", "uptime_s", roughly),
    ),
  ];
}

export function batteryTab() {
  const notices = html("div.stack.live");
  const [charge, power, cells, facts] = [1, 2, 3, 4].map(() => html("section.card.live"));
  const [chart, events] = [chartCard(), eventsCard()];
  return {
    element: html("div.stack", notices, charge, power, cells, chart.element, facts, events.element),
    update(state, fresh) {
      show(notices, noticesOf(state).map(notice));
      show(charge, chargeCard(state, fresh));
      show(power, powerCard(state));
      show(cells, cellsCard(state));
      show(facts, factsCard(state));
      events.update(state);
      if (fresh) chart.update(state);
    },
  };
}
