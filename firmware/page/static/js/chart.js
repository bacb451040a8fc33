// The history as a chart: the charge with its band, the relays, the power and the voltage.

import { html, show, svg } from "dashboard/dom.js";
import {
  CLOCK,
  HOUR_S,
  clamp,
  dateText,
  figure,
  wholePercent,
  zoneOffsetS,
} from "dashboard/format.js";
import { request } from "./api.js";
import { RECORD_S, dated, nowOn, recordsIn } from "./history.js";
import { RELAY_NAMES, hasRelay } from "./words.js";

const SPANS_H = [6, 24, 48];
const [WIDTH, LEFT, RIGHT, HEIGHT] = [330, 52, 326, 352];
// Each panel's top and bottom.
const [SOC_Y, POWER_Y, VOLTS_Y] = [
  [22, 122],
  [208, 258],
  [288, 330],
];
const RELAY_Y = { charge: 152, load: 168 };
// Across a longer gap the node was off, and no line is drawn.
const LONGEST_GAP_S = 2.5 * RECORD_S;

/** The stretches of neighbouring records that pass the test. */
function runsOf(records, passes) {
  const runs = [];
  records.forEach((record, index) => {
    const before = records[index - 1];
    if (!passes(record)) return;
    if (before && passes(before) && record.at - before.at < LONGEST_GAP_S) runs.at(-1).push(record);
    else runs.push([record]);
  });
  return runs;
}

/** Round limits that hold all the values. */
function rangeOf(values, leastSpan) {
  const [low, high] = values.length ? [Math.min(...values), Math.max(...values)] : [0, 0];
  const step = 10 ** Math.floor(Math.log10(Math.max(high - low, leastSpan) / 2));
  const bottom = Math.floor(low / step) * step;
  return [bottom, Math.max(Math.ceil(high / step) * step, bottom + leastSpan)];
}

function label(x, y, anchor, text) {
  return svg("text", { x, y, "text-anchor": anchor }, text);
}

function rule(look, y) {
  return svg(`line.${look}`, { x1: LEFT, x2: RIGHT, y1: y, y2: y });
}

function drawing(records, state, spanS, picked) {
  const endS = nowOn(state);
  const x = (timeS) =>
    +Math.max(LEFT, RIGHT - ((RIGHT - LEFT) * (endS - timeS)) / spanS).toFixed(1);
  const known = (key) => records.map((record) => record[key]).filter((value) => value != null);

  function panel(key, title, [top, bottom], [low, high], digits, unit, extras) {
    const y = (value) => +(bottom - ((bottom - top) * (value - low)) / (high - low)).toFixed(1);
    const points = (run, name) => run.map((record) => `${x(record.at)} ${y(record[name])}`);
    const path = (look, name, outline) => {
      const runs = runsOf(records, (record) => record[name] != null);
      return svg(`path.${look}`, { d: runs.map((run) => `M${outline(run).join("L")}h0`).join("") });
    };
    const tick = (value) => [
      rule("", y(value)),
      label(LEFT - 5, y(value) + 4, "end", figure(value, digits, unit)),
    ];
    const band = (run) => [...points(run, "soc_high_pct"), ...points(run, "soc_low_pct").reverse()];
    return svg(
      `g.${key}`,
      label(LEFT, top - 8, "start", title),
      [low, high].map(tick),
      extras(y, tick),
      key === "soc_pct" && path("band", "soc_low_pct", band),
      path("trace", key, (run) => points(run, key)),
    );
  }

  function relayStrip(relay) {
    const y = RELAY_Y[relay];
    const off = (run) => `M${x(run[0].at - RECORD_S / 2)} ${y}H${x(run.at(-1).at)}`;
    const d = runsOf(records, (record) => !record[`${relay}_connected`])
      .map(off)
      .join("");
    return [
      label(LEFT - 5, y + 4, "end", RELAY_NAMES[relay]),
      rule("", y),
      svg(`path.off.${relay === "load" ? "trouble" : "routine"}`, { d }),
    ];
  }

  const stepS = spanS / (spanS > 6 * HOUR_S ? 4 : 3);
  const lastTickS = endS - ((endS + zoneOffsetS(endS)) % stepS);
  const ticks = [0, 1, 2, 3].map((n) => lastTickS - n * stepS).filter((at) => at > endS - spanS);
  const timeLabel = (at) => {
    const midnight = dateText(at, CLOCK) === dateText(-zoneOffsetS(0), CLOCK);
    const text = dateText(at, midnight ? { weekday: "short" } : CLOCK);
    return label(Math.min(x(at), RIGHT - 12), HEIGHT - 4, "middle", text);
  };
  const cutPct = state.load_cut_pct;
  const watts = rangeOf([0, ...known("power_w")], 2);
  const powerTitle = `Power${state.current_estimated ? ", estimated" : ""}: charging is above 0`;
  const relays = Object.keys(RELAY_NAMES).filter((relay) => hasRelay(state, relay));
  return [
    panel("soc_pct", "State of charge", SOC_Y, [0, 100], 0, "%", (y, tick) => [
      tick(50),
      cutPct > 0 && [rule("limit", y(cutPct)), label(LEFT + 3, y(cutPct) - 3, "start", "load off")],
    ]),
    relays.length > 0 && label(LEFT, 142, "start", "Disconnected"),
    relays.map(relayStrip),
    panel("power_w", powerTitle, POWER_Y, watts, watts[1] - watts[0] < 5 ? 1 : 0, "W", (y) =>
      rule("limit", y(0)),
    ),
    panel("voltage_v", "Voltage", VOLTS_Y, rangeOf(known("voltage_v"), 0.4), 1, "V", () => null),
    ticks.map(timeLabel),
    picked && svg("line.cursor", { x1: x(picked.at), x2: x(picked.at), y1: 22, y2: 330 }),
  ];
}

