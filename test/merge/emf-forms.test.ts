// Merges that depend on how EMF and XML write things.
import { expect, test } from "vitest";
import { compare } from "../support/engine";
import { eAttribute, eClass, ecore, model } from "../support/samples";
import { scratch } from "../support/scratch";

const METAMODEL = ecore(
  eClass(
    "Box",
    "",
    '<eStructuralFeatures xsi:type="ecore:EReference" name="first" eType="#//Item"/>',
    '<eStructuralFeatures xsi:type="ecore:EReference" name="uses" upperBound="-1" eType="#//Item"/>',
    eAttribute("note"),
    `<eStructuralFeatures xsi:type="ecore:EReference" name="entries" upperBound="-1" containment="true" eType="#//Item">
      <eAnnotations source="http:///org/eclipse/emf/ecore/util/ExtendedMetaData"><details key="name" value="entry"/></eAnnotations>
    </eStructuralFeatures>`,
  ),
  eClass("Item", "", eAttribute("label"), eAttribute("number").replace("EString", "EInt")),
);
const ENTRIES = ['<entry label="zero"/>', '<entry label="one" number="1"/>'];
const box = (attributes, ...children) =>
  [
    `<m:Box xmlns:m="http://example.org/m" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" ${attributes}>`,
    ...children,
    "</m:Box>",
  ].join("\n");
const merged = ([base, ours, theirs], ...flags) =>
  scratch({ base, ours, theirs, "m.ecore": METAMODEL }).cli("merge", "base", "ours", "theirs", ...flags);
const hrefs = (...targets) => targets.map((target) => `<uses href="${target}"/>`);

test.for([
  [
    "a list that became href children",
    'uses="//@entries.0 //@entries.1"',
    'uses="//@entries.1"',
    hrefs("#//@entries.0", "#//@entries.1", "o.xmi#/"),
  ],
  ["an href child", "", 'first="//@entries.0"', ['<first href="o.xmi#/"/>']],
  ["xsi:nil", "", 'note="ours"', ['<note xsi:nil="true"/>']],
])("our attribute conflicts with %s, and the same change on both sides does not", ([, base, ours, children]) => {
  const versions = [box(base, ...ENTRIES), box(ours, ...ENTRIES), box("", ...children, ...ENTRIES)];
  expect(merged(versions).status).toBe(1);
  expect(merged(versions, "--prefer", "ours").out).toBe(versions[1]);
  expect(merged(versions.with(1, `${versions[2]}\n`)).status).toBe(0);
});

test("a path has the feature's name, and follows its element", () => {
  const { out } = merged([
    box("", ...ENTRIES),
    box('first="//@entries.1"', ...ENTRIES),
    box("", '<entry label="new" number="9"/>', ...ENTRIES),
  ]);
  expect(out).toContain('first="//@entries.2"');
});

test("a key at its default names its element", () => {
  expect(
    merged([box("", ...ENTRIES), box(`first="//@entries[number='0']"`, ...ENTRIES), box("", ENTRIES[1])]).status,
  ).toBe(1);
});

test.for([
  ["", true],
  ['xml:space="default"', false],
])("xml:space is inherited by <p %s>: %s", ([own, isKept]) => {
  const base = `<r v="1"><s xml:space="preserve"><p ${own}><b/><i/></p></s><t><b/><u/></t></r>`;
  const ours = base.replace('"1"', '"2"');
  expect(merged([base, ours, base.replace(/<[iu]/g, " $&")]).out).toBe(isKept ? ours.replace("<i", " <i") : ours);
});

test("forty faults that only the merge makes are forty conflicts, and --prefer keeps all else", () => {
  const model = (bounds, ...more) =>
    ecore(
      ...Array.from({ length: 40 }, (_, at) => eClass(`C${at}`, "", eAttribute("a", bounds))),
      ...more.map((name) => eClass(name)),
    );
  const versions = [
    model('lowerBound="1" upperBound="5"'),
    model('lowerBound="4" upperBound="5"', "O"),
    model('lowerBound="1" upperBound="2"', "T"),
  ];
  expect(merged(versions).err.match(/conflict:/g)).toHaveLength(40);
  expect(merged(versions, "--prefer", "theirs").out).toBe(model('lowerBound="1" upperBound="2"', "O", "T"));
});

test("min on a pattern holds for each of its names", () => {
  const formats = [
    {
      name: "Plant",
      files: ["*.plant"],
      namespaces: ["urn:plant"],
      classes: { pipe: { features: { "from|to": { min: 1 } } } },
    },
  ];
  const folder = scratch({
    ".modelmerge.json": JSON.stringify({ version: 1, formats }),
    "a.plant": '<plant xmlns="urn:plant"><pipe from="a" to="b"/><pipe from="a"/></plant>',
  });
  expect(JSON.parse(folder.cli("check", "a.plant", "--format", "json").out).problems).toMatchObject([
    { message: expect.stringContaining("has no to") },
  ]);
});

test("a chosen id is no stamp, also beside a generated xmi:id", () => {
  const item = (id) => model(`<items xmi:id="_1uWuQOyMEeO1JodpgTFWvw" id="${id}"/>`);
  expect(compare(item("inlet"), item("outlet")).differences.map(({ category }) => category)).toEqual(["content"]);
});
