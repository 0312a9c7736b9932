// The register in IndexedDB: a row for each part, its entries in order, and the records of its lots.
// Every change is one transaction that first checks the part's last entry, so no tab can overwrite another.

import { folded } from "./entries.js";

/** @import {Entry, Names, RecordedEntry} from "./entries.js" */
/**
 * `head` is the id of the last entry, and `saved` says how much of the part the latest backup has.
 * @typedef {Names & {key: string, head: string, length: number, lots: number,
 *   saved: {length: number, lots: number} | null}} Part
 */
/** @typedef {Names & {entries: RecordedEntry[]}} WholePart */
/** @typedef {Record<"parts" | "entries" | "records", IDBObjectStore>} Stores */

const VERSION = 1;
const STORES = /** @type {const} */ (["parts", "entries", "records"]);

/** Its message is for the user. */
export class Refusal extends Error {}

/** @template T @param {IDBRequest<T>} request @returns {Promise<T>} */
const result = (request) =>
  new Promise((resolve, reject) =>
    Object.assign(request, { onsuccess: () => resolve(request.result), onerror: () => reject(request.error) }),
  );

/** @param {string} part */
const allOf = (part) => IDBKeyRange.bound([part, 0], [part, Number.POSITIVE_INFINITY]);

/** @param {Omit<Names, "id">} names */
const keyOf = ({ supplier, name }) => JSON.stringify([folded(supplier), folded(name)]);

export class Database {
  #name;

  /** @param {string} name */
  constructor(name) {
    this.#name = name;
  }

  /** @returns {Promise<Part[]>} */
  parts() {
    return this.#transact("readonly", ({ parts }) => result(parts.getAll()));
  }

  /** @param {string} part @returns {Promise<Entry[]>} */
  entries(part) {
    return this.#transact("readonly", ({ entries }) => result(entries.getAll(allOf(part))));
  }

  /** @param {string} part @param {number} place @returns {Promise<Api.Record | undefined>} */
  record(part, place) {
    return this.#transact("readonly", ({ records }) => result(records.get([part, place])));
  }

  /** @param {Names} names @param {RecordedEntry[]} entries */
  add(names, entries) {
    return this.#transact("readwrite", async (stores) => {
      await refuseTaken(stores, names);
      extend(stores, emptyPart(names), entries);
    });
  }

  /**
   * Refuses unless the part's last entry is still `head`.
   * @param {string} id @param {string} head @param {RecordedEntry[]} entries @param {Omit<Names, "id">} [names] New ones.
   */
  append(id, head, entries, names) {
    return this.#transact("readwrite", async (stores) => {
      const part = await unchanged(stores, id, head);
      if (names) await refuseTaken(stores, { ...names, id });
      extend(stores, { ...part, ...names }, entries);
    });
  }

  /** @param {string} id @param {string} head */
  remove(id, head) {
    return this.#transact("readwrite", async (stores) => {
      await unchanged(stores, id, head);
      stores.parts.delete(id);
      for (const store of [stores.entries, stores.records]) store.delete(allOf(id));
    });
  }

  /** Puts these parts in the place of everything. @param {WholePart[]} parts */
  replace(parts) {
    return this.#transact("readwrite", async (stores) => {
      for (const store of Object.values(stores)) store.clear();
      for (const { entries, ...names } of parts) extend(stores, emptyPart(names), entries);
    });
  }

  /**
   * Gives `use` each part in turn, all as of one moment.
   * @template T @param {boolean} withRecords @param {(part: Part, entries: RecordedEntry[]) => T} use
   */
  each(withRecords, use) {
    return this.#transact("readonly", async ({ parts, entries, records }) => {
      const results = [];
      for (const part of /** @type {Part[]} */ (await result(parts.index("key").getAll()))) {
        /** @type {RecordedEntry[]} */
        const history = await result(entries.getAll(allOf(part.id)));
        const kept = withRecords ? (await result(records.getAll(allOf(part.id)))).values() : null;
        for (const entry of history) if (kept && entry.kind === "lot" && entry.sha256) entry.record = kept.next().value;
        results.push(use(part, history));
      }
      return results;
    });
  }

  /** @param {Part[]} saved As they were when the backup was made. */
  markSaved(saved) {
    return this.#transact("readwrite", async ({ parts }) => {
      for (const { id, length, lots } of saved) {
        const part = await result(parts.get(id));
        if (part) parts.put({ ...part, saved: { length, lots } });
      }
    });
  }

  /**
   * Adds what is not here yet, and changes nothing that is. A part whose history has gone another way here joins beside
   * it, under another name.
   * @param {WholePart[]} incoming @param {boolean} isBackup Whether they are safe in a file.
   */
  merge(incoming, isBackup) {
    return this.#transact("readwrite", async (stores) => {
      const added = { parts: 0, lots: 0, beside: /** @type {string[]} */ ([]) };
      for (const { entries, ...names } of incoming) {
        let part = await continued(stores, names.id, entries);
        if (!part) {
          const [id, name] = await freePlace(stores, names, entries);
          part = (await result(stores.parts.get(id))) ?? emptyPart({ ...names, id, name });
          if (part?.length === 0) added.parts += 1;
          if (part?.length === 0 && name !== names.name) added.beside.push(name);
        }
        if (!part || part.length > entries.length) continue;
        const whole = extend(stores, part, entries.slice(part.length));
        added.lots += whole.lots - part.lots;
        if (isBackup) stores.parts.put({ ...whole, saved: { length: whole.length, lots: whole.lots } });
      }
      return added;
    });
  }

  /** @template T @param {IDBTransactionMode} mode @param {(stores: Stores) => Promise<T>} use @returns {Promise<T>} */
  async #transact(mode, use) {
    try {
      const database = await this.#open();
      const transaction = database.transaction(STORES, mode, { durability: "strict" });
      // It stays open until the transaction ends. No idle tab then holds up a later release's upgrade.
      database.close();
      const ended = new Promise((oncomplete, reject) =>
        Object.assign(transaction, { oncomplete, onabort: () => reject(transaction.error) }),
      );
      const stores = Object.fromEntries(STORES.map((name) => [name, transaction.objectStore(name)]));
      const used = use(/** @type {Stores} */ (stores)).catch((error) => {
        if (!transaction.error) transaction.abort();
        throw error;
      });
      return (await Promise.all([used, ended]))[0];
    } catch (error) {
      throw error instanceof Refusal ? error : new Refusal(reasonFor(error));
    }
  }

  #open() {
    const opening = indexedDB.open(this.#name, VERSION);
    opening.onupgradeneeded = () => {
      opening.result.createObjectStore("parts", { keyPath: "id" }).createIndex("key", "key", { unique: true });
      for (const name of ["entries", "records"]) opening.result.createObjectStore(name);
    };
    return result(opening);
  }
}

