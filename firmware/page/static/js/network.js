// The network's tab, which is also the set-up portal: picks the Wi-Fi and the broker.

import { html, show } from "dashboard/dom.js";
import { get, pause } from "./api.js";
import { postAsking, told } from "./asking.js";
import {
  editList,
  readSettings,
  restartWarning,
  saveSettings,
  settingsForm,
  written,
} from "./editing.js";
import { valueIn } from "./fields.js";
import { entryFor, roughly, signalStrength } from "./words.js";

export const NETWORK_PATHS = [
  ...["wifi.ssid", "wifi.password"],
  ...["mqtt.host", "mqtt.port", "mqtt.user", "mqtt.password"],
];
const JOINING_MS = 40000;
const JOIN_POLL_MS = 1000;
const JOIN_FAILURES = {
  "wrong-password": "The network refused that password.",
  "not-found": "The node cannot hear that network. It hears only 2.4 GHz.",
};

/** The outcome of the node's try. The phone may lose the node for a moment meanwhile. */
async function joinOutcome(ssid) {
  for (const endMs = Date.now() + JOINING_MS; Date.now() < endMs;) {
    await pause(JOIN_POLL_MS);
    const { trial } = await get("/networks").catch(() => ({}));
    if (trial?.ssid === ssid && trial.result !== "trying") return trial;
  }
  return {};
}

function linkText(state) {
  const ssid = written && valueIn(written, "wifi.ssid");
  if (state.link_reason) {
    const { headline, meaning, advice } = entryFor(state.link_reason);
    return [html("strong.told.attention", headline), html("p.soft", `${meaning} ${advice}`)];
  }
  if (state.link !== "online") {
    return html("p", ssid ? `The node is not on “${ssid}” now.` : "The node is on no network.");
  }
  const host = written && valueIn(written, "mqtt.host");
  const signal = state.rssi_dbm != null && `${signalStrength(state.rssi_dbm)} signal.`;
  const joined = `The node is on ${ssid ? `“${ssid}”` : "its network"}`;
  return [html("p", joined, host && `, and reports to ${host}`, "."), html("p.soft", signal)];
}

function networkList(networks, chosen) {
  if (!networks) return html("p.soft", "Looking for networks…");
  const button = ([ssid, dbm, secured]) =>
    html(
      "button",
      { type: "button", value: ssid, "aria-pressed": `${ssid === chosen}` },
      ssid,
      html("span", signalStrength(dbm), !secured && ", open"),
    );
  return networks.length ? networks.map(button) : html("p.soft", "The node hears no network.");
}

export function networkTab() {
  let [state, survey] = [{}, {}];
  const [link, list] = [html("div"), html("div.stack.networks")];
  const closing = html("p.soft");

  async function save(changes, edited, say) {
    const [ssid, password, host] = form.fields.map((field) => field.value());
    // With no broker, the page is the only way to see the node.
    if (!host) changes.page = { enabled: true };
    const question = {
      title: "Change the network?",
      detail: [editList(edited), html("p", restartWarning(!state.portal))],
    };
    let address;
    if (state.portal && changes.wifi && ssid) {
      const trying = { ...question, action: "Try it and save" };
      if (!(await postAsking("/join", { ssid, password }, trying))) return null;
      say(told("routine", `The node is trying “${ssid}”. This can take half a minute…`));
      const trial = await joinOutcome(ssid);
      address = trial.address;
      const failure = JOIN_FAILURES[trial.result] ?? "The node could not join that network.";
      const anyway = {
        title: "It did not join",
        detail: html("p", failure),
        action: "Save anyway",
      };
      Object.assign(
        question,
        trial.result === "joined" ? { detail: null } : { ...anyway, risky: true },
      );
    }
    const saved = await saveSettings(changes, question);
    const at = (name) => html("a", { href: `http://${name}/` }, name);
    const moved = changes.wifi && valueIn(written, "page.enabled");
    const way = ssid
      ? [
          ` Put your phone on “${ssid}”, and open `,
          at(`${state.name}.local`),
          address && [" or ", at(address)],
        ]
      : [` Put your phone on the node's own network, “${state.name}”`];
    return saved && moved ? [told("fine", "Sent."), way, "."] : saved;
  }

  const form = settingsForm(
    NETWORK_PATHS,
    (fields) => {
      const [ssid, password, host, ...login] = fields.map((field) => field.element);
      const optional =
        "It is for the dashboard or Home Assistant. Leave it empty for this page alone.";
      return [
        html("h2", "Wi-Fi"),
        list,
        ssid,
        password,
        html("h2", "Broker"),
        html("p.soft", optional),
        host,
        login,
      ];
    },
    save,
  );
  const [ssidInput, passwordInput] = form.fields.map((field) => field.control);
  const showList = () => show(list, state.portal && networkList(survey.networks, ssidInput.value));
  ssidInput.oninput = showList;
  list.onclick = ({ target }) => {
    const button = target.closest("button");
    if (!button) return;
    ssidInput.value = button.value;
    ssidInput.dispatchEvent(new Event("input", { bubbles: true }));
    passwordInput.focus();
  };

  return {
    element: html(
      "div.stack",
      html("section.card.live", link, closing),
      html("section.card", form.element),
    ),
    async update(latest, fresh) {
      state = latest;
      if (fresh) await readSettings(state);
      form.update();
      if (fresh && state.portal) survey = await get("/networks").catch(() => survey);
      show(link, linkText(state));
      show(
        closing,
        state.portal && survey.left_s > 0 && `Set-up closes in ${roughly(survey.left_s)}.`,
      );
      showList();
    },
  };
}
