// Generates JSON models, edits of them, and ways to lay them out.
import fc from "fast-check";

const key = fc.constantFrom("a", "b", "size", "href", "xmlns", "x:y", "#text", "", "c[]", 'q"', "__id", "é");
const scalar = fc.constantFrom(1, "1", 2.5, true, "true", null, "null", "", "[]", "word", "two\nlines\nhere", "é\\");
/** Values of any shape, with no ids. */
export const anything = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3, depthSize: "small" },
    scalar,
    scalar,
    tie("list"),
    tie("map"),
    fc.constant({ $ref: "elsewhere" }),
  ),
  list: fc.array(tie("value"), { maxLength: 3 }),
  map: fc.dictionary(key, tie("value"), { maxKeys: 3, noNullPrototype: true }),
}));

export const styles = fc.record({
  unit: fc.constantFrom("", "  ", "    ", "\t"),
  lineEnd: fc.constantFrom("\n", "\r\n"),
  colon: fc.constantFrom(": ", " : "),
  escapes: fc.boolean(),
});

export function toJson(value, { unit, lineEnd, colon, escapes }) {
  const text = JSON.stringify(value, undefined, unit).replaceAll('": ', `"${colon}`).replaceAll("\n", lineEnd);
  return (escapes ? text.replaceAll("é", "\\u00e9") : text) + lineEnd;
}

/** Each step is applied to whichever parts the model has by then. */
export const edits = fc.array(
  fc.record({
    action: fc.constantFrom("add", "add", "delete", "move", "set", "set", "unset", "link", "unlink", "main"),
    at: fc.nat(99),
    other: fc.nat(99),
    key,
    value: anything.value,
  }),
  { maxLength: 5 },
);

export function partsOf(part) {
  return [part, ...(part.parts ?? []).flatMap(partsOf)];
}

/** `label` goes into new ids. With `within`, only what is below the part with this id is touched. */
export function edited(model, steps, label, within?) {
  const root = structuredClone(model);
  const top = within ? partsOf(root).find(({ id }) => id === within) : root;
  steps.forEach(({ action, at, other, key: name, value }, count) => {
    const all = partsOf(top);
    const [part, second] = [all[at % all.length], all[other % all.length]];
    const parent = all.find(({ parts }) => parts?.includes(part));
    const insert = (into, child) => (into.parts ??= []).splice(at % (into.parts.length + 1), 0, child);
    const detach = () => {
      parent.parts.splice(parent.parts.indexOf(part), 1);
      if (parent.parts.length === 0 && other % 2) delete parent.parts;
    };
    if (action === "add") insert(second, { id: `part-${label}${count}`, [name]: structuredClone(value) });
    if (action === "set") part[name] = structuredClone(value);
    if (action === "unset") delete part[name];
    if (action === "link" && !part.uses?.includes(second.id)) (part.uses ??= []).push(second.id);
    if (action === "unlink") part.uses?.shift();
    if (action === "main") part.main = { $ref: second.id };
    if (action === "move" && parent && !partsOf(part).includes(second)) {
      detach();
      insert(second, part);
    }
    if (action === "delete" && parent) {
      detach();
      const gone = partsOf(part).map(({ id }) => id);
      for (const rest of partsOf(root)) {
        if (rest.uses) rest.uses = rest.uses.filter((id) => !gone.includes(id));
        if (gone.includes(rest.main?.$ref)) delete rest.main;
      }
    }
  });
  return root;
}

/** Parts with ids that use each other. Nothing in the left half refers to the right, nor the other way round. */
export const models = fc.tuple(edits, edits).map(([left, right]) => {
  const half = (id) => ({ id, parts: [{ id: `${id}-1` }, { id: `${id}-2`, uses: [`${id}-1`] }] });
  return edited(edited({ id: "top", parts: [half("left"), half("right")] }, left, "l", "left"), right, "r", "right");
});

/** What is wrong with a written model: dangling references and duplicate ids. */
export function flaws(text) {
  const parts = partsOf(JSON.parse(text));
  const ids = parts.map(({ id }) => id);
  const references = parts.flatMap(({ uses = [], main }) => [...uses, ...(main ? [main.$ref] : [])]);
  return [...references.filter((id) => !ids.includes(id)), ...ids.filter((id, at) => ids.indexOf(id) !== at)];
}
