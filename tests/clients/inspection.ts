// Thirty lots, each judged and recorded in one call, with the generated TypeScript types: inspection.js URL KEY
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

let state: components["schemas"]["SwitchingState"] | undefined;
const lots = [];
for (const [index, failures] of FOUND.entries()) {
  const body: components["schemas"]["LotRequest"] = {
    lot_size: 1200,
    classes: [{ name: "major", aql_percent: 1.5, state, results: [{ failures }] }],
    allow_reduced: true,
    subject: { lot: `L-${index + 1}` },
  };
  const { decision, classes, record } = answer(await client.POST("/v1/lots", { body }));
  const checked = record && answer(await client.POST("/v1/records/verify", { body: record }));
  if (!checked?.intact || !checked.reproduced) throw new Error("The record does not verify.");
  const { plan } = classes[0].design;
  lots.push(`${plan.kind === "aql" && plan.severity} ${decision}`);
  state = classes[0].state;
}
console.log(JSON.stringify({ lots, state }));
