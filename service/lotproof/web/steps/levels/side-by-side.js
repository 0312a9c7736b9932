// Suppliers, lots or conditions side by side: with one shape, or each alone where their shapes differ.

import { post } from "../../parts/api.js";
import { button, el } from "../../parts/dom.js";
import { boundedView } from "../../parts/figures.js";
import { plotPanel, plotRequest } from "../../parts/plot.js";
import { counted, figure, modelTitle } from "../../parts/words.js";
import { handOver } from "../../shell/address.js";
import { boundsNote, livesTable } from "../model/lives.js";
import { estimateWords } from "../model/ranking.js";
import { levelCells, shapeWords, sharedShapeFit } from "./shared.js";

const ABOUT = "Each part of the data on one probability paper. Parts that share a shape have parallel lines.";

/** @param {import("../../parts/memory.js").Memory} memory */
export function sideBySide(memory) {
  const fit = sharedShapeFit(memory.within("model.levels"), { view: levelsView });
  const plot = plotPanel(() => "Probability plot of each part of the data");
  const onward = button("Analyse as an accelerated test", () => handOver("accelerated", memory.work("data")));
  const offer = el("p.note", "Are these levels of a stress, from which you want the life in use? ", onward);
  fit.form.element.append(fit.family.element);

  /** @param {import("../data/step.js").Source | null} source @returns {import("../model/step.js").Model | null} */
  function update(source) {
    const { levels, unit } = source ?? {};
    const found = fit.update(
      levels && ((model, uncertainty) => post("/v1/fits/levels", { model, uncertainty, levels })),
      unit,
    );
    offer.hidden = Object.keys(levels?.[0].stresses ?? {}).length === 0;
    const json = { model: found?.fitted.model, confidence: found?.fitted.uncertainty.confidence, unit, levels };
    const request = found && plotRequest("/v1/plots/levels", json, source?.file, modelTitle(found.fitted.model));
    plot.ask(request);
    const distribution = found?.answer.level_fits[found.answer.reference_level].distribution;
    if (!source || !levels || !found || !request || !distribution) return null;
    const { fitted, why, content } = found;
    const [{ model }, isApart] = [fitted, found.answer.shapes_differ];
    const alone = `${modelTitle(model)} was fitted by maximum likelihood to each part of the life data on ${source.origin}.`;
    const basis = `${modelTitle(model)}, with one shape and a scale for each of ${counted(levels.length, "part")}, was fitted by maximum likelihood to life data on ${source.origin}.`;
    return {
      source,
      distribution,
      ...fitted,
      basis: `${basis} ${why}`,
      summary: `${modelTitle(model)}, ${isApart ? "own shapes" : "one shape"}`,
      chapter: () => ({
        title: "Model and lives",
        content: [el("p", isApart ? alone : basis), content()],
        plots: [{ request, about: ABOUT }],
      }),
    };
  }

  return {
    element: el("div.stack", offer, fit.element, fit.form.element, plot.element),
    commands: { "Fit the levels": () => fit.panel.request, "Draw the levels": () => plot.request },
    update,
  };
}

/** @param {Api.LevelsFit} answer @param {string} [unit] */
function levelsView(answer, unit) {
  const heading = answer.shapes_differ ? "Their shapes differ, so each is fitted alone" : "Lives side by side";
  return [
    el("div.lead", el("h3", heading), el("p", answer.statement)),
    answer.shapes_differ ? ownFitsView(answer, unit) : commonShapeView(answer, unit),
    boundsNote(answer.confidence),
  ];
}

/** @param {Api.LevelsFit} answer @param {string} [unit] */
function ownFitsView({ level_fits: levels }, unit) {
  const rows = levels.map((level) => ({
    cells: [...levelCells(level), estimateWords(level.own_fit)],
    lives: level.own_uncertainty,
  }));
  return livesTable("Lives side by side", ["Part", "Failed", "Estimates"], rows, unit);
}

/** @param {Api.LevelsFit} answer @param {string} [unit] */
function commonShapeView({ level_fits: levels, reference_level: reference, ...answer }, unit) {
  const rows = levels.map((level, index) => {
    const { b_lives, mean_life, reliabilities, life_ratio: ratio } = level;
    const relative = index === reference ? "1" : ratio ? boundedView(ratio, (value) => figure(value, 3)) : "–";
    return {
      cells: [...levelCells(level), el("td.number", relative)],
      lives: b_lives && { b_lives, mean_life, reliabilities: reliabilities ?? [] },
    };
  });
  const shapes = answer.shapes.map(({ name, estimate }) => `Their common ${name} is ${figure(estimate ?? NaN)}.`);
  const headings = ["Part", "Failed", el("th.number", `Life relative to ${levels[reference].name}`)];
  return [livesTable("Lives side by side", headings, rows, unit), el("p", [shapeWords(answer), ...shapes].join(" "))];
}
