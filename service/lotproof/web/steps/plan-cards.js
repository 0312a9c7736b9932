// The plans side by side, and the advice that comes with them.

import { disclosure, el, table, warningList } from "../parts/dom.js";
import { counted, figure, lifeName, modelTitle, percentage } from "../parts/words.js";
import { kindOf } from "../plan-kinds/index.js";

/** @typedef {Api.Design | Api.PlansFromData} Plans */
/** @typedef {Api.Design & Partial<Api.RangedDesign>} Design */
/** @typedef {Record<"consumer" | "producer", Partial<Api.RiskPoint>>} Risks */

const PARTIES = /** @type {const} */ (["consumer", "producer"]);
/** @type {Record<string, string>} */
const PURPOSES = {
  Guarded: "Allows for what the data leave uncertain.",
  Nominal: "Takes the distribution's shape as exact.",
};
// A risk that is met exactly may come back a rounding error above its limit.
/** @param {number} risk */
const exceeds = (risk, limit = 1) => risk > limit * (1 + 1e-9);

/**
 * The plans in an answer of any design route, safest first.
 * @param {Plans} answer @returns {{name: string, design: Design}[]}
 */
export function designsOf(answer) {
  const designs = "nominal" in answer ? { Guarded: answer.guarded, Nominal: answer.nominal } : { Nominal: answer };
  return Object.entries(designs).flatMap(([name, design]) => (design ? [{ name, design }] : []));
}

/** @param {Plans} answer @param {import("./requirement.js").Requirement} asked @param {string} chosen
 * @param {(name: string) => void} choose */
export function plansView(answer, asked, chosen, choose) {
  const designs = designsOf(answer);
  /** @type {HTMLElement[]} */
  const cards = designs.map(({ name, design }) => {
    const input = el("input", {
      type: "radio",
      name: "plan",
      "aria-label": `${name} plan`,
      checked: name === chosen,
      oninput: () => choose(name),
    });
    const { plan } = design;
    const [size, detail] = kindOf(plan).size(plan);
    return el(
      "label.plan",
      el("span.name", input, el("span", el("strong", `${name} plan`), el("span.hint", PURPOSES[name]))),
      el("span.size", el("strong", size), detail),
      el("span", `Accept with ${kindOf(plan).rule(plan)}.`),
      el("span.risks", riskLines(design, asked.risks, "nominal" in answer)),
    );
  });
  if ("nominal" in answer && !answer.guarded)
    cards.unshift(
      el("div.plan.absent", el("strong", "No guarded plan"), el("span.hint", "The warning below says why.")),
    );
  return [
    el("div.plans", { role: "radiogroup", "aria-label": "Plan to use" }, cards),
    "fit" in answer && el("p.hint", basis(answer, asked.coversRivals)),
    warningList([...answer.warnings, ...designs.flatMap(({ design }) => design.warnings)]),
  ];
}

/** @param {Api.PlansFromData} answer @param {boolean} coversRivals */
function basis({ fit, confidence, rivals }, coversRivals) {
  const scope =
    !coversRivals || rivals.length === 0 ? "its shape only" : `its shape and ${counted(rivals.length, "rival model")}`;
  return `Model: ${modelTitle(fit.distribution)}. “At worst” holds with ${percentage(confidence)} confidence, over ${scope}.`;
}

/** @param {Design} design @param {Risks} asked @param {boolean} isRanged */
function riskLines(design, asked, isRanged) {
  /** @param {import("../parts/dom.js").Child[]} cells */
  const line = (...cells) => el("span.line", cells);
  /** @param {number} value @param {number} [limit] */
  const risk = (value, limit) => {
    const isOver = exceeds(value, limit);
    return el(isOver ? "span.over" : "span", percentage(value), isOver && el("span.unseen", ", over the limit"));
  };
  const lines = PARTIES.map((party) => {
    const [range, limit] = [design[`${party}_risk_range`], asked[party].risk];
    const worst = isRanged && (range ? risk(range.upper, limit) : el("span.muted", "–"));
    return line(
      el("span", party === "consumer" ? "Consumer's risk" : "Producer's risk"),
      risk(design[party].risk, limit),
      worst,
    );
  });
  const ratio = design.producer.life_ratio;
  const solved = asked.producer.life_ratio === undefined && ratio;
  return [
    isRanged && line(el("span"), el("span.hint", "As fitted"), el("span.hint", "At worst")),
    lines,
    solved &&
      design.life_test &&
      el(
        "span.hint",
        `The producer's is for a lot with ${figure(ratio, 3)} times the specified ${lifeName(design.life_test)}.`,
      ),
  ];
}

/** A sentence for each risk that the design may fail to hold. @param {Design} design @param {Risks} asked */
export function shortfalls(design, asked) {
  return PARTIES.flatMap((party) => {
    const [worst, limit] = [design[`${party}_risk_range`]?.upper ?? design[party].risk, asked[party].risk];
    if (!limit || !exceeds(worst, limit)) return [];
    return `This plan's ${party}'s risk may be as high as ${percentage(worst)}, above the ${percentage(limit)} that you asked for.`;
  });
}

/** @param {Plans} answer */
export function adviceView(answer) {
  if (!("nominal" in answer)) return el("p", answer.statement);
  const rivals = answer.rivals.map(({ distribution, consumer, producer }) => [
    modelTitle(distribution),
    percentage(consumer.risk),
    percentage(producer.risk),
  ]);
  return el(
    "div.stack",
    el(
      "ul.advice",
      { "aria-label": "Advice" },
      answer.advice.map((text) => el("li", text)),
    ),
    rivals.length > 0 &&
      disclosure(
        "The nominal plan under rival models",
        table("Rival models", ["Model", "Consumer's risk", "Producer's risk"], rivals),
      ),
  );
}
