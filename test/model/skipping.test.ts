import { expect, onTestFinished, test, vi } from "vitest";
import { allMatches } from "../../server/src/match/types";
import { accept, undecided } from "../../server/src/merge/decisions";
import { LazyChildren } from "../../server/src/model/read/nodes";
import { configuration } from "../support/edt";
import { applied, compare, compare3, find, merge, sentences } from "../support/engine";
import { openFiles } from "../support/fragments";
import { change, eClass, ecore, element, eReference, model, uml, umlElement } from "../support/samples";
import { scratch } from "../support/scratch";

const ASLEEP = { sample: 0 };
const property = (name, more = "") => element("ownedAttribute", `xmi:id="_${name}" name="${name}"${more}`);
const classes = (...names) =>
  names.map((name) => umlElement("Class", name, property(`${name}1`), property(`${name}2`)));

/** The sentences, which must not depend on what is skipped. */
function told(old, now) {
  const skipping = compare(old, now, ASLEEP);
  expect(skipping.sides.base.mayDiffer.length).toBeLessThan(skipping.sides.base.root.extent);
  expect(sentences(skipping)).toEqual(sentences(compare(old, now)));
  expect(applied(skipping)).toBe(now);
  return sentences(skipping);
}

test("only the way to a change is read", () => {
  const old = uml(umlElement("Package", "P", ...classes("A", "B", "C")), ...classes("D"));
  const { sides } = compare(old, change(old, ['name="B2"', 'name="other"']), ASLEEP);
  expect(sides.base.mayDiffer.flatMap(({ xmiId }) => xmiId ?? [])).toEqual(["_m", "_P", "_B", "_B2"]);
  expect(sides.base.mayDiffer.filter(({ skipsSlots }) => skipsSlots).map(({ xmiId }) => xmiId)).toEqual(["_P", "_B"]);
});

test("an unchanged element that only changes its place is a move", () => {
  expect(told(uml(...classes("A", "B", "C")), uml(...classes("B", "C", "A")))).toEqual(["Class A moved after C in m"]);
});

test("a reference into what is skipped is told by its target's name", () => {
  const typed = (type) => uml(...classes("A", "B"), umlElement("Class", "C", property("x", ` type="${type}"`)));
  expect(told(typed("_A"), typed("_B"))).toEqual(['Property x: type changed from "A" to "B"']);
});

test.for(["A", "Gr&#xF6;sse"])("an unchanged path differs once %s has another name", (name) => {
  const holder = eClass("Holder", "", eReference("to", name));
  const members = (...names) => names.map((one) => eReference(one, "Holder"));
  const old = ecore(holder, eClass("Same"), eClass(name, "", ...members("a", "b", "c")));
  expect(told(old, change(old, [`name="${name}"`, 'name="B"'])).join()).toMatch(/Reference to of Holder: type changed/);
});

test.for(["R&amp;D", "Gr&#xF6;sse"])("a skipped element is found by the id %s", (id) => {
  const version = (type, name) =>
    uml(
      `<packagedElement xmi:type="uml:Class" xmi:id="${id}" name="Target"/>`,
      umlElement("Class", "C", property("x", type), element("ownedAttribute", `xmi:id="_y" name="${name}"`)),
    );
  const typed = ` type="${id}"`;
  expect(told(version("", "y"), version(typed, "y"))).toEqual(['Property x: type set to "Target"']);
  const { causes, text } = merge(version("", "y"), version("", "z"), version(typed, "y"), ASLEEP);
  expect([causes, text]).toEqual([[], version(typed, "z")]);
});

test("an id that is written as a child is known in a changed element", () => {
  const item = (id, size) => element("items", "", `<id>${id}</id>`, `<size>${size}</size>`, '<part of="x"/>');
  const { differences } = compare(model(item(1, 1)), model(item(1, 2)), ASLEEP);
  expect(
    differences.map(({ element }) => element.base.childrenThatMayDiffer.map(({ feature }) => feature.name)),
  ).toEqual([["id", "size"]]);
});

