// Draws history as panels that share one time axis.

import { timeTicks, valueTicks } from "./axes.js";
import { html, svg } from "./dom.js";
import { clamp, figure } from "./format.js";

export const GUTTER_PX = 50;
const MARGIN_PX = 6;
const TICK_SPACING_PX = 80;
const CELL_KEYS = ["cell1_v", "cell2_v", "cell3_v", "cell4_v"];

const PANELS = [
  {
    title: "State of charge",
    look: "soc",
    keys: ["soc_pct"],
    band: ["soc_low_pct", "soc_high_pct"],
    heightPx: 170,
    axis: { ticks: [0, 50, 100], digits: 0 },
    unit: "%",
    digits: 1,
  },
  { title: "Current", look: "current", keys: ["current_a"], leastRange: 0.5, unit: "A", digits: 2 },
  {
    title: "Voltage",
    look: "voltage",
    keys: ["voltage_v"],
    band: ["lowest_v", "highest_v"],
    leastRange: 0.3,
    unit: "V",
    digits: 2,
  },
  { title: "Cells", look: "cell", keys: CELL_KEYS, leastRange: 0.05, unit: "V", digits: 3 },
  {
    title: "How far the upper battery is above the lower",
    look: "midpoint",
    keys: ["midpoint_pct"],
    leastRange: 2,
    unit: "%",
    digits: 1,
  },
  {
    title: "Temperature",
    look: "heat",
    keys: ["temperature_c"],
    leastRange: 4,
    unit: "°C",
    digits: 1,
  },
];

/** The indexes of each unbroken stretch in which `holds` is true. */
function stretches(length, holds) {
  const found = [];
  for (let index = 0; index < length; index++) {
    if (!holds(index)) continue;
    if (found.at(-1)?.at(-1) === index - 1) found.at(-1).push(index);
    else found.push([index]);
  }
  return found;
}

function trace(xs, values, y) {
  const point = (index) => `${xs[index]},${y(values[index])}`;
  // The step of no length makes a lone reading show as a dot.
  return stretches(xs.length, (index) => values[index] != null)
    .map((run) => `M${run.map(point).join("L")}h0`)
    .join("");
}

function area(xs, lower, upper, y) {
  const edge = (run, values) => run.map((index) => `${xs[index]},${y(values[index])}`).join("L");
  return stretches(xs.length, (index) => lower[index] != null && upper[index] != null)
    .map((run) => `M${edge(run, upper)}L${edge([...run].reverse(), lower)}Z`)
    .join("");
}

/** Clips lines to the plot, since the data reaches a little past both edges. */
function plotArea({ widthPx }, heightPx, ...content) {
  const box = { x: GUTTER_PX, width: widthPx - GUTTER_PX, height: heightPx };
  return svg("svg", { ...box, viewBox: `${GUTTER_PX} 0 ${box.width} ${heightPx}` }, content);
}

function cursor({ xs, pointed }, heightPx) {
  return pointed != null && svg("line.cursor", { x1: xs[pointed], x2: xs[pointed], y2: heightPx });
}

