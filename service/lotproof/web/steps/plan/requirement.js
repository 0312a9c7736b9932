// The requirement of a life test, from an engineer's words to the fields of a design request.

import { checksum } from "../../parts/checksum.js";
import { disclosure, el } from "../../parts/dom.js";
import { checkbox, Field, group, readFields, row, switcher } from "../../parts/fields.js";
import { assurance, count, percent, time, typed } from "../../parts/numbers.js";
import { lifeName, roundedUp } from "../../parts/words.js";
import { accelerationField, riskForm } from "./risks.js";

/** @import {Model} from "../model/step.js" */
/** @typedef {ReturnType<ReturnType<typeof requirementForm>["read"]>} Requirement */

const MEASURES = { percentile: "B-life", median: "Median life", mean: "Mean life", scale: "Scale parameter" };
const RULES = { total: "In total, over all groups", per_group: "Per group" };
const GUARDS = { worst_case: "At worst", average: "On average (weaker)" };
export const KINDS = {
  single: "One sample",
  group: "Groups, on testers of one size",
  double: "Two stages (double)",
  sequential: "One unit at a time (sequential)",
  chain: "Helped by the lots before (chain)",
};

/** @param {import("../../parts/memory.js").Memory} memory */
export function requirementForm(memory) {
  const fields = memory.keep({
    measure: new Field("Life measure", { choices: MEASURES, pointer: "/life_test/measure" }),
    percent: new Field("Share failed", { parse: percent, suffix: "%", value: "10", pointer: "/life_test/percent" }),
    specified_life: new Field("Specified life", { parse: time, pointer: "/life_test/specified_life" }),
    test_time: new Field("Test time", { parse: time, pointer: "/life_test/test_time", hint: "For each unit." }),
    units: new Field("Units at hand", {
      parse: count,
      pointer: "/sample_size",
      hint: "You get the shortest test for them.",
    }),
    kind: new Field("Kind of test", { choices: KINDS }),
    group_size: new Field("Tester size", { parse: count, suffix: "units", pointer: "/group_size" }),
    rule: new Field("Count failures", { choices: RULES, pointer: "/rule" }),
    acceleration_factor: accelerationField("/life_test/acceleration_factor"),
    confidence: new Field("Guard confidence", {
      parse: assurance,
      suffix: "%",
      value: "90",
      pointer: "/confidence",
      hint: "That the guarded plan holds the risks.",
    }),
    guard: new Field("Hold the risks", { choices: GUARDS, pointer: "/guard", hint: "On average takes fewer units." }),
  });
  const { given, rivals } = memory.keep({
    given: switcher("What is fixed", { time: "I have this long", units: "I have this many units" }),
    rivals: checkbox("Guard against rival models too", true),
  });
  // An option from the table of costs sets the most that may be chosen, until the requirement is changed.
  const taken = memory.cell("option_taken", { units: 0, requirement: "" });
  const risks = riskForm(memory, "life");
  const more = [
    risks.allowed.element,
    fields.acceleration_factor.element,
    row(fields.confidence, fields.guard),
    rivals.element,
  ];
  const element = el(
    "div.stack.requirement",
    group("Life to demonstrate", row(fields.measure, fields.percent), fields.specified_life.element),
    group(
      "Test",
      fields.kind.element,
      row(fields.group_size, fields.rule),
      given.element,
      row(fields.test_time, fields.units),
    ),
    risks.element,
    disclosure("More settings", more),
  );

  /** @param {Model} model */
  function adapt({ source, mayCoverRivals, stress }) {
    const kind = fields.kind.text;
    const isOneStage = kind === "single" || kind === "group";
    const isGuarded = Boolean(source.data);
    given.element.hidden = kind !== "single";
    const hasUnits = !given.element.hidden && given.value === "units";
    const shown = {
      percent: fields.measure.text === "percentile",
      test_time: !hasUnits,
      units: hasUnits,
      group_size: kind === "group",
      rule: kind === "group",
      acceleration_factor: !stress,
      confidence: isGuarded,
      guard: isGuarded && isOneStage,
    };
    for (const [name, field] of Object.entries(fields)) field.element.hidden = Object(shown)[name] === false;
    rivals.element.hidden = !(isGuarded && mayCoverRivals);
    risks.allowed.element.hidden = !isOneStage;
    risks.goodRatio.optional = isOneStage;
    for (const field of [fields.specified_life, fields.test_time]) field.suffix.textContent = source.unit ?? "";
    return isOneStage;
  }

  /** @param {Model} model */
  function read(model) {
    const isOneStage = adapt(model);
    const { values, wanting } = readFields(fields);
    const { measure, specified_life, test_time, acceleration_factor } = values;
    const terms = { measure, percent: values.percent, specified_life, test_time, acceleration_factor };
    const isMeasured = measure !== "percentile" || values.percent !== undefined;
    fields.specified_life.hint.textContent = isMeasured
      ? `The ${lifeName(terms)} required${model.stress ? ", in use" : ""}.`
      : "";
    const held = risks.read(specified_life, model.source.unit);
    const requirement = checksum([values, held]);
    if (taken.value.units && !taken.value.requirement) taken.value = { ...taken.value, requirement };
    return {
      optionUnits: taken.value.requirement === requirement ? taken.value.units : undefined,
      testTime: test_time,
      wanting: wanting || held.wanting,
      kind: values.kind ?? "single",
      terms: isMeasured ? terms : undefined,
      risks: held.risks,
      sizes: {
        acceptance_number: held.acceptance_number,
        sample_size: values.units,
        group_size: values.group_size,
        rule: values.rule,
      },
      isOneStage,
      guarding: { confidence: values.confidence, guard: values.guard },
      coversRivals: !rivals.element.hidden && rivals.value,
    };
  }

  return {
    element,
    read,
    fields: () => [...Object.values(fields), ...risks.fields],
    /** Sets the form to ask for this option. @param {keyof KINDS} kind @param {Api.PlanOption} option */
    take(kind, { plan, life_test: lifeTest, units }) {
      taken.value = { units, requirement: "" };
      [fields.kind.value, given.value] = [kind, "time"];
      fields.test_time.value = typed(roundedUp(lifeTest?.test_time ?? 0));
      if ("acceptance_number" in plan) risks.allowed.value = risks.goodRatio.text ? "" : String(plan.acceptance_number);
      if (plan.kind === "group")
        [fields.group_size.value, fields.rule.value] = [String(plan.group_size), plan.rule ?? ""];
      fields.kind.input.focus();
    },
  };
}
