// What a screen remembers. Its names and values go into saved files, so a name, once released, keeps its meaning.

/** Text, ticks, JSON or files, by name. @typedef {Record<string, unknown>} Work */

export class Memory {
  #kept;
  #prefix;

  /** @param {Map<string, {value: unknown}>} kept */
  constructor(kept, prefix = "") {
    this.#kept = kept;
    this.#prefix = prefix;
  }

  /** @param {Work} work */
  static of(work) {
    return new Memory(new Map(Object.entries(work).map(([name, value]) => [name, { value }])));
  }

  /** The same memory, with `name` and a dot before each name. @param {string} name */
  within(name) {
    return new Memory(this.#kept, `${this.#prefix}${name}.`);
  }

  /**
   * Gives each control the value remembered under its name, and from then on remembers the control's.
   * @template {Record<string, {value: unknown}>} C @param {C} controls
   */
  keep(controls) {
    for (const [name, control] of Object.entries(controls)) {
      const earlier = this.#kept.get(this.#prefix + name);
      if (earlier && typeof earlier.value === typeof control.value) control.value = earlier.value;
      this.#kept.set(this.#prefix + name, control);
    }
    return controls;
  }

  /** A remembered value that belongs to no control. @template T @param {string} name @param {T} initial */
  cell(name, initial) {
    return this.keep({ [name]: { value: initial } })[name];
  }

  /** Everything that the screen remembers, or only what is within the given names. @param {string[]} parts @returns {Work} */
  work(...parts) {
    const kept = [...this.#kept].filter(([name]) => parts.length === 0 || parts.includes(name.split(".")[0]));
    return Object.fromEntries(kept.map(([name, { value }]) => [name, value]));
  }
}
