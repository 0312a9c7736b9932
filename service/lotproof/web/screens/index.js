// Every job and its screens. The first screen, the addresses and the saved files all follow from this list.

import { accelerated } from "./accelerated.js";
import { aql } from "./aql.js";
import { capability } from "./capability.js";
import { controlChart } from "./control-chart.js";
import { demonstration } from "./demonstration.js";
import { failureRate } from "./failure-rate.js";
import { lifeData } from "./life-data.js";
import { lifeTest } from "./life-test.js";
import { measurements } from "./measurements.js";
import { mtbf } from "./mtbf.js";
import { repairs } from "./repairs.js";
import { toFailure } from "./to-failure.js";
import { twoPopulations } from "./two-populations.js";
import { twoRisks } from "./two-risks.js";
import { warranty } from "./warranty.js";
import { weibayes } from "./weibayes.js";

/**
 * `work` is what the screen remembers, and `file` the name of a data file in examples/.
 * @typedef {{id: string, title: string, story: string, work: import("../parts/memory.js").Work, file?: string}} Example
 */
/**
 * `id` is in addresses and saved files, and `invitation` is its link on the first screen. `build` is given a section for
 * each step. It returns the update, which runs after every change and gives what each step has come to, if anything.
 * `named` gives the words that a saved file is named for, where those are not its sheet's or its report's.
 * `claim` may take an opened file that is no saved work, and says what it did; it throws with a sentence if the file is
 * its own but damaged. `saveNote` is shown once the work is saved.
 * @typedef {{id: string, title: string, invitation: string, examples: Example[],
 *   steps: {id: string, title: string, question: string}[],
 *   claim?: (file: File) => Promise<string | null>, saveNote?: string,
 *   named?: (work: import("../parts/memory.js").Work) => unknown[],
 *   build: (sections: HTMLElement[], memory: import("../parts/memory.js").Memory, example?: Example) =>
 *     () => import("../parts/dom.js").Maybe<{summary: string}>[]}} Screen
 */
/** @typedef {{title: string, screens: Screen[]}} Job */

/** @type {Job[]} */
export const JOBS = [
  { title: "Inspect an incoming lot", screens: [aql, measurements, twoRisks] },
  { title: "Design a life test", screens: [demonstration, lifeTest, toFailure, mtbf] },
  { title: "Analyse life data", screens: [lifeData, weibayes, twoPopulations] },
  { title: "Watch a process", screens: [capability, controlChart] },
  { title: "Analyse an accelerated test", screens: [accelerated, failureRate] },
  { title: "Forecast returns and repairs", screens: [warranty, repairs] },
];

export const SCREENS = JOBS.flatMap((job) => job.screens);
