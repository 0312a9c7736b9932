// A part's history, latest first: its lots with their sheets, and what else has happened to it.

import { post } from "../../parts/api.js";
import { documentOffer } from "../../parts/document.js";
import { button, changed, el, liveView, table } from "../../parts/dom.js";
import { Field } from "../../parts/fields.js";
import { counted, figure, fileName } from "../../parts/words.js";
import { Refusal } from "../../register/database.js";
import { FINDINGS, folded, inWords, OUTCOMES } from "../../register/entries.js";
import { failureNotice, prompt } from "./prompt.js";

/** @import {Entry, Lot} from "../../register/entries.js" */
/** @typedef {Lot & Entry} LotEntry */

const FIRST_ROWS = 15;
const MORE_ROWS = 100;
const HEADINGS = ["Date", "Lot", "Size", "Verdict", "Defects", "Actions"];

/** @param {import("./chosen-part.js").ChosenPart} chosen */
export function historyView(chosen) {
  const search = new Field("Find a lot by its number or date", { optional: true });
  search.element.classList.add("search");
  const [failure, sheet] = [failureNotice(), documentOffer("Inspection sheet", {})];
  sheet.opener.hidden = true;
  /** The lot whose sheet was last asked for. @type {{lot: LotEntry, record: Api.Record} | null} */
  let reprinted = null;
  let [rows, shownPart] = [FIRST_ROWS, ""];
  const more = button("Show earlier entries", () => {
    rows += MORE_ROWS;
    changed();
  });
  const empty = el("p.empty");

  /** @param {LotEntry} lot */
  const openSheet = (lot) =>
    failure.attempt(async () => {
      const { id, history, register } = chosen;
      const record = await register.database.record(id, history?.entries.findIndex((each) => each.id === lot.id) ?? -1);
      if (!record) throw new Refusal("The register no longer has this lot's record.");
      reprinted = { lot, record };
      sheet.update(null);
      sheet.update(reprint());
      sheet.opener.click();
    });

  /** It follows the history, so an open sheet closes when another tab voids its lot. */
  function reprint() {
    if (!reprinted) return null;
    const { lot, record } = reprinted;
    const voided = chosen.history?.voids.get(lot.id);
    const kind = voided === undefined ? "inspection-sheet" : "voided-inspection-sheet";
    return post("/v1/records/sheet", { ...record, voided }, fileName(kind, "html", chosen.part?.name ?? "", lot.lot));
  }

  /** @param {LotEntry} lot */
  function voidLot(lot) {
    const entries = chosen.history?.entries ?? [];
    const wasSet = entries.slice(entries.findIndex(({ id }) => id === lot.id)).some(({ kind }) => kind === "set");
    const caveat = wasSet ? " A state that was set or carried over after it stays as it is." : "";
    prompt({
      title: `Void lot ${lot.lot || "without a number"}?`,
      text: `It stays in the history, but no longer counts, so the present state may change. Later lots keep their records.${caveat} This cannot be undone.`,
      fields: { reason: new Field("Reason", { maxLength: 200 }) },
      action: "Void the lot",
      submit({ reason }) {
        if (chosen.history?.voids.has(lot.id)) throw new Refusal("Another tab has already voided this lot.");
        return chosen.enter({ kind: "void", entry: lot.id, lot: lot.lot, reason });
      },
    });
  }

  /** @param {LotEntry} lot @param {string | undefined} voided The reason. */
  function lotRow(lot, voided) {
    const [outcome, name] = [`${OUTCOMES[lot.decision]}${lot.resubmitted ? ", resubmitted" : ""}`, lot.lot || "–"];
    /** @param {string} label @param {string} about @param {() => unknown} act */
    const action = (label, about, act) =>
      button(label, act, { className: "small", id: `${label}-${lot.id}`, ariaLabel: `${about} lot ${name}` });
    const findings = lot.classes.map(({ name, severity, found, decision }) =>
      el(
        "div",
        name && `${name}: `,
        found === null ? "not counted" : `${found} found on ${severity}`,
        name && found !== null && `, ${FINDINGS[decision]}`,
      ),
    );
    return [
      lot.date ?? "–",
      el("td.name", name),
      lot.size ? el("td.size", figure(lot.size)) : "–",
      voided === undefined
        ? el(`span.${lot.decision === "reject" ? "rejected" : "accepted"}`, outcome)
        : [el("s", outcome), " voided"],
      el("td.prose", findings),
      el(
        "div.actions",
        lot.sha256 ? action("Sheet", "Sheet of", () => openSheet(lot)) : el("span.muted", "No sheet"),
        voided === undefined && action("Void", "Void", () => voidLot(lot)),
      ),
    ];
  }

  const list = liveView((/** @type {Entry[]} */ entries, /** @type {(string | undefined)[]} */ voided) => {
    const cells = entries.map((entry, index) =>
      entry.kind === "lot"
        ? lotRow(entry, voided[index])
        : [new Date(entry.at).toLocaleDateString("sv"), el("td.prose.muted", { colSpan: 5 }, inWords(entry))],
    );
    return entries.length > 0 && table("History, latest first", HEADINGS, cells);
  });

  return {
    element: el(
      "div.stack.history",
      search.element,
      empty,
      list.element,
      el("div.actions.optional", more),
      failure.element,
      sheet.element,
    ),
    update() {
      const { part, history } = chosen;
      if (shownPart !== chosen.id) [shownPart, rows, search.value, reprinted] = [chosen.id, FIRST_ROWS, "", null];
      const all = history?.entries ?? [];
      search.element.hidden = all.length <= FIRST_ROWS;
      const wanted = folded(search.text);
      const found = wanted
        ? all.filter((each) => each.kind === "lot" && `${each.lot.toLowerCase()}\n${each.date ?? ""}`.includes(wanted))
        : all;
      const shown = found.slice(-rows).reverse();
      list.show(
        shown,
        shown.map(({ id }) => history?.voids.get(id)),
      );
      more.hidden = found.length <= rows;
      empty.hidden = shown.length > 0 || chosen.isLoading;
      empty.textContent = wanted
        ? "No lot has that."
        : part
          ? "No lots are recorded yet."
          : "Choose or add a part to see its lots.";
      sheet.update(reprint());
      return part && part.lots > 0 && { summary: counted(part.lots, "lot") };
    },
  };
}
