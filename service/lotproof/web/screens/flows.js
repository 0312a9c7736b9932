// The flows that several screens share. Each gives a screen its steps and its `build`.

import { DECIDE, decideStep } from "../steps/decide/step.js";
import { planStep } from "../steps/plan/step.js";
import { REPORT, reportStep } from "../steps/report.js";

/** @import {Memory} from "../parts/memory.js" */
/** @import {Reported} from "../steps/report.js" */
/** @import {Screen} from "./index.js" */
/** @typedef {Screen["steps"][number]} Heading */
/** @typedef {Pick<Screen, "steps" | "build">} Flow */

/**
 * From a form to a plan, and on to the verdict. @param {string} question That of the Plan step.
 * @param {(memory: Memory) => Parameters<typeof planStep>[2] & {read: () => import("../steps/plan/step.js").Asked}} formOf
 * @returns {Flow}
 */
export const planFlow = (question, formOf) => ({
  steps: [{ id: "plan", title: "Plan", question }, DECIDE],
  build([plan, decide], memory) {
    const form = formOf(memory.within("plan"));
    const steps = { plan: planStep(plan, memory, form), decide: decideStep(decide, memory) };
    return () => {
      const test = steps.plan(form.read());
      return [test, steps.decide(test)];
    };
  },
});

/**
 * From data to one analysis, and its report of this `kind`.
 * @template {Reported & {summary: string}} S @param {string} kind
 * @param {[Heading, (section: HTMLElement, memory: Memory) => () => S | null]} data
 * @param {[Heading, (section: HTMLElement, memory: Memory) => (source: S | null) => Reported & {summary: string}]} analysis
 * @returns {Flow}
 */
export const analysisFlow = (kind, [first, dataOf], [second, analysisOf]) => ({
  steps: [first, second, REPORT],
  build([data, analysis, report], memory) {
    const steps = {
      data: dataOf(data, memory),
      analysis: analysisOf(analysis, memory),
      report: reportStep(report, memory, kind),
    };
    return () => {
      const source = steps.data();
      const found = steps.analysis(source);
      return [source, found, steps.report({ [first.title]: source, [second.title]: found })];
    };
  },
});
