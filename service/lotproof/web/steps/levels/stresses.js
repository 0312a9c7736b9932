// How life depends on each stress, and the stress in use and on test.

import { el, fill } from "../../parts/dom.js";
import { Field, group, readFields, row } from "../../parts/fields.js";
import { number, time, typed } from "../../parts/numbers.js";

const RELATIONS = {
  "": "Choose one",
  arrhenius: "Arrhenius",
  eyring: "Eyring",
  inverse_power: "Inverse power",
  exponential: "Exponential",
};
const HINTS = {
  "": "Arrhenius for heat; inverse power for voltage, load or humidity.",
  arrhenius: "For a temperature, in °C unless its header gives another unit.",
  eyring: "For a temperature, in °C unless its header gives another unit.",
  inverse_power: "For voltage, load, humidity or a thermal range.",
  exponential: "Each step of stress divides the life by the same factor.",
};
// A header that says no more than this can only be a temperature for Arrhenius; for any other, the user chooses.
const TEMPERATURE = /^temp\p{L}*\.?[\s_([]*((°|deg)?\s*[cfk])?[)\]]?$/iu;

/** @param {import("../../parts/memory.js").Memory} memory */
export function stressForm(memory) {
  const element = el("div.stack");
  /** @type {ReturnType<typeof stressFields>[]} */
  let stresses = [];
  return {
    element,
    fields: () => stresses.flatMap(({ fields }) => Object.values(fields)),
    /** @param {Api.Level[]} levels */
    read(levels) {
      const names = Object.keys(levels[0].stresses ?? {});
      if (String(names) !== String(stresses.map(({ name }) => name))) {
        stresses = names.map((name, index) => stressFields(name, index, memory));
        fill(
          element,
          stresses.map((stress) => stress.element),
        );
      }
      const read = stresses.map(({ name, fields }) => {
        fields.test.suggest(typed(Math.max(...levels.map((level) => level.stresses?.[name] ?? 0))));
        const relation = fields.relation.read() ?? "";
        fields.relation.hint.textContent = HINTS[relation];
        const unit = levels[0].units?.[name] ?? (relation === "arrhenius" || relation === "eyring" ? "°C" : "");
        fields.use.suffix.textContent = fields.test.suffix.textContent = unit;
        return { name, unit, ...readFields(fields) };
      });
      /** @param {"use" | "test"} which */
      const condition = (which) => Object.fromEntries(read.map(({ name, values }) => [name, values[which]]));
      const relations = read.map(({ name, values }) => ({
        stress: name,
        relation: values.relation || undefined,
        coefficient: values.coefficient,
      }));
      return {
        wanting: read.find(({ wanting }) => wanting)?.wanting,
        /** The stresses in words. @param {"use" | "test"} which */
        describe: (which) => read.map(({ name, unit, values }) => `${name} ${values[which]} ${unit}`.trim()).join(", "),
        conditions: { relations, use: condition("use"), test: condition("test") },
      };
    },
  };
}

/** @param {string} name @param {number} index @param {import("../../parts/memory.js").Memory} memory */
function stressFields(name, index, memory) {
  const token = name.replaceAll("~", "~0").replaceAll("/", "~1");
  const fields = memory.within(name).keep({
    relation: new Field(`Relation for ${name}`, {
      choices: RELATIONS,
      value: TEMPERATURE.test(name) ? "arrhenius" : "",
      pointer: `/relations/${index}/relation`,
    }),
    use: new Field(`${name} in use`, { parse: time, pointer: `/use/${token}`, hint: "Where you want the life." }),
    test: new Field(`${name} on test`, { parse: time, pointer: `/test/${token}`, hint: "For the test that you plan." }),
    coefficient: new Field(`Known coefficient for ${name}`, {
      parse: number,
      optional: true,
      placeholder: "Fit it",
      pointer: `/relations/${index}/coefficient`,
      hint: "Such as an activation energy in eV. It is then assumed, and has no bounds.",
    }),
  });
  return { name, fields, element: group(name, row(...Object.values(fields))) };
}
