// The node view's cards that only show things.

import { html, svg } from "./dom.js";
import {
  DAY_S,
  capitalised,
  counted,
  duration,
  energy,
  figure,
  measure,
  moment,
  unbroken,
  wholePercent,
} from "./format.js";
import { activity, bigPercent, gauge, share } from "./parts.js";

const NEARLY_FULL_PCT = 95;
const WIDE_BAND_PCT = 30;
const GOOD_SIGNAL_DBM = -67;
const WEAK_SIGNAL_DBM = -80;

export function chargeCard(node) {
  const { state } = node;
  const [low, high] = [state.soc_low_pct, state.soc_high_pct];
  const band =
    low != null && high != null && `likely ${wholePercent(low)} to ${figure(high, 0, "%")}`;
  const waiting = node.full_missing && node.flow === "charging" && state.soc_pct >= NEARLY_FULL_PCT;
  const tick = (pct) => pct != null && svg("line", { x1: share(pct), x2: share(pct), y2: "100%" });
  const { charge, load } = node.relays;
  const stopPct = state.policy === "standby" || !charge.fitted ? null : state.charge_off_pct;
  const cutPct = state.load_cut_pct ?? state.load_off_pct;
  const cut = load.fitted ? "load off at" : "alarm at";
  const cutWords = cutPct > state.load_off_pct + 0.5 ? `In this frost, ${cut}` : capitalised(cut);
  const vague = state.battery === "lifepo4" && high - low >= WIDE_BAND_PCT;
  const limit = (words, pct) => html("span", pct != null && `${words} ${figure(pct, 0, "%")}`);
  return [
    html("h2", "State of charge"),
    html(
      "div.row.figures",
      bigPercent(state.soc_pct),
      html(
        "span.soft",
        { title: "The node is 95 % sure that the truth lies in this range." },
        band,
      ),
    ),
    html("p.activity", activity(node)),
    vague && html("p.soft", "The node will be surer after the next full charge."),
    waiting && html("p.soft", `Not yet confirmed full: ${node.full_missing}.`),
    html(
      "div.scale",
      gauge(state),
      svg("svg.ticks", { "aria-hidden": "true" }, tick(cutPct), tick(stopPct)),
      html("div.row.soft", limit(cutWords, cutPct), limit("Charger off at", stopPct)),
    ),
  ];
}

export function midpointCard({ midpoint }) {
  if (!midpoint) return null;
  const apartPct = midpoint.apart_pct;
  const part = (name, volts) =>
    html(
      "div.cell",
      html("p.soft", name),
      html("div.figures", html("strong", figure(volts, 2, "V"))),
    );
  const verdict = apartPct
    ? `The ${apartPct > 0 ? "upper" : "lower"} part is ${figure(Math.abs(apartPct), 1, "%")} higher`
    : apartPct === 0 && "Level";
  return [
    html("div.row", html("h2", "Batteries in series"), html("span.soft", verdict)),
    html(
      "div.cell-row.halves",
      part("Lower, at the minus", midpoint.lower_v),
      part("Upper, at the plus", midpoint.upper_v),
    ),
  ];
}

export function cellsCard({ cells, balancing, live, state }) {
  if (!cells.length) return null;
  // On its plateau, a LiFePO4 cell's voltage cannot tell its charge from its neighbours'.
  const gauged = state.battery !== "lifepo4";
  const voltages = cells.map((cell) => cell.voltage_v).filter((volts) => volts != null);
  const spreadMv = 1000 * (Math.max(...voltages) - Math.min(...voltages));
  const moves = balancing
    .map((move) => `from cell\u00a0${move.from} to cell\u00a0${move.to}`)
    .join(", and ");
  const role = (number) => {
    const gives = balancing.some((move) => move.from === number);
    const takes = balancing.some((move) => move.to === number);
    return gives && takes ? "passing on" : gives ? "giving" : takes && "taking";
  };
  const cellView = (cell) =>
    html(
      "div.cell",
      html(
        "div.row.soft",
        html("span", `Cell ${cell.number}`),
        html("span.role", role(cell.number)),
      ),
      html(
        "div.row.figures",
        html("strong", figure(cell.voltage_v, 3, "V")),
        html("span.soft", gauged && cell.soc_pct != null && `${wholePercent(cell.soc_pct)} %`),
      ),
      gauged && gauge(cell),
    );
  return [
    html(
      "div.row",
      html("h2", "Cells"),
      voltages.length > 1 &&
        html("span.soft", `${figure(spreadMv, 0, "mV")} from highest to lowest`),
    ),
    html("div.cell-row", cells.map(cellView)),
    html("p.soft", moves ? `${live ? "Moving charge" : "Was moving charge"} ${moves}.` : "Not moving charge between cells."),
  ];
}

