// Which of an answer's plans is to be run: the one that the service recommends, or one chosen by hand.

import { fingerprint } from "../../parts/checksum.js";
import { changed } from "../../parts/dom.js";
import { counted } from "../../parts/words.js";
import { kindOf } from "../../plan-kinds/index.js";

/** @typedef {Api.Design | Api.PlansFromData} Plans */
/** @typedef {Api.Design & Partial<Api.RangedDesign>} Design */
/**
 * The most that the user has said there is room for: `units`, which may be an option's; `time` for each unit; and the
 * `duration` of the whole test.
 * @typedef {{units?: number, time?: number, duration?: number, isOption?: boolean}} Room
 */
/**
 * `times` are the guarded designs, shortest first, and `guarded` is the one of them on show. `design` is the one chosen.
 * @typedef {{answer: Plans, room: Room, times: Design[], guarded?: Design, nominal?: Design, design?: Design}} Choice
 */

// The service calls only guarded plans impractical. Its limit holds for the others too.
const MOST_PRACTICAL_UNITS = 10_000;

/** @param {Design} design */
export const isImpractical = ({ plan, warnings }) =>
  warnings.some(({ code }) => code === "impractical_plan") || kindOf(plan).units(plan) > MOST_PRACTICAL_UNITS;

/** @param {Design} design */
export const timeOf = ({ plan, life_test: lifeTest }) =>
  lifeTest?.test_time ?? (("test_time" in plan && plan.test_time) || 0);

// Saved work holds fingerprints of plans, which a field that was added since must not change while it is null.
const FIRST_NULLABLE = ["lot_size", "lower_limit", "upper_limit", "standard_deviation"];

/** What tells a plan from others. @param {Api.Plan} plan */
const termsOf = (plan) =>
  Object.fromEntries(Object.entries(plan).filter(([name, value]) => value !== null || FIRST_NULLABLE.includes(name)));

/** What an operator follows. @param {Api.Design} design */
export const stampOf = ({ plan, life_test: lifeTest }) => fingerprint([termsOf(plan), lifeTest?.test_time]);

/** Why this design is only ever chosen by hand, if it is. @param {Design} design @param {Room} room */
export function objectionTo(design, { units = Infinity, time = Infinity, duration = Infinity, isOption }) {
  const most = `${isOption ? "the option's" : "your"} ${counted(units, "unit")}`;
  if (kindOf(design.plan).units(design.plan) > units) return `It needs more than ${most}.`;
  const whole = timeOf(design) * (kindOf(design.plan).rounds?.(design.plan) ?? 1);
  if (timeOf(design) > time || whole > duration) return "It may run for longer than you allowed.";
  return isImpractical(design) ? "It needs more units than most tests can have." : "";
}

/** @param {import("../../parts/memory.js").Memory} memory @param {string} [restored] The stamp of saved work's plan. */
export function planChoice(memory, restored) {
  // A choice holds only among the plans that it was made among, but a wish for the nominal plan lasts.
  const made = memory.cell("choice", { among: "", guarded: -1, is_nominal: false });
  let offered = "";
  return {
    /** @param {Plans} answer @param {Room} room @returns {Choice} */
    among(answer, room) {
      const [nominal, times] = designsOf(answer);
      offered = fingerprint([nominal, ...times].map((design) => design && [termsOf(design.plan), timeOf(design)]));
      const isByHand = made.value.among === offered;
      const advised = "fit" in answer ? answer.recommended_test_time : null;
      const picked = isByHand ? times[made.value.guarded] : undefined;
      const recommended = times.find((design) => timeOf(design) === advised);
      // Earlier releases chose a longer test unasked, and work that was saved with one may be running it.
      const allowed = recommended && stampOf(recommended) === restored ? { ...room, time: undefined } : room;
      const preselected = recommended && !objectionTo(recommended, allowed) ? recommended : undefined;
      const guarded = picked ?? recommended ?? ("fit" in answer ? (answer.guarded ?? times[0]) : undefined);
      const wantsNominal = made.value.is_nominal || !("fit" in answer);
      const takesNominal = nominal && wantsNominal && (isByHand || !objectionTo(nominal, room));
      return { answer, room, times, guarded, nominal, design: takesNominal ? nominal : (picked ?? preselected) };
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
