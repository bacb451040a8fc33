// Where the power goes: charger, relay, battery, relay, load.

import { html, svg } from "./dom.js";
import { figure, measure } from "./format.js";

const ICONS = {
  charger: "M13 3 6 13.5h5L10 21l8-11h-5.5z",
  battery:
    "M4 7h14a1 1 0 0 1 1 1v8a1 1 0 0 1-1 1H4a1 1 0 0 1-1-1V8a1 1 0 0 1 1-1zm18 3.5v3M7 10v4m3.5-4v4",
  load: "M9.5 17.5c0-3-3.5-4-3.5-8.5a6 6 0 0 1 12 0c0 4.5-3.5 5.5-3.5 8.5zm.5 3.5h4",
};
// Less than this is the sensors' noise.
const SMALLEST_FLOW_A = 0.1;

function station(kind, name, first, second) {
  const icon = svg(
    "svg",
    { viewBox: "0 0 24 24", "aria-hidden": "true" },
    svg("path", { d: ICONS[kind] }),
  );
  return html(
    `div.station.${kind}`,
    icon,
    html("span.soft", name),
    html("strong", first),
    html("span.soft", second),
  );
}

function wire(relay, flowing) {
  const look =
    relay.connected === false
      ? relay.routine
        ? "open"
        : "open.tripped"
      : flowing
        ? "flowing"
        : "";
  return html(
    `div.wire.${look}`,
    { "aria-hidden": "true" },
    html("i"),
    relay.fitted && [
      svg(
        "svg",
        { viewBox: "0 0 30 40" },
        svg("line", { x1: 4, y1: 20, x2: 26, y2: 20 }),
        [4, 26].map((cx) => svg("circle", { cx, cy: 20, r: 3 })),
      ),
      html("i"),
    ],
  );
}

function relayText(name, { fitted, connected, routine, reason, override_left: left }) {
  if (!fitted) {
    const title = html("strong", `No ${name.toLowerCase()} relay`);
    return html("div.relay", title, html("p.soft", "The node can only warn"));
  }
  const position = connected == null ? "unknown" : connected ? "connected" : "disconnected";
  const tripped = connected === false && !routine;
  return html(
    `div.relay.${tripped ? "tripped" : ""}`,
    html("strong", `${name} ${position}`),
    html("p.soft", reason),
    left && html("p.override", `Override ends in ${left}`),
  );
}

export function flowCard({ state, relays, flow, bms_open: bmsOpen, current_estimated: estimated }) {
  const watts = (amperes) => {
    if (amperes == null || state.voltage_v == null) return "–";
    const power = amperes * state.voltage_v;
    return figure(power, power && Math.abs(power) < 10 ? 1 : 0, "W");
  };
  const branch = (kind, name, readA, relay) => {
    if (readA == null) return station(kind, name);
    const isNoise = readA < SMALLEST_FLOW_A && (readA < 0 || relay.connected === false);
    const amperes = isNoise ? 0 : readA;
    return station(kind, name, watts(amperes), measure(amperes, "A"));
  };
  // With one sensor only the net current is known, so its direction stands for the branch.
  const flows = (amperes, direction) =>
    amperes == null ? flow === direction : amperes > SMALLEST_FLOW_A;
  const sign = (estimated ? "≈\u00a0" : "") + (flow === "charging" ? "+" : "");
  return [
    html(
      "div.row",
      html("h2", "Power"),
      estimated && html("span.soft.estimated", "Estimated, not measured"),
    ),
    html(
      "div.circuit",
      branch("charger", "Charger", state.charge_a, relays.charge),
      wire(relays.charge, flows(state.charge_a, "charging")),
      station(
        "battery",
        figure(state.voltage_v, 2, "V"),
        sign + watts(state.current_a),
        sign + measure(state.current_a, "A"),
      ),
      wire(relays.load, flows(state.load_a, "discharging")),
      branch("load", "Load", state.load_a, relays.load),
    ),
    bmsOpen && html("p.soft.terminals", "The battery has disconnected itself, so this is not its voltage."),
    html("div.relays", relayText("Charger", relays.charge), relayText("Load", relays.load)),
  ];
}
