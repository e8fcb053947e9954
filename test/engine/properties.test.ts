import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { outcomeOf } from "../../server/src/engine/outcome";
import { accept, openConflicts, prefer, reject, stateOf, undecided } from "../../server/src/merge/decisions";
import { proposed } from "../../server/src/merge/mergers";
import { click, clicks } from "../support/clicks";
import { applied, compare, compare3, merge, result, sentences } from "../support/engine";
import { edited, edits, flaws, halves, holds, models, styles, toXml } from "../support/models";
import { canonical, strictParse, walk } from "../support/oracle";
import { spelled, spellings } from "../support/spellings";

const pairs = fc
  .tuple(models, edits, styles)
  .map(([model, steps, style]) => ({ old: toXml(model, style), now: toXml(edited(model, steps, "a"), style) }));
const restyledPairs = fc.tuple(models, edits, styles, styles).map(([model, steps, style, other]) => ({
  old: toXml(model, style),
  now: toXml(edited(model, steps, "a"), { ...other, dialect: style.dialect }),
  style,
}));
// Where both sides use one label for new ids, they may add the same element.
const triples = fc
  .tuple(models, edits, edits, styles, fc.constantFrom("a", "b", "b"))
  .map(([model, ours, theirs, style, label]) => ({
    base: toXml(model, style),
    ours: toXml(edited(model, ours, "a"), style),
    theirs: toXml(edited(model, theirs, label), style),
  }));

describe("two versions", () => {
  test("a model has no differences from itself, however it is laid out", () =>
    holds(fc.tuple(models, styles, styles), ([model, style, other]) => {
      expect(sentences(compare(toXml(model, style), toXml(model, { ...other, dialect: style.dialect })))).toEqual([]);
    }));

  test("accepting nothing keeps every byte", () =>
    holds(restyledPairs, ({ old, now }) => {
      const comparison = compare(old, now);
      expect(result(comparison, undecided(comparison))).toBe(old);
      expect(result(comparison, reject(undecided(comparison), comparison.differences))).toBe(old);
    }));

  test("accepting everything gives the new model, with the old file's line ends", () =>
    holds(restyledPairs, ({ old, now, style }) => {
      const text = applied(compare(old, now));
      expect(canonical(text)).toEqual(canonical(now));
      expect(new Set(text.match(/\r?\n/g))).toEqual(new Set([style.lineEnd]));
    }));

  test("reverting everything in the new version gives the old model", () =>
    holds(restyledPairs, ({ old, now }) => {
      const comparison = compare(old, now);
      const text = result(comparison, reject(undecided(comparison), comparison.differences), { target: "theirs" });
      expect(canonical(text)).toEqual(canonical(old));
    }));

  test("any subset gives a sound file, from which the rest still leads to the new model", () =>
    holds(fc.tuple(pairs, clicks), ([{ old, now }, steps]) => {
      const comparison = compare(old, now);
      const decisions = click(comparison, undecided(comparison), steps);
      for (const target of ["ours", "theirs"]) {
        const between = result(comparison, decisions, { target });
        expect(flaws(between)).toEqual([]);
        expect(canonical(applied(compare(between, now)))).toEqual(canonical(now));
      }
    }));
});

