// Where alerts go, whether they arrive, and the latest ones.

import { post } from "./api.js";
import { html, onPress, show } from "./dom.js";
import { capitalised, counted, duration, moment } from "./format.js";

const TONES = { failure: "trouble", warning: "warning", success: "good" };

function outcome({ test, problem, waiting, sent_s: sentS }) {
  if (test === "sending") return html("p.soft", "Sending a test…");
  const waits = waiting > 0 && ` ${counted(waiting, "alert")} will be tried again.`;
  if (problem) return html("p.refused", `Not sent. ${capitalised(problem)}.`, waits);
  if (!sentS) return html("p.soft", "Nothing has been sent since the dashboard started.");
  return html("p.done", `Sent on ${moment(sentS)}.`, test === "sent" && " Did it arrive?");
}

function targetsCard({ targets, silent_after_s: silenceS }) {
  const sending = targets.some((target) => target.test === "sending");
  return [
    html("h2", "Where they go"),
    html(
      "p.soft",
      "You hear once of a low battery, a cut, an alarm, or a node that is silent for ",
      `${duration(silenceS)}, and once more when it is over.`,
    ),
    html(
      "ol.targets",
      { "aria-live": "polite" },
      targets.map((target) => html("li", html("strong", target.name), outcome(target))),
    ),
    html(
      "div.buttons",
      html("button", { "data-action": "test" }, sending ? "Test again" : "Send a test"),
    ),
  ];
}

function latestCard({ alerts }) {
  const item = ({ title, body, tone }) =>
    html(`li.${TONES[tone] ?? ""}`, html("strong", title), html("p.soft.lines", body));
  return [
    html("h2", "Latest alerts"),
    alerts.length ? html("ol", alerts.map(item)) : html("p.soft", "There have been none."),
  ];
}

function offCard() {
  return [
    html("h2", "Alerts are off"),
    html("p", "The dashboard can tell your phone of a low battery, a cut, an alarm or a silent node."),
    html(
      "ol.how",
      html("li", "Install the ntfy app, and subscribe to a topic whose name nobody could guess."),
      html(
        "li",
        ["Put ", html("code", "ntfys://ntfy.sh/YOUR-TOPIC")],
        [" in a file named ", html("code", "alerts.txt"), "."],
      ),
      html("li", "Start the dashboard with ", html("code", "--alerts-file alerts.txt"), "."),
    ),
    html("p.soft", "Telegram, email and others work too: the file takes any Apprise URL."),
  ];
}

export function alertsView(refresh) {
  const [targets, latest] = [html("section.card"), html("section.card.events")];
  const back = html("a.back", { href: "#fleet" }, "All nodes");
  const title = html("div.title", html("div.heading", back, html("h1", "Alerts")));
  // The page's banner tells of a lost dashboard.
  onPress(targets, { test: () => post("alerts/test", {}, {}).then(refresh, refresh) });
  return {
    element: html("div.alerts", title, html("div.column", targets, latest)),
    route: "alerts",
    query: () => ({}),
    show(data) {
      document.title = "Alerts · Leadline";
      show(targets, data.targets.length ? targetsCard(data) : offCard());
      show(latest, data.targets.length > 0 && latestCard(data));
    },
  };
}
