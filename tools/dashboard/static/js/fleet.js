// Every node, those in trouble first.

import { html, onPress, show } from "./dom.js";
import { counted, figure, measure } from "./format.js";
import { LEVEL_NAMES, activity, bigPercent, gauge, lastHeard, nodeLink, status } from "./parts.js";

const PAGE_OF_NODES = 48;
const SEARCH_FROM_NODES = 7;

function card(node) {
  const { state } = node;
  const notices = node.notices.filter(({ level }) => level !== "asleep");
  const more = notices.length > 1 ? ` (and ${notices.length - 1} more)` : "";
  const figures = [
    state.voltage_v != null && figure(state.voltage_v, 2, "V"),
    state.current_a != null && (node.current_estimated ? "about " : "") + measure(state.current_a, "A"),
  ];
  return html(
    `a.card.node-card.${node.level}.${node.live ? "" : "stale"}`,
    { href: nodeLink(node.name) },
    html("div.row", html("h2", node.name), status(node.level)),
    html(
      "div.row.figures",
      bigPercent(state.soc_pct),
      html("span.soft", figures.filter(Boolean).join(" · ")),
    ),
    gauge(state),
    notices.length > 0 && html("p.verdict", notices[0].headline, more),
    (!notices.length || (node.live && Boolean(node.outlook))) && html("p.soft", activity(node)),
    node.asleep &&
      html("p.soft", node.level !== "asleep" && "Asleep. ", `Report ${node.next_report}`),
    !node.has_relays && html("p.soft", "No relays: it only watches"),
    !node.live && node.age_s != null && html("p.soft", lastHeard(node)),
  );
}

function tally({ counts, total }) {
  if (counts.fine === total) return html("span.status.fine", "All fine");
  return Object.entries(LEVEL_NAMES)
    .filter(([level]) => counts[level])
    .map(([level, name]) => {
      const words = counts[level] > 1 ? name.replace("Needs", "Need") : name;
      return html(`span.status.${level}`, `${figure(counts[level])} ${words.toLowerCase()}`);
    });
}

function welcome({ broker, demo, built_in_broker: builtIn }) {
  if (demo) return html("section.card.empty", html("h2", "The simulated board is starting…"));
  if (builtIn) {
    return html(
      "section.card.empty",
      html("h2", "No node has reported yet"),
      html(
        "p",
        ["As it started, the dashboard printed a line that begins with ", html("code", '"mqtt"')],
        [". Put that line and your Wi-Fi in the node's ", html("code", "config.json")],
        ", and send it to the node:",
      ),
      html("p", html("code", "leadline flash --config config.json")),
      html("p.soft", "The node then appears here by itself."),
    );
  }
  return html(
    "section.card.empty",
    html("h2", "No node has reported yet"),
    html("p", "Nodes appear here by themselves as soon as they reach ", html("code", broker), "."),
    html(
      "p.soft",
      ["Set ", html("code", "wifi.ssid"), " and ", html("code", "mqtt.host")],
      " in a node's config and flash it, or try a simulated one:",
    ),
    html("p", html("code", `leadline simulate --broker ${broker} --speed 60`)),
  );
}

function ignored({ malformed, last_malformed: last }) {
  const text = `Ignored ${counted(malformed, "unreadable message")}. The last was on ${last}.`;
  return malformed > 0 && html("p.soft", text);
}

export function fleetView(refresh) {
  const heading = html("div.heading");
  const search = html("input", {
    type: "search",
    placeholder: "Find a node",
    "aria-label": "Find a node",
    hidden: true,
  });
  const cards = html("div.fleet");
  const foot = html("div.foot");
  const element = html("div", html("div.title", heading, search), cards, foot);
  let limit = PAGE_OF_NODES;

  search.addEventListener("input", refresh);
  onPress(foot, {
    more() {
      limit += PAGE_OF_NODES;
      refresh();
    },
  });

  return {
    element,
    route: "fleet",
    query: () => ({ search: search.value.trim(), limit }),
    show(fleet) {
      const { total, matches, nodes, dashboard } = fleet;
      // Someone with one battery wants to see that battery.
      if (!location.hash && total === 1) location.replace(nodeLink(nodes[0].name));
      const troubled = fleet.counts.trouble;
      document.title = troubled ? `${troubled} in trouble · Leadline` : "Leadline";
      search.hidden = total < SEARCH_FROM_NODES && !search.value;
      show(heading, total > 0 && [html("h1", counted(total, "node")), tally(fleet)]);
      show(cards, total ? nodes.map(card) : welcome(dashboard));
      const rest = `Show more (${figure(matches - nodes.length)} left)`;
      show(
        foot,
        total > 0 && !matches && html("p.soft", "No node's name matches."),
        matches > nodes.length && html("button", { "data-action": "more" }, rest),
        ignored(dashboard),
      );
    },
  };
}
