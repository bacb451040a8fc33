// A setting's field, made from its declaration.

import { html } from "dashboard/dom.js";
import { capitalised } from "dashboard/format.js";
import { sentence } from "./words.js";

// Stands for a password that the node holds and never sends.
export const KEPT = "••••••••";
const UNIT_ENDING = /_(pct|ah|a|v|s|c|w|ohm|kb|mh|mv)$/;
const CAPITALS = /\b(bms|ca|cs|i2c|led|miso|mosi|sck|scl|sda|ads1115|ds18b20|lm35)\b/g;
const NAMES = {
  wifi: "Wi-Fi",
  mqtt: "Broker",
  ssid: "Network's name",
  host: "Broker's address",
  home_assistant: "Home Assistant",
  setup_button: "Set-up button",
  mv_per_a: "Gain",
  charge_off_pct: "Charger off at",
  charge_on_pct: "Charger on at",
  load_off_pct: "Load off at",
  load_on_pct: "Load on at",
  warn_margin_pct: "Warning's margin",
};

export function nameOf(key) {
  const words = key.replace(UNIT_ENDING, "").replaceAll("_", " ");
  return NAMES[key] ?? capitalised(words.replace(CAPITALS, (word) => word.toUpperCase()));
}

/** One of the node's refusals, with each setting named as the forms name it. */
export function plainProblem(problem, sectionOnShow) {
  const named = (whole, section, key, colon) => {
    if (!WORDS.settings[section]?.[key]) return whole;
    const where = section === sectionOnShow ? "" : ` (in ${nameOf(section)})`;
    return `“${nameOf(key)}”${where}${colon}`;
  };
  const plain = problem
    .replace(/\b(\w+)\.(\w+)(:?)/g, named)
    .replace(/\b\w+_pct\b/g, (key) => `“${nameOf(key)}”`);
  return sentence(plain);
}

/** A LiFePO4 pack with no BMS has defaults of its own. */
function isBareLifepo4({ battery, taps }) {
  return /life|lfp|phosphate|iron/i.test(battery?.type) && !(battery.bms ?? !taps?.pins);
}

/** Lithium cells that only the node guards. */
export function isBarePack(config) {
  return /li.?(ion|po)/i.test(config.battery?.type) || isBareLifepo4(config);
}

/** What a config gives for "section.key", or else the default. */
export function valueIn(config, path) {
  const [section, key] = path.split(".");
  const { usual = null, unless, bare } = WORDS.settings[section][key];
  if (key in (config[section] ?? {})) return config[section][key];
  if (bare && isBareLifepo4(config)) return bare;
  return unless?.[1][valueIn(config, unless[0])] ?? usual;
}

function controlFor({ kind, limits = [], choices, pin, many, optional, secret }) {
  if (choices || kind === "bool") {
    const options = choices?.map((choice) => [choice, choice]) ?? [
      [true, "Yes"],
      [false, "No"],
    ];
    if (optional) options.unshift(["", "Empty"]);
    return html(
      "select",
      options.map(([value, text]) => html("option", { value: `${value}` }, text)),
    );
  }
  const [min, max] = limits;
  const takes =
    kind === "str" || many || pin === "analog"
      ? {
          autocapitalize: "none",
          autocorrect: "off",
          spellcheck: "false",
          pattern: secret && `${KEPT}|[^•]*`,
        }
      : { type: "number", min, max, step: kind === "int" ? 1 : "any" };
  return html("input", { required: !optional, autocomplete: "off", ...takes });
}

function hintFor({ meaning, kind, limits, pin, many }) {
  const range = limits && kind !== "str" && ` From ${limits[0]} to ${limits[1]}.`;
  return [meaning, range, pin && " A GPIO number.", many && " Commas go between."];
}

function valueFrom(text, { kind, many, secret }, path) {
  // A blank can be part of these.
  const typed = secret || path === "wifi.ssid" ? text : text.trim();
  // Whatever is no number goes as text, for the node to judge.
  const item = (word) => (kind === "str" || !word || isNaN(word) ? word : +word);
  if (!typed) return null;
  if (kind === "bool") return typed === "true";
  return many
    ? typed
        .split(/[\s,]+/)
        .filter(Boolean)
        .map(item)
    : item(typed);
}

export function settingField(path) {
  const [section, key] = path.split(".");
  const setting = WORDS.settings[section][key];
  const control = controlFor(setting);
  control.name = path;
  control.setAttribute("aria-describedby", path);
  if (setting.secret) control.onfocus = () => control.value === KEPT && control.select();
  const [name, unit] = [nameOf(key), setting.unit ?? ""];
  const textOf = (value) =>
    setting.secret ? (value ? KEPT : "") : [value ?? ""].flat().join(", ");
  let standing = control.value;
  const isEdited = () => control.value !== standing || control.validity.badInput;
  return {
    path,
    section,
    key,
    control,
    element: html(
      "div",
      html("label", name, unit && `, ${unit}`, control),
      html("p.soft", { id: path }, hintFor(setting)),
    ),
    isEdited,
    value: () => valueFrom(control.value, setting, path),
    /** Leaves alone whatever someone has typed. */
    fill(value) {
      const [edited, text] = [isEdited(), textOf(value)];
      const unlisted = control.options && ![...control.options].some((o) => o.value === text);
      if (unlisted) control.add(new Option(text));
      if (!edited && control.value !== text) control.value = text;
      standing = text;
    },
    settle() {
      standing = control.value = textOf(this.value());
    },
    describeEdit() {
      const words = { "": "empty", true: "yes", false: "no" };
      const shown = (text) => (Object.hasOwn(words, text) ? words[text] : `${text} ${unit}`.trim());
      const secretly = control.value ? "a new one" : "none";
      const change = setting.secret ? secretly : `${shown(standing)} → ${shown(control.value)}`;
      return `${key === "password" ? `${nameOf(section)} password` : name}: ${change}`;
    },
  };
}
