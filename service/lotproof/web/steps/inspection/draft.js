// The lot in hand: what has been typed for it. It is set aside when another part is chosen, and comes back with its own.

/** @import {Memory, Work} from "../../parts/memory.js" */
/** @typedef {Pick<Memory, "keep" | "cell"> & {within: (name: string) => Keeper}} Keeper */
/** @typedef {ReturnType<typeof lotDraft>} Draft */

/** @param {Memory} memory */
export function lotDraft(memory) {
  /** @type {Map<string, {control: {value: unknown}, initial: unknown}>} */
  const kept = new Map();
  const aside = memory.cell("set_aside", /** @type {Record<string, Work>} */ ({}));

  /** @param {Memory} within @param {string} prefix @returns {Keeper} */
  const keeper = (within, prefix) => ({
    within: (name) => keeper(within.within(name), `${prefix}${name}.`),
    keep(controls) {
      for (const [name, control] of Object.entries(controls))
        kept.set(prefix + name, { control, initial: control.value });
      return within.keep(controls);
    },
    cell(name, initial) {
      return this.keep({ [name]: { value: initial } })[name];
    },
  });

  return {
    /** For the controls that belong to the lot in hand. */
    memory: keeper(memory, ""),
    /** @param {string} part */
    setAside(part) {
      const typed = [...kept].filter(([, { control, initial }]) => control.value !== initial);
      const work = Object.fromEntries(typed.map(([name, { control }]) => [name, control.value]));
      aside.value = { ...aside.value, [part]: work };
    },
    /** Brings back what was set aside for a part, or else starts afresh. @param {string} part */
    takeUp(part) {
      const { [part]: work = {}, ...others } = aside.value;
      for (const [name, { control, initial }] of kept) control.value = work[name] ?? initial;
      aside.value = others;
    },
  };
}
