// Thirty lots through plan, decide and switch, with the generated TypeScript types: inspection.js URL KEY
import createClient from "openapi-fetch";
import type { components, paths } from "./lotproof.js";

declare const process: { argv: string[] };
const [baseUrl, key] = process.argv.slice(2);
const client = createClient<paths>({ baseUrl, headers: { Authorization: `Bearer ${key}` } });

const FOUND = [0, 1, 0, 2, 0, 3, 1, 0, 0, 1, 0, 1, 2, 4, 1, 5, 3, 0, 1, 2, 0, 1, 0, 3, 1, 0, 2, 0, 1, 0];

function answer<T>({ data, error }: { data?: T; error?: { detail: string } }): T {
  if (!data) throw new Error(error?.detail);
  return data;
}

let state: components["schemas"]["SwitchingState"] = answer(await client.POST("/v1/switching", { body: {} })).state;
const lots = [];
for (const failures of FOUND) {
  const { severity } = state;
  if (severity === "stopped") throw new Error("Inspection is stopped.");
  const terms = { lot_size: 1200, aql_percent: 1.5, severity };
  const { plan } = answer(await client.POST("/v1/plans/aql", { body: terms }));
  const { decision, in_gap } = answer(await client.POST("/v1/decisions", { body: { plan, results: [{ failures }] } }));
  if (decision !== "accept" && decision !== "reject") throw new Error("The lot has no verdict.");
  lots.push(`${severity} ${decision}`);
  const body = { state, lots: [{ decision, in_gap }], allow_reduced: true };
  state = answer(await client.POST("/v1/switching", { body })).state;
}
console.log(JSON.stringify({ lots, state }));
