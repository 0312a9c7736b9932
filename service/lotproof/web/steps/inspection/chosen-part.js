// Which part of the register the screen is on, and the changes that are made to it.

import { changed } from "../../parts/dom.js";
import { Refusal } from "../../register/database.js";
import { entered } from "../../register/entries.js";
import { headOf } from "../../register/register.js";

/** @import {Happening, Names, RecordedEntry} from "../../register/entries.js" */
/** @typedef {ReturnType<typeof chosenPart>} ChosenPart */

/**
 * @param {import("../../parts/memory.js").Memory} memory @param {import("../../register/register.js").Register} register
 * @param {import("./draft.js").Draft} draft
 */
export function chosenPart(memory, register, draft) {
  const chosen = memory.cell("part", "");
  const self = {
    register,
    /** Set while earlier work or an example is on its way into the register. */
    isArriving: false,
    /** Set while a lot is being recorded, when the part must not change. */
    isRecording: false,
    /** Empty for a lot on its own. */
    get id() {
      return chosen.value;
    },
    get part() {
      return register.parts?.find(({ id }) => id === chosen.value);
    },
    /** Null for a lot on its own, and until it is read. */
    get history() {
      return self.part && !self.isArriving ? register.historyOf(chosen.value) : null;
    },
    get isLoading() {
      return self.isArriving || (!register.fault && Boolean(self.id) && (self.part ? !self.history : !register.parts));
    },
    /** Goes to another part. @param {string} id @param {boolean} isWorthKeeping Whether the lot in hand is. */
    choose(id, isWorthKeeping) {
      if (id === chosen.value) return;
      if (isWorthKeeping) draft.setAside(chosen.value);
      draft.takeUp(id);
      self.adopt(id);
    },
    /** Makes the lot in hand one of this part's. @param {string} id */
    adopt(id) {
      chosen.value = id;
      changed();
    },
    /** Changes that start from the part as it is now, and are refused if it is no longer so when they are made. */
    asItIs() {
      const { id, history } = self;
      if (!history) throw new Refusal("This part is no longer in the register, so nothing was changed.");
      const head = headOf(history);
      return {
        /** @param {RecordedEntry[]} entries @param {Omit<Names, "id">} [names] */
        append: (entries, names) => register.change((database) => database.append(id, head, entries, names)),
        remove: () => register.change((database) => database.remove(id, head)),
      };
    },
    /** @param {Happening} happening */
    enter: (happening) => self.asItIs().append([entered(happening)]),
  };
  return self;
}
