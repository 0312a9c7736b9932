// What a screen's work brings into the register when it is opened: an example's part, or that of earlier work.

import { button, changed, el } from "../../parts/dom.js";
import { counted } from "../../parts/words.js";
import { EARLIER_NAMES, earlierPart, partsInWebStorage } from "../../register/earlier-work.js";
import { examplePart } from "../../register/example.js";
import { failureNotice } from "./prompt.js";

/**
 * @param {import("../../parts/memory.js").Memory} memory @param {import("./chosen-part.js").ChosenPart} chosen
 * @param {import("../../register/example.js").ExamplePart} [example]
 */
export function arrival(memory, chosen, example) {
  const { register } = chosen;
  const earlier = earlierPart(memory.work());
  const isSeeded = memory.cell("example_is_seeded", false);
  const cells = Object.entries(EARLIER_NAMES).map(([name, empty]) => ({ cell: memory.cell(name, empty), empty }));
  // Other work may be about to take the place of what the browser kept, before that was ever on the screen.
  if (!example) rescueKeptWork(register);

  const [failure, note] = [failureNotice(), el("div.stack")];
  const again = button("Try again", bringIn, { hidden: true });

  async function bringIn() {
    chosen.isArriving = again.hidden = true;
    const lead = earlier ? "The earlier lots are not in the register yet." : "The example could not be set up.";
    again.hidden = await failure.attempt(earlier ? () => takeOver(earlier) : seed, lead);
    chosen.isArriving = false;
    changed();
  }

  /** @param {import("../../register/database.js").WholePart} part */
  async function takeOver(part) {
    await register.change((database) => database.merge([part], false));
    for (const { cell, empty } of cells) cell.value = empty;
    isSeeded.value = Boolean(example);
    const lots = part.entries.filter(({ kind }) => kind === "lot").length;
    const news = `This work is in the register, with its state and ${counted(lots, "lot")}. Those lots have no sheets. “Rename” gives the part its supplier.`;
    note.append(el("p.note", news));
    chosen.adopt(part.id);
  }

  async function seed() {
    if (!example || (isSeeded.value && (await register.database.parts()).length > 0)) return;
    const part = await examplePart(example);
    await register.change((database) => database.replace([part]));
    isSeeded.value = true;
  }

  let isDue = (chosen.isArriving = Boolean(earlier || example));
  return {
    elements: [note, failure.element, el("div.actions.optional", again)],
    /** Work that is opened, but then declined, brings nothing in. */
    update() {
      note.hidden = chosen.id !== earlier?.id;
      if (!isDue || !note.isConnected) return;
      isDue = false;
      bringIn();
    },
  };
}

/** A failure is reported when that work itself is opened. @param {import("../../register/register.js").Register} register */
async function rescueKeptWork(register) {
  try {
    const parts = partsInWebStorage();
    if (parts.length > 0) await register.change((database) => database.merge(parts, false));
  } catch {}
}
