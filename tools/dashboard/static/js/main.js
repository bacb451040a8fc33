// Chooses the view from the address, and keeps it fresh.

import { alertsView } from "./alerts.js";
import { get, poll } from "./api.js";
import { html, show } from "./dom.js";
import { fleetView } from "./fleet.js";
import { useSimulatedTime } from "./format.js";
import { nodeView } from "./node.js";
import { notice } from "./parts.js";

const PAUSE_MS = 2000;
const DEMO_PAUSE_MS = 400;

const main = document.querySelector("main");
let leaving = new AbortController();
let isDemo = false;

function showConnection(text, level, ...notices) {
  show(document.getElementById("connection"), html(`span.status.${level}`, text));
  show(document.getElementById("banners"), notices.filter(Boolean).map(notice));
}

function showDashboard(about) {
  isDemo = about.demo;
  useSimulatedTime(about.demo);
  document.getElementById("alerts").hidden = about.demo;
  showConnection(
    about.broker_connected ? "Listening" : "No broker",
    about.broker_connected ? "fine" : "trouble",
    about.broker_problem && {
      level: "trouble",
      headline: "The dashboard cannot hear your nodes",
      advice: `They report through the broker at ${about.broker}, which it keeps trying. The cause: ${about.broker_problem}.`,
    },
    about.refused_login && {
      level: "attention",
      headline: "A node was turned away",
      advice: `${about.refused_login}. Copy them again from what the dashboard printed as it started.`,
    },
    about.alerts_stuck.length > 0 && {
      level: "trouble",
      headline: "Alerts are not getting through",
      advice: `They cannot be sent to ${about.alerts_stuck.join(" or ")}. Open Alerts to see why.`,
    },
    about.history_problem && {
      level: "trouble",
      headline: "History is not being saved",
      advice: `The newest readings wait in memory. The cause: ${about.history_problem}.`,
    },
  );
}

function showCutOff(error) {
  showConnection("Offline", "trouble", {
    level: "trouble",
    headline: "This page has lost the dashboard",
    advice: error.status ? error.message : "The figures below are old. Is leadline still running?",
  });
}

function open() {
  leaving.abort();
  leaving = new AbortController();
  const { signal } = leaving;
  const name = new URLSearchParams(location.hash.slice(1)).get("node");
  const hurry = poll(refresh, () => (isDemo ? DEMO_PAUSE_MS : PAUSE_MS), signal);
  const listView = location.hash === "#alerts" ? alertsView : fleetView;
  const view = name ? nodeView(name, hurry, signal) : listView(hurry);
  main.replaceChildren(view.element);
  scrollTo(0, 0);

  async function refresh() {
    const data = await get(view.route, view.query()).catch((error) => error);
    if (signal.aborted) return;
    const failed = data instanceof Error;
    main.classList.toggle("cut-off", failed && data.status !== 404);
    if (!failed) {
      showDashboard(data.dashboard);
      view.show(data);
    } else if (data.status === 404) view.showMissing();
    else showCutOff(data);
  }
}

function setUpTheme() {
  const { dataset } = document.documentElement;
  if (localStorage.theme) dataset.theme = localStorage.theme;
  document.getElementById("theme").addEventListener("click", () => {
    // Going back to the system's own theme follows it again from then on.
    const other = matchMedia("(prefers-color-scheme: dark)").matches ? "light" : "dark";
    dataset.theme = localStorage.theme = dataset.theme === other ? "" : other;
  });
}

addEventListener("hashchange", open);
open();
setUpTheme();
