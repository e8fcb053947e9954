// The matcher against known edits of 5% of 20,000 elements, without ids.
import { edited, EDITS, generate, written } from "./generate.mjs";
import { fromSource } from "./measure.mjs";

const { matchInputs, parseXml, LineIndex } = fromSource(`
  export { matchInputs } from "./server/src/diff/compare";
  export { LineIndex } from "./server/src/syntax/lines";
  export { parseXml } from "./server/src/syntax/xml/parse";`);
const percent = (part, whole) => `${((100 * part) / whole).toFixed(2)}%`;
const model = generate(20_000);

for (const kinds of [...EDITS.map((kind) => [kind]), EDITS]) {
  const now = edited(model, 0.05, { kinds });
  const versions = [model, now]
    .map((one) => written(one, false))
    .map((one) => ({ ...one, lines: new LineIndex(one.text) }));
  const [ours, theirs] = versions.map(({ text }) => [
    { path: "m.ecore", document: parseXml("m.ecore", Buffer.from(text)) },
  ]);
  const { matching, sides } = matchInputs({ ours, theirs });
  const idOf = (node, at) => node?.xml && versions[at].ids[versions[at].lines.rangeOf(node.xml).start.line];
  // No edit deletes, so every old element has one right partner.
  const all = sides.base.nodes.map((node) => [idOf(node, 0), idOf(matching.of(node).theirs, 1)]).filter(([id]) => id);
  const right = all.filter(([id, partner]) => id === partner);
  const changed = right.filter(([id]) => now.changed.has(id));
  console.log(
    `${kinds.length > 1 ? "mixed" : kinds[0]}: precision ${percent(right.length, all.filter(([, partner]) => partner).length)},`,
    `recall ${percent(right.length, all.length)}; recall among the edited ${percent(changed.length, now.changed.size)}`,
  );
}
