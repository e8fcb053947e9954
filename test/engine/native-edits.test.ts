// Two people make valid edits, as the format's own editor would. Whatever a merge makes of them must be valid too.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { mergeDecisions, openConflicts, outcomeOf } from "../../server/src/engine/engine";
import { comesOrGoes } from "../../server/src/present/changes/echoes";
import { decide } from "../../server/src/present/rows/actions";
import { Review } from "../../server/src/present/rows/review";
import { rowOf } from "../../server/src/present/rows/rows";
import { archi } from "../support/editors/archi";
import { bpmn } from "../support/editors/bpmn";
import { dmn } from "../support/editors/dmn";
import { form } from "../support/editors/form";
import { edited, steps } from "../support/editors/scripts";
import { toXml } from "../support/editors/tree";
import { uml } from "../support/editors/uml";
import { compare3 } from "../support/engine";

// `RUNS=5000 SEED=7 npm test` searches further.
const settings = {
  seed: Number(process.env.SEED ?? 20261224),
  numRuns: Number(process.env.RUNS ?? 120),
  endOnFailure: Boolean(process.env.RUNS),
};

const clicks = fc.array(fc.tuple(fc.constantFrom("accept", "reject", "ours", "theirs"), fc.nat(999)), { maxLength: 4 });

function clicked(comparison, script) {
  const review = new Review(comparison, mergeDecisions(comparison));
  const { differences } = comparison;
  const conflicts = comparison.conflicts.filter(({ kind }) => kind === "real");
  for (const [kind, at] of differences.length ? script : []) {
    const isSide = kind === "ours" || kind === "theirs";
    if (isSide && conflicts.length)
      review.decisions = decide(review, { kind: "take", side: kind, conflict: conflicts[at % conflicts.length].id });
    if (!isSide)
      review.decisions = decide(review, { kind, selection: { ids: [differences[at % differences.length].id] } });
  }
  return decide(review, { kind: "prefer", selection: "all", side: script.length % 2 ? "ours" : "theirs" });
}

describe.each(Object.entries({ bpmn, dmn, uml, archi, form }))("%s", (_, editor) => {
  const edits = steps(Object.keys(editor.edits), 1, 5);
  const scripts = fc.tuple(steps(editor.building, 5, 16), edits, edits);
  const versions = ([building, ours, theirs], theirArea) => {
    const base = [0, 1].reduce((root, area) => edited(editor, root, building, `b${area}x`, area), editor.start());
    return [base, edited(editor, base, ours, "o", 0), edited(editor, base, theirs, "t", theirArea)].map(toXml);
  };
  const expectSound = async (texts, results) => {
    for (const text of new Set(results)) {
      const problems = await editor.judge(text);
      expect(problems, problems.length ? [...texts, text].join("\n") : "").toEqual([]);
    }
  };
  const textOf = (comparison, decisions) => outcomeOf(comparison, decisions).files[0].text;

  test("every result is sound, however it is settled", () =>
    fc.assert(
      fc.asyncProperty(scripts, clicks, async (script, some) => {
        const texts = versions(script, 0);
        const comparison = compare3(...texts);
        const ways = [
          ...["ours", "theirs"].map((prefer) => mergeDecisions(comparison, { prefer })),
          clicked(comparison, some),
        ];
        await expectSound(texts, [...texts.slice(1), ...ways.map((decisions) => textOf(comparison, decisions))]);
      }),
      settings,
    ));

  test("the state of an added or deleted element's row says whether the saved file has it", () =>
    fc.assert(
      fc.property(scripts, clicks, fc.boolean(), (script, some, isAlike) => {
        // Both sides often make the same edits, with the same ids.
        const texts = versions(isAlike ? script.with(2, [...script[1], ...script[2]]) : script, 0);
        if (isAlike) texts[2] = texts[2].replace(/_t(?=\d)/g, "_o");
        const comparison = compare3(...texts);
        const decisions = clicked(comparison, some);
        const saved = textOf(comparison, decisions);
        // The two versions of one addition are the halves of a conflict's row, which says which of them is taken.
        const isHalf = ({ element, conflicts }) =>
          element.ours && element.theirs && conflicts.some(({ kind }) => kind === "real");
        for (const difference of comparison.differences.filter((one) => comesOrGoes(one) && !isHalf(one))) {
          const ids = ["base", "ours", "theirs"].flatMap(
            (one) => difference.element[one]?.xmiId ?? difference.element[one]?.id ?? [],
          );
          const { state, sentence } = rowOf(
            { comparison, decisions },
            { kind: "difference", key: "", depth: 0, difference },
          );
          if (ids.length && state !== "unresolved")
            expect(
              ids.some((id) => saved.includes(`id="${id}"`)),
              [...texts, saved, sentence].join("\n"),
            ).toBe((state === "accepted") === (difference.kind === "add"));
        }
      }),
      settings,
    ));

  test("edits of unrelated elements never conflict", () =>
    fc.assert(
      fc.asyncProperty(scripts, async (script) => {
        const texts = versions(script, 1);
        const comparison = compare3(...texts);
        const decisions = mergeDecisions(comparison);
        expect(
          openConflicts(comparison, decisions).map(({ cause }) => cause),
          texts.join("\n"),
        ).toEqual([]);
        await expectSound(texts, [textOf(comparison, decisions)]);
      }),
      settings,
    ));
});
