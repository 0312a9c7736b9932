// The lot's size, and the plan for each class of defect.

import { post } from "../../parts/api.js";
import { curlOffer } from "../../parts/curl.js";
import { changed, disclosure, el } from "../../parts/dom.js";
import { Field, readFields } from "../../parts/fields.js";
import { count } from "../../parts/numbers.js";
import { Panel, TYPING_PAUSE } from "../../parts/panel.js";
import { plotPanel, plotRequest } from "../../parts/plot.js";
import { aql } from "../../plan-kinds/aql.js";
import { planOf } from "./defect-class.js";

/** @typedef {ReturnType<ReturnType<typeof lotStep>>} Lot */

/**
 * @param {HTMLElement} section @param {import("./draft.js").Keeper} memory
 * @param {import("./chosen-part.js").ChosenPart} chosen @param {import("./terms.js").TermsForm} terms
 */
export function lotStep(section, memory, chosen, terms) {
  const { size } = memory.within("lot").keep({
    size: new Field("Lot size", { parse: count, suffix: "units", pointer: "/lot_size" }),
  });
  /** @type {Panel<Api.LotInspection>} */
  const plans = new Panel({
    working: "Looking up the plan",
    pause: TYPING_PAUSE,
    fields: () => [size, ...terms.inUse().flatMap(({ fields }) => [fields.name, fields.aql])],
    spoken: ({ classes }) =>
      classes.map(({ name, design }) => `${name}: inspect ${aql.size(planOf(design)).join("")}.`).join(" "),
  });

  // Enter leads through the values that every lot needs, past the settings between them.
  section.addEventListener("keydown", (event) => {
    const classes = terms.inUse();
    const route = [size, ...classes.map((each) => each.fields.aql), classes[0].counts.fields[0]];
    const place = route.findIndex(({ input }) => input === event.target);
    if (event.key !== "Enter" || place < 0) return;
    event.preventDefault();
    const isKnown = place === 0 && chosen.history?.terms;
    route[isKnown ? route.length - 1 : place + 1].input.focus();
  });

  const curve = plotPanel(() => "Operating characteristic: the chance of accepting a lot, against its true quality");
  const curveFold = disclosure("The chance of acceptance at each quality", curve.element);
  curveFold.addEventListener("toggle", changed);
  const curl = curlOffer({ "Look up the plans": () => plans.request, "Draw the curve": () => curve.request });
  size.element.classList.add("short");
  section.append(el("div.stack", size.element, terms.elements, curveFold), curl.element);

  /** @param {string} unready What must be done first, if anything. */
  return function update(unready) {
    const { classes, wanting } = terms.update();
    const sized = readFields({ size });
    const stopped = classes.find(({ state }) => state?.severity === "stopped");
    const remedy = chosen.id ? "Restart it under “Record”." : "It restarts on tightened, once the supplier has acted.";
    const obstacle = unready || (stopped ? `Inspection is stopped. ${remedy}` : sized.wanting || wanting);
    const request = !obstacle && classes.every(({ state }) => state) && lotRequest(sized.values.size, terms, chosen);
    const answer = plans.ask(request && post("/v1/lots", request), !chosen.isLoading && obstacle);
    const isReplaying = !obstacle && classes.some(({ replay }) => replay.isWorking);
    const isWorking = plans.isWorking || chosen.isLoading || isReplaying;
    for (const each of terms.all) each.showPlan(answer?.classes[classes.indexOf(each)]?.design, isWorking);
    if (plans.element.parentElement !== classes[0].answers) classes[0].answers.prepend(plans.element);

    const planned = answer?.classes.map(({ name, design }) => ({ name, plan: planOf(design) })) ?? [];
    // Defective units and defects cannot share an axis.
    const curves = planned
      .filter(({ plan }) => plan.counts === planned[0].plan.counts)
      .map(({ name, plan }) => ({ plan, label: classes.length > 1 ? name : undefined }));
    curveFold.hidden = !isWorking && curves.length === 0;
    if (!isWorking)
      curve.ask(
        curveFold.open && curves.length > 0 && plotRequest("/v1/plots/oc", { plans: curves }, chosen.part?.name),
      );
    curl.update();
    const largest = planned.map(({ plan }) => plan).sort((a, b) => aql.units(b) - aql.units(a))[0];
    return {
      classes,
      /** The request that the plans answer. */
      request: answer && request ? request : null,
      isWorking,
      summary: largest ? aql.size(largest).join("") : "",
      retry() {
        for (const panel of [plans, ...classes.map(({ replay }) => replay)]) panel.retry();
      },
    };
  };
}

/** @param {number | undefined} size @param {import("./terms.js").TermsForm} terms @param {import("./chosen-part.js").ChosenPart} chosen */
function lotRequest(size, terms, { history }) {
  const { level, sampling, counts_defects: countsDefects } = terms.read();
  const classes = terms.inUse().map(({ name, fields, state }) => ({
    name,
    aql_percent: fields.aql.read(),
    ...(countsDefects && { counts: "nonconformities" }),
    state,
  }));
  // For a lot on its own, choosing reduced inspection is the approval.
  const isApproved = history ? history.isApproved : classes.some(({ state }) => state?.severity === "reduced");
  return /** @type {Api.LotRequest} */ ({ lot_size: size, level, sampling, allow_reduced: isApproved, classes });
}
