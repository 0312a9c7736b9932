// Plan tables, for the current model or ready-made, laid out as they are in print.

import { get } from "../../parts/api.js";
import { button, changed, disclosure, el, fill, save, table, warningList } from "../../parts/dom.js";
import { Field, options } from "../../parts/fields.js";
import { Panel, TYPING_PAUSE } from "../../parts/panel.js";
import { figure, fileName, lifeName, modelTitle, percentage } from "../../parts/words.js";

/** @typedef {Api.SingleTable | Api.GroupTable} Table */
/** @typedef {{layout(table: Table): ReturnType<typeof pivot>, caption: string, label?: string}} View */
/** @typedef {[model: import("../model/step.js").Model | null, asked: import("./requirement.js").Requirement | null]} Inputs */

const OWN = { single: "This model: single plans", group: "This model: group plans" };
const GRID = { consumer_risk: [0.25, 0.1, 0.05, 0.01], time_ratio: [0.25, 0.5, 0.75, 1, 1.5, 2, 3] };
const HEADINGS = {
  consumer_risk: "Consumer's risk",
  acceptance_number: "Failures allowed",
  life_ratio: "Good lot's life ratio",
  group_size: "Tester size",
  time_ratio: "Time ratio",
};
const SINGLE_KEYS = /** @type {const} */ (["consumer_risk", "acceptance_number"]);
const BY_TIME = "test time over specified life";
/** @type {Record<string, {layout(table: Api.SingleTable): ReturnType<typeof pivot>, caption: string, label: string}>} */
const VIEWS = {
  "sample-size": {
    label: "Units to test",
    layout: ({ rows }) => pivot(rows, SINGLE_KEYS, (row) => row.sample_size && figure(row.sample_size)),
    caption: `Units to test, by ${BY_TIME}`,
  },
  "least-life-ratio": {
    label: "Life a good lot needs",
    // Rounded up, since a smaller ratio would not hold the risk.
    layout: ({ rows }) =>
      pivot(rows, SINGLE_KEYS, ({ least_life_ratio: ratio }) => ratio && (Math.ceil(ratio * 100) / 100).toFixed(2)),
    caption: `The multiple of the specified life at which the producer's risk holds, by ${BY_TIME}`,
  },
  oc: {
    label: "Chance of acceptance",
    layout({ rows, life_ratios: ratios }) {
      const cells = rows.flatMap((row) => ratios.map((ratio, index) => ({ ...row, ratio, chance: row.oc[index] })));
      return pivot(cells, [...SINGLE_KEYS, "time_ratio"], ({ chance }) => chance?.toFixed(4), "ratio");
    },
    caption: "The chance of acceptance, by true life over specified life",
  },
};
const GROUP_VIEW = {
  /** @param {Api.GroupTable} table */
  layout: ({ rows }) =>
    pivot(
      rows,
      ["consumer_risk", "life_ratio", "group_size"],
      (row) => row.groups && `${figure(row.groups)} (${row.acceptance_number})`,
    ),
  caption: `Groups to test (and failures allowed in each), by ${BY_TIME}`,
};

