// Work from before there was a register, when the screen itself remembered one part's lots and states.

import { checksum } from "../parts/checksum.js";

/** @import {Entry, Finding, Happening, Terms} from "./entries.js" */
/** @typedef {{lot: string, size?: number, decision: string, classes: Omit<Finding, "id">[]}} EarlierLot */

const SLOTS = [1, 2, 3, 4, 5, 6];
const CARRIED_OVER = "carried over from earlier work.";

/** The names in such work that hold lots and states, each with the value that it has once they are in the register. */
export const EARLIER_NAMES = {
  history: null,
  allow_reduced: false,
  ...Object.fromEntries(SLOTS.map((slot) => [`class.${slot}.state`, null])),
};

/**
 * The part that such work describes, or null if it has nothing to keep. The same work always gives the same part, so
 * opening it twice adds it once.
 * @param {import("../parts/memory.js").Work} work @returns {import("./database.js").WholePart | null}
 */
export function earlierPart(work) {
  const text = (/** @type {string} */ name, otherwise = "") => String(work[name] || otherwise).trim();
  const slots = SLOTS.filter((slot) => Object.values(work.classes ?? [1]).includes(slot));
  const [product, isApproved] = [text("lot.product"), Boolean(work.allow_reduced)];
  const lots = /** @type {EarlierLot[]} */ (work.history ?? []);
  const states = slots.map((slot) => {
    const state = /** @type {Api.SwitchingState | null} */ (work[`class.${slot}.state`]);
    // There, a severity that was set by hand started afresh.
    const severity = /** @type {Api.SwitchingState["severity"]} */ (
      text(`class.${slot}.severity`, state?.severity ?? "normal")
    );
    return state?.severity === severity ? state : { severity };
  });
  if (!lots.length && !isApproved && !states.some((state) => state.accepted_in_a_row || state.rejections)) return null;
  /** @type {Terms} */
  const terms = {
    level: text("lot.level", "II"),
    sampling: text("lot.sampling", "single"),
    counts_defects: Boolean(work["lot.counts_defects"]),
    classes: slots.map((slot) => ({
      id: `class-${slot}`,
      name: text(`class.${slot}.name`),
      aql: text(`class.${slot}.aql`),
    })),
  };
  const id = `earlier-${checksum([product, lots, isApproved, terms, states])}`;
  /** A lone class had no name, and others without one were numbered. @param {string} name */
  const classNamed = (name) =>
    terms.classes.find((each, index) => (name ? name === (each.name || `Class ${index + 1}`) : index === 0))?.id ?? "";
  /** @type {Happening[]} */
  const happenings = [
    ...lots.map(({ lot, size, decision, classes }) => ({
      kind: /** @type {const} */ ("lot"),
      lot: String(lot ?? ""),
      size,
      decision,
      classes: classes.map((each) => ({ ...each, id: classNamed(each.name) })),
    })),
    { kind: "terms", terms },
    ...(isApproved ? [{ kind: /** @type {const} */ ("approve") }] : []),
    // That work kept only its latest lots, and no trace of a severity set by hand, so its states stand as they are.
    ...terms.classes.map((each, index) => ({
      kind: /** @type {const} */ ("set"),
      class: each.id,
      name: each.name,
      state: states[index],
      reason: CARRIED_OVER,
    })),
  ];
  const at = new Date().toISOString();
  const entries = happenings.map((each, place) => /** @type {Entry} */ ({ ...each, id: `${id}-${place}`, at }));
  return { id, supplier: "", name: product || "Unnamed part", entries };
}

/** The parts in the work that release 0.2 left in this tab's storage and in the browser's. */
export function partsInWebStorage() {
  const texts = [sessionStorage, localStorage].map((each) => each.getItem(`lotproof-work ${location.pathname} #/aql`));
  return texts.flatMap((text) => earlierPart(JSON.parse(text ?? "{}").values ?? {}) ?? []);
}
