// The register's history as CSV: a row for each class of defect in each lot, and one for each other entry.

import { save } from "../parts/dom.js";
import { fileName } from "../parts/words.js";
import { today } from "./backup.js";
import { FINDINGS, inWords, OUTCOMES, read } from "./entries.js";

const PART = ["Supplier", "Part", "Entered (UTC)", "Note"];
const LOT = ["Lot", "Date", "Lot size", "Verdict", "Resubmitted", "Voided", "Inspector", "Reference", "Record SHA-256"];
const CLASS = ["Class", "AQL", "Inspection", "Units inspected", "Found", "Result"];

/** @param {import("./register.js").Register} register */
export async function saveHistory(register) {
  const parts = await register.database.each(false, ({ supplier, name }, entries) => {
    const { voids } = read(entries);
    return entries.flatMap((entry) => {
      if (entry.kind !== "lot") return line([supplier, name, entry.at, inWords(entry)]);
      const { lot, date, size, decision, resubmitted, inspector, reference, sha256 } = entry;
      const flags = [resubmitted, voids.has(entry.id)].map((flag) => (flag ? "yes" : "no"));
      const whole = [lot, date, size, OUTCOMES[decision], ...flags, inspector, reference, sha256];
      return entry.classes.map((each) => {
        const own = [each.name, each.aql, each.severity, each.inspected, each.found, FINDINGS[each.decision]];
        return line([supplier, name, entry.at, voids.get(entry.id), ...whole, ...own]);
      });
    });
  });
  // The byte-order mark tells Excel that this is UTF-8.
  const file = new Blob(["\ufeff", line([...PART, ...LOT, ...CLASS]), parts.flat().join("")], { type: "text/csv" });
  save(file, fileName(`lotproof history ${today()}`, "csv"));
}

/** @param {unknown[]} values */
function line(values) {
  const width = PART.length + LOT.length + CLASS.length;
  return `${Array.from({ length: width }, (_, index) => cell(values[index])).join(",")}\r\n`;
}

/** @param {unknown} value */
function cell(value) {
  // A spreadsheet would run text that begins like a formula.
  const text = String(value ?? "").replace(/^(?=\s*[=+\-@])/, "'");
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
