// The node's latest events. They are a long read for it, so they are fetched only on request.

import { html, show } from "dashboard/dom.js";
import { figure, moment } from "dashboard/format.js";
import { decoded, request } from "./api.js";
import { dated } from "./history.js";
import { RELAY_NAMES, entryFor } from "./words.js";

const MOST_EVENTS = 40;

function eventsIn(bytes) {
  return decoded(bytes)
    .split("\n")
    .flatMap((line) => {
      try {
        return JSON.parse(line);
      } catch {
        // A power cut can leave half a line.
        return [];
      }
    });
}

/** Its headline, and the reason. */
function wordsFor({ kind, reason, relay, connected, active }) {
  const { headline } = entryFor(reason);
  if (kind === "relay")
    return [`${RELAY_NAMES[relay]} ${connected ? "" : "dis"}connected`, headline];
  if (kind === "alarm") return active ? [headline] : ["Alarm cleared", headline];
  const headlines = WORDS.events[kind] ?? {};
  if (reason in headlines) return [headlines[reason]];
  return kind === "link" ? [headline] : [headlines[""] ?? kind, reason];
}

function eventRow(event) {
  const [headline, why] = wordsFor(event);
  const charge = event.soc_pct != null && figure(event.soc_pct, 0, "%");
  const when = (event.guessed ? "Perhaps " : "") + moment(event.at);
  const details = [when, why, event.cause, charge].filter(Boolean).join(" · ");
  return html("div", html("p", headline), html("p.soft", details));
}

export function eventsCard() {
  const list = html("div.stack.events");
  const details = html("details", html("summary", "What has happened"), list);
  let state;
  details.ontoggle = async () => {
    if (!details.open) return;
    show(list, html("p.soft", "Asking the node…"));
    try {
      const events = dated(eventsIn(await request("/events")), state);
      const rows = events.slice(-MOST_EVENTS).reverse().map(eventRow);
      show(list, rows.length ? rows : html("p.soft", "Nothing yet."));
    } catch {
      show(list, html("p.soft", "The node did not answer."));
    }
  };
  return { element: html("section.card.list", details), update: (latest) => (state = latest) };
}
