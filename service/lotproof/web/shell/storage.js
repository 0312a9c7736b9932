// Work kept in the browser. Text goes into web storage, which is written at once, and files into IndexedDB.
// A tab reloads its own work, and a new tab starts from the work that was changed last. A tab that changes its work
// replaces only the revision that it started from: another tab's is set aside, and can be opened again.

/** @import {Work} from "../parts/memory.js" */
/**
 * A `revision` begins with the time of the change. Work kept by 0.2 has none.
 * @typedef {{values: Work, files: Record<string, string>, revision?: string}} Stored
 */

// Services under different prefixes of one host share its storage.
const PREFIX = `lotproof-work ${location.pathname} `;
// Files that only another open tab still uses cannot be told from abandoned ones, so the latest few are spared.
const SPARE_FILES = 10;
const MOST_SET_ASIDE = 10;

/** @type {WeakMap<File, string>} */
const fileIds = new WeakMap();
/** The revision that this tab's work continues, by slot. @type {Map<string, string>} */
const bases = new Map();

const newId = () => `${Date.now()}-${Math.random()}`;
/** @param {string} slot */
const asideKey = (slot, revision = "") => `${PREFIX}${slot} aside ${revision}`;

/** Rejects if the browser refuses storage or has no room. @param {string} slot @param {Work} work */
export async function store(slot, work) {
  /** @type {Required<Stored>} */
  const stored = { values: {}, files: {}, revision: newId() };
  const writes = [];
  for (const [name, value] of Object.entries(work)) {
    if (value instanceof File) {
      const id = fileIds.get(value) ?? newId();
      if (!fileIds.has(value)) writes.push(storeFile(id, value));
      stored.files[name] = id;
    } else stored.values[name] = value;
  }
  // Older work must not come back in place of work that found no room.
  sessionStorage.removeItem(PREFIX + slot);
  makeWay(slot);
  bases.set(slot, stored.revision);
  for (const storage of [sessionStorage, localStorage]) storage.setItem(PREFIX + slot, JSON.stringify(stored));
  await Promise.all(writes);
}

/** Removes this tab's earlier revision, and sets another tab's aside. @param {string} slot */
function makeWay(slot) {
  const [latest, base] = [read(() => localStorage.getItem(PREFIX + slot)), bases.get(slot)];
  if (base !== undefined) localStorage.removeItem(asideKey(slot, base));
  if (latest && (latest.revision ?? "") !== base) {
    localStorage.setItem(asideKey(slot, latest.revision), JSON.stringify(latest));
    for (const key of asideKeys(slot).slice(0, -MOST_SET_ASIDE)) localStorage.removeItem(key);
  }
  localStorage.removeItem(PREFIX + slot);
}

/** Oldest first. @param {string} slot */
const asideKeys = (slot) =>
  Object.keys(localStorage)
    .filter((key) => key.startsWith(asideKey(slot)))
    .sort();

/** The work that this tab is to start from, if any, and whether all its files were found. @param {string} slot */
export async function recall(slot) {
  const stored = read(() => sessionStorage.getItem(PREFIX + slot) ?? localStorage.getItem(PREFIX + slot));
  return stored && adopt(slot, stored);
}

/** The work that other tabs have kept for this slot, latest first. @param {string} slot */
export function othersWork(slot) {
  try {
    return [PREFIX + slot, ...asideKeys(slot).reverse()].flatMap((key) => {
      const stored = read(() => localStorage.getItem(key));
      const revision = stored?.revision ?? "";
      if (!stored || revision === bases.get(slot)) return [];
      return {
        revision,
        values: stored.values,
        changedAt: Number.parseInt(revision, 10),
        /** Continues it in this tab, whose own work is then set aside in its turn. */
        open: () => adopt(slot, stored),
        discard() {
          // It may have been set aside since it was listed.
          const latest = read(() => localStorage.getItem(PREFIX + slot));
          if (latest && (latest.revision ?? "") === revision) localStorage.removeItem(PREFIX + slot);
          localStorage.removeItem(asideKey(slot, revision));
        },
      };
    });
  } catch {
    return [];
  }
}

/** @param {string} slot @param {Stored} stored */
async function adopt(slot, stored) {
  bases.set(slot, stored.revision ?? "");
  try {
    sessionStorage.setItem(PREFIX + slot, JSON.stringify(stored));
  } catch {
    // The next change says so, if it finds no room either.
  }
  const work = { ...stored.values };
  let isWhole = true;
  for (const [name, id] of Object.entries(stored.files)) {
    const file = await withFiles("readonly", (files) => files.get(id)).catch(() => null);
    if (file instanceof File) {
      work[name] = file;
      fileIds.set(file, id);
    } else isWhole = false;
  }
  return { work, isWhole };
}

/** @param {() => string | null} text @returns {Stored | null} */
function read(text) {
  try {
    const stored = JSON.parse(text() ?? "null");
    return stored?.values && stored.files ? stored : null;
  } catch {
    return null;
  }
}

/** @param {string} id @param {File} file */
async function storeFile(id, file) {
  fileIds.set(file, id);
  await withFiles("readwrite", (files) => files.put(file, id));
  const texts = [...Object.values(sessionStorage), ...Object.values(localStorage)];
  const ids = await withFiles("readonly", (files) => files.getAllKeys());
  const unused = ids.filter((each) => !texts.some((text) => text.includes(each)));
  for (const each of unused.slice(0, -SPARE_FILES)) await withFiles("readwrite", (files) => files.delete(each));
}

/**
 * @template T @param {IDBTransactionMode} mode @param {(files: IDBObjectStore) => IDBRequest<T>} use
 * @returns {Promise<T>}
 */
async function withFiles(mode, use) {
  const opening = indexedDB.open(PREFIX);
  opening.onupgradeneeded = () => opening.result.createObjectStore("files");
  await new Promise((onsuccess, onerror) => Object.assign(opening, { onsuccess, onerror }));
  const transaction = opening.result.transaction("files", mode);
  const request = use(transaction.objectStore("files"));
  opening.result.close();
  await new Promise((oncomplete, onabort) => Object.assign(transaction, { oncomplete, onabort }));
  return request.result;
}
