// Step 4: from the results of the test to the verdict.

import { post } from "../parts/api.js";
import { curlOffer } from "../parts/curl.js";
import { changed, el, warningList } from "../parts/dom.js";
import { Panel, same } from "../parts/panel.js";
import { amount, counted, lifeName, percentage } from "../parts/words.js";
import { shortfalls } from "./plan-cards.js";
import { resultsForm } from "./results.js";
import { testSheet } from "./sheet.js";

const VERDICTS = {
  accept: "Accept the lot",
  reject: "Reject the lot",
  continue: "Continue the test",
  inconclusive: "Inconclusive",
};

/** @param {HTMLElement} section */
export function decideStep(section) {
  /** @type {import("../parts/dom.js").Maybe<{json: Partial<Api.DecisionRequest>, unit?: string}>[]} */
  let [entered, submitted] = [];
  const [results, sheet] = [resultsForm(), testSheet()];
  /** @type {Panel<Api.Decision>} */
  const verdict = new Panel({
    working: "Deciding",
    fields: results.fields,
    view: (answer) => entered && verdictView(answer, entered.json.life_test, entered.unit),
    spoken: ({ decision, reason }) => `${VERDICTS[decision]}. ${reason}`,
  });
  const [heading, statement, caution] = [el("h3"), el("p"), el("p.warnings")];
  const instructions = el("div.lead", heading, statement);
  const form = el("form.stack", results.element, el("div.actions", el("button.primary", "Get the verdict")));
  form.onsubmit = (event) => {
    event.preventDefault();
    submitted = entered;
    changed();
  };
  const curl = curlOffer({ "Decide the lot": () => verdict.request, "Write the sheet": sheet.request });
  const waiting = el("p.empty", "Enter the results here once there is a plan.");
  const body = el(
    "div.stack",
    instructions,
    caution,
    el("div.columns", form, el("div.stack", verdict.element, sheet.element)),
  );
  section.append(waiting, body, curl.element);

  /** @param {import("./plan.js").Test | null} test */
  return function update(test) {
    [waiting.hidden, body.hidden] = [Boolean(test), !test];
    const { wanting, ...observed } = test ? results.read(test.design.plan, test.model.unit) : {};
    if (test) {
      heading.textContent = `${test.name} plan`;
      statement.textContent = test.design.statement;
      caution.textContent = shortfalls(test.design, test.risks).join(" ");
      caution.hidden = !caution.textContent;
    }
    const json = test && !wanting && { plan: test.design.plan, life_test: test.design.life_test, ...observed };
    entered = json && { json, unit: test.model.unit };
    // A verdict is given only when asked for, so that a count taken under one plan is never judged by another unseen.
    if (!same(entered, submitted)) submitted = null;
    const answer = verdict.ask(submitted && post("/v1/decisions", submitted.json), wanting || "Ready for the verdict.");
    sheet.update(test, answer && observed);
    curl.update();
    return answer && { summary: VERDICTS[answer.decision] };
  };
}

/** @param {Api.Decision} answer @param {Api.LifeTest | null} [lifeTest] @param {string} [unit] */
function verdictView(answer, lifeTest, unit) {
  const { decision, reason, failures, withdrawn, confidence_bound: bound, no_bound_reason: noBound, warnings } = answer;
  const tally = `Counted: ${counted(failures, "failure")}${withdrawn ? `, ${withdrawn} withdrawn` : ""}.`;
  const shown =
    bound?.life && lifeTest
      ? `With ${percentage(bound.confidence)} confidence, the ${lifeName(lifeTest)} is at least ${amount(bound.life, unit, 4)}, if the model's shape is exact.`
      : noBound;
  return [
    el(`div.verdict.${decision}`, el("h3", VERDICTS[decision]), el("p", reason), el("p.detail", tally, " ", shown)),
    warningList(warnings),
  ];
}
