// A distribution stated from experience, in place of data.

import { get, post } from "../../parts/api.js";
import { disclosure, el, fill, table } from "../../parts/dom.js";
import { Field, readFields } from "../../parts/fields.js";
import { number, time } from "../../parts/numbers.js";
import { Panel, TYPING_PAUSE } from "../../parts/panel.js";
import { capitalised, figure, percentage, title } from "../../parts/words.js";

const FRACTIONS = [0.01, 0.1, 0.5, 0.9];

/** @param {import("../../parts/memory.js").Memory} memory */
export function statedDistribution(memory) {
  /** @type {Record<string, Field<number>>} */
  let parameters = {};
  let composition = "";
  const family = new Field("Distribution", { choices: {} });
  const generators = ["First", "Second", "Third"].map(
    (place) => new Field(`${place} generator`, { choices: {}, pointer: "/distribution/generators" }),
  );
  family.value = "weibull";
  memory.keep({ family, ...Object.fromEntries(generators.map((field, index) => [`generator_${index + 1}`, field])) });
  const parameterRow = el("div.row");
  const form = el("div.stack", { hidden: true }, family.element, parameterRow);
  form.append(
    disclosure(
      "Reshape it with generators",
      generators.map((field) => field.element),
    ),
  );
  /** @type {Panel<Api.Catalogue>} */
  const catalogue = new Panel({
    working: "Fetching the distributions",
    view(known) {
      /** @param {Api.CatalogueEntry[]} entries */
      const titled = (entries) => Object.fromEntries(entries.map(({ name }) => [name, title(name)]));
      family.offer(titled(known.families));
      for (const field of generators) field.offer({ "": "None", ...titled(known.generators) });
      form.hidden = false;
    },
  });
  /** @type {Panel<Api.Evaluation>} */
  const panel = new Panel({
    working: "Checking the distribution",
    fades: true,
    pause: TYPING_PAUSE,
    fields: () => [...Object.values(parameters), ...generators],
    view: ({ quantiles }) => livesView(quantiles, Boolean(parameters.scale?.text)),
  });

  /** @param {Api.Catalogue} known */
  function stated(known) {
    const chosen = generators.filter((field) => field.text);
    const parts = [family, ...generators].flatMap((field) => {
      const part = (field === family ? known.families : known.generators).find(({ name }) => name === field.text);
      field.hint.textContent = part?.formula.replaceAll("_", "-") ?? "";
      return part ?? [];
    });
    const names = String(parts.map(({ name }) => name));
    if (names !== composition) {
      const wanted = parts.flatMap((part) => part.parameters).map((each) => [each.name, parameterField(each)]);
      // A shape means something else in another family, so each family has its own.
      parameters = memory.within(family.text).keep(Object.fromEntries(wanted));
      composition = names;
      fill(
        parameterRow,
        Object.values(parameters).map((field) => field.element),
      );
    }
    const { values, wanting } = readFields(parameters);
    const given = Object.fromEntries(
      Object.entries(values).flatMap(([name, value]) => (value === undefined ? [] : [[name, value]])),
    );
    return {
      wanting,
      distribution: { family: family.text, generators: chosen.map((field) => field.text), parameters: given },
    };
  }

  return {
    panel,
    element: el("div", catalogue.element, form),
    /** @param {boolean} isActive */
    update(isActive) {
      const known = catalogue.ask((isActive || catalogue.request) && get("/v1/distributions"));
      if (!isActive || !known) return panel.ask(null) && null;
      const { wanting, distribution } = stated(known);
      const request = post("/v1/distributions/evaluate", { distribution, probabilities: FRACTIONS });
      return panel.ask(!wanting && request, wanting) && distribution;
    },
  };
}

/** @param {Api.ParameterEntry} parameter */
function parameterField({ name, domain }) {
  const pointer = `/distribution/parameters/${name}`;
  if (name === "scale")
    return new Field("Scale", { pointer, parse: time, optional: true, hint: "Optional: plans ignore it." });
  return new Field(name.includes("_") ? name.replaceAll("_", "-") : capitalised(name), {
    pointer,
    parse: number,
    hint: `${capitalised(domain)}.`,
  });
}

/** @param {Api.Quantile[]} quantiles @param {boolean} hasScale */
function livesView(quantiles, hasScale) {
  const headings = ["Units failed", ...quantiles.map(({ probability }) => percentage(probability))];
  const times = quantiles.map(({ time: life }) => (life === null ? "–" : figure(life)));
  return [
    el("h3", "What this distribution implies"),
    table("Lives", headings, [[hasScale ? "By the time" : "By this multiple of the scale", ...times]]),
    el(
      "p.hint",
      "A plan uses only the shape, and takes it as exact. With life data, you also get a plan that allows for doubt about it.",
    ),
  ];
}
