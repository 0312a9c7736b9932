// The plans side by side, and the advice that comes with them.

import { disclosure, el, table } from "../../parts/dom.js";
import { amount, counted, figure, modelTitle, percentage, roundedUp } from "../../parts/words.js";
import { kindOf, lifeOf } from "../../plan-kinds/index.js";
import { objectionTo, timeOf } from "./choice.js";

/** @import {Child} from "../../parts/dom.js" */
/** @import {Choice, Design, Plans} from "./choice.js" */
/** @import {Risks} from "./step.js" */

const PARTIES = /** @type {const} */ (["consumer", "producer"]);
const PURPOSES = {
  Guarded: "Allows for what the data leave uncertain.",
  Nominal: "Takes the fitted model as exact.",
};
// A risk that is met exactly may come back a rounding error above its limit.
/** @param {number} risk */
const exceeds = (risk, limit = 1) => risk > limit * (1 + 1e-9);

/** @param {Design} design @param {string} unit */
export const duration = (design, unit) => amount(roundedUp(timeOf(design)), unit);

/**
 * @param {Choice} choice @param {{risks: Risks, unit: string, coversRivals: boolean}} asked
 * @param {(choice: Choice, design: Design) => void} choose
 */
export function cardsView(choice, { risks, unit, coversRivals }, choose) {
  const { answer, room, guarded, nominal, design: chosen } = choice;
  /** @param {Design} design @param {string} name @param {string} purpose */
  function option(design, name, purpose) {
    const properties = { type: "radio", name: "plan", id: name.replaceAll(" ", "-"), "aria-label": name };
    const input = el("input", { ...properties, checked: design === chosen, oninput: () => choose(choice, design) });
    const about = el("span.hint", purpose, " ", objectionTo(design, room));
    const heading = el("span.name", input, el("span", el("strong", name), about));
    return el("label.plan", heading, cardBody(design, risks, unit));
  }
  if (!("fit" in answer)) {
    return objectionTo(answer, room)
      ? option(answer, "Use this plan anyway", "")
      : el("div.plan", cardBody(answer, risks, unit));
  }
  const cards = /** @type {const} */ ([
    ["Guarded", guarded],
    ["Nominal", nominal],
  ]).map(([name, design]) =>
    design
      ? option(design, `${name} plan`, PURPOSES[name])
      : el(
          "div.plan.absent",
          el("strong", `No ${name.toLowerCase()} plan`),
          el("span.hint", "The warning below says why."),
        ),
  );
  const isMoved = guarded && guarded !== answer.guarded;
  return [
    !chosen &&
      el(
        "p.note",
        "No plan is chosen for you, as none is guarded, practical and within your limits. Change the test, or pick one.",
      ),
    isMoved &&
      el("p.note", `This guarded plan runs for ${duration(guarded, unit)}, which is not the test time that you gave.`),
    el("div.plans", { role: "radiogroup", "aria-label": "Plan to use" }, cards),
    el("p.hint", basis(answer, coversRivals)),
  ];
}

/** @param {Design} design @param {Risks} risks @param {string} unit */
function cardBody(design, risks, unit) {
  const { plan } = design;
  const [size, detail] = kindOf(plan).size(plan, unit);
  return [
    el("span.size", el("strong", size), detail, timeOf(design) > 0 && ` for ${duration(design, unit)}`),
    el("span", `Accept with ${kindOf(plan).rule(plan, unit)}.`),
    el("span.risks", riskLines(design, risks)),
  ];
}

/** @param {Api.PlansFromData} answer @param {boolean} coversRivals */
function basis({ fit, confidence, rivals, guard }, coversRivals) {
  const scope =
    coversRivals && rivals.length ? `its shape and ${counted(rivals.length, "rival model")}` : "this model only";
  const average = guard === "average" ? " The guarded plan holds the risks on average, and not at worst." : "";
  return `Model: ${modelTitle(fit.distribution)}. “At worst” holds with ${percentage(confidence)} confidence, over ${scope}.${average}`;
}

/** @param {Design} design @param {Risks} asked */
function riskLines(design, asked) {
  const isRanged = "consumer_risk_range" in design;
  const isAveraged = typeof design.average_consumer_risk === "number";
  /** @param {Child[]} cells */
  const line = (...cells) => el("span.line", cells);
  /** @param {number | null | undefined} value @param {number} [limit] */
  const risk = (value, limit) => {
    if (typeof value !== "number") return el("span.muted", "–");
    const isOver = exceeds(value, limit);
    return el(isOver ? "span.over" : "span", percentage(value), isOver && el("span.unseen", ", over the limit"));
  };
  const lines = PARTIES.map((party) => {
    const limit = asked[party]?.risk;
    const { fraction } = design[party];
    const flawed = timeOf(design) ? "failing" : "nonconforming";
    const at = !design.life_test && fraction !== null && el("span.muted", ` at ${percentage(fraction)} ${flawed}`);
    return line(
      el("span", party === "consumer" ? "Consumer's risk" : "Producer's risk", at),
      risk(design[party].risk, limit),
      isAveraged && risk(design[`average_${party}_risk`], limit),
      isRanged && risk(design[`${party}_risk_range`]?.upper, limit),
    );
  });
  const headings = ["", "As fitted", ...(isAveraged ? ["Average"] : []), "At worst"];
  const ratio = asked.producer?.life_ratio === undefined && design.producer.life_ratio;
  return [
    isRanged && line(...headings.map((text) => el("span.hint", text))),
    lines,
    ratio
      ? el("span.hint", `The producer's is for a lot with ${figure(ratio, 3)} times the specified ${lifeOf(design)}.`)
      : null,
  ];
}

/** A sentence for each risk that the design may fail to hold. @param {Design} design @param {Risks} asked */
export function shortfalls(design, asked) {
  return PARTIES.flatMap((party) => {
    const [worst, limit] = [design[`${party}_risk_range`]?.upper ?? design[party].risk, asked[party]?.risk];
    if (!limit || !exceeds(worst, limit)) return [];
    return `This plan's ${party}'s risk may be as high as ${percentage(worst)}, above the ${percentage(limit)} that you asked for.`;
  });
}

/** @param {Plans | Api.StagedDesign} answer */
export function adviceView(answer) {
  if ("producer_average_sample_number" in answer) {
    const [good, bad] = [answer.producer_average_sample_number, answer.consumer_average_sample_number];
    const saving = `On average a good lot takes ${figure(good, 3)} units, and a lot at the limit ${figure(bad, 3)}. A single sample takes ${figure(answer.single_sample_size)}.`;
    return [el("p", answer.statement), el("p", saving)];
  }
  if (!("fit" in answer)) return el("p", answer.statement);
  const rivals = answer.rivals.map(({ distribution, consumer, producer }) => [
    modelTitle(distribution),
    percentage(consumer.risk),
    percentage(producer.risk),
  ]);
  const rivalTable = table("Rival models", ["Model", "Consumer's risk", "Producer's risk"], rivals);
  const advice = disclosure("Advice", el("ul.advice", ...answer.advice.map((text) => el("li", text))));
  // With no plan to use, the advice is the answer.
  advice.open = answer.recommended_test_time === null;
  return [advice, rivals.length > 0 && disclosure("The nominal plan under rival models", rivalTable)];
}
