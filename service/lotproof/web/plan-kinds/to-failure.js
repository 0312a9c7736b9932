// A test to failure: the units run until some number have failed, and the times of failure decide.

import { el } from "../parts/dom.js";
import { Field, readFields } from "../parts/fields.js";
import { time, timeOnEachLine } from "../parts/numbers.js";
import { amount, counted, figure, lifeName, percentage } from "../parts/words.js";

/** @param {Api.ToFailurePlan} plan */
const life = ({ percent }) => lifeName({ measure: percent === 50 ? "median" : "percentile", percent });

/** @type {import("./index.js").PlanKind<Api.ToFailurePlan>} */
export const toFailure = {
  units: (plan) => plan.sample_size,
  size({ sample_size: size, failures, group_size: groupSize }) {
    const end = groupSize
      ? ` in ${counted(failures, "group")} of ${groupSize}, each until its first failure`
      : ` until ${failures === size ? "all" : figure(failures)} have failed`;
    return [counted(size, "unit"), end];
  },
  rule: (plan, unit) =>
    `a ${life(plan)} of at least ${amount(plan.specified_life, unit)}, at ${percentage(plan.confidence)} confidence`,
  life,
  isTimed: () => true,
  hasCurve: (plan) => Boolean(plan.planning),
  layout: (plan) => plan.group_size && plan.failures,
  resultsForm: (plan, memory) => (plan.group_size ? groupsForm(plan, memory) : sampleForm(memory)),
};

/** @param {import("../parts/memory.js").Memory} memory @returns {import("./index.js").ResultsForm} */
function sampleForm(memory) {
  const times = { parse: timeOnEachLine, optional: true, placeholder: "None" };
  const fields = memory.keep({
    failure_times: new Field("Times of failure", {
      ...times,
      rows: 8,
      pointer: "/results/0/failure_times",
      hint: "One to a line. For a failure found at a check, give the last time that it was seen working.",
    }),
    withdrawal_times: new Field("Times of withdrawal", {
      ...times,
      rows: 2,
      pointer: "/results/0/withdrawal_times",
      hint: "Of units taken off early, still working.",
    }),
  });
  return {
    element: el("div.stack", fields.failure_times.element, fields.withdrawal_times.element),
    fields: () => Object.values(fields),
    read() {
      const { values, wanting } = readFields(fields);
      return { wanting, results: [{ ...values, failure_times: values.failure_times ?? [] }] };
    },
  };
}

/** @param {Api.ToFailurePlan} plan @param {import("../parts/memory.js").Memory} memory @returns {import("./index.js").ResultsForm} */
function groupsForm({ failures: groups }, memory) {
  const entries = Array.from({ length: groups }, (_, index) =>
    memory.within(String(index + 1)).keep({
      failure: new Field(`First failure in group ${index + 1}`, {
        parse: time,
        optional: true,
        placeholder: "None yet",
        pointer: `/results/${index}/failure_times`,
      }),
      withdrawals: new Field(`Withdrawals in group ${index + 1}`, {
        parse: timeOnEachLine,
        optional: true,
        rows: 1,
        placeholder: "Their times",
        pointer: `/results/${index}/withdrawal_times`,
      }),
    }),
  );
  return {
    element: el(
      "div.stack",
      ...entries.map((entry) => el("div.row", entry.failure.element, entry.withdrawals.element)),
    ),
    fields: () => entries.flatMap(Object.values),
    read() {
      const read = entries.map(readFields);
      const results = read.map(({ values: { failure, withdrawals } }) => ({
        failure_times: failure === undefined ? [] : [failure],
        withdrawal_times: withdrawals,
      }));
      return { wanting: read.find(({ wanting }) => wanting)?.wanting, results };
    },
  };
}
