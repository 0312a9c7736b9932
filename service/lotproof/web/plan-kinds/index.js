// Every kind of plan that the page can show and decide. Nothing outside this folder tells them apart.

import { lifeName } from "../parts/words.js";
import { aql } from "./aql.js";
import { chain } from "./chain.js";
import { group } from "./group.js";
import { mtbf } from "./mtbf.js";
import { multiple } from "./multiple.js";
import { sequential } from "./sequential.js";
import { single } from "./single.js";
import { toFailure } from "./to-failure.js";
import { variables } from "./variables.js";

/**
 * For measurements: whether the limits were typed with a decimal comma, and a way to ask for the plan of another size.
 * @typedef {{hasDecimalComma: boolean, resize: (size: number) => void}} Measuring
 */
/** @typedef {Partial<Pick<Api.DecisionRequest, "results" | "elapsed_time" | "previous_failures">>} Observed */
/**
 * `read` gives the fields of a decision's request, or in `wanting` what must be entered first. `doubts` are about how
 * the results were read, and go on the sheet.
 * @typedef {{element: HTMLElement | null, fields: () => import("../parts/fields.js").Field<unknown>[],
 *   read: (test: {isTimed: boolean, unit?: string, measuring?: Measuring}) =>
 *     {wanting?: string, doubts?: string[]} & Observed}} ResultsForm
 */
/**
 * `units` is the most that the plan tests, `size` a headline and what follows it, and `rule` follows "Accept with".
 * `rounds` is the most test times that it takes, one after another. Plans of one `layout` share a results form. A plan that stands without a life test may name the `life` that it
 * demonstrates, and say that it `isTimed`.
 * @template P
 * @typedef {{units(plan: P): number, size(plan: P, unit?: string): string[], rule(plan: P, unit?: string): string,
 *   rounds?(plan: P): number, life?(plan: P): string, isTimed?(plan: P): boolean, hasCurve?(plan: P): boolean,
 *   layout?(plan: P): unknown, resultsForm(plan: P, memory: import("../parts/memory.js").Memory): ResultsForm}} PlanKind
 */

/** @type {Record<string, PlanKind<Api.Plan>>} */
const KINDS = { single, group, multiple, sequential, mtbf, aql, variables, chain, to_failure: toFailure };

/** @param {Api.Plan} plan */
export const kindOf = (plan) => KINDS[plan.kind];

/** The life that a design demonstrates, if any. @param {Api.Design} design */
export const lifeOf = ({ plan, life_test: lifeTest }) => (lifeTest ? lifeName(lifeTest) : kindOf(plan).life?.(plan));
