// The energy card: what went into the battery and out of it, by day or by month.

import { get, poll } from "./api.js";
import { valueTicks } from "./axes.js";
import { GUTTER_PX } from "./chart.js";
import { html, onPress, show, svg } from "./dom.js";
import { HOUR_S, clamp, energy, figure } from "./format.js";

const VIEWS = {
  day: { name: "Days", tick: { day: "numeric", month: "short" }, now: "Today so far" },
  month: { name: "Months", tick: { month: "short" }, now: "This month so far" },
};
const FULL_NAMES = {
  day: { weekday: "short", day: "numeric", month: "short", year: "numeric" },
  month: { month: "long", year: "numeric" },
};
const HEIGHT_PX = 130;
const MARGIN_PX = 6;
const TICK_SPACING_PX = 56;
const WIDE_PX = 560;
// A period's last totals may be this old without anything being missing.
const SLACK_S = 2 * HOUR_S;

/** The server has cut the days, so their dates are read with no time zone. */
function named(period, parts) {
  return new Date(period.date).toLocaleDateString(undefined, { ...parts, timeZone: "UTC" });
}

function bars(periods, { by, widthPx, pointed, isWhole }) {
  const most = Math.max(1, ...periods.flatMap((period) => [period.in_wh, period.out_wh]));
  const [unit, factor] = most > 600 ? ["kWh", 1000] : ["Wh", 1];
  const { ticks, digits } = valueTicks([0, most / factor], 0);
  const y = (wh) => MARGIN_PX + (1 - wh / factor / ticks.at(-1)) * (HEIGHT_PX - 2 * MARGIN_PX);
  const slotPx = (widthPx - GUTTER_PX) / periods.length;
  const barPx = Math.min(0.38 * slotPx, 18);
  const every = Math.ceil(TICK_SPACING_PX / slotPx / (by === "month" ? 1.6 : 1));
  const slot = (period, index) => {
    const middle = GUTTER_PX + (index + 0.5) * slotPx;
    const bar = (look, x, wh) =>
      wh != null && svg(`rect.${look}`, { x, y: y(wh), width: barPx, height: y(0) - y(wh), rx: 1 });
    const box = { x: middle - slotPx / 2, width: slotPx, height: HEIGHT_PX, rx: 4 };
    const labelled = (periods.length - 1 - index) % every === Math.floor(every / 2);
    return svg(
      `g.${isWhole(period) ? "" : "unsure"}`,
      index === pointed && svg("rect.pointed", box),
      bar("in", middle - barPx - 0.5, period.in_wh),
      bar("out", middle + 0.5, period.out_wh),
      labelled && svg("text.time", { x: middle, y: HEIGHT_PX + 12 }, named(period, VIEWS[by].tick)),
    );
  };
  const grid = (tick) => [
    svg("line.grid", { x1: GUTTER_PX, x2: widthPx, y1: y(tick * factor), y2: y(tick * factor) }),
    svg("text.value", { x: GUTTER_PX - 6, y: y(tick * factor) }, figure(tick, digits, unit)),
  ];
  return svg(
    "svg",
    { height: HEIGHT_PX + 18, role: "img", "aria-label": `Energy in and out by ${by}` },
    ticks.map(grid),
    periods.map(slot),
  );
}

