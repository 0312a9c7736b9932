// Tells whether a value has changed. Browsers offer no digest to a page served over plain HTTP.

/** The 32-bit FNV-1a hash of a value's JSON in UTF-8, with sorted keys and no spaces. @param {unknown} value */
export function checksum(value) {
  const json = JSON.stringify(value, (_, each) =>
    each?.constructor === Object ? Object.fromEntries(Object.entries(each).sort(([a], [b]) => (a < b ? -1 : 1))) : each,
  );
  const hash = new TextEncoder().encode(json).reduce((sum, byte) => Math.imul(sum ^ byte, 0x01000193), 0x811c9dc5);
  return (hash >>> 0).toString(16).padStart(8, "0");
}

/** The same, but blind to the last digits of numbers, which differ between machines. @param {unknown} value */
export function fingerprint(value) {
  const json = JSON.stringify(value, (_, each) => (typeof each === "number" ? each.toPrecision(8) : each));
  return checksum(JSON.parse(json));
}
