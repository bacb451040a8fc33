// The demo's card: the simulated board's own screen, and buttons that cause trouble.

import { get, poll, post } from "./api.js";
import { html, onPress, show, svg } from "./dom.js";
import { CLOCK, dateText, figure } from "./format.js";

const PAUSE_MS = 300;

/** `rows` holds a string for each row of pixels, in which "#" is lit. */
function oled(rows) {
  const runs = rows.flatMap((row, y) =>
    [...row.matchAll(/#+/g)].map(
      (run) => `M${run.index} ${y}h${run[0].length}v1h-${run[0].length}z`,
    ),
  );
  const box = {
    viewBox: `0 0 ${rows[0].length} ${rows.length}`,
    role: "img",
    "aria-label": "The node's screen",
  };
  return svg("svg", box, svg("path", { d: runs.join("") }));
}

function screen({ pixels, lines }) {
  if (lines) return html("pre", lines.join("\n"));
  return pixels && oled(pixels);
}

function ownPage({ address, password }) {
  return html(
    "div.row.wrap.own-page",
    html("a", { href: address, target: "_blank" }, "The node's own page"),
    html("span.soft", "Password ", html("code", password)),
  );
}

function view(demo) {
  const button = ({ name, label, active }) =>
    html("button", { "data-action": "toggle", value: name, "aria-pressed": String(active) }, label);
  const hint = demo.troubles.findLast((trouble) => trouble.active)?.hint;
  const clock = demo.time_s != null && dateText(demo.time_s, { weekday: "short", ...CLOCK });
  return [
    html(
      "div.row",
      html("h2", "Simulated node"),
      html("span.soft", clock, ` · ${figure(demo.speed)}× speed`),
    ),
    html("div.screen", screen(demo)),
    html(
      "div.row.soft",
      html("span", "True charge, which the node cannot see"),
      html("strong", figure(demo.true_soc_pct, 0, "%")),
    ),
    demo.own_page && ownPage(demo.own_page),
    html("h3", "Cause some trouble"),
    html("div.troubles", demo.troubles.map(button)),
    html(
      "p.soft.hint",
      hint ?? "Press one and watch the node cope. Press it again to end the trouble.",
    ),
  ];
}

export function demoCard(tellTime, signal) {
  const element = html("section.card.demo");
  const refresh = poll(load, () => PAUSE_MS, signal);

  async function load() {
    // The page's banner tells of a lost dashboard.
    const demo = await get("demo").catch(() => null);
    if (!demo) return;
    show(element, view(demo));
    tellTime(demo.time_s);
  }

  onPress(element, {
    toggle(button) {
      const active = button.getAttribute("aria-pressed") !== "true";
      post("demo/trouble", {}, { name: button.value, active }).then(refresh, refresh);
    },
  });
  return element;
}
