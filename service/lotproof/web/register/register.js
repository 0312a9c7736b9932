// The register as this tab last read it. It is read again after every change, in whichever tab.

import { changed } from "../parts/dom.js";
import { Database, Refusal } from "./database.js";
import { read } from "./entries.js";

/** @import {Part} from "./database.js" */
/** @import {History} from "./entries.js" */

// Services under different prefixes of one host share its storage.
const NAME = `lotproof-register ${location.pathname}`;
const NEARLY_FULL = 0.9;

/** @type {Map<string, Register>} */
const opened = new Map();

/** The user's register, or with a name an example's. @param {string} [example] */
export function registerFor(example) {
  const name = example ? `${NAME} example ${example}` : NAME;
  if (!opened.has(name)) opened.set(name, new Register(name, Boolean(example)));
  return /** @type {Register} */ (opened.get(name));
}

export class Register {
  /** Null until they are read. @type {Part[] | null} */
  parts = null;
  /** Why the register cannot be read, if it cannot. */
  fault = "";
  /** Whether the browser has promised not to clear its storage by itself; null until it has said. @type {boolean | null} */
  isLasting = null;
  isNearlyFull = false;
  /** @type {Map<string, History | null>} */
  #histories = new Map();
  #reading = Promise.resolve();
  #channel;
  #hasAsked = false;

  /** @param {string} name @param {boolean} isExample */
  constructor(name, isExample) {
    this.isExample = isExample;
    this.database = new Database(name);
    this.#channel = new BroadcastChannel(name);
    this.#channel.onmessage = () => this.refresh();
    // A frozen tab gets no messages, and clearing the browser's data sends none.
    document.addEventListener("visibilitychange", () => document.hidden || this.refresh());
    this.refresh();
  }

  /** Null until it is read. @param {string} id */
  historyOf(id) {
    if (!this.#histories.has(id)) {
      this.#histories.set(id, null);
      this.refresh();
    }
    return this.#histories.get(id) ?? null;
  }

  /** Makes a change, and tells every tab. Rejects with a `Refusal`. @template T @param {(database: Database) => Promise<T>} make */
  async change(make) {
    try {
      return await make(this.database);
    } finally {
      this.#channel.postMessage(null);
      await this.refresh();
    }
  }

  /** One reading at a time, so that an older one never replaces a newer. */
  refresh() {
    return (this.#reading = this.#reading.then(() => this.#read()));
  }

  async #read() {
    try {
      const parts = await this.database.parts();
      /** @type {[string, History][]} */
      const fresh = [];
      for (const [id, history] of this.#histories) {
        const head = parts.find((part) => part.id === id)?.head ?? "";
        if (!history || headOf(history) !== head) fresh.push([id, read(await this.database.entries(id))]);
      }
      for (const [id, history] of fresh) this.#histories.set(id, history);
      [this.parts, this.fault] = [parts, ""];
      if (parts.length > 0 && !this.isExample) this.#checkStorage();
    } catch (error) {
      if (!(error instanceof Refusal)) reportError(error);
      [this.parts, this.fault] = [null, error instanceof Refusal ? error.message : "The register could not be read."];
    }
    changed();
  }

  /** A page served over plain HTTP cannot even ask. Firefox asks the user, so the answer may be long in coming. */
  async #checkStorage() {
    const { storage } = navigator;
    const { usage = 0, quota = 1 } = (await storage?.estimate().catch(() => null)) ?? {};
    this.isNearlyFull = usage > NEARLY_FULL * quota;
    this.isLasting = Boolean(await storage?.persisted().catch(() => false));
    changed();
    if (this.isLasting || this.#hasAsked) return;
    this.#hasAsked = true;
    this.isLasting = Boolean(await storage?.persist().catch(() => false));
    changed();
  }
}

/** The id of a history's last entry, which a change to it must name. @param {History} history */
export const headOf = (history) => history.entries.at(-1)?.id ?? "";
