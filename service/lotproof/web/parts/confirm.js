// A question before something is lost.

import { el, uniqueId } from "./dom.js";

/** Whether the user pressed `action`. The focus starts on Cancel, so a hasty Enter loses nothing.
 * @param {{title: string, text: string, action: string}} question */
export async function confirmed({ title, text, action }) {
  const id = uniqueId();
  const buttons = [el("button.primary", { value: "yes" }, action), el("button", { autofocus: true }, "Cancel")];
  const form = el(
    "form.stack",
    { method: "dialog" },
    el("h2", { id }, title),
    el("p", text),
    el("div.actions", buttons),
  );
  const dialog = document.body.appendChild(el("dialog", { "aria-labelledby": id }, form));
  dialog.showModal();
  await new Promise((resolve) => dialog.addEventListener("close", resolve));
  dialog.remove();
  return dialog.returnValue === "yes";
}
