// Suppliers, lots or conditions side by side: one shape, and a life for each.

import { post } from "../../parts/api.js";
import { button, el } from "../../parts/dom.js";
import { plotPanel, plotRequest } from "../../parts/plot.js";
import { counted, figure, modelTitle } from "../../parts/words.js";
import { handOver } from "../../shell/address.js";
import { boundedView, boundsNote, livesTable } from "../model/lives.js";
import { levelCells, shapeWords, sharedShapeFit, testWords } from "./shared.js";

const ABOUT = "Each part of the data on one probability paper. With one shape, the lines are parallel.";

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
    const request = found && plotRequest("/v1/plots/levels", { model: found.fitted.model, unit, levels });
    plot.ask(request);
    const distribution = found?.answer.level_fits[found.answer.reference_level].distribution;
    if (!source || !levels || !found || !request || !distribution) return null;
    const { fitted, why, content } = found;
    const { model } = fitted;
    const basis = `${modelTitle(model)}, with one shape and a scale for each of ${counted(levels.length, "part")}, was fitted by maximum likelihood to life data on ${source.origin}.`;
    return {
      source,
      distribution,
      ...fitted,
      basis: `${basis} ${why}`,
      summary: `${modelTitle(model)}, one shape`,
      chapter: () => ({
        title: "Model and lives",
        content: [el("p", basis), content()],
        plots: [{ request, about: ABOUT }],
      }),
    };
  }

  return {
    element: el("div.stack", offer, fit.panel.element, fit.form.element, plot.element),
    commands: { "Fit the levels": () => fit.panel.request, "Draw the levels": () => plot.request },
    update,
  };
}

/** @param {Api.LevelsFit} answer @param {string} [unit] */
function levelsView(answer, unit) {
  const { level_fits: levels, reference_level: reference } = answer;
  const rows = levels.map((level, index) => {
    const { b_lives, mean_life, reliabilities, life_ratio: ratio } = level;
    const relative = index === reference ? "1" : ratio ? boundedView(ratio, (value) => figure(value, 3)) : "–";
    return {
      cells: [...levelCells(level), el("td.number", relative)],
      lives: b_lives && { b_lives, mean_life, reliabilities: reliabilities ?? [] },
    };
  });
  const shapes = answer.shapes.map(({ name, estimate }) => `Their common ${name} is ${figure(estimate ?? NaN)}.`);
  const finding = testWords(
    answer.common_scale_test,
    "Their lives differ",
    "The data show no clear difference in life",
  );
  return [
    el(
      "div.lead",
      el("h3", finding.slice(0, -1) || "Lives side by side"),
      el("p", [shapeWords(answer.common_shape_test), ...shapes].join(" ")),
    ),
    livesTable(
      "Lives side by side",
      ["Part", "Failed", el("th.number", `Life relative to ${levels[reference].name}`)],
      rows,
      unit,
    ),
    boundsNote(answer.confidence),
  ];
}
