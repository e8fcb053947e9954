// The laws of comparing and merging, over generated JSON.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { outcomeOf } from "../../server/src/engine/outcome";
import { accept, openConflicts, prefer, reject, stateOf, undecided } from "../../server/src/merge/decisions";
import { proposed } from "../../server/src/merge/mergers";
import { click, clicks } from "../support/clicks";
import { applied, compare, compare3, merge, result, sentences } from "../support/engine";
import { anything, edited, edits, flaws, models, partsOf, styles, toJson } from "../support/json-models";
import { holds } from "../support/models";

const roots = fc.oneof(anything.map, anything.list);
const modelPairs = fc.tuple(models, edits).map(([model, steps]) => [model, edited(model, steps, "a")]);
const written = (values) =>
  fc
    .tuple(values, styles, styles)
    .map(([[old, now], style, other]) => ({ old: toJson(old, style), now: toJson(now, other), style }));
const pairs = written(fc.oneof(modelPairs, fc.tuple(roots, roots)));
const triples = fc
  .tuple(models, edits, edits, styles, fc.constantFrom("a", "b", "b"))
  .map(([model, ours, theirs, style, label]) =>
    [model, edited(model, ours, "a"), edited(model, theirs, label)].map((one) => toJson(one, style)),
  );
const { parse } = JSON;

describe("two versions", () => {
  test("a model has no differences from itself, however it is laid out and its keys are ordered", () =>
    holds(fc.tuple(fc.oneof(models, roots), styles, styles), ([model, style, other]) => {
      const reversed = parse(JSON.stringify(model), (_, one) =>
        one?.constructor === Object ? Object.fromEntries(Object.entries(one).reverse()) : one,
      );
      expect(sentences(compare(toJson(model, style), toJson(reversed, other)))).toEqual([]);
    }));

  test("accepting nothing keeps every byte", () =>
    holds(pairs, ({ old, now }) => {
      const comparison = compare(old, now);
      expect(result(comparison, undecided(comparison))).toBe(old);
      expect(result(comparison, reject(undecided(comparison), comparison.differences))).toBe(old);
    }));

  test("accepting everything gives the new model, and reverting everything the old", () =>
    holds(pairs, ({ old, now }) => {
      const comparison = compare(old, now);
      expect(parse(applied(comparison))).toEqual(parse(now));
      const none = reject(undecided(comparison), comparison.differences);
      expect(parse(result(comparison, none, { target: "theirs" }))).toEqual(parse(old));
    }));

  test("the result is laid out as the old file is", () =>
    holds(written(modelPairs), ({ old, now, style }) => {
      const text = applied(compare(old, now)).replaceAll("\\u00e9", "é");
      expect(text).toBe(toJson(parse(text), { ...style, escapes: false }));
    }));

  test("any subset gives a sound file, from which the rest still leads to the new model", () =>
    holds(fc.tuple(pairs, clicks), ([{ old, now }, steps]) => {
      const comparison = compare(old, now);
      const decisions = click(comparison, undecided(comparison), steps);
      for (const target of ["ours", "theirs"]) {
        const between = result(comparison, decisions, { target });
        if (old.includes('"top"')) expect(flaws(between)).toEqual([]);
        expect(parse(applied(compare(between, now)))).toEqual(parse(now));
      }
    }));
});

describe("three versions", () => {
  test("a side that changed nothing gives way, and the same edits on both sides are made once, byte for byte", () =>
    holds(pairs, ({ old, now }) => {
      expect(merge(old, now, old)).toMatchObject({ causes: [], text: now });
      expect(merge(old, old, now)).toMatchObject({ causes: [], text: now });
      expect(merge(old, now, now)).toMatchObject({ causes: [], text: now });
    }));

  test("a side that only changed the layout gives way to the other's model", () =>
    holds(pairs, ({ old, now }) => {
      expect(parse(merge(old, `${old}\n`, now).text)).toEqual(parse(now));
    }));

  test("swapping the sides gives the same conflicts", () =>
    holds(triples, ([base, ours, theirs]) => {
      const causes = (comparison) => openConflicts(comparison, proposed(comparison)).map(({ cause }) => cause);
      expect(causes(compare3(base, theirs, ours)).sort()).toEqual(causes(compare3(base, ours, theirs)).sort());
    }));

  test("edits to separate elements never conflict, and all of them arrive", () =>
    holds(fc.tuple(models, edits, edits, styles), ([model, left, right, style]) => {
      const ours = edited(model, left, "a", "left");
      const merged = merge(...[model, ours, edited(model, right, "b", "right")].map((one) => toJson(one, style)));
      expect(merged.causes).toEqual([]);
      expect(parse(merged.text)).toEqual(edited(ours, right, "b", "right"));
    }));

  test("preferring a side gives a sound file that has every element which that side added", () =>
    holds(triples, ([base, ours, theirs]) => {
      const merged = merge(base, ours, theirs);
      const idsIn = (text) => partsOf(parse(text)).map(({ id }) => id);
      for (const [side, own] of Object.entries({ ours, theirs })) {
        const text = merged.preferring(side);
        expect(flaws(text)).toEqual([]);
        expect(idsIn(text)).toEqual(expect.arrayContaining(idsIn(own).filter((id) => !idsIn(base).includes(id))));
      }
      expect(/^<{7} /m.test(merged.text)).toBe(merged.causes.length > 0);
    }));

  test("where the sides write other things under one key, each gets its own when it is preferred", () =>
    holds(fc.tuple(anything.value, anything.value), ([ours, theirs]) => {
      const kindOf = (one) => (Array.isArray(one) ? (one.length ? "list" : "empty") : one?.constructor);
      fc.pre(kindOf(ours) !== kindOf(theirs) && ![ours, theirs].some((one) => kindOf(one) === "empty"));
      const merged = merge("{}", JSON.stringify({ a: ours }), JSON.stringify({ a: theirs }));
      expect(parse(merged.preferring("ours"))).toEqual({ a: ours });
      expect(parse(merged.preferring("theirs"))).toEqual({ a: theirs });
    }));

  test("every set of decisions gives a sound file, and the same one in whatever order they are made", () =>
    holds(fc.tuple(triples, clicks), ([versions, steps]) => {
      const comparison = compare3(...versions);
      const decisions = prefer(comparison, click(comparison, proposed(comparison), steps), "theirs");
      const text = result(comparison, decisions);
      expect(flaws(text)).toEqual([]);
      expect(outcomeOf(comparison, decisions).faults.map(({ problem }) => problem)).toEqual([]);
      const withState = (state) => comparison.differences.filter((one) => stateOf(decisions, one) === state).reverse();
      const again = accept(reject(undecided(comparison), withState("rejected")), withState("accepted"));
      expect(result(comparison, again)).toBe(text);
    }));
});
