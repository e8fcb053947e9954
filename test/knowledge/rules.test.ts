import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { isShown, postProcess } from "../../server/src/diff/post-process";
import { accept, prefer, undecided } from "../../server/src/merge/decisions";
import { proposed } from "../../server/src/merge/mergers";
import { applied, compare, compare3, result, sentences } from "../support/engine";
import { change, eAttribute, eClass, ecore, element, model, NEW_SHOP, OLD_SHOP } from "../support/samples";
import { scratch, under } from "../support/scratch";

const rules = (fields) => ({ rules: { version: 1, ...fields } });
const classes = (all, more = {}) => rules({ formats: [{ name: "Plant", roots: ["Root"], classes: all }], ...more });
const told = (old, now, options?) => sentences(compare(old, now, options));
const part = (type, attributes, ...children) => element("parts", `xsi:type="m:${type}" ${attributes}`, ...children);

describe("criteria", () => {
  const [old, now] = [
    model(part("Pump", 'tag="1" name="A"'), part("Pump", 'tag="2" name="B"')),
    model(part("Pump", 'tag="1" name="B"'), part("Pump", 'tag="3" name="A"')),
  ];

  test("equals overrules names, and the result is still the new model", () => {
    expect(told(old, now).join()).toContain("tag changed");
    const comparison = compare(old, now, classes({ Pump: { equals: ["tag"] } }));
    expect(sentences(comparison)).toEqual([
      "Pump A renamed to B",
      "Pump B deleted from the root",
      "Pump A added to the root",
    ]);
    expect(applied(comparison)).toBe(now);
  });

  test("a subclass adds to what it inherits, and except drops it", () => {
    const [a, b] = [model(part("Pump", 'tag="1" size="s" name="A"')), model(part("Pump", 'tag="2" size="s" name="A"'))];
    const kinds = (pump) =>
      compare(a, b, classes({ Part: { equals: ["tag"] }, Pump: { extends: ["Part"], ...pump } })).differences.map(
        ({ kind }) => kind,
      );
    expect(kinds({ equals: ["size"] })).toEqual(["delete", "add"]);
    expect(kinds({ equals: ["size"], except: ["tag"] })).toEqual(["change"]);
  });

  test("a path may lead through the owner, and relax makes a move of what is left", () => {
    const plant = (first, second) => model(part("Line", 'name="L1"', ...first), part("Line", 'name="L2"', ...second));
    const [a, b] = [plant([part("Pump", 'tag="1"')], []), plant([], [part("Pump", 'tag="1"')])];
    const kinds = (pump) => compare(a, b, classes({ Pump: pump })).differences.map(({ kind }) => kind);
    expect(kinds({ equals: ["owner.name", "tag"] })).toEqual(["delete", "add"]);
    expect(kinds({ equals: ["owner", "tag"], relax: ["tag"] })).toEqual(["move"]);
  });

  test("rules for a class hold for the subclasses that a profile knows", () => {
    const formats = [{ name: "Mine", roots: ["EPackage"], classes: { ENamedElement: { equals: ["name"] } } }];
    expect(told(OLD_SHOP, NEW_SHOP, rules({ formats }))).toContain("Class Customer deleted from shop");
  });

  test("in strict mode, an element without criteria stays unmatched", () => {
    const same = model(part("Pump", 'tag="1"'), part("Valve", 'name="V"'));
    expect(told(same, same, classes({ Pump: { equals: ["tag"] } }, { strict: true }))).toEqual([
      "Valve V deleted from the root",
      "Valve V added to the root",
    ]);
  });
});

