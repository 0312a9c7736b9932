// The model of one sample: its lives, the ranking that led to it, and its plots.

import { post } from "../../parts/api.js";
import { button, el, fill, liveView, warningList } from "../../parts/dom.js";
import { missingFrom, Panel, TYPING_PAUSE } from "../../parts/panel.js";
import { plotRequest } from "../../parts/plot.js";
import { capitalised, modelTitle } from "../../parts/words.js";
import { handOver } from "../../shell/address.js";
import { boundsNote, livesForm, livesView } from "./lives.js";
import { plotChooser } from "./plots.js";
import { estimatesView, rankingTable, rankingView, recommendation, unfittedView } from "./ranking.js";
import { variantsForm } from "./variants.js";

/** @import {Source} from "../data/step.js" */
/** @import {Lives} from "./lives.js" */
/** @import {Model} from "./step.js" */

const PLOTS = {
  probability: "Probability",
  survival: "Survival",
  histogram: "Histogram",
  hazard: "Hazard",
  pp: "P-P",
  qq: "Q-Q",
  "total-time-on-test": "TTT",
};
const CAPTIONS = {
  probability: "Points that follow the line support the model.",
  survival: "The share of units still working at each age.",
  histogram: "The lives observed, under the model's density.",
  hazard: "A rising hazard is wear-out; a falling one, early failures.",
  pp: "Points near the diagonal support the model, above all in the middle of the data.",
  qq: "Points near the diagonal support the model, above all in the tails.",
  "total-time-on-test": "Whether the hazard rises or falls, from the data alone.",
};

/** @param {import("../../parts/memory.js").Memory} whole @param {boolean} mayRegress */
export function sampleModel(whole, mayRegress) {
  const memory = whole.within("model");
  // A model picked by hand holds for the ranking that it was picked from.
  const picked = memory.cell("picked", { name: "", origin: "" });
  let identity = "";
  /** @param {string} name */
  const pick = (name) => (picked.value = { name, origin: identity });
  /** @param {Api.Comparison} comparison */
  const chosenFrom = ({ fits, recommended }) =>
    fits.find(({ name }) => name === (picked.value.origin === identity ? picked.value.name : recommended?.name));
  const [form, variants, plots] = [livesForm(memory), variantsForm(memory, mayRegress), plotChooser(memory, PLOTS)];
  const ranked = el("div.stack");
  /** @type {Panel<Api.Comparison>} */
  const ranking = new Panel({
    working: "Fitting the models",
    view(comparison) {
      fill(ranked, rankingView(comparison, chosenFrom(comparison), pick));
      return ranked;
    },
    problemView: ({ code, message }) =>
      code === "no_estimate" &&
      el(
        "div.problem.stack",
        el("p", message),
        el(
          "div.actions",
          button("See what these hours demonstrate", () => handOver("weibayes", whole.work("data"))),
        ),
      ),
    spoken: (comparison) => `${recommendation(comparison)}.`,
  });
  const remedy = variants.remedy(() => {
    pick("weibull");
    if (ranking.answer) fill(ranked, rankingView(ranking.answer, chosenFrom(ranking.answer), pick));
  });
  const cautions = liveView((/** @type {Api.Caution[]} */ warnings, /** @type {unknown} */ _) =>
    warningList(warnings, (code) => [
      ...remedy(code),
      code === "model_contradicted" &&
        button("Try two populations", () => handOver("two-populations", whole.work("data"))),
    ]),
  );
  const lives = liveView(fitView);
  /** @type {Panel<Api.DetailedFit>} */
  const detail = new Panel({
    working: "Bounding the lives",
    fades: true,
    pause: TYPING_PAUSE / 2,
    fields: () => form.fields,
    view: () => lives.element,
  });
  // Rank regression has no bounds, so its lives are those of the distribution as it stands.
  /** @type {Panel<Api.Evaluation>} */
  const points = new Panel({ working: "Finding the lives", fields: () => form.fields });
  const top = el("div.stack", detail.element, points.element, form.element);
  const columns = el("div.columns.wide", el("div.stack", ranking.element, variants.element), plots.element);

  /** @param {Source | null} source @returns {Model | null} */
  function update(source) {
    const { data, unit } = source ?? {};
    identity = source?.identity ?? identity;
    const instead = source
      ? "You stated the distribution, so there is nothing to fit."
      : "Models are ranked here once there are data.";
    const comparison = ranking.ask(data && post("/v1/fits/compare", { data }), instead);
    const base = comparison && chosenFrom(comparison);
    const { added, regression, method } = variants.read();
    const model = base && modelOf(base.distribution, added);
    const uncertainty = form.read(unit);
    const detailed = detail.ask(model && post("/v1/fits", { model, ...(regression ?? { uncertainty }), data }));
    const asked = { times: uncertainty.times, probabilities: uncertainty.percents.map((percent) => percent / 100) };
    const evaluated = points.ask(
      regression && detailed && post("/v1/distributions/evaluate", { ...asked, distribution: detailed.distribution }),
    );
    const found = evaluated ? pointLives(evaluated, uncertainty.percents) : detailed?.uncertainty;
    if (detailed) lives.show(detailed, found, unit);
    top.hidden = variants.element.hidden = !base;
    const isVaried = added.length > 0 || Boolean(regression);
    const fit = isVaried ? detailed : base;
    const warnings = [...(comparison?.warnings ?? []), ...((detailed ?? fit)?.warnings ?? [])];
    cautions.show(warnings, added);

    if (source?.distribution) {
      const { distribution } = source;
      const json = {
        distributions: [distribution],
        unit: distribution.parameters?.scale ? unit : "multiples of the scale",
      };
      const about = [modelTitle(distribution)];
      plots.update({ survival: plot("survival", json, about), hazard: plot("hazard", json, about) });
      const basis = "The distribution was stated, not fitted to data.";
      return { source, distribution, basis, warnings: [], summary: modelTitle(distribution) };
    }
    const isRecommended = !isVaried && base?.name === comparison?.recommended?.name;
    const beside = isRecommended || !comparison?.recommended ? undefined : [comparison.recommended.distribution];
    const drawn =
      source && model && (fit || detail.isWorking)
        ? plotsOf(source, model, { distributions: beside, confidence: uncertainty.confidence, regression })
        : null;
    plots.update(drawn);
    if (!source || !comparison || !model || !fit) return null;
    const why = isRecommended
      ? capitalised(comparison.reason)
      : `It was chosen by hand. ${recommendation(comparison)}.`;
    const basis = `${modelTitle(model)} was fitted by ${method} to life data on ${source.origin}. ${why}`;
    const chapter = () => ({
      title: "Model and lives",
      content: [
        el("p", basis),
        warningList(warnings),
        detailed && fitView(detailed, found, unit),
        el("h3", "The leading models"),
        rankingTable(
          { ...comparison, fits: comparison.fits.filter((each, place) => place < 6 || each === base) },
          (each) => modelTitle(each.distribution),
        ),
        unfittedView(comparison),
      ],
      plots: [drawn?.probability, drawn?.survival].flatMap((each) => each || []),
    });
    const { distribution } = fit;
    const inherited = [...(isVaried ? [] : comparison.warnings), ...fit.warnings];
    return {
      source,
      distribution,
      model,
      mayCoverRivals: isRecommended,
      basis,
      uncertainty,
      warnings: inherited,
      summary: modelTitle(model),
      chapter: detail.isWorking || points.isWorking ? null : chapter,
      missing: missingFrom({ "The lives and their bounds": detail, "The lives": points }),
    };
  }

  return {
    element: el("div.stack.spaced", cautions.element, top, columns),
    commands: {
      "Rank the models": () => ranking.request,
      "Bound the lives": () => detail.request,
      "Draw the plot": plots.request,
    },
    update,
  };
}

