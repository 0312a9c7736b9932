// The Model step of an accelerated test: life against stress, and the life in use.

import { post } from "../../parts/api.js";
import { curlOffer } from "../../parts/curl.js";
import { button, el, liveView, table } from "../../parts/dom.js";
import { listed } from "../../parts/fields.js";
import { boundedView, notedView, tilesView } from "../../parts/figures.js";
import { plotRequest } from "../../parts/plot.js";
import { amount, capitalised, figure, modelTitle, title } from "../../parts/words.js";
import { maySplitBy, nameOf } from "../data/reading.js";
import { boundsNote, livesView } from "../model/lives.js";
import { plotChooser } from "../model/plots.js";
import { estimatesView } from "../model/ranking.js";
import { levelCells, shapeWords, sharedShapeFit, testWords } from "./shared.js";
import { stressForm } from "./stresses.js";

/** @import {Source} from "../data/step.js" */

export const STRESS = {
  id: "model",
  title: "Model",
  question: "How does life depend on stress, and how long is it in use?",
};

/** @param {HTMLElement} section @param {import("../../parts/memory.js").Memory} memory */
export function acceleratedStep(section, memory) {
  const stresses = stressForm(memory.within("stress"));
  const fit = sharedShapeFit(memory.within("model"), { view: acceleratedView, fields: stresses.fields, rivalNote });
  const plots = plotChooser(memory.within("model"), { stress: "Life against stress", probability: "Probability" });
  /** @type {Source["reread"]} */
  let reread;
  const question = liveView((/** @type {Api.FileColumn[] | undefined} */ columns) => {
    if (!columns) return null;
    const choices = columns.filter(maySplitBy).filter(({ account }) => account !== "split");
    if (choices.length === 0)
      return el(
        "p.problem",
        "These data have no column of numbers for a stress, such as a temperature. Add one to the file.",
      );
    const buttons = choices.map((column) => button(nameOf(column), () => reread?.("split_by", column.reference)));
    return el(
      "div.question.stack",
      el("h3", "Which column is the stress?"),
      el("p", "It must hold numbers. For several stresses, tick each under the data."),
      el("div.actions", buttons),
    );
  });
  const curl = curlOffer({ "Fit life to stress": () => fit.panel.request, "Draw the plot": plots.request });
  fit.form.element.append(fit.family.element);
  section.append(
    el("div.stack.spaced", question.element, stresses.element, fit.element, fit.form.element, plots.element),
    curl.element,
  );

  /** @param {Source | null} source @returns {import("../model/step.js").Model | null} */
  return function update(source) {
    const unit = source?.unit;
    const levels = Object.keys(source?.levels?.[0].stresses ?? {}).length > 0 ? source?.levels : undefined;
    reread = source?.reread;
    question.show(levels ? undefined : source?.columns);
    stresses.element.hidden = fit.form.element.hidden = !levels;
    const { wanting, conditions, describe } = levels ? stresses.read(levels) : {};
    const found = fit.update(
      levels && !wanting
        ? (model, uncertainty) => post("/v1/fits/accelerated", { model, ...conditions, uncertainty, levels })
        : undefined,
      unit,
      source ? wanting : "Life is fitted to stress here once there are data.",
    );
    const [{ relations, use } = {}, { model, uncertainty } = {}] = [conditions, found?.fitted];
    const json = { model, relations, use, confidence: uncertainty?.confidence, unit, levels };
    const about = [source?.file, model && modelTitle(model)];
    const drawn = {
      stress: {
        request: plotRequest("/v1/plots/life-stress", json, ...about),
        about: "Levels that lie along the line support the relation.",
      },
      probability: {
        request: plotRequest("/v1/plots/levels", json, ...about),
        about: "Points that follow their lines support one shape at every stress.",
      },
    };
    plots.update(found && drawn);
    curl.update();
    if (!source || !found || !conditions || !describe || !model) return null;
    const { answer, fitted, why, content } = found;
    const laws = answer.coefficients.map(({ relation, stress, meaning, estimate, fixed }) => {
      const assumption = fixed ? ` (the ${meaning}, ${estimate}, is assumed)` : "";
      return `${title(relation)} in ${stress}${assumption}`;
    });
    const basis = `${modelTitle(model)}, with one shape, was fitted by maximum likelihood to life data on ${source.origin}. Life follows ${listed(laws)}. In use: ${describe("use")}. On test: ${describe("test")}.`;
    return {
      source,
      distribution: answer.distribution,
      ...fitted,
      basis: `${basis} ${why}`,
      stress: { factor: answer.acceleration_factor?.estimate ?? undefined, conditions },
      summary: modelTitle(model),
      chapter: () => ({ title: "Model and lives", content: [el("p", basis), content()], plots: Object.values(drawn) }),
    };
  };
}

/** Models that fit the test equally well can part far from it. @param {Api.AcceleratedFit} rival @param {string} [unit] */
function rivalNote({ name, uncertainty }, unit) {
  const life = uncertainty.b_lives[0].estimate;
  return life ? `${title(name)} would put the B10 life in use at ${amount(life, unit, 4)}.` : "";
}

/** @param {Api.AcceleratedFit} answer @param {string} [unit] */
function acceleratedView(answer, unit) {
  const { coefficients, acceleration_factor: factor, uncertainty } = answer;
  /** @param {number} value */
  const words = (value) => figure(value, 3);
  /** @param {Parameters<typeof boundedView>[0]} value @param {boolean} isAssumed */
  const shown = (value, isAssumed) =>
    isAssumed ? notedView(words(value.estimate ?? NaN), "assumed") : boundedView(value, words);
  const isAllAssumed = coefficients.every(({ fixed }) => fixed);
  const tiles = coefficients.map((each) => ({
    name: capitalised(coefficients.length > 1 ? `${each.stress}: ${each.meaning}` : each.meaning),
    content: shown(each, each.fixed),
  }));
  const scales = (/** @type {Api.LevelSummary} */ level) =>
    [level.own_fit?.distribution, level.distribution].map((each) =>
      el("td.number", each?.parameters ? amount(each.parameters.scale, unit, 4) : "–"),
    );
  const rows = answer.level_fits.map((level) => [...levelCells(level), ...scales(level)]);
  const headings = [
    "Level",
    "Failed",
    el("th.number", "Scale, fitted alone"),
    el("th.number", "Scale, by the relation"),
  ];
  const isRefuted = answer.warnings.some(({ code }) => code === "relation_does_not_fit");
  const relation = testWords("the relation", answer.lack_of_fit_test, isRefuted);
  return [
    el("div.fitted", el("h3", `In use: ${modelTitle(answer.distribution)}`), estimatesView(answer)),
    el("p", answer.statement),
    livesView(uncertainty, unit),
    tilesView([
      ...tiles,
      ...(factor ? [{ name: "Acceleration factor, test against use", content: shown(factor, isAllAssumed) }] : []),
    ]),
    boundsNote(uncertainty.confidence),
    coefficients.some(({ fixed }) => fixed) && el("p.hint", "No bound allows for an error in what is assumed."),
    table("The levels", headings, rows),
    el("p", relation || "There are too few levels with failures to test the relation.", " ", shapeWords(answer)),
  ];
}