describe("map", () => {
  const old = ecore(
    eClass("Base"),
    eClass("Fax", 'eSuperTypes="#//Base"', eAttribute("number")),
    eClass("Telex", 'abstract="true"'),
  );
  const now = ecore(
    eClass("Base"),
    eClass("Mail", 'interface="true"', eAttribute("to", 'upperBound="-1"', "EInt"), eAttribute("cc")),
  );
  const mapped = (from) =>
    told(old, now, rules({ map: [{ old: from, new: "p/Mail" }] })).filter((one) => /renamed to Mail/.test(one));

  test.each([
    [{ feature: "name", equals: "Fax" }, "Fax"],
    [{ feature: "abstract", equals: true }, "Telex"],
    [{ feature: "name", in: ["Telex", "Pigeon"] }, "Telex"],
    [{ feature: "eSuperTypes", empty: false }, "Fax"],
    [{ feature: "eStructuralFeatures", instanceOf: "ETypedElement" }, "Fax"],
    [{ subclassOf: "Base" }, "Fax"],
    [{ feature: "eStructuralFeatures", exists: { feature: "name", equals: "number" } }, "Fax"],
    [
      {
        and: [
          { feature: "eStructuralFeatures", forAll: { feature: "name", equals: "x" } },
          { not: { feature: "name", equals: "Base" } },
        ],
      },
      "Telex",
    ],
    [
      {
        or: [
          { feature: "name", equals: "x" },
          { feature: "abstract", equals: "true" },
        ],
      },
      "Telex",
    ],
  ])("chooses by the condition %j", (where, name) =>
    expect(mapped({ class: "EClass", where })).toEqual([`Class ${name} renamed to Mail`]),
  );

  test("of several, one is paired and the others say where they went", () => {
    const comparison = compare(
      old,
      now,
      rules({ map: [{ old: ["p/Fax", "#//Telex"], new: { class: "EClass", path: "*/Mail" } }] }),
    );
    expect(sentences(comparison)).toEqual(
      expect.arrayContaining(["Class Fax renamed to Mail", "Class Telex deleted from p (joined into Mail)"]),
    );
    expect(sentences(compare(applied(comparison), now))).toEqual([]);
  });

  test("distinct keeps two elements apart", () => {
    expect(told(OLD_SHOP, NEW_SHOP, rules({ distinct: [{ old: "Customer", new: "Client" }] }))).toContain(
      "Class Client added to shop",
    );
  });
});

test("normalize matches a customised copy with its original, by element and file name", () => {
  const [old, now] = [
    model(part("Pump", 'xmi:id="a" name="Feed"')),
    model(part("Pump", 'xmi:id="b" name="FeedCustom"')),
  ];
  const folder = scratch({
    "a/Plant.xmi": old,
    "b/MyPlant.xmi": now,
    "r.json": JSON.stringify({ version: 1, normalize: ["*Custom", "My*"] }),
  });
  expect(folder.cli("diff", "a", "b").out).toContain("File Plant.xmi deleted");
  expect(folder.cli("diff", "a", "b", "--rules", "r.json").out).toMatch(
    /File Plant.xmi renamed to MyPlant.xmi[^]*Pump Feed renamed to FeedCustom/,
  );
});

