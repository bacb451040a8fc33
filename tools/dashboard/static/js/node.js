// One node: lays out its cards and hands each the newest data.

import { cellsCard, chargeCard, eventsCard, healthCard, midpointCard } from "./cards.js";
import { commandsCard } from "./commands.js";
import { demoCard } from "./demo.js";
import { html, onPress, show } from "./dom.js";
import { energyCard } from "./energy.js";
import { flowCard } from "./flow.js";
import { wholePercent } from "./format.js";
import { historyCard } from "./history.js";
import { lastHeard, notice, statuses } from "./parts.js";

const FIRST_EVENTS = 6;
const MORE_EVENTS = 40;
const MOST_EVENTS = 10000;

export function nodeView(name, refresh, signal) {
  const card = (kind) => html(`section.card.${kind}`);
  const [charge, flow, cells, health, events] = ["charge", "flow", "cells", "health", "events"].map(
    card,
  );
  const history = historyCard(name, signal);
  const energy = energyCard(name, signal);
  const commands = commandsCard(name, refresh);
  const title = html("div.title");
  const notices = html("div.notices");
  const pair = html("div.pair", charge, flow);
  const side = html("div.column", events, health, commands.element);
  const columns = html(
    "div.columns",
    { hidden: true },
    html("div.column", notices, pair, cells, history.element, energy.element),
    side,
  );
  const element = html("div.node", title, columns);
  const back = () => html("a.back", { href: "#fleet" }, "All nodes");
  let eventCount = FIRST_EVENTS;
  let demo;

  onPress(events, {
    more() {
      eventCount = Math.min(eventCount + MORE_EVENTS, MOST_EVENTS);
      refresh();
    },
  });

  return {
    element,
    route: "node",
    // One more than is shown tells whether there are older ones.
    query: () => ({ node: name, events: eventCount + 1 }),
    show(node) {
      const socPct = node.state.soc_pct;
      const headline = node.notices[0]?.headline ?? (socPct != null && `${wholePercent(socPct)} %`);
      document.title = [headline, name, "Leadline"].filter(Boolean).join(" · ");
      element.classList.toggle("stale", !node.live);
      columns.hidden = false;
      show(
        title,
        html("div.heading", back(), html("h1", name), statuses(node)),
        html("p.soft", [node.battery, lastHeard(node)].filter(Boolean).join(" · ")),
      );
      show(notices, node.notices.map(notice));
      show(charge, chargeCard(node));
      show(flow, flowCard(node));
      show(cells, cellsCard(node) ?? midpointCard(node));
      show(health, healthCard(node));
      show(events, eventsCard(node, eventCount));
      history.show(node);
      energy.show(node);
      commands.show(node);
      if (node.dashboard.demo && !demo)
        side.prepend((demo = demoCard(history.setSimulatedTime, signal)));
    },
    showMissing() {
      columns.hidden = true;
      show(
        title,
        html("div.heading", back(), html("h1", name)),
        html("p.soft", "No node of this name has reported yet."),
      );
    },
  };
}
