// Asks before something that is hard to undo. Anything but the one button means no.

import { html } from "./dom.js";

/** Resolves to true if the person goes ahead. */
export function confirmed(subject, { question, risk, verb }) {
  const dialog = html(
    "dialog.card",
    { "aria-labelledby": "question", "aria-describedby": "risk" },
    html("p.soft", subject),
    html("h2", { id: "question" }, question),
    html("p", { id: "risk" }, risk),
    html(
      "div.choices",
      html("button", { value: "", autofocus: true }, "Cancel"),
      html("button.risky", { value: "yes" }, verb),
    ),
  );
  const asked = new AbortController();
  dialog.addEventListener("click", ({ target }) => target.type && dialog.close(target.value));
  // The question is about the node on show, and must not outlive it.
  addEventListener("hashchange", () => dialog.close(""), { signal: asked.signal });
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) =>
    dialog.addEventListener("close", () => {
      asked.abort();
      dialog.remove();
      resolve(dialog.returnValue === "yes");
    }),
  );
}
