// Counting as the inspector goes: one press for each unit.

import { button, el, fill } from "../../parts/dom.js";
import { Field } from "../../parts/fields.js";
import { count, Unreadable } from "../../parts/numbers.js";
import { counted } from "../../parts/words.js";
import { planOf } from "./defect-class.js";

/** @import {DefectClass} from "./defect-class.js" */

/** `pressed` is called after each press. @param {import("./draft.js").Keeper} memory @param {() => void} pressed */
export function runningTally(memory, pressed) {
  const { inspected } = memory.keep({
    inspected: new Field("Units inspected so far", {
      parse(text) {
        const most = Math.max(
          ...classes.map(({ design, counts }) => (design ? counts.units(planOf(design)) : Infinity)),
        );
        if (classes.length === 0 || count(text) <= most) return count(text);
        throw new Unreadable(`The sample has only ${counted(most, "unit")}. Count only the first ${most} drawn.`);
      },
      optional: true,
      placeholder: "All",
      hint: "Leave empty once the sample is finished.",
    }),
  });
  /** @type {DefectClass[]} */
  let classes = [];
  /** What each press changed, as it was before. @type {[Field<number>, string][][]} */
  const presses = [];

  /** Where the next unit's defects of this class are counted, if it is in the class's sample. @param {DefectClass} each */
  function nextField({ design, counts }) {
    const isUnderWay = inspected.text ? !inspected.isUnreadable : classes.every((each) => !each.counts.fields[0].text);
    return isUnderWay && design && counts.fieldFor(planOf(design), (inspected.read() ?? 0) + 1);
  }

  /** @param {DefectClass} [faulty] */
  function press(faulty) {
    const open = classes.flatMap((each) => ({ each, field: nextField(each) }));
    const changes = open.flatMap(({ each, field }) => (field ? { field, more: each === faulty ? 1 : 0 } : []));
    if (!canPress(faulty)) return;
    changes.push({ field: inspected, more: 1 });
    presses.push(changes.map(({ field }) => [field, field.value]));
    for (const { field, more } of changes) field.value = String((field.read() ?? 0) + more);
    pressed();
  }

  /** @param {DefectClass} [faulty] */
  const canPress = (faulty) => (faulty ? [faulty] : classes).some(nextField);

  const good = button("Good unit", () => press());
  const undo = button("Undo", () => {
    for (const [field, text] of presses.pop() ?? []) field.value = text;
    pressed();
  });
  /** @type {Map<DefectClass, HTMLButtonElement>} */
  const faults = new Map();
  const buttons = el("div.actions.tally", { role: "group", "aria-label": "Count a unit" });
  const hint = el(
    "p.hint",
    "Each press counts one unit. For a second defect on the same unit, raise its count by hand.",
  );
  const element = el("div.stack", buttons, hint, inspected.element);
  element.addEventListener("input", () => presses.splice(0));

  return {
    element,
    inspected,
    /** Presses that were made for another lot cannot be undone. */
    forget: () => void presses.splice(0),
    /** @param {DefectClass[]} current */
    update(current) {
      if (current.length !== classes.length || current.some((each, index) => each !== classes[index])) {
        faults.clear();
        for (const each of current)
          faults.set(
            each,
            button("", () => press(each)),
          );
        fill(buttons, good, [...faults.values()], undo);
      }
      classes = current;
      inspected.read();
      // Not `disabled`, which would drop the keyboard's focus at the last unit.
      good.ariaDisabled = String(!canPress());
      undo.ariaDisabled = String(presses.length === 0);
      for (const [each, fault] of faults) {
        fault.textContent = classes.length > 1 ? `${each.name} defect` : "Defective unit";
        fault.ariaDisabled = String(!canPress(each));
      }
    },
  };
}
