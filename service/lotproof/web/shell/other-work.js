// The offer of work that another tab has kept for the same job.

import { confirmed } from "../parts/confirm.js";
import { button, el, fill, same } from "../parts/dom.js";
import { othersWork } from "./storage.js";
import { namesOf } from "./workspace.js";

/** @param {(recalled: {work: import("../parts/memory.js").Work, isWhole: boolean}) => void} take */
export function otherWorkOffer(take) {
  const element = el("div.stack");
  /** @type {string[]} */
  let drawn = [];

  /** @param {import("./workspace.js").Workspace} [shown] */
  function update(shown) {
    const others = shown && !shown.example ? othersWork(shown.address) : [];
    const revisions = others.map(({ revision }) => revision);
    if (same(revisions, drawn)) return;
    drawn = revisions;
    const lines = others.map(({ values, changedAt, open, discard }) => {
      const when = changedAt && new Date(changedAt).toLocaleString("sv").slice(0, -3);
      const about = [...(shown ? namesOf(shown.screen, values) : []), when].filter(Boolean).join(", ");
      async function remove() {
        const text = "A tab that still has it open keeps its own copy.";
        if (await confirmed({ title: "Discard the other work?", text, action: "Discard it" })) discard();
        update(shown);
      }
      return el(
        "p.note",
        `Other work for this job is kept from another tab${about && ` (${about})`}. `,
        button("Switch to it", async () => take(await open())),
        button("Discard", remove),
      );
    });
    fill(element, lines);
  }

  return { element, update };
}