function signal(dbm) {
  const strength = dbm >= GOOD_SIGNAL_DBM ? "Good" : dbm > WEAK_SIGNAL_DBM ? "Fair" : "Weak";
  return `${strength}, ${figure(dbm, 0, "dBm")}`;
}

export function healthCard({ state, method }) {
  const known = (value, text) => (value == null ? null : text(value));
  const moved = (ampereHours, wattHours) =>
    [known(ampereHours, (ah) => measure(ah, "Ah")), energy(wattHours)].filter(Boolean).join(" · ");
  const label = known(state.label_ah, (ah) => ` of ${figure(ah, ah % 1 ? 1 : 0, "Ah")}`) ?? "";
  const learned = state.health_pct != null;
  const ago = (days) => (days < 1 ? "Within a day" : `${counted(Math.floor(days), "day")} ago`);
  const facts = [
    ["Health", learned ? `${figure(state.health_pct, 0, "%")} of new` : "Not known yet"],
    ["Capacity", learned && known(state.capacity_ah, (ah) => measure(ah, "Ah") + label)],
    [
      "Capacity test",
      { running: "Running", done: "Done", aborted: "Stopped early" }[state.test_state],
    ],
    ["Temperature", known(state.temperature_c, (celsius) => figure(celsius, 1, "°C"))],
    ["Last full", known(state.days_since_full, ago)],
    ["Lowest charge so far", known(state.deepest_soc_pct, (pct) => figure(pct, 0, "%"))],
    ["Full cycles used", known(state.cycles, (cycles) => figure(cycles, cycles < 100 ? 1 : 0))],
    ["Total in", moved(state.charged_ah, state.charged_wh)],
    ["Total out", moved(state.discharged_ah, state.discharged_wh)],
    ["Charge judged by", method],
    [
      "The node itself uses",
      known(state.own_a, (a) => `About ${figure(1000 * a, a < 0.01 ? 1 : 0, "mA")}`),
    ],
    ["Node running for", known(state.uptime_s, duration)],
    ["Wi-Fi signal", known(state.rssi_dbm, signal)],
    ["Node's free memory", known(state.idf_free_bytes, (bytes) => figure(bytes / 1024, 0, "KB"))],
  ].filter(([, value]) => value && typeof value === "string");
  return [
    html("h2", "Battery"),
    html(
      "dl",
      facts.map(([name, value]) => html("div.row", html("dt", name), html("dd", value))),
    ),
  ];
}

export function eventsCard({ events, clock_s: nowS }, count) {
  const item = ({ headline, detail, tone, event }) =>
    html(
      `li.${tone}`,
      html(
        "div.row",
        html("strong", headline),
        html(
          "time.soft",
          { title: !event.dated && "The node's clock was not set, so this time is a guess." },
          event.dated ? "" : "about ",
          moment(event.time_s, nowS - event.time_s > 300 * DAY_S),
        ),
      ),
      detail && html("p.soft", unbroken(detail)),
    );
  return [
    html("h2", "Events"),
    events.length
      ? html("ol", events.slice(0, count).map(item))
      : html(
          "p.soft",
          "Nothing has happened yet. Each relay change and alarm will be listed here.",
        ),
    events.length > count && html("button.quiet", { "data-action": "more" }, "Show older events"),
  ];
}
