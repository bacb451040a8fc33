// Asks for the password, and before anything that is risky.

import { html, show } from "dashboard/dom.js";
import { post } from "./api.js";
import { sentence } from "./words.js";

const PASSWORD_REFUSALS = [403, 429];

// It is kept only while the page is open.
let knownPassword = "";

export function told(level, ...content) {
  return html(`span.told.${level}`, content);
}

export function refusal(error) {
  const lost = "The node did not answer. Check whether this was done before you try again.";
  return told("trouble", error.status === 0 ? lost : sentence(error.message));
}

function passwordField() {
  const input = { type: "password", name: "key", required: true, autocomplete: "current-password" };
  return html(
    "label",
    "The node's password",
    html("input", input),
    html("span.soft", "It is on the node's screen during set-up, and “leadline flash” prints it."),
  );
}

function inDialog({ title, detail, action, risky }, send) {
  const answer = html("output");
  const cancel = html("button", { type: "button" }, "Cancel");
  const agree = html(risky ? "button.first.risky" : "button.first", action);
  const slot = html("div.stack", !knownPassword && passwordField());
  const buttons = html("div.buttons", cancel, agree);
  const form = html("form", html("h2", title), detail, slot, answer, buttons);
  const dialog = html("dialog", { "aria-label": title }, form);
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve, reject) => {
    cancel.onclick = () => dialog.close();
    // What has been sent cannot be called back.
    dialog.oncancel = () => !cancel.disabled;
    dialog.onclose = () => {
      dialog.remove();
      if (!cancel.disabled) resolve(null);
    };
    form.onsubmit = async (event) => {
      event.preventDefault();
      const password = form.key?.value ?? knownPassword;
      cancel.disabled = agree.disabled = true;
      show(answer, told("routine", "Waiting for the node…"));
      try {
        resolve(await send(password));
      } catch (error) {
        if (PASSWORD_REFUSALS.includes(error.status) && dialog.open) {
          cancel.disabled = agree.disabled = false;
          show(answer, refusal(error));
          show(slot, passwordField());
          form.key.select();
          return;
        }
        reject(error);
      }
      dialog.close();
    };
  });
}

/**
 * Posts with the password, and gives the answer, or null if the owner thinks better of it.
 * With no `question.detail`, it asks only if it must have the password.
 */
export function postAsking(path, content, question) {
  async function send(password) {
    try {
      const answer = await post(path, content, password);
      knownPassword = password;
      return answer;
    } catch (error) {
      if (error.status) knownPassword = PASSWORD_REFUSALS.includes(error.status) ? "" : password;
      throw error;
    }
  }
  return knownPassword && !question.detail ? send(knownPassword) : inDialog(question, send);
}

/** A form whose `submit(button, say)` gives what to show under it. A refusal is shown there too. */
export function actionForm(content, buttons, submit) {
  const answer = html("output");
  const form = html("form", content, html("div.buttons", buttons), answer);
  const say = (...outcome) => {
    show(answer, outcome);
    answer.scrollIntoView({ block: "nearest" });
  };
  let busy = false;
  form.oninput = () => busy || show(answer);
  form.onsubmit = async (event) => {
    event.preventDefault();
    if (busy) return;
    busy = true;
    say(told("routine", "Waiting…"));
    say(await submit(event.submitter, say).catch(refusal));
    busy = false;
  };
  return form;
}
