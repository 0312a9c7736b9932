// Building the page. Strings only ever become text nodes.

/** @template T @typedef {T | null | undefined | false | ""} Maybe */
/** @typedef {Maybe<Node | string | number> | {[index: number]: Child, length: number}} Child */
/** @typedef {Child | Record<string, unknown>} Content */
/** @template S @typedef {(S extends `${infer Tag}.${string}` ? Tag : S) & keyof HTMLElementTagNameMap} TagOf */

/** @param {unknown[]} children */
const present = (children) => /** @type {Node[]} */ (children.flat(Infinity).filter((child) => child || child === 0));

/**
 * el("p.hint", {id: "a"}, "text", child). The properties are optional; children that are false or null are left out.
 * @template {string} S @param {S} selector @param {Content[]} children
 */
export function el(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  if (classes.length) element.classList.add(...classes);
  const properties = children[0]?.constructor === Object ? children.shift() : null;
  for (const [name, value] of Object.entries(properties ?? {})) {
    if (name === "role" || name === "list" || name.includes("-")) element.setAttribute(name, String(value));
    else Object.assign(element, { [name]: value });
  }
  element.append(...present(children));
  return /** @type {HTMLElementTagNameMap[TagOf<S>]} */ (element);
}

/** @param {Element} element @param {Child[]} children */
export const fill = (element, ...children) => element.replaceChildren(...present(children));

/** An element of index.html. @template {HTMLElement} E @param {string} id @param {new () => E} type */
export function byId(id, type) {
  const element = document.getElementById(id);
  if (element instanceof type) return element;
  throw new Error(`The page has no ${id}.`);
}

let lastId = 0;
export const uniqueId = () => `id-${++lastId}`;

/** Tells the flow that something other than a field's value has changed. */
export const changed = () => document.dispatchEvent(new Event("changed"));

/** @param {string} text */
export const announce = (text) => fill(byId("announcer", HTMLElement), text);

/** @param {Child} label @param {() => unknown} onclick */
export const button = (label, onclick, properties = {}) =>
  el("button", { type: "button", onclick, ...properties }, label);

/** @param {string} title @param {Child[]} children */
export const disclosure = (title, ...children) => el("details", el("summary", title), el("div.stack", children));

/**
 * Each message once, with what `remedy` offers for its code.
 * @param {{code?: string, message: string}[]} warnings @param {(code?: string) => Maybe<HTMLElement>[]} [remedy]
 */
export function warningList(warnings, remedy) {
  const items = [...new Map(warnings.map(({ message, code }) => [message, code]))].map(([message, code]) => {
    const offers = present(remedy?.(code) ?? []);
    return el("li", message, offers.length > 0 && el("div.actions", offers));
  });
  return items.length > 0 && el("ul.warnings", { "aria-label": "Warnings" }, items);
}

/** Equal in content. The data, which may be large, are the same object each time and so are never walked.
 * @param {unknown} a @param {unknown} b @returns {boolean} */
export function same(a, b) {
  if (a === b) return true;
  if (!isPlain(a) || !isPlain(b) || a.constructor !== b.constructor) return false;
  const names = Object.keys(a);
  return names.length === Object.keys(b).length && names.every((name) => same(a[name], b[name]));
}

/** @param {unknown} value @returns {value is Record<string, unknown>} */
const isPlain = (value) => Array.isArray(value) || value?.constructor === Object;

/**
 * A place that is drawn again whenever `show` is given something else. A control with an id keeps the focus.
 * @template {unknown[]} A @param {(...shown: A) => Child} view
 */
export function liveView(view) {
  const element = el("div.stack");
  /** @type {unknown} */
  let drawn;
  return {
    element,
    /** @param {A} shown */
    show(...shown) {
      if (same(shown, drawn)) return;
      drawn = shown;
      const focused = element.contains(document.activeElement) ? document.activeElement?.id : "";
      fill(element, view(...shown));
      if (focused) document.getElementById(focused)?.focus();
    },
  };
}

/**
 * A table that scrolls within its place. Rows are lists of cells; a cell is a `td` or what goes into one.
 * @param {string} label @param {Child[]} headings @param {Child[][]} rows
 */
export function table(label, headings, rows) {
  /** @param {"th" | "td"} tag @param {Child[]} cells */
  const line = (tag, cells) => el("tr", ...cells.map((c) => (c instanceof HTMLTableCellElement ? c : el(tag, c))));
  const parts = [el("thead", line("th", headings)), el("tbody", ...rows.map((row) => line("td", row)))];
  return el("div.scroller", { tabIndex: 0, role: "group", "aria-label": label }, el("table", parts));
}

/** @param {Blob} blob @param {string} name */
export function save(blob, name) {
  const url = URL.createObjectURL(blob);
  el("a", { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}
