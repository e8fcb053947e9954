// Random scripts of edits, and the models that they lead to.
import fc from "fast-check";

export const steps = (kinds, minLength, maxLength) =>
  fc.array(
    fc.record({ kind: fc.constantFrom(...kinds), picks: fc.array(fc.nat(999), { minLength: 4, maxLength: 4 }) }),
    {
      minLength,
      maxLength,
      size: "max",
    },
  );

/** New elements get ids with `side` in them. */
export function edited(editor, start, script, side, area) {
  const root = structuredClone(start);
  let count = 0;
  for (const { kind, picks } of script) {
    let turn = 0;
    editor.edits[kind]({
      root,
      area: editor.areas(root)[area],
      number: picks[3],
      pick: (items) => items[picks[turn++ % 4] % items.length],
      fresh: (prefix) => `${prefix}_${side}${count++}`,
    });
  }
  return root;
}