test("two ends of an opposite pair go together", () => {
  const pairs = (last) =>
    uml(
      ...["a", "b", "c", "d"].flatMap((name) => [
        element(
          "packagedElement",
          `xmi:type="uml:Class" xmi:id="_${name}1" name="${name}1"${last ? ` ahead="_${name}2"` : ""}`,
        ),
        element(
          "packagedElement",
          `xmi:type="uml:Class" xmi:id="_${name}2" name="${name}2"${last ? ` behind="_${name}1"` : ""}`,
        ),
      ]),
    );
  const comparison = compare(pairs(false), pairs(true), ASLEEP);
  expect(sentences(comparison, find(comparison, "a1: ahead").equivalent).join()).toMatch(/^Class a2: behind/);
});

test("a list that only skipped elements show to be one is no fault of a merge", () => {
  const holder = element("holder", 'name="h"', '<entry name="a"/>', '<entry name="b"/>');
  const version = (x, y) => model(holder, `<first x="${x}"/>`, `<second y="${y}"/>`);
  const { causes, text } = merge(version(0, 0), version(1, 0), version(0, 1), ASLEEP);
  expect([causes, text]).toEqual([[], version(1, 1)]);
});

test("every match has an index of its own, in the order of the documents", () => {
  const base = uml(umlElement("Package", "P", ...classes("A", "B")), ...classes("C"));
  const ours = uml(umlElement("Package", "P", ...classes("A", "X", "B")), ...classes("C", "Y"));
  const theirs = uml(umlElement("Package", "P", ...classes("Z", "A", "B")), ...classes("C"));
  const ids = ({ matching }) =>
    allMatches(matching).map((match) => [match.index, (match.base ?? match.ours ?? match.theirs).xmiId]);
  const skipping = compare3(base, ours, theirs, ASLEEP);
  expect(ids(skipping)).toEqual(ids(compare3(base, ours, theirs)));
  for (const match of allMatches(skipping.matching)) expect(skipping.matching.at(match.index)).toBe(match);
  expect(skipping.matching.at(skipping.matching.size)).toBeUndefined();
  expect(merge(base, ours, theirs, ASLEEP).text).toBe(merge(base, ours, theirs).text);
});

test("a large folder gives each difference once, whatever its files' sizes and encodings", () => {
  const padded = (name, size, padding) =>
    model(element("items", `name="${name}" size="${size}"`), `<!--${" ".repeat(padding)}-->`);
  const versions = (size) => ({
    ...Object.fromEntries(Array.from({ length: 250 }, (_, at) => [`${at}.xmi`, padded(`n${at}`, size, 10_000)])),
    "large.xmi": padded("large", size, 1_100_000),
    "cyrillic.xmi": padded("Ж", size, 0),
    "wide.xmi": Buffer.from(padded("wide", size, 0), "utf16le"),
  });
  const files = [1, 2].flatMap((size) =>
    Object.entries(versions(size)).map(([name, text]) => [`v${size}/${name}`, text]),
  );
  const folder = scratch(Object.fromEntries(files));
  const { out } = folder.cli("diff", "v1", "v2", "--format", "json");
  const report = JSON.parse(out);
  expect(out).toBe(`${JSON.stringify(report, undefined, 2)}\n`);
  expect(report.differences.map(({ element, old, new: now }) => `${element.label} ${old} ${now}`).sort()).toEqual(
    [...Array.from({ length: 250 }, (_, at) => `n${at}`), "large", "Ж", "wide"].map((name) => `${name} 1 2`).sort(),
  );
  expect(folder.write({ "v2/7.xmi": "<a xmlns:xmi='x'>\n<b></a>" }).cli("diff", "v1", "v2").err).toContain(
    "7.xmi:2:4: found </a>",
  );
});

