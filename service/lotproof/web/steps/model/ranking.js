// The models ranked, and the estimates of one.

import { disclosure, el, table } from "../../parts/dom.js";
import { Field } from "../../parts/fields.js";
import { capitalised, counted, figure, modelTitle } from "../../parts/words.js";

/** @type {Record<string, string>} */
const IRREGULAR = { boundary: "At a limit", not_identified: "Not identified" };

const FAMILIES = {
  weibull: "Weibull",
  lognormal: "Lognormal",
  loglogistic: "Log-logistic",
  gamma: "Gamma",
  exponential: "Exponential",
};

/** For analyses that have no ranking of their own. @param {string} label */
export function familyField(label) {
  const field = new Field(label, { choices: FAMILIES });
  field.element.classList.add("short");
  return field;
}

/** @param {Api.Comparison} comparison */
export const recommendation = ({ recommended }) =>
  recommended ? `${modelTitle(recommended.distribution)} is recommended` : "No model is recommended";

/** @param {Api.Comparison} comparison @param {(fit: Api.RankedFit) => import("../../parts/dom.js").Child} label */
export function rankingTable({ fits, recommended, criterion }, label) {
  const rows = fits.map((fit) => {
    const isRecommended = fit.name === recommended?.name;
    const standing = isRecommended
      ? el("span.badge", "Recommended")
      : (IRREGULAR[fit.status] ?? (fit.plausible && "Plausible"));
    return [label(fit), el("td.number", fit.delta?.toFixed(1) ?? "–"), el("td.muted", standing)];
  });
  const name = criterion.toUpperCase().replace("AICC", "AICc");
  const measure = el("th.number", { title: "How far behind the best" }, `Δ ${name}`);
  return rows.length > 0 && el("div.ranking", table("Models, best first", ["Model", measure, "Standing"], rows));
}

/** @param {Api.Comparison} comparison */
export const unfittedView = ({ failed }) =>
  failed.map(({ name, message }) => {
    const [family, ...generators] = name.split("+");
    return el("p.hint", `${modelTitle({ family, generators })} could not be fitted. ${message}`);
  });

/** @param {Api.Comparison} comparison @param {Api.Fit | undefined} chosen @param {(name: string) => void} choose */
export function rankingView(comparison, chosen, choose) {
  const failures = unfittedView(comparison);
  return [
    el("div.lead", el("h3", recommendation(comparison)), el("p", capitalised(comparison.reason))),
    rankingTable(comparison, ({ name, distribution }) => {
      const input = el("input", {
        type: "radio",
        name: "model",
        checked: name === chosen?.name,
        oninput: () => choose(name),
      });
      if (input.checked) requestAnimationFrame(() => reveal(input));
      return el("label.check", input, modelTitle(distribution));
    }),
    failures.length > 0 && disclosure(`${counted(failures.length, "model")} could not be fitted`, failures),
  ];
}

/** Scrolls the ranking, and never the page, until this row shows. @param {HTMLElement} input */
function reveal(input) {
  const [row, scroller] = [input.closest("tr"), input.closest(".scroller")];
  if (row && scroller)
    scroller.scrollTop += Math.max(0, row.getBoundingClientRect().bottom - scroller.getBoundingClientRect().bottom + 1);
}

/** @param {{distribution: Api.Distribution, standard_errors?: Record<string, number>, r_squared?: number | null}} fit */
export function estimatesView({ distribution, standard_errors: errors = {}, r_squared: rSquared }) {
  const estimates = Object.entries({ ...distribution.parameters, ...(rSquared && { "r²": rSquared }) }).map(
    ([name, value]) =>
      el(
        "li",
        el("span.muted", name.replaceAll("_", "-")),
        " ",
        el("strong", figure(value)),
        name in errors && ` ± ${figure(errors[name], 3)}`,
      ),
  );
  return el("ul.estimates", { "aria-label": "Estimates, with standard errors" }, estimates);
}

/** The same for a cell of a table. @param {Api.Fit | null} fit */
export const estimateWords = (fit) =>
  Object.entries(fit?.distribution.parameters ?? {})
    .map(([name, value]) => `${name} ${figure(value)}`)
    .join(", ") || "No estimate";
