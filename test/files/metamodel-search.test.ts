import { expect, test } from "vitest";
import { declaredAt } from "../../server/src/files/models/namespaces";
import { eClass, ecore, element, file, XMI } from "../support/samples";
import { scratch } from "../support/scratch";
import { spelled } from "../support/spellings";

const [OUTER, INNER] = ["http://example.org/outer", "http://example.org/inner"];
const sized = eClass("Box", "", '<eStructuralFeatures xsi:type="ecore:EAttribute" name="size" transient="true"/>');
const metamodel = (padding) =>
  ecore(
    `<!--${" ".repeat(padding)}-->`,
    element("eSubpackages", `name="inner" nsURI="${INNER}" nsPrefix="inner"`, sized),
  ).replace(/nsURI="[^"]*"/, `nsURI="${OUTER}"`);

test("only the start of a large metamodel is read, unless it is from where the wanted namespace is", () => {
  const folder = scratch({ "large.ecore": metamodel(100_000), "small.ecore": metamodel(0) });
  expect(declaredAt(folder.path("large.ecore"), ["http://other.example/m"])).toEqual([OUTER]);
  expect(declaredAt(folder.path("large.ecore"), [INNER])).toEqual([OUTER, INNER]);
  expect(declaredAt(folder.path("small.ecore"), ["http://other.example/m"])).toEqual([OUTER, INNER]);
  expect(declaredAt(folder.path("missing.ecore"), [INNER])).toEqual([]);
});

test("a subpackage at the end of a large metamodel still describes its instances", () => {
  const box = (size) => file(element("m:Box", `${XMI} xmlns:m="${INNER}" size="${size}"`));
  const folder = scratch({ "a.xmi": box(1), "b.xmi": box(2) });
  expect(folder.cli("diff", "a.xmi", "b.xmi").status).toBe(1);
  expect(folder.write({ "m.ecore": metamodel(100_000) }).cli("diff", "a.xmi", "b.xmi").status).toBe(0);
});

test.for(["with single quotes", "with spaces around ="])(
  "a metamodel within compared folders is found, written %s",
  (way) => {
    const box = (size) => file(element("m:Box", `${XMI} xmlns:m="${INNER}" size="${size}"`));
    const versions = { "a/box.xmi": box(1), "b/box.xmi": box(2) };
    const metamodels = spelled({ "a/meta/m.ecore": metamodel(0), "b/meta/m.ecore": metamodel(0) }, way);
    expect(scratch(versions).cli("diff", "a", "b").status).toBe(1);
    expect(scratch({ ...versions, ...metamodels }).cli("diff", "a", "b").status).toBe(0);
  },
);