test("a new path takes the style that other paths have for its feature, even skipped ones", () => {
  const state = (name, tag = "states") => `<${tag} xsi:type="m:State" xmi:id="_${name}" name="${name}"/>`;
  const version = (top, inner, more, known) =>
    model(...top, element("group", 'name="g"', state("known"), ...inner), `<uses name="u" to="${known}"/>`, ...more);
  for (const [known, spelled] of [
    ["//@group/@states[name='known']", "//@group/@states[name='moved']"],
    ["//g/known", "//g/moved"],
    ["//@group/@states.0", "//@group/@states.1"],
  ]) {
    const base = version([state("moved", "spares")], [], [], known);
    const ours = version([], [state("moved")], [], known);
    const theirs = version([state("moved", "spares")], [], ['<uses name="new" to="//@spares"/>'], known);
    const { text } = merge(base, ours, theirs, ASLEEP);
    expect(text).toContain(`<uses name="new" to="${spelled}"/>`);
    expect(text).toBe(merge(base, ours, theirs).text);
  }
});

test("an unchanged 1C file is skipped, and a name in it still follows a rename", () => {
  const path = "src/Configuration/Configuration.mdo";
  const listed = (files) => ({
    ...files,
    [path]: change(files[path], ["<catalogs>", "<mainField>Catalog.Goods.Attribute.Mass</mainField>\n  <catalogs>"]),
  });
  const versions = { ours: listed(configuration("Mass")), theirs: listed(configuration("Weight")) };
  const [skipping, whole] = [ASLEEP, {}].map((options) => {
    const { comparison, filesAfter } = openFiles(versions, options);
    const renamed = accept(undecided(comparison), [find(comparison, "renamed to Weight")]);
    return { read: comparison.sides.ours.mayDiffer.length, files: filesAfter(renamed) };
  });
  expect(skipping.read).toBeLessThan(whole.read);
  expect(skipping.files[path]).toContain("Attribute.Weight");
  expect(skipping.files).toEqual(whole.files);
});

test("a link in a skipped subtree follows its target to another file", () => {
  const user = umlElement(
    "Class",
    "User",
    element("ownedAttribute", 'xmi:id="_p" name="p"', '<type href="a.uml#_B"/>'),
  );
  const named = (name, ...lines) => change(uml(...lines), ['"_m"', `"_${name}"`]);
  const version = (a, b) => ({
    "a.uml": named("a", ...classes(...a)),
    "b.uml": named("b", ...classes(...b)),
    "c.uml": named("c", user),
  });
  const { comparison, filesAfter } = openFiles({ ours: version("AB", "C"), theirs: version("A", "CB") }, ASLEEP);
  expect(filesAfter(accept(undecided(comparison), comparison.differences))["c.uml"]).toContain('href="b.uml#_B"');
});

test("a merge makes no node for the unchanged siblings of a change's containers", () => {
  const base = uml(...classes(...Array.from({ length: 200 }, (_, at) => `C${at}x`)));
  const edits = [
    ['name="C7x1"', 'name="ours"'],
    ['name="C90x2"', 'name="theirs"'],
  ];
  const made = vi.spyOn(LazyChildren.prototype, "readSkipped");
  onTestFinished(() => made.mockRestore());
  const { text } = merge(base, change(base, edits[0]), change(base, edits[1]), ASLEEP);
  expect(text).toBe(change(base, ...edits));
  expect(made.mock.calls.length).toBeLessThan(20);
});

test("a link to a skipped element stays right when its own file goes to another folder", () => {
  const user = (...links) =>
    change(uml(...links.map((link, at) => umlElement("Usage", `U${at}`, `<client href="${link}"/>`))), [
      '"_m"',
      '"_a-long-id-of-the-user"',
    ]);
  const library = uml(...classes(..."ABC"));
  const { comparison, filesAfter } = openFiles(
    {
      base: { "a.uml": library, "b.uml": user("a.uml#_A") },
      ours: { "a.uml": library, "sub/b.uml": user("../a.uml#_A") },
      theirs: { "a.uml": library, "b.uml": user("a.uml#_A", "a.uml#_B") },
    },
    ASLEEP,
  );
  const merged = filesAfter(accept(undecided(comparison), comparison.differences));
  expect(merged["sub/b.uml"]).toBe(user("../a.uml#_A", "../a.uml#_B"));
});