/** @param {Api.Distribution} distribution @param {string[]} added */
const modelOf = ({ family, generators = [] }, added) =>
  /** @type {Api.Model} */ ({ family, generators: [...generators, ...added] });

/** @param {Api.DetailedFit} fit @param {Lives | null | undefined} lives @param {string} [unit] */
const fitView = (fit, lives, unit) => [
  el("div.fitted", el("h3", modelTitle(fit.distribution)), estimatesView(fit)),
  lives && livesView(lives, unit),
  fit.uncertainty ? boundsNote(fit.uncertainty.confidence) : el("p.hint", "This fit gives no confidence bounds."),
];

/** @param {Api.Evaluation} evaluation @param {number[]} percents @returns {Lives} */
const pointLives = ({ quantiles, mean, points }, percents) => ({
  b_lives: quantiles.map(({ time }, index) => ({ percent: percents[index], estimate: time })),
  mean_life: { estimate: mean },
  reliabilities: points.map(({ time, survival }) => ({ time, estimate: survival })),
});

/**
 * @param {keyof PLOTS} name @param {import("../../parts/api.js").Draft<Api.ProbabilityPlotRequest>} json
 * @param {unknown[]} about
 */
const plot = (name, json, about) => ({
  request: plotRequest(`/v1/plots/${name}`, json, ...about),
  about: CAPTIONS[name],
});

/**
 * @param {Source} source @param {Api.Model} model
 * @param {{distributions?: Api.Distribution[], confidence: number, regression?: Partial<Api.ProbabilityPlotRequest>}} how
 */
function plotsOf({ data, unit, file }, model, { distributions, confidence, regression }) {
  const [json, about] = [{ models: [model], distributions, unit, data }, [file, modelTitle(model)]];
  // The other plots would fit the model again by maximum likelihood.
  if (regression) return { probability: plot("probability", { ...json, ...regression }, about) };
  const rows = data?.intervals ?? [];
  const isFromNew = rows.every(({ entry }) => !entry);
  const isExact = rows.every(({ lower, upper }) => upper === null || upper === lower);
  return {
    probability: plot("probability", { confidence, ...json }, about),
    survival: plot("survival", { confidence, ...json }, about),
    histogram: isFromNew && plot("histogram", json, about),
    hazard: plot("hazard", json, about),
    pp: plot("pp", json, about),
    qq: plot("qq", json, about),
    "total-time-on-test": isExact && isFromNew && plot("total-time-on-test", { data }, [file]),
  };
}
