// From a request for a design to the plans on offer, and the choice of one.

import { curlOffer } from "../../parts/curl.js";
import { el, liveView, warningList } from "../../parts/dom.js";
import { Panel, TYPING_PAUSE } from "../../parts/panel.js";
import { plotPanel, plotRequest } from "../../parts/plot.js";
import { kindOf } from "../../plan-kinds/index.js";
import { adviceView, cardsView, shortfalls } from "./cards.js";
import { planChoice } from "./choice.js";
import { tradeOffView } from "./trade-off.js";

/** @import {Call} from "../../parts/api.js" */
/** @import {Child, Maybe} from "../../parts/dom.js" */
/** @import {Measuring} from "../../plan-kinds/index.js" */
/** @import {Choice, Design, Plans} from "./choice.js" */
/** What a verdict's bound shows, in the words of the requirement. @typedef {(bound: Api.ConfidenceBound) => Maybe<string>} Claim */
/** @typedef {Partial<Record<"consumer" | "producer", Partial<Api.RiskPoint>>>} Risks */
/**
 * What a form asks for. `warnings` are about what the plan rests on, such as the data: they follow it to the verdict and
 * the sheet. `basis` says where its model came from, and downloads are named for `about`.
 * @typedef {{wanting?: string, request?: Call<Plans>, risks?: Risks, unit?: string, warnings?: Api.Caution[],
 *   remedy?: Parameters<typeof warningList>[1], basis?: string, about?: unknown[], measuring?: Measuring,
 *   room?: import("./choice.js").Room, coversRivals?: boolean, claim?: Claim}} Asked
 */
/**
 * The plan to run. `cautions` stand above the results form. `terms` go into the requests for the verdict and the sheet,
 * and `sheet` into the latter too.
 * @typedef {{design: Api.Design, name: string, summary: string, unit?: string, cautions: string[], about: unknown[],
 *   measuring?: Measuring, claim?: Claim, terms: Pick<Api.DecisionRequest, "plan" | "life_test" | "unit" | "confidence">,
 *   sheet: import("../../parts/api.js").Draft<Api.SheetRequest>}} Test
 */

export const PLAN = { id: "plan", title: "Plan", question: "How many units must be tested, and how many may fail?" };

/**
 * The form stands beside the plans, and `extras` under both.
 * @param {HTMLElement} section @param {import("../../parts/memory.js").Memory} memory
 * @param {{element: HTMLElement, fields: () => import("../../parts/fields.js").Field<unknown>[], extras?: HTMLElement[],
 *   commands?: Parameters<typeof curlOffer>[0]}} form
 * @returns {(asked: Asked) => Test | null}
 */
export function planStep(section, memory, form) {
  const choice = planChoice(memory.within("plan"), Object(memory.work("decide")["decide.plan"]).terms);
  const inherited = liveView((/** @type {Api.Caution[]} */ warnings) => warningList(warnings, latest.remedy));
  /** @type {Asked} */
  let latest = {};
  /** @type {(chosen: Choice, asked: Parameters<typeof cardsView>[1], warnings: Api.Caution[]) => Child} */
  const plansView = (chosen, asked, warnings) => [
    cardsView(chosen, asked, choice.choose),
    warningList(warnings),
    tradeOffView(chosen, asked.unit, choice.choose),
  ];
  const cards = liveView(plansView);
  const advice = liveView(adviceView);
  const curve = plotPanel(() => "Operating characteristic: the chance of accepting a lot, against its true quality");
  /** @type {Panel<Plans>} */
  const plans = new Panel({
    working: "Designing the plan",
    fades: true,
    pause: TYPING_PAUSE,
    fields: form.fields,
    view: () => [cards.element, advice.element, curve.element],
    spoken(answer) {
      const { design } = choice.among(answer, latest.room ?? {});
      return design ? `Plan: ${summaryOf(design, latest.unit)}.` : "No plan is chosen.";
    },
  });
  const curl = curlOffer({
    "Design the plan": () => plans.request,
    "Draw the curve": () => plans.answer && curve.request,
    ...form.commands,
  });
  const columns = el("div.columns", form.element, el("div.stack", inherited.element, plans.element));
  section.append(columns, ...(form.extras ?? []), curl.element);

  return function update(asked) {
    const { wanting, request, risks = {}, unit = "", warnings = [], room = {}, coversRivals = false } = asked;
    latest = asked;
    inherited.show(warnings);
    const answer = plans.ask(!wanting && request, wanting);
    const chosen = answer && choice.among(answer, room);
    if (chosen) {
      cards.show(chosen, { risks, unit, coversRivals }, ownWarnings(chosen, asked));
      advice.show(answer);
    }
    if (!plans.isWorking) curve.ask(chosen && curveRequest(chosen, asked));
    curl.update();
    return chosen?.design ? testOf(chosen, chosen.design, asked) : null;
  };
}

