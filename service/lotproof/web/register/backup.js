// The whole register as one file. This is a stored format: every later release must restore every earlier version.

import { checksum } from "../parts/checksum.js";
import { save } from "../parts/dom.js";
import { listed } from "../parts/fields.js";
import { counted, fileName } from "../parts/words.js";
import { Refusal } from "./database.js";

/** @import {WholePart} from "./database.js" */
/** @import {Register} from "./register.js" */

const FORMAT = "lotproof-register";
const VERSION = 1;
// A browser's longest string is a little more.
const LARGEST_MEGABYTES = 500;

export const today = () => new Date().toLocaleDateString("sv");

/** @param {Register} register */
export async function saveBackup(register) {
  const lines = await register.database.each(true, (part, entries) => {
    const whole = { id: part.id, supplier: part.supplier, name: part.name, entries };
    // In a Blob, the browser may keep it out of memory.
    return { part, text: new Blob([JSON.stringify({ ...whole, checksum: checksum(whole) })]) };
  });
  const head = { format: FORMAT, version: VERSION, saved_at: new Date().toISOString(), part_count: lines.length };
  const body = lines.flatMap(({ text }, index) => [index ? ",\n" : "\n", text]);
  const file = new Blob([JSON.stringify(head).slice(0, -1), ',"parts":[', ...body, "\n]}\n"], {
    type: "application/json",
  });
  save(file, fileName(`lotproof register ${today()}`, "json"));
  if (file.size > LARGEST_MEGABYTES * 1e6)
    throw new Refusal(
      `This backup is over the ${LARGEST_MEGABYTES} MB that the page can restore. Keep it as an archive, remove some parts, and save another.`,
    );
  const parts = lines.map(({ part }) => part);
  await register
    .change((database) => database.markSaved(parts))
    .catch(() => {
      throw new Refusal("The backup is saved, but the browser could not note that. Its storage may be full.");
    });
}

/** @param {File} file */
export const isBackup = async (file) => (await file.slice(0, 200).text()).includes(`"${FORMAT}"`);

/** Adds a backup to the register, and says what that changed. @param {Register} register @param {File} file */
export async function restoreBackup(register, file) {
  const incoming = await partsIn(file);
  const { parts, lots, beside } = await register.change((database) => database.merge(incoming, true));
  if (!parts && !lots) return `The register already has every lot in ${file.name}.`;
  const apart =
    beside.length > 0
      ? ` The register has another history under the same name, so both are kept: see ${listed(beside.map((name) => `“${name}”`))}.`
      : "";
  return `Restored ${counted(parts, "part")} and ${counted(lots, "lot")} from ${file.name}. Nothing was removed.${apart}`;
}

/** @param {File} file @returns {Promise<WholePart[]>} */
async function partsIn(file) {
  if (!(await isBackup(file))) throw new Refusal("It is not a backup of the register.");
  if (file.size > LARGEST_MEGABYTES * 1e6) throw new Refusal(`It is larger than ${LARGEST_MEGABYTES} MB.`);
  const damaged = new Refusal("It is damaged, or was edited after it was saved.");
  try {
    const { version, part_count: count, parts } = JSON.parse(await file.text());
    if (version > VERSION) throw new Refusal("It was saved by a later release of lotproof.");
    if (parts.length !== count) throw damaged;
    return parts.map((/** @type {WholePart & {checksum: string}} */ { checksum: stated, ...part }) => {
      if (stated !== checksum(part) || !fits(part, PART) || !part.entries.every(isEntry)) throw damaged;
      return part;
    });
  } catch (error) {
    throw error instanceof Refusal ? error : damaged;
  }
}

// What the page relies on. A checksum shows damage, but anyone can make one.
const PART = { id: "string", supplier: "string", name: "string" };
const FINDING = { id: "string", name: "string", severity: "string", decision: "string" };
/** @type {Record<string, object>} */
const KINDS = {
  lot: { lot: "string", decision: "string", classes: [FINDING] },
  terms: { terms: { level: "string", sampling: "string", classes: [{ id: "string", name: "string", aql: "string" }] } },
  void: { entry: "string", lot: "string", reason: "string" },
  set: { class: "string", name: "string", state: { severity: "string" }, reason: "string" },
  rename: { supplier: "string", name: "string" },
  approve: {},
  withdraw: {},
  restart: {},
};

/** @param {import("./entries.js").RecordedEntry} entry */
function isEntry(entry) {
  const isPaired = (entry.kind === "lot" && Boolean(entry.sha256)) === fits(entry.record, { text: "string" });
  return (
    isPaired && Object.hasOwn(KINDS, entry.kind) && fits(entry, { id: "string", at: "string", ...KINDS[entry.kind] })
  );
}

/** A shape is the name of a type, a list of one shape, or an object of shapes.
 * @param {unknown} value @param {unknown} shape @returns {boolean} */
function fits(value, shape) {
  if (typeof shape === "string") return typeof value === shape;
  if (Array.isArray(shape)) return Array.isArray(value) && value.every((each) => fits(each, shape[0]));
  const members = Object.entries(shape ?? {});
  return value instanceof Object && members.every(([name, each]) => fits(Reflect.get(value, name), each));
}
