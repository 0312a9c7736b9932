// Every job and its screens. The first screen, the addresses and the saved files all follow from this list.

import { accelerated } from "./accelerated.js";
import { aql } from "./aql.js";
import { lifeData } from "./life-data.js";
import { lifeTest } from "./life-test.js";
import { measurements } from "./measurements.js";
import { mtbf } from "./mtbf.js";
import { twoRisks } from "./two-risks.js";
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
/** @typedef {{title: string, about: string, screens: Screen[]}} Job */

/** @type {Job[]} */
export const JOBS = [
  {
    title: "Inspect an incoming lot",
    about: "How many units must be looked at, and does the lot pass?",
    screens: [aql, measurements, twoRisks],
  },
  {
    title: "Design a life test",
    about: "How many units, for how long, and how many may fail? Then the verdict, and a sheet to sign.",
    screens: [lifeTest, mtbf],
  },
  {
    title: "Analyse life data",
    about: "How long do they last, what fails first, and which supplier is better?",
    screens: [lifeData, weibayes],
  },
  {
    title: "Analyse an accelerated test",
    about: "What life do hot or overloaded tests imply in use, and what short test would prove it?",
    screens: [accelerated],
  },
];

export const SCREENS = JOBS.flatMap((job) => job.screens);
