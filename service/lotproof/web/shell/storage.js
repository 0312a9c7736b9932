// Work kept in the browser. Text goes into web storage, which is written at once, and files into IndexedDB.
// A tab reloads its own work; a new tab starts from the work that was changed last.

/** @import {Work} from "../parts/memory.js" */
/** @typedef {{values: Work, files: Record<string, string>}} Stored */

// Services under different prefixes of one host share its storage.
const PREFIX = `lotproof-work ${location.pathname} `;
// Files that only another open tab still uses cannot be told from abandoned ones, so the latest few are spared.
const SPARE_FILES = 10;

/** @type {WeakMap<File, string>} */
const fileIds = new WeakMap();

/** Rejects if the browser refuses storage or has no room. @param {string} slot @param {Work} work */
export async function store(slot, work) {
  /** @type {Stored} */
  const stored = { values: {}, files: {} };
  const writes = [];
  for (const [name, value] of Object.entries(work)) {
    if (value instanceof File) {
      const id = fileIds.get(value) ?? `${Date.now()}-${Math.random()}`;
      if (!fileIds.has(value)) writes.push(storeFile(id, value));
      stored.files[name] = id;
    } else stored.values[name] = value;
  }
  // Older work must not come back in place of work that found no room.
  for (const storage of [sessionStorage, localStorage]) storage.removeItem(PREFIX + slot);
  for (const storage of [sessionStorage, localStorage]) storage.setItem(PREFIX + slot, JSON.stringify(stored));
  await Promise.all(writes);
}

/** The stored work, if any, and whether all its files were found. @param {string} slot */
export async function recall(slot) {
  const stored = storedText(slot);
  if (!stored) return null;
  const work = stored.values;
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

/** @param {string} slot @returns {Stored | null} */
function storedText(slot) {
  try {
    const stored = JSON.parse(sessionStorage.getItem(PREFIX + slot) ?? localStorage.getItem(PREFIX + slot) ?? "null");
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
