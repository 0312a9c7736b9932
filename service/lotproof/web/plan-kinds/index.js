// Every kind of plan that the page can show and decide. Nothing outside this folder tells them apart.

import { group } from "./group.js";
import { single } from "./single.js";

/**
 * `read` gives the fields of a decision's request, or in `wanting` what must be entered first.
 * @typedef {{element: HTMLElement | null, fields: () => import("../parts/fields.js").Field<unknown>[],
 *   read: () => {wanting?: string, results?: Api.Result[]}}} ResultsForm
 */
/**
 * `size` is a headline and what follows it; `rule` follows "Accept with". Plans of one `layout` share a results form.
 * @template P
 * @typedef {{size(plan: P): string[], rule(plan: P): string, layout?(plan: P): unknown,
 *   resultsForm(plan: P): ResultsForm}} PlanKind
 */

/** @type {Record<string, PlanKind<Api.Plan>>} */
const KINDS = { single, group };

/** @param {Api.Plan} plan */
export const kindOf = (plan) => KINDS[plan.kind];
