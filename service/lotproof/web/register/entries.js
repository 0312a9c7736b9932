// A part's history, and what can be read from it. Entries are only ever added. They are a stored format: a kind or a
// field, once released, keeps its meaning.

/** @typedef {{id: string, supplier: string, name: string}} Names */
/**
 * How a part is inspected. An AQL is kept as it was typed.
 * @typedef {{level: string, sampling: string, counts_defects: boolean, classes: {id: string, name: string, aql: string}[]}} Terms
 */
/**
 * One class of defect in a lot. `decision` is "continue" if the lot was rejected before this class was finished.
 * @typedef {{id: string, name: string, aql?: number, severity: string, inspected?: number, found: number | null,
 *   decision: string, in_gap?: boolean}} Finding
 */
/**
 * A lot from before there was a register has no `date`, and no `sha256`, which is its record's.
 * @typedef {{kind: "lot", lot: string, date?: string, size?: number, decision: string, resubmitted?: boolean,
 *   inspector?: string, reference?: string, sha256?: string, classes: Finding[]}} Lot
 */
/**
 * A `void` names the entry of its lot. `set` gives a class a state, whatever came before.
 * @typedef {Lot | {kind: "terms", terms: Terms} | {kind: "void", entry: string, lot: string, reason: string}
 *   | {kind: "set", class: string, name: string, state: Api.SwitchingState, reason: string}
 *   | {kind: "rename", supplier: string, name: string} | {kind: "approve" | "withdraw" | "restart"}} Happening
 */
/** `at` is when it was entered, in UTC. @typedef {Happening & {id: string, at: string}} Entry */
/** @typedef {Entry & {record?: Api.Record}} RecordedEntry */
/** @typedef {ReturnType<typeof read>} History */

/** Not `randomUUID`, which browsers keep from a page served over plain HTTP. */
export const newId = () => [...crypto.getRandomValues(new Uint32Array(3))].map((part) => part.toString(36)).join("");

/** @template {Happening} H @param {H} happening */
export const entered = (happening) => ({ ...happening, id: newId(), at: new Date().toISOString() });

/** Names that differ only in case or spacing are one name. @param {string} name */
export const folded = (name) => name.normalize("NFKC").trim().replace(/\s+/g, " ").toLowerCase();

/** @param {Entry[]} entries Oldest first. */
export function read(entries) {
  const voids = new Map(entries.flatMap((entry) => (entry.kind === "void" ? [[entry.entry, entry.reason]] : [])));
  const standing = entries.filter((entry) => entry.kind === "lot").filter(({ id }) => !voids.has(id));
  /** @type {Map<string, Api.ReplayRequest>} */
  const replays = new Map();
  return {
    entries,
    /** The reason for each voided lot, by the lot's entry. */
    voids,
    /** The lots that count towards the switching rules. */
    counting: standing.filter((lot) => !lot.resubmitted),
    terms: entries.findLast((entry) => entry.kind === "terms"),
    isApproved: approvedAfter(entries),
    /** The latest lot of each number, voided ones apart. */
    byNumber: new Map(standing.map((lot) => [folded(lot.lot), lot])),
    /** What the service needs to rebuild a class's state. It is the same object each time. @param {string} id */
    replay(id) {
      if (!replays.has(id)) replays.set(id, replayOf(entries, voids, id));
      return /** @type {Api.ReplayRequest} */ (replays.get(id));
    },
  };
}

/** @param {{kind: string}[]} events */
export const approvedAfter = (events, before = false) =>
  events.reduce((approved, { kind }) => kind === "approve" || (approved && kind !== "withdraw"), before);

/** @param {Entry[]} entries @param {Map<string, string>} voids @param {string} id @returns {Api.ReplayRequest} */
function replayOf(entries, voids, id) {
  const start = entries.findLastIndex((entry) => entry.kind === "set" && entry.class === id);
  const set = entries[start];
  const events = entries.slice(start + 1).flatMap((entry) => eventsOf(entry, voids, id));
  const state = set?.kind === "set" ? set.state : undefined;
  return { state, allow_reduced: approvedAfter(entries.slice(0, start + 1)), events };
}

/** @param {Entry} entry @param {Map<string, string>} voids @param {string} id @returns {Api.SwitchingEvent[]} */
function eventsOf(entry, voids, id) {
  if (entry.kind === "approve" || entry.kind === "withdraw" || entry.kind === "restart") return [{ kind: entry.kind }];
  if (entry.kind !== "lot" || entry.resubmitted || voids.has(entry.id)) return [];
  const { decision: kind, in_gap } = entry.classes.find((each) => each.id === id) ?? {};
  return kind === "accept" || kind === "reject" ? [{ kind, ...(in_gap && { in_gap }) }] : [];
}

/**
 * The entry for a lot that the service has judged and recorded.
 * @param {Api.LotRequest} asked @param {Api.LotInspection} answer @param {{id: string, name: string}[]} classes
 * @returns {RecordedEntry}
 */
export function lotEntry(asked, { decision, record, classes: answered }, classes) {
  const findings = answered.map(({ design, verdict }, index) => {
    const { stages, severity, aql_percent: aql } = /** @type {Api.AqlPlan} */ (design.plan);
    const samples = (asked.classes[index].results ?? []).slice(0, stages.length);
    return {
      ...classes[index],
      aql: aql ?? undefined,
      severity: severity ?? "",
      inspected: samples.reduce((sum, { inspected }, stage) => sum + (inspected ?? stages[stage].sample_size), 0),
      found: verdict?.failures ?? null,
      decision: verdict?.decision ?? "continue",
      in_gap: verdict?.in_gap ?? false,
    };
  });
  const { lot, date, inspector, reference } = asked.subject ?? {};
  const named = { lot: lot ?? "", date: date ?? "", inspector: inspector ?? "", reference: reference ?? "" };
  const judged = { size: asked.lot_size, decision, resubmitted: Boolean(asked.resubmitted), classes: findings };
  return { ...entered({ kind: "lot", ...named, ...judged, sha256: record?.sha256 }), record: record ?? undefined };
}

/** @param {Exclude<Happening, Lot>} entry */
export function inWords(entry) {
  switch (entry.kind) {
    case "terms": {
      const { classes, level, sampling, counts_defects: countsDefects } = entry.terms;
      const aqls = classes.map(({ name, aql }) => `${name && `${name} at `}AQL ${aql || "not given"}`).join(", ");
      return `Terms: ${aqls}; level ${level}, ${sampling.replace("_", " ")} sampling${countsDefects ? ", counting defects" : ""}.`;
    }
    case "void":
      return `Lot ${entry.lot || "without a number"} was voided: ${entry.reason}`;
    case "set":
      return `${entry.name || "Inspection"} was set to ${entry.state.severity}: ${entry.reason}`;
    case "rename":
      return `Renamed from ${[entry.supplier, entry.name].filter(Boolean).join(", ")}.`;
    case "approve":
      return "Reduced inspection was approved.";
    case "withdraw":
      return "The approval of reduced inspection was withdrawn.";
    case "restart":
      return "Inspection was restarted after a stop.";
  }
}

/** @type {Record<string, string>} */
export const OUTCOMES = { accept: "accepted", reject: "rejected" };
/** Only a lot is accepted: a class that passed must not read as a release. @type {Record<string, string>} */
export const FINDINGS = { accept: "within its limit", reject: "over its limit", continue: "not finished" };