export function energyCard(name, signal) {
  const [head, reading, picture, foot] = [
    html("div.row.wrap"),
    html("div.row.sums"),
    html("div"),
    html("p.soft"),
  ];
  const plot = html("div.bars", { tabindex: 0, title: "Point, tap or use ← and →" }, picture);
  const element = html("section.card.energy", head, reading, plot, foot);
  let node, loaded, pointed;
  let by = "day";
  // Null follows the present.
  let endS = null;
  const reload = poll(load, () => (!loaded || node.dashboard.demo ? 1000 : 60000), signal);

  async function load() {
    if (!node) return;
    const count = by === "month" ? 12 : plot.clientWidth >= WIDE_PX ? 30 : 14;
    const query = { node: name, by, count, ...(endS && { end_s: endS }) };
    const zone = node.dashboard.demo ? "UTC" : Intl.DateTimeFormat().resolvedOptions().timeZone;
    // A zone that the dashboard does not know gives way to its own. The banner tells of the rest.
    const data = await get("energy", { ...query, zone })
      .catch(() => get("energy", query))
      .catch(() => null);
    if (data) loaded = data;
    draw();
  }

  function choose(wantedBy, wantedEndS) {
    [by, endS, pointed] = [wantedBy, wantedEndS < node.clock_s ? wantedEndS : null, null];
    reload();
  }

  function draw() {
    if (!loaded || !plot.clientWidth) return;
    const { periods } = loaded;
    const index = Math.min(pointed ?? Infinity, periods.length - 1);
    const period = periods[index];
    const isCovered = ({ start_s, end_s, covered_s }) =>
      covered_s + SLACK_S >= Math.min(end_s, node.clock_s) - start_s;
    const isWhole = (each) => isCovered(each) && !each.rough;
    const button = (action, text, more) => html("button", { "data-action": action, ...more }, text);
    const view = ([value, { name }]) =>
      button("by", name, { value, "aria-pressed": String(value === loaded.by) });
    const about = period.rough || node.current_estimated ? "about " : "";
    const amount = (look, words, wh) =>
      html(`span.keyed.${look}`, `${words} ${wh == null ? "–" : about + energy(wh)}`);
    const when =
      period.end_s > node.clock_s ? VIEWS[loaded.by].now : named(period, FULL_NAMES[loaded.by]);
    show(head, html("h2", "Energy in and out"), html("div.group", Object.entries(VIEWS).map(view)));
    show(
      reading,
      html(
        "div.amounts",
        html("strong", when),
        html("span.values", amount("in", "In", period.in_wh), amount("out", "Out", period.out_wh)),
      ),
      html(
        "div.steps",
        button("earlier", "‹", {
          "aria-label": `Earlier ${loaded.by}s`,
          disabled: periods[0].start_s <= (node.first_s ?? Infinity),
        }),
        button("later", "›", { "aria-label": `Later ${loaded.by}s`, disabled: !endS }),
      ),
    );
    const frame = { by: loaded.by, widthPx: plot.clientWidth, pointed: index, isWhole };
    show(picture, bars(periods, frame));
    const doubt =
      period.in_wh == null
        ? `Nothing was recorded for this ${loaded.by}.`
        : !isCovered(period)
          ? `Only part of this ${loaded.by} was recorded.`
          : period.rough && "Worked out from stored readings, so less exact.";
    show(
      foot,
      doubt || "Power that goes straight from the charger to the load is not counted.",
      node.current_estimated && " The current is estimated, so these figures are too.",
    );
  }

  function point(index) {
    if (loaded) pointed = clamp(index, 0, loaded.periods.length - 1);
    draw();
  }

  for (const kind of ["pointermove", "pointerdown"]) {
    plot.addEventListener(kind, (event) => {
      const px = event.clientX - plot.getBoundingClientRect().left - GUTTER_PX;
      point(Math.floor((px / (plot.clientWidth - GUTTER_PX)) * loaded?.periods.length));
    });
  }
  plot.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && point(Infinity));
  plot.addEventListener("keydown", ({ key }) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
    if (step) point((pointed ?? loaded?.periods.length - 1) + step);
  });
  addEventListener("resize", draw, { signal });
  const spanS = () => loaded.periods.at(-1).end_s - loaded.periods[0].start_s;
  onPress(element, {
    by: (button) => choose(button.value, Infinity),
    earlier: () => choose(by, loaded.periods[0].start_s - 1),
    // Aims at the middle of a day, since days and years differ in length.
    later: () => choose(by, loaded.periods.at(-1).end_s + spanS() - (by === "day" ? 12 : 240) * HOUR_S),
  });

  return {
    element,
    show(newest) {
      node = newest;
      if (!loaded) reload();
    },
  };
}