/** Those not already shown above the plans. @param {Choice} choice @param {Asked} asked */
function ownWarnings({ answer, design }, { warnings = [] }) {
  const all = [...answer.warnings, ...(design?.warnings ?? [])];
  return all.filter(({ message }) => !warnings.some((shown) => shown.message === message));
}

/** @param {Design} design @param {string} [unit] */
const summaryOf = ({ plan }, unit) => `${kindOf(plan).size(plan, unit)[0]}, ${kindOf(plan).rule(plan, unit)}`;

/** @param {Choice} choice @param {Asked} asked */
function curveRequest({ guarded, nominal, answer, design: chosen }, { risks, unit, about }) {
  // Without a good lot in the request, the plot marks that of its first plan.
  const designs = chosen === nominal ? { Nominal: nominal, Guarded: guarded } : { Guarded: guarded, Nominal: nominal };
  const plans = Object.entries(designs).flatMap(([name, design]) => {
    if (!design || kindOf(design.plan).hasCurve?.(design.plan) === false) return [];
    const label = "fit" in answer ? `${name}: ${kindOf(design.plan).size(design.plan, unit)[0]}` : undefined;
    return { plan: design.plan, life_test: design.life_test, label };
  });
  return (
    plans.length > 0 &&
    plotRequest("/v1/plots/oc", { plans, ...risks, unit }, ...(about ?? [chosen && summaryOf(chosen, unit)]))
  );
}

/** @param {Choice} choice @param {Design} design @param {Asked} asked @returns {Test} */
function testOf({ answer, nominal }, design, { risks = {}, unit, warnings = [], basis, about, measuring, claim }) {
  const isFromData = "fit" in answer;
  const inherited = [...warnings, ...(isFromData ? answer.fit.warnings : [])].map(({ message }) => message);
  const range = !design.life_test?.worst_cases?.length && design.consumer_risk_range;
  const doubts = isFromData ? answer.warnings.filter(({ code }) => !ABOUT_OTHER_PLANS.includes(code)) : [];
  const reasons = [basis, ...doubts.map(({ message }) => message).filter((text) => !inherited.includes(text))];
  const confidence = Number((1 - (risks.consumer?.risk ?? 0.1)).toPrecision(15));
  return {
    design,
    name: isFromData ? `${design === nominal ? "Nominal" : "Guarded"} plan` : "The plan",
    summary: summaryOf(design, unit),
    unit,
    about: about ?? [summaryOf(design, unit)],
    measuring,
    claim,
    terms: { plan: design.plan, life_test: design.life_test, unit, confidence },
    cautions: [...shortfalls(design, risks), ...inherited],
    sheet: {
      consumer: { risk: 0.1 },
      ...risks,
      risk_ranges:
        isFromData && range
          ? { confidence: answer.confidence, consumer: range, producer: design.producer_risk_range }
          : null,
      model_basis: reasons.filter(Boolean).join(" ").slice(0, 4000) || null,
      data_warnings: inherited,
    },
  };
}

// These speak of the plan at the test time asked, which need not be the one on the sheet.
const ABOUT_OTHER_PLANS = ["impractical_plan", "no_guarded_plan", "too_many_units"];
