// The page's frame: the node's name and condition, and the tabs.

import { html, show } from "dashboard/dom.js";
import { batteryTab } from "./battery.js";
import { commandsTab } from "./commands.js";
import { rereadSettings } from "./editing.js";
import { networkTab } from "./network.js";
import { notice, noticesOf } from "./notices.js";
import { outcomeNotice, readOutcome, stopAwaitingOutcome } from "./outcome.js";
import { settingsTab } from "./settings.js";
import { watch } from "./watching.js";

const TABS = {
  Battery: batteryTab,
  Commands: commandsTab,
  Settings: settingsTab,
  Network: networkTab,
};
const CONDITIONS = { trouble: "In trouble", attention: "Needs attention", fine: "Fine" };

const find = (selector) => document.querySelector(selector);
const banner = html("div.stack.banner");
const waiting = html("p.soft", "Asking the node…");
const opened = {};
let [lastState, lastSilence, firstTab] = [];

function showHeading(state, quiet) {
  const worst = state && noticesOf(state).find(({ level }) => level !== "routine");
  const level = quiet?.level ?? worst?.level ?? "fine";
  find("#status").className = level;
  show(find("#status"), quiet?.headline ?? CONDITIONS[level]);
  document.body.classList.toggle("stale", Boolean(quiet));
  waiting.remove();
  if (!state) return;
  document.title = `${state.name} · Leadline`;
  show(find("h1"), state.name);
  show(find("#about"), `${state.label_ah} Ah ${WORDS.batteries[state.battery] ?? state.battery}`);
}

const linkTo = (name) => `#${name.toLowerCase()}`;
const chosenTab = () =>
  Object.keys(TABS).find((name) => linkTo(name) === location.hash) ?? firstTab;

function showTab(state, quiet) {
  // Whoever has held the BOOT button has come to set the network up.
  firstTab ??= state.portal === "setup" ? "Network" : "Battery";
  const chosen = chosenTab();
  const link = (name) =>
    html("a", { href: linkTo(name), "aria-current": name === chosen && "page" }, name);
  show(find("nav"), Object.keys(TABS).map(link));
  if (!opened[chosen]) find("main").append((opened[chosen] = TABS[chosen]()).element);
  for (const name in opened) opened[name].element.hidden = name !== chosen;
  opened[chosen].update(state, !quiet);
}

async function showAll(state, quiet) {
  [lastState, lastSilence] = [state, quiet];
  showHeading(state, quiet);
  if (state) showTab(state, quiet);
  const changing = ["Settings", "Network"].includes(chosenTab());
  if (changing && !quiet) await readOutcome(state);
  const news = lastSilence ?? (changing && outcomeNotice());
  banner.classList.toggle("urgent", Boolean(lastSilence || news?.urgent));
  show(banner, news && notice(news));
}

find("main").append(banner, waiting);
oninput = stopAwaitingOutcome;
onhashchange = () => {
  stopAwaitingOutcome();
  rereadSettings();
  scrollTo(0, 0);
  if (lastState) showAll(lastState, lastSilence);
};
watch(showAll);