describe("three versions", () => {
  test("a side that changed nothing gives way to the other, byte for byte", () =>
    holds(restyledPairs, ({ old, now }) => {
      expect(merge(old, now, old)).toMatchObject({ causes: [], text: now });
      expect(merge(old, old, now)).toMatchObject({ causes: [], text: now });
    }));

  test("a side that only changed the layout gives way to the other's model", () =>
    holds(pairs, ({ old, now }) => {
      expect(canonical(merge(old, `${old}\n`, now).text)).toEqual(canonical(now));
    }));

  test("the same edits on both sides are made once", () =>
    holds(pairs, ({ old, now }) => {
      expect(merge(old, now, now)).toMatchObject({ causes: [], text: now });
    }));

  test("swapping the sides gives the same conflicts", () =>
    holds(triples, ({ base, ours, theirs }) => {
      const conflictsOf = (comparison, first, second) =>
        openConflicts(comparison, proposed(comparison))
          .map((conflict) =>
            JSON.stringify([
              conflict.cause,
              ...[first, second].map((side) => sentences(comparison, conflict[side]).sort()),
            ]),
          )
          .sort();
      expect(conflictsOf(compare3(base, theirs, ours), "theirs", "ours")).toEqual(
        conflictsOf(compare3(base, ours, theirs), "ours", "theirs"),
      );
    }));

  test("edits to separate elements never conflict, and all of them arrive", () =>
    holds(fc.tuple(halves, edits, edits, styles), ([model, left, right, style]) => {
      const ours = edited(model, left, "a", "Lr");
      const merged = merge(...[model, ours, edited(model, right, "b", "Rr")].map((one) => toXml(one, style)));
      expect(merged.causes).toEqual([]);
      expect(canonical(merged.text)).toEqual(canonical(toXml(edited(ours, right, "b", "Rr"), style)));
    }));

  test("preferring a side gives a sound file that has every element which that side added", () =>
    holds(triples, (versions) => {
      const merged = merge(versions.base, versions.ours, versions.theirs);
      const idsIn = (text) => [...walk(strictParse(text))].flatMap(({ attributes }) => attributes["xmi:id"] ?? []);
      for (const side of ["ours", "theirs"]) {
        const text = merged.preferring(side);
        expect(flaws(text)).toEqual([]);
        expect(idsIn(text)).toEqual(
          expect.arrayContaining(idsIn(versions[side]).filter((id) => !idsIn(versions.base).includes(id))),
        );
      }
      expect(/^<{7} /m.test(merged.text)).toBe(merged.causes.length > 0);
    }));

  test("every set of decisions gives a sound file, and the same one in whatever order they are made", () =>
    holds(fc.tuple(triples, clicks), ([{ base, ours, theirs }, steps]) => {
      const comparison = compare3(base, ours, theirs);
      const decisions = prefer(comparison, click(comparison, proposed(comparison), steps), "theirs");
      const text = result(comparison, decisions);
      expect(flaws(text)).toEqual([]);
      expect(outcomeOf(comparison, decisions).faults.map(({ problem }) => problem)).toEqual([]);
      const withState = (state) => comparison.differences.filter((one) => stateOf(decisions, one) === state).reverse();
      const again = accept(reject(undecided(comparison), withState("rejected")), withState("accepted"));
      expect(result(comparison, again)).toBe(text);
    }));
});

describe("skipping unchanged subtrees", () => {
  const inAnySpelling = (versions) => fc.tuple(versions, spellings).map(([texts, way]) => spelled(texts, way));

  test("changes neither which elements differ nor a byte of the result, in models with ids", () =>
    holds(inAnySpelling(pairs), ({ old, now }) => {
      fc.pre(old.includes("xmi:id"));
      const [skipping, whole] = [{ sample: 0 }, {}].map((options) => {
        const comparison = compare(old, now, options);
        return [new Set(comparison.differences.map(({ element }) => element.index)), applied(comparison)];
      });
      expect(skipping).toEqual(whole);
    }));

  test("changes no result of two versions", () =>
    holds(fc.tuple(inAnySpelling(pairs), clicks), ([{ old, now }, steps]) => {
      const comparison = compare(old, now, { sample: 0 });
      expect(canonical(applied(comparison))).toEqual(canonical(now));
      expect(flaws(result(comparison, click(comparison, undecided(comparison), steps)))).toEqual([]);
    }));

  test("changes no merge of models with ids, and breaks none without", () =>
    holds(inAnySpelling(triples), ({ base, ours, theirs }) => {
      const merged = merge(base, ours, theirs, { sample: 0 });
      for (const side of ["ours", "theirs"]) expect(flaws(merged.preferring(side))).toEqual([]);
      const whole = merge(base, ours, theirs);
      if (base.includes("xmi:id") && whole.causes.length === 0 && merged.causes.length === 0)
        expect(canonical(merged.text)).toEqual(canonical(whole.text));
    }));
});
