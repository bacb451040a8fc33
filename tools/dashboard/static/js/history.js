// The history card: which period is shown, and how people move through it.

import { address, get, poll } from "./api.js";
import { GUTTER_PX, chart } from "./chart.js";
import { html, onPress, show } from "./dom.js";
import { DAY_S, HOUR_S, clamp, moment } from "./format.js";

const PERIODS_S = {
  Hour: HOUR_S,
  Day: DAY_S,
  Week: 7 * DAY_S,
  Month: 30 * DAY_S,
  Year: 365 * DAY_S,
};
const SHORTEST_S = 600;
const LONGEST_S = 10 * PERIODS_S.Year;
const SHORTEST_DRAG_PX = 12;
const POINTS = 800;

/** A day, or less of a young history, or more to reach a silent node's last reading. */
function fittingSpanS(node, presentS) {
  const keptS = presentS - (node.first_s ?? presentS);
  const silentS = presentS - (node.time_s ?? presentS);
  const reaching = Object.values(PERIODS_S).find((spanS) => spanS > silentS) ?? LONGEST_S;
  return [HOUR_S, 6 * HOUR_S].find((spanS) => spanS > keptS) ?? Math.max(DAY_S, reaching);
}

export function historyCard(name, signal) {
  const [head, tools, foot] = [
    html("div.row.wrap"),
    html("div.row.tools"),
    html("div.row.wrap.soft"),
  ];
  const [panels, selection] = [html("div"), html("div.selection", { hidden: true })];
  const plot = html("div.plot", panels, selection);
  const element = html("section.card.history", head, tools, plot, foot);

  let node, loaded, pointerPx, dragFromPx;
  let spanS = DAY_S;
  // Null follows the present.
  let fixedEndS = null;
  // Until someone chooses a period, it suits the history that there is.
  let chosen = false;
  let simulatedS;

  const presentS = () => simulatedS ?? node.clock_s;
  // A history that is shorter than the chart grows from the left.
  const endS = () => fixedEndS ?? Math.max(presentS(), chosen ? 0 : (node.first_s ?? 0) + spanS);
  const pauseMs = () => (!loaded || node.dashboard.demo ? 500 : clamp(spanS * 2, 5000, 60000));
  const reload = poll(load, pauseMs, signal);

  async function load() {
    if (!node) return;
    const period = { start_s: Math.max(0, endS() - spanS), end_s: endS() };
    // The page's banner tells of a lost dashboard.
    const data = await get("history", { node: name, points: POINTS, ...period }).catch(() => null);
    if (data) loaded = { data, startS: period.start_s, endS: period.end_s };
    draw();
  }

  function choose(wantedSpanS, wantedEndS) {
    chosen = true;
    spanS = Math.round(clamp(wantedSpanS, SHORTEST_S, LONGEST_S));
    fixedEndS =
      wantedEndS == null || wantedEndS >= presentS()
        ? null
        : Math.round(Math.max(wantedEndS, spanS));
    draw();
    reload();
  }

  function zoom(factor) {
    choose(spanS * factor, fixedEndS && fixedEndS + (spanS * (factor - 1)) / 2);
  }

  function timeAt(px) {
    const part = clamp((px - GUTTER_PX) / (plot.clientWidth - GUTTER_PX), 0, 1);
    return loaded.startS + part * (loaded.endS - loaded.startS);
  }

  function nearestPoint() {
    if (pointerPx == null || !loaded.data.time_s.length) return null;
    const wantedS = timeAt(pointerPx);
    const distances = loaded.data.time_s.map((timeS) => Math.abs(timeS - wantedS));
    return distances.indexOf(Math.min(...distances));
  }

  function draw() {
    if (!loaded || !plot.clientWidth) return;
    const { state, relays, current_estimated: estimated } = node;
    const pointed = nearestPoint();
    const button = (action, label, text, more) =>
      html("button", { "data-action": action, "aria-label": label, title: label, ...more }, text);
    const period = ([text, seconds]) =>
      button("period", null, text, { value: seconds, "aria-pressed": String(seconds === spanS) });
    const withYear = presentS() - loaded.startS > 300 * DAY_S;
    const range = `${moment(loaded.startS, withYear)} to ${fixedEndS ? moment(loaded.endS, withYear) : "now"}`;
    show(head, html("h2", "History"), html("div.group", Object.entries(PERIODS_S).map(period)));
    show(
      tools,
      pointed == null
        ? html("span.soft", range)
        : html("strong", moment(loaded.data.time_s[pointed], withYear)),
      html(
        "div.steps",
        button("earlier", "Earlier", "‹"),
        button("out", "Zoom out", "−"),
        button("in", "Zoom in", "+"),
        button("later", "Later", "›", { disabled: !fixedEndS }),
        button("now", null, "Now", { disabled: !fixedEndS }),
      ),
    );
    const thresholds = [
      [relays.load.fitted ? "load off" : "alarm", state.load_cut_pct ?? state.load_off_pct],
      [
        "charger back on",
        state.policy === "standby" || !relays.charge.fitted ? null : state.charge_on_pct,
      ],
    ].filter(([, pct]) => pct != null);
    show(panels, chart({ ...loaded, widthPx: plot.clientWidth, pointed, thresholds, estimated }));
    const link = (text, query) =>
      html("a", { href: address("history.csv", { node: name, ...query }) }, text);
    const shown = { start_s: loaded.startS, end_s: loaded.endS };
    show(
      foot,
      html("span", "Drag across the chart to zoom in."),
      html("span", "Download as a spreadsheet: ", link("this period", shown), " · ", link("everything")),
    );
  }

  function point(event) {
    pointerPx = event.clientX - plot.getBoundingClientRect().left;
    selection.hidden = dragFromPx == null || Math.abs(pointerPx - dragFromPx) < SHORTEST_DRAG_PX;
    if (!selection.hidden) {
      const edges = [dragFromPx, pointerPx].map((px) => clamp(px, GUTTER_PX, plot.clientWidth));
      selection.style.left = `${Math.min(...edges)}px`;
      selection.style.width = `${Math.abs(edges[0] - edges[1])}px`;
    }
    draw();
  }

  function release() {
    pointerPx = dragFromPx = null;
    selection.hidden = true;
    draw();
  }

  plot.addEventListener("pointermove", point);
  plot.addEventListener("pointercancel", release);
  // A finger that lifts leaves its reading on show.
  plot.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && release());
  plot.addEventListener("pointerdown", (event) => {
    point(event);
    if (event.button !== 0 || !loaded) return;
    dragFromPx = pointerPx;
    plot.setPointerCapture(event.pointerId);
  });
  plot.addEventListener("pointerup", () => {
    if (!selection.hidden) {
      const times = [timeAt(dragFromPx), timeAt(pointerPx)];
      release();
      choose(Math.abs(times[0] - times[1]), Math.max(...times));
    }
    dragFromPx = null;
  });
  addEventListener("resize", draw, { signal });
  onPress(element, {
    period: (button) => choose(Number(button.value), null),
    earlier: () => choose(spanS, Math.min(endS(), presentS()) - spanS / 2),
    later: () => choose(spanS, endS() + spanS / 2),
    now: () => choose(spanS, null),
    in: () => zoom(0.5),
    out: () => zoom(2),
  });

  return {
    element,
    /** The demo's clock runs on, fast, even while its node is silent. */
    setSimulatedTime(timeS) {
      simulatedS = timeS;
    },
    show(newest) {
      node = newest;
      if (!chosen) spanS = fittingSpanS(node, presentS());
      if (!loaded) reload();
    },
  };
}