/** @param {unknown} error */
function reasonFor(error) {
  const name = error instanceof DOMException ? error.name : "";
  if (name === "QuotaExceededError")
    return "The browser's storage is full, so nothing was added to the register. Save a backup, and free some space on this computer.";
  if (name === "VersionError") return "A later release of lotproof has changed the register. Reload the page.";
  return "The browser would not let this page use the register. A private window, or a setting that blocks site data, can be the cause.";
}

/** @param {Names} names @returns {Part} */
const emptyPart = ({ id, supplier, name }) => ({
  id,
  supplier,
  name,
  key: "",
  head: "",
  length: 0,
  lots: 0,
  saved: null,
});

/** Writes the part with these entries after its own. @param {Stores} stores @param {Part} part @param {RecordedEntry[]} more */
function extend({ parts, entries, records }, part, more) {
  for (const [index, { record, ...entry }] of more.entries()) {
    entries.add(entry, [part.id, part.length + index]);
    if (record) records.add(record, [part.id, part.length + index]);
  }
  const lots = part.lots + more.filter(({ kind }) => kind === "lot").length;
  const whole = {
    ...part,
    key: keyOf(part),
    head: more.at(-1)?.id ?? part.head,
    length: part.length + more.length,
    lots,
  };
  parts.put(whole);
  return whole;
}

/** @param {Stores} stores @param {string} id @param {string} head @returns {Promise<Part>} */
async function unchanged({ parts }, id, head) {
  const part = await result(parts.get(id));
  if (!part) throw new Refusal("This part is no longer in the register, so nothing was changed.");
  if (part.head !== head)
    throw new Refusal("Another tab has just changed this part, so nothing was changed here. Look again, and repeat.");
  return part;
}

/** @param {Stores} stores @param {Omit<Names, "id">} names @returns {Promise<Part | undefined>} */
const named = ({ parts }, names) => result(parts.index("key").get(keyOf(names)));

/** @param {Stores} stores @param {Names} names */
async function refuseTaken(stores, names) {
  const other = await named(stores, names);
  if (other && other.id !== names.id) throw new Refusal("The register already has this part from this supplier.");
}

/** The part with this id, if one of the two histories begins with the other.
 * @param {Stores} stores @param {string} id @param {Entry[]} history @returns {Promise<Part | undefined>} */
async function continued({ parts, entries }, id, history) {
  const part = await result(parts.get(id));
  const last = Math.min(part?.length ?? 0, history.length) - 1;
  return last < 0 || (await result(entries.get([id, last]))).id === history[last].id ? part : undefined;
}

/** The id and the name for a history that continues no part of its own id.
 * @param {Stores} stores @param {Names} names @param {Entry[]} history */
async function freePlace(stores, names, history) {
  let [id, name] = [names.id, names.name];
  for (let copy = 2; (await result(stores.parts.get(id))) && !(await continued(stores, id, history)); copy++)
    id = `${names.id}~${copy}`;
  for (let copy = 2; await named(stores, { ...names, name }); copy++) name = `${names.name} (${copy})`;
  return [id, name];
}