function readingAt({ at, guessed, soc_pct: soc, power_w: watts, voltage_v: volts }) {
  const when = `${guessed ? "Perhaps " : ""}${dateText(at, { weekday: "short", ...CLOCK })}`;
  return `${when}: ${wholePercent(soc)} %, ${figure(watts, 1, "W")}, ${figure(volts, 2, "V")}`;
}

function summary(records) {
  const charges = records.map((record) => record.soc_pct).filter((pct) => pct != null);
  if (charges.length < 2) return "The node adds a point every five minutes.";
  const [low, high] = [Math.min(...charges), Math.max(...charges)].map(wholePercent);
  const doubt = records.some((record) => record.guessed)
    ? "The node restarted with no clock, so the earlier times are guesses."
    : "Touch the chart for a reading.";
  return `Lowest ${low} %, highest ${high} %. ${doubt}`;
}

export function chartCard() {
  let [spanH, stored, state, loadedOn, pickedS] = [24, []];
  const box = { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": "History" };
  const [picture, reading] = [svg("svg", box), html("p.soft.reading")];
  const buttons = SPANS_H.map((hours) => {
    const button = html("button", { value: hours }, `${hours} h`);
    button.onclick = () => {
      spanH = hours;
      pickedS = null;
      draw();
    };
    return button;
  });

  function draw() {
    const spanS = spanH * HOUR_S;
    const nowS = nowOn(state);
    const records = dated(stored, state).filter(({ at }) => at >= nowS - spanS && at < nowS);
    records.push({ ...state, at: nowS });
    const picked = records.find((record) => pickedS && Math.abs(record.at - pickedS) < spanS / 120);
    show(picture, drawing(records, state, spanS, picked));
    show(reading, picked ? readingAt(picked) : summary(records));
    for (const button of buttons) button.setAttribute("aria-pressed", +button.value === spanH);
  }

  picture.onpointerdown = picture.onpointermove = ({ clientX }) => {
    const { left, width } = picture.getBoundingClientRect();
    const back = (RIGHT - ((clientX - left) * WIDTH) / width) / (RIGHT - LEFT);
    pickedS = nowOn(state) - clamp(back, 0, 1) * spanH * HOUR_S;
    draw();
  };

  async function load() {
    loadedOn = state;
    try {
      stored = recordsIn(await request("/history"));
      draw();
    } catch {
      loadedOn = null;
    }
  }

  const top = html("div.row", html("h2", "History"), html("div.buttons", buttons));
  return {
    element: html("section.card.chart.live", top, picture, reading),
    update(latest) {
      state = latest;
      draw();
      if (loadedOn?.boot !== state.boot || state.uptime_s - loadedOn.uptime_s >= RECORD_S) load();
    },
  };
}
