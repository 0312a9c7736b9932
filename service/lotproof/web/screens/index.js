// Every screen of the page.

import { lifeTest } from "./life-test.js";

/**
 * `build` is given a section for each step. It returns the update, which gives what each step has come to, if anything.
 * @typedef {{steps: {id: string, title: string, question: string}[],
 *   build: (sections: HTMLElement[]) => () => import("../parts/dom.js").Maybe<{summary: string}>[]}} Screen
 */

export const SCREENS = [lifeTest];
