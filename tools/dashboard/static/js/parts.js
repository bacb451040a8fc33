// Pieces that the fleet view and the node view share.

import { html, svg } from "./dom.js";
import { capitalised, clamp, duration, unbroken, wholePercent } from "./format.js";

export const LEVEL_NAMES = {
  trouble: "In trouble",
  silent: "Silent",
  attention: "Needs attention",
  away: "Away",
  asleep: "Asleep",
  fine: "Fine",
};

export function nodeLink(name) {
  return `#${new URLSearchParams({ node: name })}`;
}

export function status(level) {
  return html(`span.status.${level}`, LEVEL_NAMES[level]);
}

/** A node in trouble may be asleep as well. */
export function statuses({ level, asleep }) {
  return [status(level), asleep && level !== "asleep" && status("asleep")];
}

export function notice({ level, headline, advice }) {
  return html(`p.notice.${level}`, html("strong", headline), " ", html("span", unbroken(advice)));
}

export function lastHeard(node) {
  if (node.age_s == null) return "No reading yet";
  if (!node.live) return `Last heard ${duration(node.age_s)} ago`;
  return node.age_s < 5 ? "Updated just now" : `Updated ${duration(node.age_s)} ago`;
}

export function activity(node) {
  if (!node.flow) return "";
  if (!node.live) return `Was ${node.flow}`;
  const flow = capitalised(node.flow);
  return node.outlook ? `${flow}, ${node.outlook}` : flow;
}

export function bigPercent(socPct) {
  return html("span.percent", wholePercent(socPct), socPct != null && html("small", "%"));
}

export const share = (pct) => `${clamp(pct, 0, 100)}%`;

/** A bar filled to the state of charge, with its band as a paler stretch around the end. */
export function gauge({ soc_pct: soc, soc_low_pct: low, soc_high_pct: high }) {
  const bar = (part, pct) =>
    pct != null && svg(`rect.${part}`, { width: share(pct), height: "100%" });
  return svg(
    "svg.gauge",
    { "aria-hidden": "true" },
    bar("band", high),
    bar("charge", low ?? soc),
    low != null && soc != null && svg("line", { x1: share(soc), x2: share(soc), y2: "100%" }),
  );
}