export function planTables() {
  /** @type {unknown[]} */
  let drawn = [];
  /** @type {unknown} */
  let downloading = null;
  const which = new Field("Table", { choices: OWN });
  const shown = new Field("Show", {
    choices: Object.fromEntries(Object.entries(VIEWS).map(([name, { label }]) => [name, label])),
  });
  which.input.oninput = () =>
    (shown.input.value = Object.keys(VIEWS).find((name) => which.text.endsWith(`-${name}`)) ?? "sample-size");
  /** @type {Panel<Api.TableList>} */
  const listing = new Panel({
    working: "Listing the tables",
    view({ tables }) {
      which.input.append(
        el(
          "optgroup",
          { label: "Ready-made" },
          options(Object.fromEntries(tables.map(({ name, title }) => [name, title.replaceAll("_", "-")]))),
        ),
      );
    },
  });
  /** @type {Panel<Table>} */
  const panel = new Panel({
    working: "Computing the table",
    pause: TYPING_PAUSE,
    view: ({ warnings }) => warningList(warnings),
  });
  /** @type {Panel<Blob>} */
  const csv = new Panel({
    working: "Preparing the download",
    view: (content) => save(content, csv.request?.saveAs ?? ""),
  });
  const download = button("Download CSV", () => {
    downloading = panel.request;
    csv.retry();
    changed();
  });
  const grid = el("div.stack.grid");
  const controls = el("div.row.inline", which.element, shown.element, download);
  const element = disclosure("Plan tables", controls, listing.element, csv.element, panel.element, grid);
  element.ontoggle = changed;

  /** @type {(...inputs: Inputs) => void} */
  function update(model, asked) {
    const ready = listing
      .ask((element.open || listing.request) && get("/v1/tables"))
      ?.tables.find(({ name }) => name === which.text);
    // From "/v1" on, so that it holds under any prefix.
    /** @type {{path: string, query?: string[][]} | null} */
    const request = ready
      ? { path: ready.url.slice(ready.url.indexOf("/v1/tables/")) }
      : ownRequest(which.text, model, asked);
    const answer = panel.ask(
      element.open && request,
      "Pick a ready-made table, or first give a model, a life measure and the producer's risk.",
    );
    if (downloading !== panel.request || csv.answer) downloading = null;
    csv.ask(
      Boolean(downloading) &&
        request && {
          ...request,
          query: [...(request.query ?? []), ["format", "csv"]],
          saveAs: ready ? `${ready.name}.csv` : fileName(`${which.text} plans`, "csv", model?.summary),
        },
    );
    download.disabled = !answer;
    const view = answer && ("life_ratios" in answer ? VIEWS[shown.input.value] : GROUP_VIEW);
    if (answer) shown.element.hidden = view === GROUP_VIEW;
    if (answer !== drawn[0] || view !== drawn[1]) fill(grid, answer && view && tableView(answer, view));
    drawn = [answer, view];
  }

  return { element, update, request: () => panel.request };
}

/** @type {(kind: string, ...inputs: Inputs) => {path: string, query: string[][]} | null} */
function ownRequest(kind, model, asked) {
  if (!model || !asked?.terms || !asked.risks.producer.risk) return null;
  const { family, generators, parameters = {} } = model.distribution;
  const byKind = {
    single: { acceptance_number: [0, 1, 2, 3, 4, 5], life_ratio: [1.5, 2, 3, 4, 6, 8] },
    group: { group_size: asked.sizes.group_size ?? [5, 10], life_ratio: [2, 4, 6, 8] },
  };
  const lists = {
    family,
    generator: generators,
    parameter: Object.entries(parameters).map(([name, value]) => `${name}:${value}`),
    measure: asked.terms.measure,
    percent: asked.terms.percent ?? [],
    producer_risk: asked.risks.producer.risk,
    ...GRID,
    ...(kind === "group" ? byKind.group : byKind.single),
  };
  const query = Object.entries(lists).flatMap(([name, values]) =>
    [values].flat().map((value) => [name, String(value)]),
  );
  return { path: `/v1/tables/${kind}`, query };
}

/** @param {Table} answer @param {View} view */
function tableView(answer, { layout, caption }) {
  const [headings, rows] = layout(answer);
  const shape = Object.entries(answer.distribution.parameters ?? {}).filter(([name]) => name !== "scale");
  const basis = [
    modelTitle(answer.distribution),
    ...shape.map(([name, value]) => `${name.replaceAll("_", "-")} ${figure(value)}`),
    lifeName(answer),
  ];
  const note = `${basis.join(", ")}; producer's risk ${percentage(answer.producer_risk)}. Tables take the shape as exact, with no acceleration.`;
  if (headings.length === 0) return el("p.empty", "This table has no life ratios at which to give that chance.");
  return [el("div", el("h3", caption), el("p.hint", note)), table(caption, headings, rows)];
}

/**
 * Headings and rows, with one row for each value of `keys` and one column for each value of `across`.
 * @template {keyof typeof HEADINGS} K
 * @template {Record<K, number> & {time_ratio: number, ratio?: number}} C
 * @param {C[]} cells @param {readonly K[]} keys @param {(cell: C) => unknown} content
 * @param {"time_ratio" | "ratio"} across
 * @returns {[string[], import("../../parts/dom.js").Child[][]]}
 */
function pivot(cells, keys, content, across = "time_ratio") {
  const lines = new Map();
  for (const cell of cells) {
    const lead = keys.map((key) => (key === "consumer_risk" ? percentage(cell[key]) : figure(cell[key])));
    if (!lines.has(String(lead)))
      lines.set(
        String(lead),
        lead.map((text) => el("th", { scope: "row" }, text)),
      );
    lines.get(String(lead)).push(content(cell) || "–");
  }
  const columns = [...new Set(cells.map((cell) => cell[across] ?? 0))].map((value) => `${figure(value)} ×`);
  return [columns.length ? [...keys.map((key) => HEADINGS[key]), ...columns] : [], [...lines.values()]];
}
