// Changes to the register: asking for what they need, and showing why one was refused.

import { Problem } from "../../parts/api.js";
import { button, el, fill, uniqueId } from "../../parts/dom.js";
import { readFields } from "../../parts/fields.js";
import { Refusal } from "../../register/database.js";

/** A place for the reason why a change failed. `attempt` says whether it succeeded. */
export function failureNotice() {
  const element = el("div.stack", { role: "alert" });
  return {
    element,
    clear: () => fill(element),
    /** @param {() => unknown} change */
    async attempt(change, lead = "") {
      fill(element);
      try {
        await change();
        return true;
      } catch (error) {
        if (!(error instanceof Refusal || error instanceof Problem)) throw error;
        fill(element, el("p.problem", lead && `${lead} `, error.message));
        return false;
      }
    },
  };
}

/**
 * A dialog that stays open until `submit` succeeds or the user cancels.
 * @template {Record<string, import("../../parts/fields.js").Field>} F
 * @param {{title: string, text?: string, fields: F, action: string, extra?: HTMLElement,
 *   submit: (values: Record<keyof F, string>) => unknown}} question
 */
export function prompt({ title, text, fields, action, extra, submit }) {
  const [id, failure] = [uniqueId(), failureNotice()];
  const confirm = el("button.primary", action);
  const dialog = el("dialog", { "aria-labelledby": id });
  dialog.onclose = () => dialog.remove();
  const form = el(
    "form.stack",
    el("h2", { id }, title),
    text && el("p", text),
    Object.values(fields).map((field) => field.element),
    extra,
    failure.element,
    el(
      "div.actions",
      confirm,
      button("Cancel", () => dialog.close()),
    ),
  );
  dialog.append(form);
  let isBusy = false;
  form.onsubmit = async (event) => {
    event.preventDefault();
    if (isBusy) return;
    isBusy = true;
    const isDone = await failure.attempt(() => {
      const { wanting } = readFields(fields);
      if (wanting) throw new Refusal(wanting);
      const texts = Object.entries(fields).map(([name, field]) => [name, field.text]);
      return submit(Object.fromEntries(texts));
    });
    isBusy = false;
    if (isDone) dialog.close();
  };
  document.body.append(dialog);
  dialog.showModal();
}
