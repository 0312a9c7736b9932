// Addresses, such as #/life-test?example=pumps&step=plan. They follow the #, so the service needs no route for them.

/** @typedef {{screen: string, example?: string, step?: string}} Place */

/** @param {Place} place */
export function addressOf({ screen, ...rest }) {
  const query = new URLSearchParams(Object.entries(rest).filter(([, value]) => value));
  return `#/${screen}${String(query) && `?${query}`}`;
}

/** @returns {Place} */
export function currentPlace() {
  const [screen, query] = location.hash.replace(/^#\/?/, "").split("?");
  const { example, step } = Object.fromEntries(new URLSearchParams(query));
  return { screen, example, step };
}

/** Asks the shell to start a screen with the given work. @param {string} screen @param {import("../parts/memory.js").Work} work */
export const handOver = (screen, work) =>
  document.dispatchEvent(new CustomEvent("handover", { detail: { screen, work } }));
