import { matchInputs } from "../../server/src/diff/compare";
import { outcomeOf } from "../../server/src/engine/outcome";
import { compareChecked } from "../../server/src/engine/verify";
import { readMetamodels } from "../../server/src/knowledge/metamodel";
import { accept, prefer, undecided } from "../../server/src/merge/decisions";
import { proposed } from "../../server/src/merge/mergers";
import { describe } from "../../server/src/present/sentences";
import { parseDocument } from "../../server/src/syntax/parse";

const parse = (name, content) => parseDocument(name, Buffer.from(content));

function open(versions, { metamodels = [], criterion, ...options }) {
  const inputs = Object.fromEntries(
    Object.entries(versions).map(([name, content]) => [name, [{ path: "model", document: parse(name, content) }]]),
  );
  const known = readMetamodels(metamodels.map((text, at) => parse(`meta${at}.ecore`, text)));
  return compareChecked(matchInputs(inputs, { ...options, metamodels: known }), criterion);
}

export const compare = (old, now, options = {}) => open({ ours: old, theirs: now }, options);
export const compare3 = (base, ours, theirs, options = {}) => open({ base, ours, theirs }, options);

export const sentence = (comparison, difference) => describe(comparison, difference).sentence;
export const sentences = (comparison, differences = comparison.differences) =>
  differences.map((one) => sentence(comparison, one));

/** The one difference whose sentence holds some words. */
export function find(comparison, words) {
  const found = comparison.differences.filter((difference) => sentence(comparison, difference).includes(words));
  if (found.length !== 1) throw new Error(`"${words}" fits ${found.length} of:\n${sentences(comparison).join("\n")}`);
  return found[0];
}

export const resultBytes = (comparison, decisions, options?) =>
  Buffer.from(outcomeOf(comparison, decisions, options).files[0].bytes);
export const result = (comparison, decisions, options?) => resultBytes(comparison, decisions, options).toString();

/** The old version with the differences whose sentences hold the given words; with all of them if none are given. */
export function applied(comparison, ...words) {
  const chosen = words.length ? words.map((some) => find(comparison, some)) : comparison.differences;
  return result(comparison, accept(undecided(comparison), chosen));
}

export function merge(base, ours, theirs, options = {}) {
  const comparison = compare3(base, ours, theirs, options);
  const start = proposed(comparison, options.criterion);
  return {
    comparison,
    causes: outcomeOf(comparison, start).conflicts.map(({ cause }) => cause),
    text: result(comparison, start),
    preferring: (side) => result(comparison, prefer(comparison, start, side)),
  };
}
