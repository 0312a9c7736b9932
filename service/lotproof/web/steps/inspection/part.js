// Choosing a supplier and a part, and adding, renaming or removing one.

import { confirmed } from "../../parts/confirm.js";
import { announce, button, el, fill, uniqueId } from "../../parts/dom.js";
import { Field, row } from "../../parts/fields.js";
import { counted } from "../../parts/words.js";
import { entered, folded, newId } from "../../register/entries.js";
import { failureNotice, prompt } from "./prompt.js";

/** @import {Part} from "../../register/database.js" */
/** @import {Happening, Names} from "../../register/entries.js" */

const NO_SUPPLIER = "No supplier named";
const inOrder = new Intl.Collator(undefined, { numeric: true }).compare;
/** @param {Names} part */
const supplierKey = ({ supplier }) => `supplier ${folded(supplier)}`;

/**
 * @param {HTMLElement} section @param {import("./chosen-part.js").ChosenPart} chosen
 * @param {{terms: import("./terms.js").TermsForm, product: Field, isBegun: () => boolean,
 *   withdrawVerdict: () => void, forgetPresses: () => void}} inHand
 * @param {HTMLElement[]} notices
 */
export function partStep(section, chosen, inHand, notices) {
  const { register } = chosen;
  const [supplier, part] = ["Supplier", "Part"].map((label) => new Field(label, { choices: {} }));
  /** A supplier that is chosen, while its part is not yet. */
  let browsing = "";
  const failure = failureNotice();

  /** @param {string} id */
  function choose(id) {
    browsing = "";
    failure.clear();
    inHand.forgetPresses();
    chosen.choose(id, !chosen.id || inHand.isBegun() || inHand.terms.areUnsaved());
  }
  supplier.input.addEventListener("input", () => {
    const parts = register.parts?.filter((each) => supplierKey(each) === supplier.value) ?? [];
    if (parts.length > 1) browsing = chosen.part && parts.includes(chosen.part) ? "" : supplier.value;
    else choose(parts[0]?.id ?? "");
  });
  part.input.addEventListener("input", () => part.value && choose(part.value));

  /** @param {string} title @param {string} action @param {Omit<Names, "id">} names
   * @param {(names: Omit<Names, "id">) => Promise<unknown>} submit @param {string} [text] */
  function askNames(title, action, names, submit, text) {
    const fields = {
      supplier: new Field("Supplier's name", { value: names.supplier, maxLength: 200 }),
      name: new Field("Part's name or number", { value: names.name, maxLength: 200 }),
    };
    const known = [...new Set(register.parts?.map((each) => each.supplier))];
    const extra = el("datalist", { id: uniqueId() }, ...known.map((value) => el("option", { value })));
    fields.supplier.input.setAttribute("list", extra.id);
    prompt({ title, text, fields, action, extra, submit });
  }

  const adder = button("Add a part", () => {
    const named = register.parts?.find((each) => supplierKey(each) === supplier.value)?.supplier ?? "";
    const names = { supplier: named, name: chosen.id ? "" : inHand.product.text };
    const text = "It starts with the classes of defect shown below, which you can then change.";
    askNames("Add a part", "Add to the register", names, add, chosen.id && `${text} Its inspection starts on normal.`);
  });

  /** A lot on its own becomes the new part's, with any severity chosen for it. @param {Omit<Names, "id">} names */
  async function add(names) {
    const [id, terms] = [newId(), inHand.terms.read()];
    const happenings = chosen.id ? [] : inHand.terms.inUse().flatMap(startingAsChosen);
    await register.change((database) => database.add({ id, ...names }, happenings.map(entered)));
    if (chosen.id) {
      choose(id);
      inHand.terms.show(terms);
    }
    [browsing, inHand.product.value] = ["", ""];
    chosen.adopt(id);
    announce("The part is in the register.");
  }

  const renamer = button("Rename", () => {
    const { supplier = "", name = "" } = chosen.part ?? {};
    /** @param {Omit<Names, "id">} names */
    const rename = (names) => chosen.asItIs().append([entered({ kind: "rename", supplier, name })], names);
    askNames("Rename the part", "Rename", { supplier, name }, rename, "Its earlier records keep the names they had.");
  });

  const remover = button("Remove this part", () =>
    failure.attempt(async () => {
      const [was, { remove }] = [/** @type {Part} */ (chosen.part), chosen.asItIs()];
      if (!(await confirmed({ title: `Remove ${was.name}?`, text: removalWords(was), action: "Remove the part" })))
        return;
      await remove();
      chosen.choose("", false);
      lost = "";
      supplier.input.focus();
    }),
  );

  const status = el("div.stack");
  /** The notice for a part that was chosen and has gone. */
  let lost = "";
  const actions = el("div.actions", adder, renamer, remover);
  const pickers = row(supplier, part);
  const hint = el("p.hint");
  section.append(el("div.stack.narrow", notices, status, pickers, actions, hint, failure.element));

  /** Gives what must be done first, if anything, and the step's outcome. */
  return function update() {
    const parts = register.parts ?? [];
    if (chosen.id && register.parts && !chosen.part && !chosen.isArriving) {
      lost =
        "The part of this lot is not in this browser's register, so it is now a lot on its own. Check its severity.";
      inHand.withdrawVerdict();
      chosen.adopt("");
    }
    if (chosen.id) lost = "";
    if (!parts.some((each) => supplierKey(each) === browsing)) browsing = "";
    const key = browsing || (chosen.part ? supplierKey(chosen.part) : "");
    const suppliers = parts.toSorted((a, b) => inOrder(a.supplier, b.supplier));
    const own = parts.filter((each) => supplierKey(each) === key).sort((a, b) => inOrder(a.name, b.name));
    supplier.offer({
      "": "None: a lot on its own",
      ...Object.fromEntries(suppliers.map((each) => [supplierKey(each), each.supplier || NO_SUPPLIER])),
    });
    part.offer({ ...(browsing && { "": "Choose…" }), ...Object.fromEntries(own.map(({ id, name }) => [id, name])) });
    [supplier.value, part.value] = [key, browsing ? "" : chosen.id];
    supplier.input.disabled = part.input.disabled = adder.disabled = chosen.isRecording;
    pickers.hidden = parts.length === 0;
    part.element.hidden = !key;
    adder.hidden = !register.parts;
    renamer.hidden = remover.hidden = !chosen.history || Boolean(browsing);
    hint.hidden = Boolean(key) || !register.parts;
    hint.textContent = "Add a part to keep its lots and follow the switching rules. A lot on its own needs none.";
    const notice = register.fault || lost;
    if (status.textContent !== notice) fill(status, notice && el("p.problem", notice));
    const isUnread = chosen.id && register.fault;
    return {
      wanting: browsing ? "Choose the part." : isUnread ? "The part's history cannot be read." : "",
      outcome: !browsing && chosen.part && { summary: chosen.part.name },
    };
  };
}

/** @param {import("./defect-class.js").DefectClass} each @returns {Happening[]} */
function startingAsChosen({ id, fields }) {
  const severity = fields.severity.read() ?? "normal";
  if (severity === "normal") return [];
  const reason = "chosen before the part was added.";
  /** @type {Happening} */
  const set = { kind: "set", class: id.value, name: fields.name.text, state: { severity }, reason };
  return severity === "reduced" ? [{ kind: "approve" }, set] : [set];
}

/** @param {Part} part */
function removalWords({ lots, saved }) {
  const unsaved = lots - (saved?.lots ?? 0);
  const safety = unsaved ? `No backup has ${unsaved === lots ? "any" : unsaved} of them.` : "The last backup has them.";
  return `Its classes of defect and its switching states will be deleted from this browser${lots ? `, with its ${counted(lots, "lot")}. ${safety}` : "."}`;
}
