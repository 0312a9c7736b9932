// Which of an answer's plans is to be run. An impractical one is only ever chosen by hand.

import { fingerprint } from "../../parts/checksum.js";
import { changed } from "../../parts/dom.js";
import { kindOf } from "../../plan-kinds/index.js";

/** @typedef {Api.Design | Api.PlansFromData} Plans */
/** @typedef {Api.Design & Partial<Api.RangedDesign>} Design */
/**
 * `times` are the guarded designs, shortest first, and `guarded` is the one of them on show. `design` is the one chosen.
 * @typedef {{answer: Plans, times: Design[], guarded?: Design, nominal?: Design, design?: Design}} Choice
 */

const MOST_PRACTICAL_UNITS = 10_000;

/** @param {Design} design */
export const isImpractical = ({ plan, warnings }) =>
  warnings.some(({ code }) => code === "impractical_plan") || kindOf(plan).units(plan) > MOST_PRACTICAL_UNITS;

/** @param {Design} design */
export const timeOf = (design) => design.life_test?.test_time ?? 0;

/** @param {import("../../parts/memory.js").Memory} memory */
export function planChoice(memory) {
  // A choice holds only among the plans that it was made among, but a wish for the nominal plan lasts.
  const made = memory.cell("choice", { among: "", guarded: -1, is_nominal: false });
  let offered = "";
  return {
    /** @param {Plans} answer @returns {Choice} */
    among(answer) {
      const [nominal, times] = designsOf(answer);
      offered = fingerprint([nominal, ...times].map((design) => design && [design.plan, timeOf(design)]));
      const isByHand = made.value.among === offered;
      const advised = "fit" in answer ? answer.recommended_test_time : null;
      const picked = isByHand ? times[made.value.guarded] : undefined;
      const preselected = times.find((design) => timeOf(design) === advised && !isImpractical(design));
      const guarded = picked ?? preselected ?? ("fit" in answer ? (answer.guarded ?? times[0]) : undefined);
      const wantsNominal = made.value.is_nominal || !("fit" in answer);
      const takesNominal = nominal && wantsNominal && (isByHand || !isImpractical(nominal));
      return { answer, times, guarded, nominal, design: takesNominal ? nominal : (picked ?? preselected) };
    },
    /** @param {Choice} choice @param {Design} design */
    choose({ nominal, guarded, times, answer }, design) {
      const shown = design === nominal ? guarded : design;
      made.value = {
        among: offered,
        guarded: shown ? times.indexOf(shown) : -1,
        is_nominal: design === nominal && "fit" in answer,
      };
      changed();
    },
  };
}

/** @param {Plans} answer @returns {[Design | undefined, Design[]]} */
function designsOf(answer) {
  if (!("fit" in answer)) return [answer, []];
  const times = [...(answer.guarded ? [answer.guarded] : []), ...answer.alternatives];
  return [answer.nominal ?? undefined, times.sort((a, b) => timeOf(a) - timeOf(b))];
}
