// Step 2: the models ranked, beside plots of the chosen one.

import { post } from "../parts/api.js";
import { curlOffer } from "../parts/curl.js";
import { disclosure, el, fill, table, warningList } from "../parts/dom.js";
import { switcher } from "../parts/fields.js";
import { Panel } from "../parts/panel.js";
import { plotPanel, plotRequest } from "../parts/plot.js";
import { capitalised, counted, figure, modelTitle } from "../parts/words.js";

/** @import {Source} from "./data.js" */
/** @typedef {Source & {distribution: Api.Distribution, fit?: Api.RankedFit, isRecommended: boolean}} Model */

/** @type {Record<string, string[]>} */
const PLOTS = {
  probability: ["Probability", "Points that follow the line, within its band, support the model."],
  survival: ["Survival", "The share of units still working at each age."],
  histogram: ["Histogram", "The lives observed, under the model's density."],
  hazard: ["Hazard", "A rising hazard is wear-out; a falling one, early failures."],
  pp: ["P-P", "Points near the diagonal support the model, above all in the middle of the data."],
  qq: ["Q-Q", "Points near the diagonal support the model, above all in the tails."],
  "total-time-on-test": ["TTT", "Whether the hazard rises or falls, from the data alone."],
};
/** @type {Record<string, string>} */
const IRREGULAR = { boundary: "At a limit", not_identified: "Not identified" };

/** @param {{distribution: Api.Distribution}} fit */
export const modelOf = ({ distribution: { family, generators } }) => /** @type {Api.Model} */ ({ family, generators });

/** @param {HTMLElement} section @returns {(source: Source | null) => Model | null} */
export function modelStep(section) {
  /** @type {(Api.RankedFit | undefined)[]} */
  let [chosen, described] = [];
  /** @type {Panel<Api.Comparison>} */
  const ranking = new Panel({
    working: "Fitting the models",
    view(comparison) {
      chosen = comparison.fits.find((fit) => fit.name === comparison.recommended?.name);
      return rankingView(comparison, chosen, (fit) => (chosen = fit));
    },
    spoken: ({ recommended }) =>
      recommended ? `${modelTitle(recommended.distribution)} is recommended.` : "No model is recommended.",
  });
  const kind = switcher("Plot", Object.fromEntries(Object.entries(PLOTS).map(([name, [label]]) => [name, label])));
  const plot = plotPanel(() => `${PLOTS[kind.value][0]} plot`);
  const [details, caption] = [el("div.stack"), el("p.hint")];
  const plots = el("div.stack", kind.element, caption, plot.element);
  const curl = curlOffer({ "Rank the models": () => ranking.request, "Draw the plot": () => plot.request });
  const columns = el("div.columns.wide", el("div.stack", ranking.element, details), plots);
  section.append(columns, curl.element);

  return function update(source) {
    const instead = source
      ? "You stated the distribution, so there is nothing to fit."
      : "Models are ranked here once there are data.";
    const comparison = ranking.ask(source?.data && post("/v1/fits/compare", { data: source.data }), instead);
    const fit = comparison ? chosen : undefined;
    const distribution = fit?.distribution ?? source?.distribution;
    if (fit !== described) fill(details, fit && fitView(fit));
    described = fit;
    plots.hidden = !distribution;
    kind.offer((name) => !source || applies(name, source.data));
    caption.textContent = PLOTS[kind.value][1];
    const path = /** @type {"/v1/plots/survival"} */ (`/v1/plots/${kind.value}`);
    plot.ask(source && distribution && plotRequest(path, plotted(kind.value, source, fit, comparison?.recommended)));
    curl.update();
    const isRecommended = fit?.name === comparison?.recommended?.name;
    return source && distribution
      ? { ...source, distribution, fit, isRecommended, summary: modelTitle(distribution) }
      : null;
  };
}

/** @param {string} plot @param {Api.LifeData} [data] */
function applies(plot, data) {
  if (!data) return ["survival", "hazard"].includes(plot);
  return (
    plot !== "total-time-on-test" || data.intervals?.every(({ lower, upper }) => upper === null || upper === lower)
  );
}

/** @param {string} plot @param {Source} source @param {Api.Fit} [fit] @param {Api.Fit | null} [recommended] */
function plotted(plot, { data, distribution, unit }, fit, recommended) {
  if (!data || !fit)
    return {
      distributions: [distribution],
      unit: distribution?.parameters?.scale ? unit : "multiples of the scale",
    };
  if (plot === "total-time-on-test") return { data };
  const beside = recommended && recommended.name !== fit.name ? [recommended.distribution] : undefined;
  return { data, models: [modelOf(fit)], distributions: beside, unit };
}

/** @param {Api.Comparison} comparison @param {Api.Fit | undefined} recommended @param {(fit: Api.RankedFit) => void} choose */
function rankingView({ fits, failed, reason, criterion, warnings }, recommended, choose) {
  const rows = fits.map((fit) => {
    const input = el("input", {
      type: "radio",
      name: "model",
      checked: fit === recommended,
      oninput: () => choose(fit),
    });
    const standing =
      fit === recommended ? el("span.badge", "Recommended") : (IRREGULAR[fit.status] ?? (fit.plausible && "Plausible"));
    const behind = fit.delta === null ? "–" : fit.delta.toFixed(1);
    return [el("label.check", input, modelTitle(fit.distribution)), el("td.number", behind), el("td.muted", standing)];
  });
  const measure = el(
    "th.number",
    { title: "How far behind the best" },
    `Δ ${criterion.toUpperCase().replace("AICC", "AICc")}`,
  );
  const failures = failed.map(({ name, message }) => el("p.hint", `${name}: ${message}`));
  return [
    el(
      "div.lead",
      el("h3", recommended ? `${modelTitle(recommended.distribution)} is recommended` : "No model is recommended"),
      el("p", capitalised(reason)),
    ),
    warningList(warnings),
    rows.length > 0 && el("div.ranking", table("Models, best first", ["Model", measure, "Standing"], rows)),
    failed.length > 0 && disclosure(`${counted(failed.length, "model")} could not be fitted`, failures),
  ];
}

/** @param {Api.Fit} fit */
function fitView({ distribution, standard_errors: errors, warnings }) {
  const estimates = Object.entries(distribution.parameters ?? {}).map(([name, value]) =>
    el(
      "li",
      el("span.muted", name),
      " ",
      el("strong", figure(value)),
      name in errors && ` ± ${figure(errors[name], 3)}`,
    ),
  );
  return [
    el("div", el("h3", `${modelTitle(distribution)}: estimates ± standard error`), el("ul.estimates", estimates)),
    warningList(warnings),
  ];
}
