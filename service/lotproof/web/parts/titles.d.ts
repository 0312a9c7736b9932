// The service writes titles.js from its own list of families and generators.
export const TITLES: Record<string, string>;
