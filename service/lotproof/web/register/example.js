// An example's own register: one part, whose earlier lots the service judges and records like any others.

import { post, send } from "../parts/api.js";
import { entered, lotEntry } from "./entries.js";

/** @import {RecordedEntry, Terms} from "./entries.js" */
/**
 * `found` has a count for each class.
 * @typedef {import("./entries.js").Names & {terms: Terms, lots: {lot: string, date: string, size: number, found: number[]}[]}} ExamplePart
 */

/** @param {ExamplePart} example @returns {Promise<import("./database.js").WholePart>} */
export async function examplePart({ terms, lots, ...names }) {
  /** @type {RecordedEntry[]} */
  const entries = [{ ...entered({ kind: "terms", terms }), id: "example-terms" }];
  /** @type {Api.LotInspection | undefined} */
  let last;
  for (const { lot, date, size, found } of lots) {
    const asked = /** @type {Api.LotRequest} */ ({
      lot_size: size,
      level: terms.level,
      sampling: terms.sampling,
      classes: terms.classes.map(({ name, aql }, index) => ({
        name,
        aql_percent: Number(aql),
        state: last?.classes[index].state,
        results: [{ failures: found[index] }],
      })),
      subject: { lot, date, product: names.name, supplier: names.supplier },
    });
    last = await send(post("/v1/lots", asked));
    const classes = terms.classes.map(({ id, name }) => ({ id, name }));
    entries.push(lotEntry(asked, last, classes));
  }
  return { ...names, entries };
}