describe("scope and steps", () => {
  const base = model(
    part("Pump", 'name="P" seen="1" kind="lib:/a#x"', part("Note", 'name="N" text="a"')),
    part("Valve", 'name="V" size="1"'),
  );
  const now = change(base, ['seen="1"', 'seen="2"'], ['"a"', '"b"'], ["a#x", "a#y"], ['size="1"', 'size="2"']);

  test.each([
    [{ features: ["Pump.seen"] }, "seen"],
    [{ classes: ["Note"] }, "text"],
    [{ uris: ["lib:/"] }, "kind"],
  ])("ignoring %j hides a change, and still merges it", (ignore, feature) => {
    const comparison = postProcess(compare3(base, `${base}\n`, now, rules({ ignore })));
    expect(
      sentences(
        comparison,
        comparison.differences.filter((one) => !isShown(one)),
      ),
    ).toEqual([expect.stringContaining(`: ${feature} changed`)]);
    expect(result(comparison, proposed(comparison))).toBe(`${now}\n`);
  });

  test("an ignored file is not listed, but is merged, and its conflicts show", () => {
    const folder = scratch({
      ...under("a", { "gen/m.xmi": base }),
      ...under("b", { "gen/m.xmi": now }),
      "c/gen/m.xmi": change(base, ['size="1"', 'size="3"']),
    });
    folder.write({ ".modelmerge.json": JSON.stringify({ version: 1, ignore: { files: ["gen"] } }) });
    expect(folder.cli("diff", "a", "b")).toMatchObject({ status: 0, out: "No differences, 4 ignored by the rules.\n" });
    expect(folder.cli("diff", "a", "b", "--show-ignored").out).toContain("size changed");
    expect(folder.cli("diff", "b", "c", "--base", "a").out).toContain("1 conflict");
    folder.cli("apply", "a", "b", "--all", "-o", "a");
    expect(folder.read("a/gen/m.xmi")).toBe(now);
  });

  test("fold makes one change of all below an element, and layout recategorises", () => {
    const steps = [
      { step: "fold", classes: ["Pump"] },
      { step: "layout", classes: ["Valve"] },
    ];
    const comparison = postProcess(compare(base, now, rules({ steps })));
    expect(sentences(comparison)[0]).toBe("Pump P changed (3 differences)");
    expect(comparison.differences.map(({ category }) => category)).toEqual(["content", "layout"]);
    expect(result(comparison, accept(undecided(comparison), [comparison.differences[0]]))).toBe(
      change(now, ['size="2"', 'size="1"']),
    );
  });

  test("a conflict stays out of a fold, so that settling it loses nothing else", () => {
    const comparison = postProcess(
      compare3(
        base,
        change(base, ['seen="1"', 'seen="3"']),
        now,
        rules({ steps: [{ step: "fold", classes: ["Pump"] }] }),
      ),
    );
    expect(result(comparison, prefer(comparison, proposed(comparison), "ours"))).toBe(
      change(now, ['seen="2"', 'seen="3"']),
    );
  });
});

test("every mistake in the rules has a marker at its place", () => {
  const check = (text) => scratch({ ".modelmerge.json": text }).cli("check", ".").out.split("\n").slice(0, -2);
  expect(check('{"version": 1,\n"normalize": ["x"],\n"map": [{"old": {"where": {"equal": 1}}, "new": "a"}]}')).toEqual([
    expect.stringContaining(":3:37: error: map.0.old.where.equal: no such field"),
    expect.stringContaining(":2:15: error: normalize.0: give a suffix"),
  ]);
  expect(check('{"version": 1, "formats": [{"name": "x",\n"classes": {"A": {"except": ["b"]}}}]}')).toEqual([
    expect.stringContaining("applies to no file"),
    expect.stringContaining(":2:30: error: No class has the criterion b"),
  ]);
});

test("the manual adds a format by rules alone", () => {
  const [json, old, now, expected] = [...readFileSync("docs/rules.md", "utf8").matchAll(/```\w+\n([^]*?)```/g)].map(
    (block) => block[1],
  );
  const folder = scratch({ "old.plant": old, "new.plant": now });
  const plain = folder.cli("diff", "old.plant", "new.plant").out;
  expect(folder.write({ ".modelmerge.json": json }).cli("diff", "old.plant", "new.plant").out).toBe(expected);
  expect(plain).not.toBe(expected);
});

const mechanisms = readFileSync("docs/rules.md", "utf8")
  .split("\n## Rules of a format")[1]
  .split("\n## ")[0]
  .split("\n### ")
  .slice(1);

test.each(mechanisms.map((section) => section.split("\n", 1).concat(section)))(
  "the manual's example runs: %s",
  (_, section) => {
    const [classes, ...blocks] = [...section.matchAll(/```\w+\n([^]*?)```/g)].map(([, block]) => block);
    const expected = blocks.pop();
    const rules = { version: 1, formats: [{ name: "Plant", roots: ["plant"], classes: JSON.parse(classes) }] };
    const names = blocks.length === 1 ? ["m.xml"] : ["base.xml", "ours.xml", "theirs.xml"];
    const folder = scratch({
      ".modelmerge.json": JSON.stringify(rules),
      ...Object.fromEntries(names.map((name, at) => [name, blocks[at]])),
    });
    const { out } = folder.cli(names.length === 1 ? "check" : "merge", ...names);
    expect(out.replace(/^\d+ errors? and .*\n/m, "")).toBe(expected);
  },
);
