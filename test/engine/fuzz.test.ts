// Seeded. xml.test.ts holds the XML layer against a strict parser in the same way.
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError, orError } from "../../server/src/base/errors";
import { findFaults } from "../../server/src/checks/checks";
import { postProcess } from "../../server/src/diff/post-process";
import { rulesSchema } from "../../server/src/knowledge/rules";
import { splitMarkers, withMarkers } from "../../server/src/merge/text/conflict-markers";
import { elementsNamed, pathFor } from "../../server/src/model/query";
import { readJson } from "../../server/src/syntax/json/read";
import { escapeAttribute } from "../../server/src/syntax/xml/escape";
import { applied, compare, sentences } from "../support/engine";
import { holds } from "../support/models";
import { change, eClass, ecore, NEW_SHOP, OLD_SHOP } from "../support/samples";

const joined = (pieces, maxLength) =>
  fc.array(fc.constantFrom(...pieces), { maxLength, size: "max" }).map((some) => some.join(""));

test("damaged bytes are refused with a place, or else compare and apply", () => {
  const damage = fc.array(fc.tuple(fc.nat(NEW_SHOP.length), fc.nat(40), fc.uint8Array({ maxLength: 2 })), {
    minLength: 1,
    maxLength: 2,
  });
  holds(damage, (cuts) => {
    const bytes = cuts.reduce(
      (all, [at, length, more]) => Buffer.concat([all.subarray(0, at), more, all.subarray(at + length)]),
      Buffer.from(NEW_SHOP),
    );
    const comparison = orError(() => compare(OLD_SHOP, bytes));
    if (comparison instanceof InputError) expect(comparison.message).toMatch(/^theirs:\d+:\d+: /);
    else expect(sentences(compare(applied(comparison), bytes))).toEqual([]);
  });
});

test("any fragment path resolves or is kept as it is written", () => {
  const paths = joined(
    [..."/@.[]='\",%#?-0 ", "//", "eClassifiers", "name", "A", "1", "%20", "%zz", "%E0%A4", "99999999999", "__proto__"],
    10,
  );
  holds(paths, (path) => {
    const old = ecore(eClass("A"), eClass("User", `eSuperTypes="#/${escapeAttribute(path)}"`), eClass("Other"));
    const now = change(old, ['"Other"', '"Others"']);
    const comparison = compare(old, now);
    expect(applied(comparison)).toBe(now);
    for (const { check } of findFaults(comparison.sides.base))
      expect(["dangling-reference", "wrong-target-type", "inheritance-cycle"]).toContain(check);
  });
});

test("an element of any name has a path that leads back to it", () => {
  holds(fc.array(joined([..."aA/@.%#*? '[]=Ж😀", "1"], 3), { minLength: 1, maxLength: 4 }), (names) => {
    const text = ecore(...names.map((name) => eClass(escapeAttribute(name))));
    const { base } = compare(text, text).sides;
    for (const node of base.nodes.filter(({ feature }) => feature.name === "eClassifiers"))
      expect(elementsNamed(base, pathFor(base, node)).map(({ index }) => index)).toEqual([node.index]);
  });
});

test("the reader of conflict markers gives back both texts, and drops no line of any other", () => {
  const text = joined(["a\n", "b\n", "c\r\n", "\n", "<<<<<< x\n", " =======\n"], 12);
  holds(fc.tuple(text, text), ([ours, theirs]) => {
    expect(splitMarkers("m", withMarkers(ours, theirs))).toMatchObject({ ours, theirs });
  });
  holds(
    joined(
      ["a\n", "<<<<<<< o\n", "<<<<<<<<< o\n", "|||||||\n", "=======\n", "=========\r\n", ">>>>>>> t\n", ">>>>>>>>>\n"],
      9,
    ),
    (marked) => {
      const split = orError(() => splitMarkers("m", marked));
      const count = (some) => some.split("a").length;
      if (split instanceof InputError) expect(split.message).toMatch(/^m:\d+:1: /);
      else if (!split) expect(marked).not.toContain("<");
      else if (!marked.includes("|")) expect(count(split.ours + split.theirs)).toBeGreaterThanOrEqual(count(marked));
    },
  );
});

test("changed rules are refused with a place, or else lose no change", () => {
  const seed = {
    ...JSON.parse(readFileSync("server/src/knowledge/profiles/ecore.json", "utf8")),
    map: [{ old: { class: "EClass", where: { not: { feature: "name", in: ["Order"] } } }, new: "Client" }],
    normalize: ["*s"],
    ignore: { features: ["EClass.name"], classes: ["EEnum"] },
    steps: [{ step: "fold", classes: ["EClass"] }],
  };
  seed.formats[0].classes.EAttribute = {
    ...seed.formats[0].classes.EAttribute,
    equals: ["owner.name", "name"],
    relax: ["name"],
  };
  const places = (value, path = []) =>
    typeof value === "object"
      ? Object.entries(value).flatMap(([key, inner]) => [[...path, key], ...places(inner, [...path, key])])
      : [];
  const values = [
    null,
    true,
    false,
    -1,
    "",
    "*",
    "name",
    "EClass",
    "owner.owner",
    "__proto__",
    "(",
    [],
    ["EClass"],
    ["*"],
    {},
  ];
  const edits = fc.array(fc.tuple(fc.constantFrom(...places(seed)), fc.constantFrom(undefined, ...values)), {
    minLength: 1,
    maxLength: 2,
  });
  holds(fc.tuple(edits, fc.nat(9)), ([steps, cut]) => {
    const changed = structuredClone(seed);
    for (const [path, value] of steps) {
      const holder = path.slice(0, -1).reduce((outer, key) => outer?.[key], changed);
      if (holder && typeof holder === "object") holder[path.at(-1)] = structuredClone(value);
    }
    const text = JSON.stringify(changed);
    const { value: rules, mistakes } = readJson("r.json", cut ? text : text.slice(0, -steps.length), rulesSchema());
    if (!rules) return void expect(mistakes[0].message).toMatch(/^r\.json:\d+:\d+: /);
    const comparison = postProcess(compare(OLD_SHOP, NEW_SHOP, { rules }));
    // A map rule pairs what it names even in two equal files, so it cannot judge the result.
    expect(sentences(compare(applied(comparison), NEW_SHOP, { rules: { ...rules, map: [] } }))).toEqual([]);
  });
});
