// Calls to the service, typed by its OpenAPI document.

import { currentKey, replaceKey } from "./key.js";
import { withPlainSentences } from "./plain.js";

/**
 * A request whose answer is an A. `saveAs` names the file for an answer that is not JSON, which comes as a Blob.
 * @template [A=unknown]
 * @typedef {{path: string, query?: string[][], json?: object, upload?: File | string, saveAs?: string, answer?: A}} Call
 */
/** @template T @typedef {T extends {content: {"application/json": infer Json}} ? Json : Blob} JsonOf */
/** @template O @typedef {O extends {responses: {200: infer R}} ? JsonOf<R> : never} AnswerOf */
/** @template O @typedef {O extends {requestBody: infer B} ? Draft<JsonOf<B>> : never} BodyOf */
/** Forms say what is missing, so types check only what is there. @template T @typedef {{[K in keyof T]?: Draft<T[K]>}} Draft */

/**
 * @template {keyof Api.paths} P @param {P} path @param {BodyOf<Api.paths[P]["post"]>} json @param {string} [saveAs]
 * @returns {Call<AnswerOf<Api.paths[P]["post"]>>}
 */
export const post = (path, json, saveAs) => ({ path, json, saveAs });

/** @template {keyof Api.paths} P @param {P} path @returns {Call<AnswerOf<Api.paths[P]["get"]>>} */
export const get = (path) => ({ path });

const NDJSON = "application/x-ndjson";

export class Problem extends Error {
  /** @param {Partial<Api.Problem>} problem */
  constructor({ detail, code = "", status = 0, errors = [] }) {
    super(detail);
    this.code = code;
    this.errors = errors;
    this.mayPass = ![400, 413, 422].includes(status);
  }
}

/** Relative to the page, so that it holds under any prefix. @param {Call} request */
export function addressOf({ path, query }) {
  const url = new URL(`.${path}`, document.baseURI);
  for (const [name, value] of query ?? []) url.searchParams.append(name, value);
  return url.href;
}

/** @param {Call} request */
export const bodyOf = ({ json, upload }) => (json ? JSON.stringify(json) : upload);

/** @typedef {(progress: {done: number, total: number}) => void} OnProgress */
/**
 * @template A @param {Call<A>} request @param {AbortSignal} [signal] @param {OnProgress} [onProgress]
 * @returns {Promise<A>}
 */
export async function send(request, signal, onProgress) {
  try {
    const response = await authorised(request, signal);
    const type = response.headers.get("Content-Type") ?? "";
    if (!response.ok) {
      const fallback = { status: response.status, detail: `The service answered with status ${response.status}.` };
      throw new Problem(type.includes("problem+json") ? withPlainSentences(await response.json(), request) : fallback);
    }
    if (request.saveAs && !type.startsWith(NDJSON)) return /** @type {A} */ (await response.blob());
    const last =
      response.body && type.startsWith(NDJSON)
        ? await lastLine(response.body, onProgress)
        : { result: await response.json() };
    const { result, problem } = withPlainSentences(last, request);
    if (result) return result;
    throw new Problem(problem ?? { detail: "The answer was cut short." });
  } catch (error) {
    if (error instanceof Problem || signal?.aborted) throw error;
    throw new Problem({ detail: "The service could not be reached." });
  }
}

/** @param {Call} request @param {AbortSignal} [signal] */
async function authorised(request, signal) {
  const body = bodyOf(request);
  for (;;) {
    const key = currentKey();
    const headers = {
      ...(key && { Authorization: `Bearer ${key}` }),
      ...(request.json && { "Content-Type": "application/json", Accept: `${NDJSON}, */*` }),
    };
    const method = body === undefined ? "GET" : "POST";
    const response = await fetch(addressOf(request), { method, headers, body, signal });
    if (response.status !== 401 || !(await replaceKey(key))) return response;
  }
}

/** @param {ReadableStream<BufferSource>} body @param {OnProgress} [onProgress] */
async function lastLine(body, onProgress) {
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let [unfinished, last] = ["", JSON.parse("{}")];
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = (unfinished + chunk.value).split("\n");
    unfinished = lines.pop() ?? "";
    for (const line of lines) {
      last = JSON.parse(line);
      if (last.progress) onProgress?.(last.progress);
    }
  }
  return last;
}
