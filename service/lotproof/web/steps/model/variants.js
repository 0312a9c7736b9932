// Changes to the chosen model, and to how it is fitted.

import { button, changed, disclosure } from "../../parts/dom.js";
import { checkbox, Field, readFields, row } from "../../parts/fields.js";

const METHODS = { maximum_likelihood: "Maximum likelihood", rank_regression: "Median rank regression" };
const DIRECTIONS = { x_on_y: "Time on rank (X on Y)", y_on_x: "Rank on time (Y on X)" };
const CONVENTIONS = { minitab: "Minitab", weibullr: "WeibullR", weibull_plus_plus: "Weibull++" };
const RANKS = /** @type {const} */ ({
  minitab: { positions: "benard", ties: "all" },
  weibullr: { positions: "exact", ties: "all" },
  weibull_plus_plus: { positions: "exact", ties: "highest" },
});
const REMEDIES = { threshold: "Fit a failure-free period", limited_failure: "Fit the share that can fail" };

/** Plans need a likelihood, so only an analysis may use rank regression. @param {import("../../parts/memory.js").Memory} memory @param {boolean} mayRegress */
export function variantsForm(memory, mayRegress) {
  const generators = memory.keep({
    threshold: checkbox("A failure-free period comes first (threshold)"),
    limited_failure: checkbox("Only a share of the units can ever fail"),
  });
  const fields = memory.keep({
    method: new Field("Method", { choices: METHODS }),
    direction: new Field("Regress", { choices: DIRECTIONS }),
    ranks: new Field("Ranks as in", { choices: CONVENTIONS }),
  });
  const names = /** @type {(keyof typeof generators)[]} */ (Object.keys(generators));
  const element = disclosure(
    mayRegress ? "Threshold, limited failure, rank regression" : "Threshold and limited failure",
    fields.method.element,
    row(fields.direction, fields.ranks),
    names.map((name) => generators[name].element),
  );
  fields.method.element.hidden = !mayRegress;
  element.open = names.some((name) => generators[name].value) || fields.method.text === "rank_regression";
  return {
    element,
    /** The comparison's warnings are named for the generator that would help. @param {() => void} onUse */
    remedy:
      (onUse) =>
      (code = "") =>
        names
          .filter((name) => code.includes(name) && !generators[name].value)
          .map((name) =>
            button(REMEDIES[name], () => {
              for (const each of names) generators[each].value = each === name;
              [fields.method.value, element.open] = ["maximum_likelihood", true];
              onUse();
              changed();
            }),
          ),
    read() {
      const isRegression = fields.method.text === "rank_regression";
      for (const field of [fields.direction, fields.ranks]) field.element.hidden = !isRegression;
      for (const name of names) generators[name].element.hidden = isRegression;
      const { direction, ranks = "minitab" } = readFields(fields).values;
      return {
        added: isRegression ? [] : names.filter((name) => generators[name].value),
        regression: isRegression
          ? { method: /** @type {const} */ ("rank_regression"), rank_regression: { direction, ...RANKS[ranks] } }
          : undefined,
        method: isRegression
          ? `median rank regression (${DIRECTIONS[direction ?? "x_on_y"]}, with ranks as in ${CONVENTIONS[ranks]})`
          : "maximum likelihood",
      };
    },
  };
}
