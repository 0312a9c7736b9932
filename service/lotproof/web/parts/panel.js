// The place on the page where one request is answered. It only ever holds the answer to the latest request.

import { Problem, send } from "./api.js";
import { announce, button, changed, el, fill, same } from "./dom.js";

/** @import {Call} from "./api.js" */
/** @import {Child, Maybe} from "./dom.js" */
/** @import {Field} from "./fields.js" */

export const TYPING_PAUSE = 250;

/** @template A */
export class Panel {
  /** @type {Call<A> | null} */
  request = null;
  /** Null unless it answers `request`. @type {A | null} */
  answer = null;
  /** Why `request` has no answer and none is on its way; otherwise empty. */
  failure = "";
  #options;
  /** @type {AbortController | null} */
  #running = null;
  /** @type {Field<unknown>[]} */
  #refusedFields = [];
  #focusedId = "";
  #status = el("div.status", { role: "status" });
  #view = el("div.view.stack");
  element = el("div.panel", this.#status, this.#view);

  /**
   * `working` names the work, `view` draws an answer and `spoken` sums it up. Faults are shown beside `fields()`, or
   * by `problemView`. With `fades`, the last answer stays, greyed and inert, until the next, so the page holds still.
   * @param {{working: string, view?: (answer: A) => Child | void, spoken?: (answer: A) => string, fades?: boolean,
   *   pause?: number, fields?: () => Field<unknown>[], problemView?: (problem: Problem) => Child,
   *   perform?: typeof send<A>}} options
   */
  constructor(options) {
    this.#options = { fields: () => [], pause: 0, perform: send, ...options };
  }

  /**
   * Returns the answer if it is here. Without a request, shows `instead`.
   * @param {Maybe<Call<A>>} request @param {Maybe<string>} instead
   */
  ask(request, instead = "") {
    if (!request) {
      instead ||= "";
      if (this.request || this.#status.textContent !== instead) this.#rest(instead && el("p.empty", instead));
      this.request = null;
    } else if (!same(request, this.request)) {
      this.request = request;
      this.#run(request);
    }
    return this.answer;
  }

  get isWorking() {
    return this.element.dataset.state === "working";
  }

  /** Sends a request that failed or was cancelled again. For the button that asked for it. */
  retry() {
    if (this.request && this.failure) this.#run(this.request);
  }

  /** @param {string} state @param {Child} [status] */
  #enter(state, status) {
    this.#running?.abort();
    if (this.answer && this.#options.spoken) announce("");
    [this.answer, this.failure] = [null, ""];
    for (const field of this.#refusedFields.splice(0)) field.refuse("");
    this.element.dataset.state = state;
    this.#view.inert = state === "working";
    fill(this.#status, status);
  }

  /** @param {Child} status */
  #rest(status) {
    this.#enter("resting", status);
    fill(this.#view);
  }

  /** @param {Call<A>} request */
  async #run(request) {
    const { working, view, spoken, fades, pause, perform } = this.#options;
    const bar = el("progress", { "aria-label": working });
    const cancel = button("Cancel", () => {
      this.#rest(el("p.empty", "Cancelled. ", this.#again()));
      this.failure = "It was cancelled.";
      this.#status.querySelector("button")?.focus();
      changed();
    });
    if (this.#view.contains(document.activeElement)) this.#focusedId = document.activeElement?.id ?? "";
    this.#enter("working", el("div.work", el("span", `${working}…`), bar, cancel));
    if (!fades) fill(this.#view);
    const { signal } = (this.#running = new AbortController());
    try {
      await new Promise((resolve) => setTimeout(resolve, pause));
      const answer = await perform(request, signal, ({ done, total }) =>
        Object.assign(bar, { max: total, value: done }),
      );
      if (signal.aborted) return;
      this.#enter("answered");
      fill(this.#view, view?.(answer) ?? null);
      this.answer = answer;
      if (spoken && this.element.isConnected) announce(spoken(answer));
    } catch (error) {
      if (signal.aborted) return;
      if (!(error instanceof Problem)) reportError(error);
      this.#refuse(error instanceof Problem ? error : new Problem({ detail: "The answer could not be shown." }));
    }
    if (document.activeElement === document.body) document.getElementById(this.#focusedId)?.focus();
    this.#focusedId = "";
    changed();
  }

  /** @param {Problem} problem */
  #refuse(problem) {
    const { fields, problemView } = this.#options;
    const placed = problem.errors.flatMap(({ pointer, message }) => {
      const field = fields().find((each) => each.text && `${pointer}/`.startsWith(`${each.pointer}/`));
      return field ? [{ field, message }] : [];
    });
    const isAllPlaced = placed.length > 0 && placed.length === problem.errors.length;
    const notice = isAllPlaced
      ? el("p.empty", `Fix “${placed[0].field.label}”.`)
      : el("p.problem", problem.message, " ", problem.mayPass && this.#again());
    this.#rest(problemView?.(problem) || notice);
    this.failure = problem.message;
    for (const { field, message } of placed) field.refuse(message);
    this.#refusedFields = placed.map(({ field }) => field);
  }

  #again() {
    return button("Try again", () => {
      this.retry();
      changed();
    });
  }
}

/** A sentence for each of these parts that failed: missingFrom({"The plot": panel}).
 * @param {Record<string, {failure: string}>} panels */
export const missingFrom = (panels) =>
  Object.entries(panels).flatMap(([name, { failure }]) => (failure ? `${name}: ${failure}` : []));
