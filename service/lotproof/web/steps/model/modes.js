// Failure modes: the life by each, and what removing one would gain. The step shows itself only where there may be modes.

import { post } from "../../parts/api.js";
import { curlOffer } from "../../parts/curl.js";
import { button, el, liveView, warningList } from "../../parts/dom.js";
import { missingFrom, Panel, TYPING_PAUSE } from "../../parts/panel.js";
import { plotPanel, plotRequest } from "../../parts/plot.js";
import { amount, counted, title } from "../../parts/words.js";
import { nameOf } from "../data/reading.js";
import { boundsNote, livesTable } from "./lives.js";
import { estimateWords, familyField } from "./ranking.js";

export const MODES = { id: "modes", title: "Modes", question: "Which way of failing should be fixed first?" };

const WAITING = "The modes are fitted here once the data have been read.";
const ABOUT = "Each mode with the others' failures as suspensions, and the system that they make up.";

/** @param {HTMLElement} section @param {import("../../parts/memory.js").Memory} memory */
export function modesStep(section, memory) {
  const { family } = memory.within("modes").keep({ family: familyField("Model for each mode") });
  const shown = liveView(modesView);
  const plot = plotPanel(() => "Probability plot of each mode, and of the system");
  /** @type {Panel<Api.Modes>} */
  const panel = new Panel({
    working: "Fitting the modes",
    fades: true,
    pause: TYPING_PAUSE,
    view: () => [shown.element, plot.element],
  });
  /** @type {((name: string, value: string) => void) | undefined} */
  let reread;
  const offers = liveView((/** @type {Api.FileColumn[]} */ columns) =>
    columns.map((column) =>
      el(
        "p.note",
        `“${nameOf(column)}” seems to say how each unit failed. `,
        button("Analyse by failure mode", () => reread?.("mode_column", column.reference)),
      ),
    ),
  );
  const curl = curlOffer({ "Fit the modes": () => panel.request, "Draw the plot": () => plot.request });
  section.append(el("div.stack", offers.element, family.element, panel.element), curl.element);
  section.hidden = true;

  /** @param {import("../data/step.js").Source | null} source @param {import("./step.js").Model | null} fitted */
  return function update(source, fitted) {
    const { columns = [], data, unit } = source ?? {};
    reread = source?.reread;
    const hasModes = Boolean(data?.intervals?.some(({ mode }) => mode));
    const likely = hasModes ? [] : columns.filter(({ account }) => account === "outcome");
    // While the data are being read again, the step holds its place.
    if (source) section.hidden = !hasModes && likely.length === 0;
    family.element.hidden = !hasModes;
    offers.show(likely);
    const json = { model: { family: family.read() }, data };
    const answer = panel.ask(
      hasModes && post("/v1/fits/modes", { uncertainty: fitted?.uncertainty, ...json }),
      !source && WAITING,
    );
    const request = plotRequest("/v1/plots/modes", { unit, ...json }, source?.file, title(family.text));
    if (answer) shown.show(answer, unit);
    if (!panel.isWorking) plot.ask(answer && request);
    curl.update();
    const content = () => [
      el("p", `${title(family.text)} models were fitted by maximum likelihood. ${ABOUT}`),
      answer && modesView(answer, unit),
    ];
    const chapter = () => ({ title: "Failure modes", content: content(), plots: [{ request, about: ABOUT }] });
    if (answer) return { summary: counted(answer.modes.length, "mode"), chapter };
    return {
      summary: "",
      chapter: panel.isWorking ? null : undefined,
      missing: missingFrom({ "The failure modes": panel }),
    };
  };
}

/** @param {Api.SystemLife | null} system */
const livesOf = (system) => system && { ...system, mean_life: { estimate: system.mean_life } };

/** @param {Api.SystemLife | null} system */
const b10 = (system) => system?.b_lives.find(({ percent }) => percent === 10)?.estimate ?? 0;

/** @param {Api.Modes} answer @param {string} [unit] */
function modesView({ modes, system, confidence, warnings }, unit) {
  const [worst] = modes.toSorted((a, b) => b10(b.without) - b10(a.without));
  const gain = `Without it, the B10 life would rise from ${amount(b10(system), unit, 4)} to ${amount(b10(worst.without), unit, 4)}, if the modes are independent.`;
  const systems = [
    { cells: [el("th", { scope: "row" }, "As it is")], lives: livesOf(system) },
    ...modes
      .filter(({ without }) => without)
      .map(({ mode, without }) => ({
        cells: [el("th", { scope: "row" }, `Without ${mode}`)],
        lives: livesOf(without),
      })),
  ];
  const alone = modes.map(({ mode, failures, fit }) => ({
    cells: [el("th", { scope: "row" }, mode), failures, estimateWords(fit)],
    lives: fit?.uncertainty,
  }));
  const own = modes.flatMap(({ mode, fit }) =>
    (fit?.warnings ?? []).map(({ message }) => ({ message: `${mode}: ${message}` })),
  );
  return [
    b10(system) > 0 &&
      b10(worst.without) > 0 &&
      el("div.lead", el("h3", `Removing “${worst.mode}” gains most`), el("p", gain)),
    warningList([...warnings, ...own]),
    system && livesTable("The system, with each mode removed", ["System"], systems, unit),
    livesTable("Each mode alone", ["Mode alone", "Failures", "Estimates"], alone, unit),
    boundsNote(confidence),
  ];
}