function panel(spec, frame) {
  const { data, xs, widthPx, pointed } = frame;
  const keys = spec.keys.filter((key) => data[key].some((value) => value != null));
  if (!keys.length) return null;
  const heightPx = spec.heightPx ?? 84;
  const zero = xs.map(() => 0);
  const band =
    spec.band?.map((key) => data[key]) ?? (spec.look === "current" && [zero, data.current_a]);
  const values = [...keys.map((key) => data[key]), ...(band || [])]
    .flat()
    .filter((value) => value != null);
  const { ticks, digits } = spec.axis ?? valueTicks(values, spec.leastRange);
  const y = (value) => {
    const part = clamp((value - ticks[0]) / (ticks.at(-1) - ticks[0]), 0, 1);
    return (heightPx - MARGIN_PX - part * (heightPx - 2 * MARGIN_PX)).toFixed(1);
  };
  const level = (look, value) =>
    svg(`line.${look}`, { x1: GUTTER_PX, x2: widthPx, y1: y(value), y2: y(value) });
  const reading = (key) => {
    const name = keys.length > 1 && `cell ${CELL_KEYS.indexOf(key) + 1}`;
    const text = pointed == null ? name : figure(data[key][pointed], spec.digits, spec.unit);
    return html(`span.reading.${key}.${name ? "keyed" : ""}`, text);
  };
  const dot = (key) => {
    const index = pointed ?? xs.length - 1;
    const shown = data[key][index] != null && xs[index] >= GUTTER_PX && xs[index] <= widthPx + 2;
    return shown && svg(`circle.dot.${key}`, { cx: xs[index], cy: y(data[key][index]), r: 3 });
  };
  const threshold = ([text, pct]) => [
    level("threshold", pct),
    svg("text", { x: GUTTER_PX + 4, y: Number(y(pct)) + 13 }, text),
  ];
  return html(
    `div.panel.${spec.look}`,
    html(
      "div.row",
      html("h3", spec.title, spec.look === "current" && frame.estimated && " (now estimated)"),
      html(`span.${pointed == null ? "legend" : "values"}`, keys.map(reading)),
    ),
    svg(
      "svg",
      { height: heightPx, role: "img", "aria-label": `${spec.title} over time` },
      ticks.map((tick) => [
        level("grid", tick),
        svg("text.value", { x: GUTTER_PX - 8, y: y(tick) }, figure(tick, digits, spec.unit)),
      ]),
      spec.look === "soc" && frame.thresholds.map(threshold),
      plotArea(
        frame,
        heightPx,
        band && svg("path.band", { d: area(xs, ...band, y) }),
        keys.map((key) => svg(`path.trace.${key}`, { d: trace(xs, data[key], y) })),
        cursor(frame, heightPx),
      ),
      keys.map(dot),
    ),
    spec.look === "soc" && [timeAxis(frame), relayLanes(frame)],
  );
}

/** A strip for each relay. It is paler where the relay was open for less than half the time. */
function relayLanes(frame) {
  const { data, xs } = frame;
  const known = (values) => values.some((value) => value != null);
  const lane = (name, values) => {
    if (!known(values)) return null;
    const edge = (index, side) =>
      values[index + side] == null ? +xs[index] : (+xs[index] + +xs[index + side]) / 2;
    const blocks = (look, holds) =>
      stretches(xs.length, (index) => values[index] != null && holds(values[index])).map((run) => {
        const x = edge(run[0], -1);
        return svg(`rect.${look}`, {
          x,
          width: Math.max(1, edge(run.at(-1), 1) - x),
          y: 4,
          height: 8,
        });
      });
    return svg(
      `svg.lane.${name.toLowerCase()}`,
      {
        height: 16,
        role: "img",
        "aria-label": `When the ${name.toLowerCase()} relay was connected`,
      },
      svg("text.value", { x: GUTTER_PX - 8, y: 8 }, name),
      plotArea(
        frame,
        16,
        blocks("on", (value) => value === 1),
        blocks("off.partly", (value) => value > 0.5 && value < 1),
        blocks("off", (value) => value <= 0.5),
        cursor(frame, 16),
      ),
    );
  };
  if (!known(data.charge_connected) && !known(data.load_connected)) return null;
  return [
    html(
      "div.row.lanes",
      html("h3", "Relays"),
      html(
        "span.legend",
        html("span.on", "connected"),
        known(data.charge_connected) && html("span.charger", "charger off"),
        known(data.load_connected) && html("span.load", "load off"),
      ),
    ),
    lane("Charger", data.charge_connected),
    lane("Load", data.load_connected),
  ];
}

function timeAxis({ startS, endS, widthPx, x }) {
  const ticks = timeTicks(startS, endS, ((widthPx - GUTTER_PX) / TICK_SPACING_PX) * 1.25);
  const fits = ([timeS]) => x(timeS) >= GUTTER_PX && x(timeS) < widthPx - 18;
  const label = ([timeS, text]) => svg("text.time", { x: x(timeS), y: 12 }, text);
  return svg("svg", { height: 18, "aria-hidden": "true" }, ticks.filter(fits).map(label));
}

/** `pointed` is the index of the point whose values are shown, if any. */
export function chart({ data, startS, endS, widthPx, pointed, thresholds, estimated }) {
  const x = (timeS) =>
    (GUTTER_PX + ((timeS - startS) / (endS - startS)) * (widthPx - GUTTER_PX)).toFixed(1);
  const xs = data.time_s.map(x);
  const frame = { data, startS, endS, widthPx, pointed, thresholds, estimated, x, xs };
  const panels = PANELS.map((spec) => panel(spec, frame)).filter(Boolean);
  if (!panels.length) return html("p.no-data.soft", "No readings in this period.");
  return [panels, timeAxis(frame)];
}
